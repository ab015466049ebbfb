// The Sierpinski tetrahedron, as solid tetrahedra at the last level.

// How far `z` is outside the farthest face, times √3.
fn beyond_faces(z: vec3f) -> f32 {
    return max(abs(z.x + z.y) - z.z, abs(z.x - z.y) + z.z) - 1.0;
}

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    var z = p;
    var s = 1.0;
    var trap = 0.0;
    var weight = 0.5;
    var level = 0.0;
    var done = 0;
    loop {
        if done >= count {
            break;
        }
        // Each reflection is a symmetry of the shape; together they make (1, 1, 1) the nearest vertex.
        z = select(z, vec3f(-z.y, -z.x, z.z), z.x + z.y < 0.0);
        z = select(z, vec3f(-z.z, z.y, -z.x), z.x + z.z < 0.0);
        z = select(z, vec3f(z.x, -z.z, -z.y), z.y + z.z < 0.0);
        trap += weight * length(z);
        weight *= 0.6;
        z = scale * z - (scale - 1.0);
        s *= scale;
        level += 1.0 / (1.0 + 0.3 * dot(z, z));
        done++;
        if (done >= count) | (s >= 1e15) {
            break;
        }
    }
    return Orbit(beyond_faces(z) * 0.57735027 / s, length(z), s, done, false, 1.4 * trap - 1.2, level);
}
