// Which sample of which pixel a texel of the targets takes.
//
// Most shots take one sample of each pixel of the tile. A packed one follows a work list instead: each 8×8 square of
// texels takes four samples of one 4×4 block of pixels. `src/render/sampling.rs` makes the list.

#import lib/angles, lib/pixel, lib/viewpoint

// For each square: its block's column and row, and which four of the shot's samples it takes, in 10 bits each.
var work_list: texture_2d<u32>;

// From 0 to 1, evenly over a pixel's samples.
var<private> dither: f32;
// Counts a pixel's samples from 0.
var<private> sample_number: u32;

// Where in its square one of the four samples of a pixel lies. Direct rays of one pixel go the same way, so they lie side
// by side. Paths do not, and a block's play Russian roulette together, so each sample has a quarter of the square.
fn place_in_square(pixel: vec2i, lane: i32) -> vec2i {
    let corner = vec2i(lane, lane >> 1u) & vec2i(1);
    return select(2 * (pixel & vec2i(3)) + corner, (pixel & vec2i(3)) + 4 * corner, TRACED);
}

// Sets what belongs to the texel's sample, and gives the centre of its pixel on the tile.
fn load_sample(texel: vec2f) -> vec2f {
    var place = samples.places[0];
    var position = texel;
    if PACKED {
        // This undoes `place_in_square`.
        let at = vec2u(texel);
        let corner = select(at, at >> vec2u(2u), TRACED) & vec2u(1u);
        let within = select(at >> vec2u(1u), at, TRACED) & vec2u(3u);
        let item = textureLoad(work_list, at >> vec2u(3u), 0).x;
        place = samples.places[4u * (item >> 20u) + 2u * corner.y + corner.x];
        position = vec2f(4u * (vec2u(item, item >> 10u) & vec2u(0x3ffu)) + within) + 0.5;
    }
    jitter = place.xy;
    dither = place.z;
    sample_number = u32(place.w);
    if HAS_LENS {
        // A sunflower's seeds fill a disc evenly, however many there are.
        var shares = vec2f(vec2u(reverseBits(sample_number), sample_number * 1640531527u) >> vec2u(8u)) / 16777216.0;
        if PACKED {
            // Each pixel of a block looks from other places, so that together they do not miss a small highlight.
            shares = fract(shares + vec2f(speck(position), grain(position)));
        }
        lens_place = sqrt(shares.x) * quick_circle(shares.y);
    }
    return position;
}

// Where a colour channel lies from red (−0.5) to blue (0.5). Each sample of a picture takes another
// part of the channel's band, so that a spectrum is smooth.
fn spectrum(channel: i32) -> f32 {
    return 0.5 * f32(channel - 1) + 0.8 * (dither - 0.5);
}
