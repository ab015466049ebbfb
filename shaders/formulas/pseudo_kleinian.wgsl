// Knighty's pseudo-Kleinian: a simple shape seen through box folds and inversions.

#import lib/common, lib/orbit, parameters
#constants SHORTCUTS

struct State {
    z: vec3f,
    dr: f32,
    trap: f32,
    over: bool,
}

fn prepare() {}

fn begin(p: vec3f) -> State {
    return State(p, initial_dr, 4.0, false);
}

fn resume(z: vec4f, dr: f32, marks: vec2f, done: f32) -> State {
    return State(z.xyz, dr, 4.0, false);
}

fn iterate(s: State, p: vec3f) -> State {
    let z = box_fold(s.z, fold);
    let r2 = dot(z, z);
    let magnify = max(size / max(r2, 1e-12), 1.0);
    let next = magnify * z + offset;
    // A point that stays where it is will do so for ever.
    let settled = SHORTCUTS & all(next == s.z) & (magnify == 1.0);
    return State(next, min(s.dr * magnify, HUGE), least_remembered(s.trap, r2, s.dr), settled);
}

fn conclude(s: State, done: i32) -> Orbit {
    var d = abs(s.z.z - height);
    if SEED == SEED_DISC {
        d = max(d, length(s.z.xy) - radius);
    }
    return Orbit(0.5 * d / s.dr, length(s.z), s.dr, done, false, sqrt(s.trap), doublings(s.dr));
}
