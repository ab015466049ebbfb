// The symmetry of a tetrahedron, with (1, 1, 1) as the nearest corner.
//
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    return tetrahedral_fold(z);
}
