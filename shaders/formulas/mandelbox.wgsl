// Tom Lowe's Mandelbox.

#import lib/orbit, parameters

struct State {
    z: vec3f,
    dr: f32,
    // A sum in which each iteration weighs less than the last.
    trap: f32,
    weight: f32,
    over: bool,
}

fn prepare() {}

fn begin(p: vec3f) -> State {
    return State(p, initial_dr, 0.0, 1.0, false);
}

fn resume(z: vec4f, dr: f32, marks: vec2f, done: f32) -> State {
    return State(z.xyz, dr, 0.0, 1.0, false);
}

fn iterate(s: State, p: vec3f) -> State {
    let outer = fixed_radius * fixed_radius;
    let folded = box_fold(s.z, vec3f(fold_limit));
    let r2 = dot(folded, folded);
    let factor = scale * outer / min(max(r2, max(min_radius * min_radius, 1e-12)), outer);
    let z = factor * folded + select(p, julia, HAS_JULIA);
    let past = mix(vec2f(s.trap, s.weight), vec2f(0.0, 1.0), forgotten(s.dr));
    return State(z, abs(factor) * s.dr + initial_dr, past.x + past.y * outer / (outer + r2), 0.8 * past.y, dot(z, z) > bailout * bailout);
}

fn conclude(s: State, done: i32) -> Orbit {
    let r = length(s.z);
    let beyond = select(0.0, log2(r / bailout) / log2(max(abs(scale), 1.1)), s.over);
    return Orbit(r / s.dr, r, s.dr, done, s.over, 0.32 * s.trap / max(1.0 - s.weight, 0.2) - 0.1, f32(done) - beyond);
}
