// The Sierpinski tetrahedron, as solid tetrahedra at the last level.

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

fn begin(p: vec3f) -> State {
    return State(p, 1.0, 0.0, 0.5, 0.0, false);
}

fn iterate(s: State, p: vec3f) -> State {
    // Each reflection is a symmetry of the shape; together they make (1, 1, 1) the nearest vertex.
    var z = vec3f(max(s.z.xy, -s.z.yx), s.z.z);
    z = vec3f(max(z.x, -z.z), z.y, max(z.z, -z.x));
    z = vec3f(z.x, max(z.yz, -z.zy));
    let next = scale * z - (scale - 1.0);
    let level = s.level + 1.0 / (1.0 + 0.3 * dot(next, next));
    return State(next, s.dr * scale, s.trap + s.weight * length(z), 0.6 * s.weight, level, s.dr * scale >= 1e15);
}

fn conclude(s: State, done: i32) -> Orbit {
    return Orbit(beyond_faces(s.z) * 0.57735027 / s.dr, length(s.z), s.dr, done, false, 1.4 * s.trap - 1.2, s.level);
}
