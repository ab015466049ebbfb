// Turns space into the fourth dimension.
//
// @angle angles (0, 0, 10) Turns X, then Y, then Z toward the fourth axis.
// @conformal
// @magnifies 1

fn iterate(z: vec4f, c: vec4f) -> vec4f {
    let xw = turn(z.xw, angles.x);
    let yw = turn(vec2f(z.y, xw.y), angles.y);
    let zw = turn(vec2f(z.z, yw.y), angles.z);
    return vec4f(xw.x, yw.x, zw);
}
