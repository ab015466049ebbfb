// The Mandelbox's folds followed by the square of the Mandelbulb: a carved block of galleries, rosettes and curling fronds.
//
// @credit After Krzysztof Marczak's BoxFoldBulbPow2
// @param fold_limit 1 0.5..1.5 0.01..10 Half the width of the box fold.
// @param min_radius 0.5 0.1..1 0.01..1 Inside this radius the sphere fold magnifies evenly.
// @param scale 1.5 0.5..2.5 0.1..10 The factor applied between the folds and the square.
// @param lift -1 -3..3 -10..10 Multiplies the height after each squaring.
// @bailout 30
// @growth logarithmic
// @bound min(max(reach(), length(julia)), 30.0)
// @size 3
// @eye 6.38 -10.14 4.28
// @view camera.target=(-0.37, -0.5, -0.48)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.4)
// @view material.palette.gradient=Verdigris
// @view lights.key=(azimuth: -129, elevation: 39, strength: 3.4)
// @view lights.fill=(azimuth: 0, elevation: 8, strength: 0.55)
// @view lights.back=(azimuth: 85, elevation: 9, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.004, 0.007, 0.012), horizon: (0.03, 0.04, 0.051), ground: (0.007, 0.006, 0.005))
// @view post.vignette=0.3

var<private> least = 1e30;

// The box fold shortens a point by at most `lost`. Past this radius the square of the rest is over twice the radius.
fn reach() -> f32 {
    let lost = 2.0 * sqrt(3.0) * fold_limit;
    let k = 1.0 / (clamp(abs(lift), 1e-6, 1.0) * scale * scale);
    return lost + k + sqrt(k * k + 2.0 * lost * k);
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let folded = box_fold(z, vec3f(fold_limit));
    let factor = scale * sphere_fold(dot(folded, folded), min_radius, 1.0);
    let v = factor * folded;
    dr = 2.0 * max(abs(lift), 1.0) * length(v) * factor * dr + 1.0;
    least = least_remembered(least, dot(folded, folded), dr);
    let rho2 = nonzero(dot(v.xy, v.xy));
    let around = vec2f(1.0, 0.0) + 2.0 * v.y * vec2f(-v.y, v.x) / rho2;
    return vec3f((rho2 - v.z * v.z) * around, 2.0 * lift * v.z * sqrt(rho2)) + c;
}

// The folds bring far points back, so the estimate is shortened.
fn finish(z: vec3f) -> f32 {
    shade = 1.2 * sqrt(min(least, 4.0)) - 0.1;
    return 0.4 * power_distance(length(z), dr);
}
