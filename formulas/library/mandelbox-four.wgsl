// A slice of the Mandelbox in four dimensions. Cut on a slant, the box becomes a gem with six-sided rosettes.
//
// @credit After Tom Lowe's Mandelbox, 2010
// @param scale -2.1 -3..3 -10..10 The factor applied after the folds.
// @param fold_limit (1, 1, 1, 1) 0.3..2 0.01..10 Half the width of the box fold on each axis.
// @param min_radius 0.5 0..1 0..10 Inside this radius the sphere fold magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere fold.
// @param slice 1 -4..4 -100..100 The place along the fourth axis of the space that is drawn.
// @angle tilt (30, 35.26439, 45) Tilts the space that is drawn: X, then Y, then Z toward the fourth axis.
// @angle twist (0, 0, 0) The same turns, taken on each iteration.
// @require min_radius <= fixed_radius; must not exceed fixed_radius
// @bailout 100
// @growth linear
// @conformal
// @size select(8.0, 4.0, scale < 0.0)
// @eye 3.3 -5 2.1
// @view camera.target=(0, 0, -0.2)
// @view camera.fov=46
// @view material.model=Ggx(metallic: 0.2, roughness: 0.45)
// @view material.palette=(gradient: Jade, frequency: 1.8, offset: -0.9)
// @view lights.key=(azimuth: -115, elevation: 35, colour: (1, 0.88, 0.72), strength: 2.4)
// @view lights.fill=(azimuth: -10, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 85, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.006, 0.002, 0.01), horizon: (0.06, 0.015, 0.03), ground: (0.006, 0.002, 0.005))
// @view post.vignette=0.3

fn start(p: vec3f) -> vec4f {
    return turn_four(vec4f(p, slice), tilt);
}

fn iterate(z: vec4f, c: vec4f) -> vec4f {
    let folded = 2.0 * clamp(z, -fold_limit, fold_limit) - z;
    let r2 = dot(folded, folded);
    let factor = scale * sphere_fold(r2, min_radius, fixed_radius);
    shade = mean_remembered(1.5 / (1.0 + r2));
    dr = abs(factor) * dr + 1.0;
    return factor * turn_four(folded, twist) + c;
}
