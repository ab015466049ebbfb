// A point of any surface, as lights see it.

#import lib/common

// The scene's material.
const FRACTAL = 0;
const MATTE = 1;
// Matte foam, and a glint whose strength is the gain and whose width is the roughness.
const WATER = 2;

// The ways in which a point returns light, as it is seen from one direction.
struct Lobes {
    // Its own colour.
    albedo: vec3f,
    // The shares of light that it scatters evenly, that its facets return, that it mirrors, and that it lets in.
    matte: vec3f,
    gloss: vec3f,
    mirror: vec3f,
    clear: vec3f,
    // The share that a coat leaves to what is under it.
    uncoated: f32,
    // Of its facets.
    head_on: vec3f,
    gain: vec3f,
    roughness: f32,
}

fn matte_lobes(albedo: vec3f) -> Lobes {
    return Lobes(albedo, albedo, vec3f(0.0), vec3f(0.0), vec3f(0.0), 1.0, vec3f(0.0), vec3f(1.0), 1.0);
}

// `glint` is its strength and its width.
fn water_lobes(foam: f32, glint: vec2f) -> Lobes {
    return Lobes(vec3f(foam), vec3f(foam), vec3f(0.0), vec3f(0.0), vec3f(0.0), 1.0, vec3f(0.0), glint.xxx, glint.y);
}

struct Receiver {
    // Far enough off the surface for rays to start there.
    position: vec3f,
    normal: vec3f,
    // Toward where the light goes.
    view: vec3f,
    lobes: Lobes,
    kind: i32,
    in_water: bool,
    travelled: f32,
}

// A ball of light shows in water as itself where it is wider than a glint, and as a glint where it is not.
fn share_as_body(spread: f32, glint_width: f32) -> f32 {
    return square(saturate(spread / max(2.0 * glint_width, 1e-9)));
}
