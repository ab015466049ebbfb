// What belongs to one sample of one pixel: its ray, and its noise.

#import lib/common
#uniforms view
#constants PANORAMA

// The ray through a position on the target.
fn ray_through(position: vec2f) -> vec3f {
    let offset = (position + view.shift) * view.pixel + view.jitter * view.pixel;
    if PANORAMA {
        return cos(offset.y) * (view.forward * cos(offset.x) + view.right * sin(offset.x)) - view.up * sin(offset.y);
    }
    return normalize(view.forward + view.right * offset.x - view.up * offset.y);
}

// Even, fine-grained noise over the whole picture's pixels: Roberts's R2 sequence in fixed point.
fn grain(position: vec2f) -> f32 {
    let pixel = vec2u(vec2i(position) + vec2i(view.origin));
    return f32((pixel.x * 3242174889u + pixel.y * 2447445414u) >> 8u) / 16777216.0;
}

// Noise with no pattern at all.
fn speck(position: vec2f) -> f32 {
    return scatter(vec2i(position) + vec2i(view.origin)).x;
}

// Where a colour channel lies from red (−0.5) to blue (0.5). Each sample of a picture takes another
// part of the channel's band, so that a spectrum is smooth.
fn spectrum(channel: i32) -> f32 {
    return 0.5 * f32(channel - 1) + 0.8 * (view.dither - 0.5);
}
