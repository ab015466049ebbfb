// Turns space by angles that change from one iteration to the next.
//
// @angle angles (0, 0, 0) The first iteration's turn: about X, then about Y, then about Z.
// @angle change (0, 0, 3) -30..30 -360..360 Added to the angles on each later iteration.
// @param centre (0, 0, 0) -2..2 -1000..1000 The point that stays.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let now = angles + f32(iteration) * change;
    let away = z - centre;
    let yz = turn(away.yz, now.x);
    let zx = turn(vec2f(yz.y, away.x), now.y);
    return centre + vec3f(turn(vec2f(zx.y, yz.x), now.z), zx.x);
}
