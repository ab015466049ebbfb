// A point of any surface, as lights see it.

#import lib/common

// The scene's material.
const FRACTAL = 0;
const MATTE = 1;
// Foam of the albedo, and a glint whose strength and width are the finish.
const WATER = 2;

struct Receiver {
    // Far enough off the surface for rays to start there.
    position: vec3f,
    normal: vec3f,
    // Toward where the light goes.
    view: vec3f,
    albedo: vec3f,
    finish: vec2f,
    kind: i32,
    in_water: bool,
    travelled: f32,
}

// A ball of light shows in water as itself where it is wider than a glint, and as a glint where it is not.
fn share_as_body(spread: f32, glint_width: f32) -> f32 {
    return square(saturate(spread / max(2.0 * glint_width, 1e-9)));
}
