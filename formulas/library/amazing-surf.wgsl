// A Mandelbox that is not folded in height, which spreads into terraces, reefs and curling sheets.
//
// @credit Kali (Pablo Román Andrioli)
// @param scale -1.4 -3..3 -10..10 The factor applied after the folds.
// @param fold_limit (1, 1) 0.3..2 0.01..10 Half the width of the fold along X and Y.
// @param shift (0, 0, 0.2) -1..1 -10..10 Added between the two folds.
// @param min_radius 0.2 0..1 0..10 Inside this radius the sphere fold magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere fold.
// @angle angles (0, 15, 25) Turns space on each iteration: about X, then about Y, then about Z.
// @require min_radius <= fixed_radius; must not exceed fixed_radius
// @bailout 100
// @growth linear
// @conformal
// @size select(6.0, 2.5, scale < 0.0)
// @eye 2.5 -2.9 1.7
// @view camera.target=(0, 0, 0.05)
// @view camera.fov=36
// @view material.model=Ggx(roughness: 0.45)
// @view material.palette=(gradient: Coral, frequency: 1.8, offset: -0.7)
// @view lights.key=(azimuth: -105, elevation: 28, colour: (1, 0.88, 0.72), strength: 2.3)
// @view lights.fill=(azimuth: -5, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 90, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.002, 0.008, 0.012), horizon: (0.015, 0.07, 0.08), ground: (0.002, 0.006, 0.008))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let folded = vec3f(2.0 * clamp(z.xy, -fold_limit, fold_limit) - z.xy, z.z) + shift;
    let r2 = dot(folded, folded);
    let factor = scale * sphere_fold(r2, min_radius, fixed_radius);
    shade = mean_remembered(1.5 / (1.0 + r2));
    dr = abs(factor) * dr + 1.0;
    return factor * (rotation(angles) * folded) + c;
}
