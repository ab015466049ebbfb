// The symmetry of an icosahedron, with its nearest corner toward (0.526, 0, 0.851) and a dodecahedron's toward (0, 0.357, 0.934).
//
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let golden = 0.5 * (1.0 + sqrt(5.0));
    let mirror = vec3f(-1.0, -golden, golden - 1.0);
    var folded = abs(z);
    for (var i = 0; i < 3; i++) {
        folded = abs(plane_fold(folded, mirror, 0.0));
    }
    return folded;
}
