// Adds the starting point, or the Julia constant.
//
// @param factor (1, 1, 1) -2..2 -1000..1000 Multiplies each part first.
// @choice order XYZ|YXZ|XZY The order in which its parts are added to X, Y and Z.
// @param caution 1 0..2 0..1e4 Multiplies what this adds to the derivative. Less gives a thinner solid, and may overshoot.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    // A constant adds nothing to the true derivative, but one that fell to zero would overshoot.
    dr += caution * sorted(abs(factor)).x;
    return z + factor * select(select(c, c.yxz, order == YXZ), c.xzy, order == XZY);
}
