// The means of a tile's traced samples, as the denoiser reads them. `passes/post_gather.wgsl` makes them.

#import lib/common

var mean_albedo: texture_2d<f32>;
var mean_noisy: texture_2d<f32>;
var mean_normal: texture_2d<f32>;

// Added to every albedo that light is divided by, since fog and highlights shine on black too.
const LEAST_ALBEDO = 0.03;

struct Pixel {
    noisy: vec3f,
    albedo: vec3f,
    normal: vec3f,
    openness: f32,
    // The logarithm of its distance.
    depth: f32,
}

fn within_tile(pixel: vec2i) -> vec2i {
    return clamp(pixel, vec2i(0), vec2i(view.size) - 1);
}

fn pixel_at(pixel: vec2i) -> Pixel {
    let albedo = textureLoad(mean_albedo, pixel, 0);
    let noisy = textureLoad(mean_noisy, pixel, 0);
    let normal = textureLoad(mean_normal, pixel, 0);
    return Pixel(noisy.rgb, albedo.rgb + LEAST_ALBEDO, normal.xyz, normal.w, noisy.w);
}

// The offset of one of the 25 pixels of a square.
fn square_offset(tap: i32) -> vec2i {
    return vec2i(tap % 5, tap / 5) - 2;
}
