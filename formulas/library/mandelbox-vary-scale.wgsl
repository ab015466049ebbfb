// A Mandelbox whose scale drifts from one iteration to the next, so that one style of building wears another's ornament.
//
// @credit After Tom Lowe's Mandelbox, 2010
// @param first_scale -2.8 -3..4 -10..10 The factor of the first iteration, which sets the large forms.
// @param last_scale -1.3 -3..4 -10..10 The factor that later iterations approach, which sets the fine detail.
// @param drift 0.25 0..0.95 0..0.999 The share of the way to the last scale that each iteration goes.
// @param fold_limit 1 0.5..2 0.01..10 Half the width of the box fold.
// @param min_radius 0.5 0..1 0..10 Inside this radius the sphere fold magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere fold.
// @angle angles (0, 0, 0) Turns space on each iteration: about X, then about Y, then about Z.
// @require min_radius <= fixed_radius; must not exceed fixed_radius
// @bailout 100
// @growth linear
// @conformal
// @size select(7.0, 3.0, first_scale < 0.0) * fold_limit
// @eye 0.5 -3.9 0.4
// @view camera.target=(0.1, -1.9, 0.03)
// @view camera.fov=54
// @view material.model=Ggx(metallic: 0.3, roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.01,.03,.08)),(at:0.5,colour:(.06,.18,.24)),(at:1,colour:(.85,.45,.12))])
// @view material.palette.frequency=2.4
// @view material.palette.offset=-1.15
// @view lights.key=(azimuth: -140, elevation: 35, colour: (1, 0.88, 0.72), strength: 2.6)
// @view lights.fill=(azimuth: -30, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 60, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.015, 0.018, 0.024), horizon: (0.07, 0.08, 0.1), ground: (0.012, 0.012, 0.016))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let scale = mix(last_scale, first_scale, pow(1.0 - drift, f32(iteration)));
    let folded = box_fold(z, vec3f(fold_limit));
    let r2 = dot(folded, folded);
    let factor = scale * sphere_fold(r2, min_radius, fixed_radius);
    shade = mean_remembered(1.5 / (1.0 + r2));
    dr = abs(factor) * dr + 1.0;
    return factor * (rotation(angles) * folded) + c;
}
