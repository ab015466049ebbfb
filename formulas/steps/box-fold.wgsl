// Reflects what lies outside a box back across its faces.
//
// @param limit (1, 1, 1) 0.3..2 0..1000 Half the width of the box on each axis.
// @param jump 0 -1..1 -1000..1000 Moves what has been reflected outward by this much, which tears space at the faces.
// @param marks (0.03, 0.05, 0.07) 0..1 -1e4..1e4 What a fold on each axis adds to the orbit's tally.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let is_outside = vec3f(abs(z) > limit);
    tally += dot(marks, is_outside);
    if jump != 0.0 {
        return box_fold(z, limit) + jump * sign(z) * is_outside;
    }
    return box_fold(z, limit);
}
