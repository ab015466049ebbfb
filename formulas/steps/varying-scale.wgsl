// Magnifies space about a point by a factor that drifts from one iteration to the next.
//
// @param first 3 -3..4 -100..100 The factor of the first iteration.
// @param last 2 -3..4 -100..100 The factor that later iterations approach.
// @param drift 0.25 0..0.95 0..0.999 The share of the way to the last factor that each iteration goes.
// @param centre (0, 0, 0) -2..2 -1000..1000 The point that stays.
// @conformal
// @magnifies abs(select(last, first, drift == 0.0))

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let factor = mix(last, first, pow(1.0 - drift, f32(iteration)));
    dr *= abs(factor);
    return centre + factor * (z - centre);
}
