// A ball seen through repeated inversions and box folds.

#import lib/common, lib/orbit, parameters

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
    let r2 = dot(s.z, s.z);
    let magnify = 1.0 / clamp(r2, 0.25, 1.0);
    return State(box_fold(s.z * magnify, fold), min(s.dr * magnify, HUGE), least_remembered(s.trap, r2, s.dr), false);
}

fn conclude(s: State, done: i32) -> Orbit {
    let r = length(s.z);
    return Orbit((r - 0.5) / s.dr, r, s.dr, done, false, sqrt(s.trap), doublings(s.dr));
}
