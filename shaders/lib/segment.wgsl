// A straight part of a ray, and what the medium does to the light along it.

#import lib/common

struct Segment {
    origin: vec3f,
    direction: vec3f,
    // It is `HUGE` if the ray meets nothing.
    length: f32,
    in_water: bool,
    // The path from the eye to its origin.
    travelled: f32,
}

struct Transfer {
    // What is added, and the share that comes through of what is behind.
    light: vec3f,
    transmittance: f32,
    // The brightness of the part of that light that hides nothing, such as a lamp's body or its beams.
    halo: f32,
}

const CLEAR = Transfer(vec3f(0.0), 1.0, 0.0);

fn over(near: Transfer, far: Transfer) -> Transfer {
    let share = near.transmittance;
    return Transfer(near.light + share * far.light, share * far.transmittance, near.halo + share * far.halo);
}

fn seen_through(transfer: Transfer, behind: vec3f) -> vec3f {
    return transfer.light + transfer.transmittance * behind;
}

// Its alpha in a picture that has no sky.
fn coverage_of(transfer: Transfer) -> f32 {
    return max(1.0 - transfer.transmittance, saturate(transfer.halo));
}
