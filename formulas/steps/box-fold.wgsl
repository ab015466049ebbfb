// Reflects what lies outside a box back across its faces.
//
// @param limit (1, 1, 1) 0.3..2 0..1000 Half the width of the box on each axis.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    return box_fold(z, limit);
}
