// A kaleidoscope about the Z axis: folds space into one of several mirrored sectors.
//
// @whole sectors 6 2..16 1..360 How many times the shape repeats around the axis.
// @angle bearing 0 The direction of the first mirror, anticlockwise from +X.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let width = TAU / f32(sectors);
    let across = turn(z.xy, -bearing);
    let within = turn(across, -width * round(atan2(across.y, across.x) / width));
    return vec3f(turn(vec2f(within.x, abs(within.y)), bearing), z.z);
}
