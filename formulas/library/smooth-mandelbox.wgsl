// A Mandelbox whose folds bend instead of creasing, so that its vaults flow like melted wax.
//
// @credit After Krzysztof Marczak's smooth Mandelbox
// @param scale -2.3 -3..3 -10..10 The factor applied after the folds.
// @param fold_limit 1 0.5..2 0.01..10 Half the width of the box fold.
// @param min_radius 0.5 0..1 0..10 Inside this radius the sphere fold magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere fold.
// @param box_softness 0.15 0.001..0.5 0.0001..2 The width over which the box fold bends.
// @param sphere_softness 0.3 0.001..0.5 0.0001..2 The same for the sphere fold.
// @angle angles (0, 0, 0) Turns space on each iteration: about X, then about Y, then about Z.
// @require min_radius <= fixed_radius; must not exceed fixed_radius
// @bailout 100
// @growth linear
// @size select(8.0, 3.0, scale < 0.0) * fold_limit
// @eye 3 -3.8 1.5
// @view camera.target=(1.2, -1.4, 0.5)
// @view camera.fov=56
// @view material.model=Ggx(roughness: 0.3)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.1,.01,.02)),(at:0.5,colour:(.7,.2,.08)),(at:1,colour:(.9,.8,.62))])
// @view material.palette.frequency=1.6
// @view material.palette.offset=-0.55
// @view lights.key=(azimuth: -110, elevation: 35, colour: (1, 0.88, 0.72), strength: 2.3)
// @view lights.fill=(azimuth: -10, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 85, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.002, 0.008, 0.012), horizon: (0.015, 0.07, 0.08), ground: (0.002, 0.006, 0.008))
// @view post.vignette=0.3

// A clamp whose corners are rounded over about `width`. As a quotient it keeps its digits far from them.
fn soft_clamp(x: f32, low: f32, high: f32, width: f32) -> f32 {
    let spread = length(vec2f(x - low, width)) + length(vec2f(x - high, width));
    return 0.5 * (low + high + (high - low) * (2.0 * x - low - high) / nonzero(spread));
}

fn soft_fold(x: f32) -> f32 {
    return 2.0 * soft_clamp(x, -fold_limit, fold_limit, box_softness) - x;
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let folded = vec3f(soft_fold(z.x), soft_fold(z.y), soft_fold(z.z));
    let r2 = dot(folded, folded);
    let outer = fixed_radius * fixed_radius;
    let factor = scale * outer / nonzero(soft_clamp(r2, min_radius * min_radius, outer, sphere_softness));
    shade = mean_remembered(1.5 / (1.0 + r2));
    // A bend only squeezes, so this is the most that any direction is stretched.
    dr = abs(factor) * dr + 1.0;
    return factor * (rotation(angles) * folded) + c;
}
