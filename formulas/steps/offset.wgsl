// Moves space.
//
// @param by (0, 0, 0) -2..2 -1000..1000 What is added.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    return z + by;
}
