// A Mandelbox that folds across any Platonic solid, and takes its symmetry: a carved and jewelled polyhedron.
//
// @credit After Tom Lowe's Mandelbox, 2010
// @choice solid Dodecahedron|Icosahedron|Octahedron|Cube|Tetrahedron The solid that space is folded into. `Cube` gives the Mandelbox.
// @param scale -1.7 -3..3 -10..10 The factor applied after the folds.
// @param fold_limit 1 0.5..2 0.01..10 The distance from the middle of the solid to its faces.
// @param min_radius 0.5 0..1 0..10 Inside this radius the sphere fold magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere fold.
// @angle angles (0, 0, 0) Turns space on each iteration: about X, then about Y, then about Z.
// @require min_radius <= fixed_radius; must not exceed fixed_radius
// @bailout 100
// @growth linear
// @conformal
// @size select(7.0, 3.0, scale < 0.0) * fold_limit
// @eye 1.9 -3.3 1.7
// @view camera.target=(0.2, -0.3, 0.3)
// @view camera.fov=52
// @view material.model=Ggx(metallic: 0.4, roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.003,.008,.06)),(at:0.5,colour:(.015,.06,.28)),(at:1,colour:(.9,.5,.12))])
// @view material.palette.frequency=3
// @view material.palette.offset=-1.9
// @view lights.key=(azimuth: -125, elevation: 35, colour: (1, 0.88, 0.72), strength: 3)
// @view lights.fill=(azimuth: -10, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 80, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.015, 0.018, 0.024), horizon: (0.07, 0.08, 0.1), ground: (0.012, 0.012, 0.016))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let folded = solid_fold_(z, solid_legs_(z, solid), fold_limit);
    let r2 = dot(folded, folded);
    let factor = scale * sphere_fold(r2, min_radius, fixed_radius);
    shade = mean_remembered(1.5 / (1.0 + r2));
    dr = abs(factor) * dr + 1.0;
    return factor * (rotation(angles) * folded) + c;
}
