// The symmetry of an icosahedron, with its nearest corner toward (0.526, 0, 0.851) and a dodecahedron's toward (0, 0.357, 0.934).
//
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    return icosahedral_fold(z);
}
