// A box fold and a sphere fold, which build a city of vaults and towers.
//
// @credit Tom Lowe, 2010
// @param scale -1.5 -3..3 -10..10 The factor applied after the folds. Negative values give a compact cube.
// @param fold_limit 1 0.5..2 0.01..10 Half the width of the box fold.
// @param min_radius 0.5 0..1 0..10 Inside this radius the sphere fold magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere fold.
// @param bailout 100 10..1000:log 2..1e6 The radius at which an orbit has escaped.
// @require min_radius <= fixed_radius; must not exceed fixed_radius
// @bailout bailout
// @growth linear
// @conformal
// @cube half_width()
// The estimate inside is about `size/scale^n`, which has to fall under the pixel.
// @iterations 2.0 + log(3.0 * extent() / pixel) / log(max(abs(scale), 1.2))
// @size extent()
// @slope 0.7
// The derivative adds one on each iteration, which counts for more the nearer the scale is to one.
// @stride select(clamp(2.0 / abs(scale), 1.0, 1.3), 1.0, is_julia)
// @eye 3.6 -7.6 5.2
// @view formula.scale=2.7
// @view camera.target=(0.6,-3,1.4)
// @view camera.fov=56
// @view material=(model: Ggx(roughness: 0.4), palette: (gradient: Lapis, frequency: 1.6))
// @view sky=Gradient(zenith: (0.08, 0.14, 0.3), horizon: (0.6, 0.42, 0.32), ground: (0.04, 0.04, 0.07))

// A sum in which each iteration weighs less than the last, and the next weight.
var<private> trap = vec2f(0.0, 1.0);

// Past this, one coordinate grows on every iteration. It is 0 where the solid has no end.
fn half_width() -> f32 {
    if abs(scale) <= 1.0 {
        return 0.0;
    }
    if is_julia {
        return (2.0 * fold_limit * abs(scale) + sorted(abs(julia)).x) / (abs(scale) - 1.0);
    }
    return select(2.0 * fold_limit * (scale + 1.0) / (scale - 1.0), 2.0 * fold_limit, scale < 0.0);
}

fn extent() -> f32 {
    return select(1.4 * half_width(), 1.0, half_width() == 0.0);
}

// Even a point past the bailout takes one iteration.
fn start(p: vec3f) -> vec3f {
    over = false;
    return p;
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let outer = fixed_radius * fixed_radius;
    let inner = max(min_radius, 1e-6);
    let folded = box_fold(z, vec3f(fold_limit));
    let r2 = dot(folded, folded);
    let factor = scale * outer / min(max(r2, inner * inner), outer);
    tally += dot(vec3f(0.03, 0.05, 0.07), vec3f(abs(z) > vec3f(fold_limit))) + select(0.0, 0.2, r2 < outer);
    let past = mix(trap, vec2f(0.0, 1.0), forgotten(dr));
    trap = vec2f(past.x + past.y * outer / (outer + r2), 0.8 * past.y);
    dr = abs(factor) * dr + 1.0;
    return factor * folded + c;
}

fn finish(z: vec3f) -> f32 {
    let r = length(z);
    shade = 0.32 * trap.x / max(1.0 - trap.y, 0.2) - 0.1;
    level = f32(iteration) - select(0.0, log2(r / bailout) / log2(max(abs(scale), 1.1)), over);
    return r / dr;
}
