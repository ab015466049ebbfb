// Which sample of which pixel a texel of the targets takes.
//
// Most shots take one sample of each pixel of the tile. A packed one follows a work list instead: each 8×8 square of
// texels takes four samples of one 4×4 block of pixels. `src/render/sampling.rs` makes the list.

#import lib/pixel
#uniforms samples
#constants PACKED

// For each square: its block's column and row, and which four samples it takes, in 10 bits each.
var work_list: texture_2d<u32>;

// From 0 to 1, evenly over a pixel's samples.
var<private> dither: f32;
// Counts a pixel's samples from 0.
var<private> sample_number: u32;

// Sets the jitter and the dither, and gives the centre of the texel's pixel on the tile.
fn load_sample(texel: vec2f) -> vec2f {
    if !PACKED {
        jitter = samples.places[0].xy;
        dither = samples.places[0].z;
        sample_number = u32(samples.places[0].w);
        return texel;
    }
    let at = vec2u(texel);
    let item = textureLoad(work_list, at >> vec2u(3u), 0).x;
    let lane = 2u * (at.y & 1u) + (at.x & 1u);
    let place = samples.places[4u * (item >> 20u) + lane];
    let block = vec2u(item, item >> 10u) & vec2u(0x3ffu);
    let position = vec2f(4u * block + ((at >> vec2u(1u)) & vec2u(3u))) + 0.5;
    jitter = place.xy;
    sample_number = 4u * (item >> 20u) + lane;
    // Each of the four has a quarter of the range, and neighbours mirror their places in it. So the mean is a half
    // however many a pixel takes, and blocks with few do not stand out.
    dither = 0.25 * (f32(lane) + select(place.z, 1.0 - place.z, (lane & 1u) == 1u));
    return position;
}

// Where a colour channel lies from red (−0.5) to blue (0.5). Each sample of a picture takes another
// part of the channel's band, so that a spectrum is smooth.
fn spectrum(channel: i32) -> f32 {
    return 0.5 * f32(channel - 1) + 0.8 * (dither - 0.5);
}
