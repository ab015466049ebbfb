// The Sierpinski tetrahedron, as solid tetrahedra at the last level.

#import lib/orbit, parameters

// How far `z` is outside the farthest face, times √3.
fn beyond_faces(z: vec3f) -> f32 {
    return max(abs(z.x + z.y) - z.z, abs(z.x - z.y) + z.z) - 1.0;
}

struct State {
    z: vec3f,
    dr: f32,
    trap: f32,
    weight: f32,
    level: f32,
    over: bool,
}

fn prepare() {}

fn begin(p: vec3f) -> State {
    return State(p, initial_dr, 0.0, 0.5, 0.0, false);
}

fn resume(z: vec4f, dr: f32, marks: vec2f, done: f32) -> State {
    return State(z.xyz, dr, 0.0, 0.5, 0.0, false);
}

fn iterate(s: State, p: vec3f) -> State {
    let z = tetrahedral_fold(s.z);
    let next = scale * z - (scale - 1.0);
    let past = mix(vec3f(s.trap, s.weight, s.level), vec3f(0.0, 0.5, 0.0), forgotten(s.dr));
    let level = past.z + 1.0 / (1.0 + 0.3 * dot(next, next));
    return State(next, s.dr * scale, past.x + past.y * length(z), 0.6 * past.y, level, s.dr * scale >= 1e15);
}

fn conclude(s: State, done: i32) -> Orbit {
    return Orbit(beyond_faces(s.z) * 0.57735027 / s.dr, length(s.z), s.dr, done, false, 1.4 * s.trap - 1.2, s.level);
}
