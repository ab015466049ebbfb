// Absolute values in place of the Mandelbox's box fold. Its Julia sets grow like coral, bone and seed pods.
//
// @credit Kali (Pablo Román Andrioli)
// @param scale 2.4 -3..3 -10..10 The factor applied after the folds.
// @param offset (-1.17, -0.48, -0.74) -2..2 -10..10 Added to the absolute values.
// @switch mirrored true Repeats the fullest eighth of the shape in all eight. Julia sets are symmetric either way.
// @param min_radius 0.4 0..1 0..10 Inside this radius the sphere fold magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere fold.
// @angle angles (-29, -14, -5) Turns space on each iteration: about X, then about Y, then about Z.
// @require min_radius <= fixed_radius; must not exceed fixed_radius
// @bailout 100
// @growth linear
// @conformal
// @size 5
// @eye 0.5 -7 1.2
// @view formula.scale=2
// @view formula.julia=(-0.8, -0.12, -0.57)
// @view camera.fov=40
// @view material.model=Ggx(roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.02,.01,.08)),(at:0.5,colour:(.4,.05,.14)),(at:1,colour:(.95,.65,.42))])
// @view material.palette.frequency=1.7
// @view material.palette.offset=-0.35
// @view lights.key=(azimuth: -140, elevation: 35, colour: (1, 0.88, 0.72), strength: 2.3)
// @view lights.fill=(azimuth: -40, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 55, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.002, 0.004, 0.012), horizon: (0.02, 0.035, 0.07), ground: (0.002, 0.003, 0.006))
// @view post.vignette=0.3

fn start(p: vec3f) -> vec3f {
    return select(p, -sign(scale) * abs(p), mirrored);
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let folded = abs(z) + offset;
    let r2 = dot(folded, folded);
    let factor = scale * sphere_fold(r2, min_radius, fixed_radius);
    shade = mean_remembered(1.5 / (1.0 + r2));
    dr = abs(factor) * dr + 1.0;
    return factor * (rotation(angles) * folded) + c;
}
