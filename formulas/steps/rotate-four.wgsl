// Turns space into the fourth dimension.
//
// @angle angles (0, 0, 10) Turns X, then Y, then Z toward the fourth axis.
// @conformal
// @magnifies 1

fn iterate(z: vec4f, c: vec4f) -> vec4f {
    return turn_four(z, angles);
}
