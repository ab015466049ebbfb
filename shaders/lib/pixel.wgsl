// What belongs to a pixel of the tile: its ray, and its noise.

#import lib/common

// How far the ray passes from the pixel's centre. `lib/sample` sets it.
var<private> jitter: vec2f;

// The ray through a position on the tile. The small offsets come last, so that they round alike in every tile.
fn ray_through(position: vec2f) -> vec3f {
    let offset = (position + view.shift) * view.pixel + (jitter + view.shear) * view.pixel;
    if PANORAMA {
        let bearing = offset.x * view.aspect;
        return cos(offset.y) * (view.forward * cos(bearing) + view.right * sin(bearing)) - view.up * sin(offset.y);
    }
    if FISH_EYE {
        let angle = max(length(offset), 1e-12);
        return normalize(view.forward * cos(angle) + (view.right * offset.x - view.up * offset.y) * (sin(angle) / angle));
    }
    return normalize(view.forward + view.right * offset.x - view.up * offset.y);
}

// The pixel of the whole picture. A tile may reach past the seam of a panorama.
fn picture_pixel(position: vec2f) -> vec2i {
    var pixel = vec2i(position) + vec2i(view.origin);
    if WRAPS {
        pixel.x = wrapped(pixel.x, i32(view.picture_size.x));
    }
    return pixel;
}

// Even, fine-grained noise over the whole picture's pixels: Roberts's R2 sequence in fixed point.
fn grain(position: vec2f) -> f32 {
    let pixel = vec2u(picture_pixel(position));
    return f32((pixel.x * 3242174889u + pixel.y * 2447445414u) >> 8u) / 16777216.0;
}

// Noise with no pattern at all.
fn speck(position: vec2f) -> f32 {
    return scatter(picture_pixel(position)).x;
}
