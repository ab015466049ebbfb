// Takes absolute values and sorts them: the symmetry of a cube.
//
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    return sorted(abs(z));
}
