// Tiles space with copies of the cell around the origin.
//
// @param period (4, 4, 0) 0..10 0..1000 The width of a cell on each axis. An axis with 0 is not repeated.
// @switch mirrored true Whether each cell mirrors its neighbours. Without this, a shape that is not symmetric may tear at the seams.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let cell = round(z * select(vec3f(0.0), 1.0 / max(period, vec3f(1e-6)), period > vec3f(0.0)));
    let side = 1.0 - 4.0 * fract(0.5 * cell);
    return select(vec3f(1.0), side, mirrored) * (z - period * cell);
}
