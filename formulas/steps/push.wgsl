// Moves each point away from the three planes through the origin, which tears space at them.
//
// @param by (0.1, 0, 0) -1..1 -1000..1000 How far, on each axis.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    return z + by * sign(z);
}
