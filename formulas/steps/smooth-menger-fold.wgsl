// A Menger fold that bends instead of creasing, and then bends Z back down at a ridge.
//
// @param softness 0.07 0..0.3 0..100 The width over which the sorting and the ridge bend.
// @param axis_softness 0.07 0..0.3 0..100 The same for the absolute values.
// @param ridge 0.333 0..1 -100..100 The height at which Z turns back.
// @magnifies 1

// Half the way by which `a` is short of `b`, or about 0 if it is the larger.
fn lag(a: f32, b: f32) -> f32 {
    return 0.5 * (length(vec2f(a - b, softness)) + b - a);
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    var v = sqrt(z * z + axis_softness * axis_softness);
    v += lag(v.x, v.y) * vec3f(1.0, -1.0, 0.0);
    v += lag(v.x, v.z) * vec3f(1.0, 0.0, -1.0);
    v += lag(v.y, v.z) * vec3f(0.0, 1.0, -1.0);
    dr *= 1.0;
    return vec3f(v.xy, v.z - 2.0 * lag(ridge, v.z));
}
