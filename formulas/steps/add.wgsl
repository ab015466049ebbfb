// Adds the starting point, or the Julia constant.
//
// @param factor (1, 1, 1) -2..2 -1000..1000 Multiplies each part first.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    // A constant adds nothing to the true derivative, but one that fell to zero would overshoot.
    dr += sorted(abs(factor)).x;
    return z + factor * c;
}
