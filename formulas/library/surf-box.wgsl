// A box fold with four walls and a lid but no floor, halfway from the Amazing Surf to the Mandelbox. It raises clusters of towers.
//
// @credit After Kali's Amazing Surf and Tom Lowe's Mandelbox
// @param scale 2.6 -3..3 -10..10 The factor applied after the folds.
// @param fold_limit (1, 1) 0.3..2 0.01..10 Half the width of the fold along X and Y.
// @param height 0.54 0..2 -10..10 The height of the lid.
// @param min_radius 0.5 0..1 0..10 Inside this radius the sphere fold magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere fold.
// @angle angles (0, 0, 45) Turns space on each iteration: about X, then about Y, then about Z.
// @require min_radius <= fixed_radius; must not exceed fixed_radius
// @bailout 100
// @growth linear
// @conformal
// @size 6
// @eye 7.9 -6.5 -0.9
// @view camera.target=(0, 0, 2.5)
// @view camera.fov=47
// @view material.model=Ggx(roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.12,.03,.02)),(at:0.5,colour:(.6,.25,.1)),(at:1,colour:(.85,.7,.5))])
// @view material.palette.frequency=2.2
// @view material.palette.offset=-0.05
// @view lights.key=(azimuth: -90, elevation: 14, colour: (1, 0.88, 0.72), strength: 3.4)
// @view lights.fill=(azimuth: 0, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 100, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.5
// @view sky=Atmosphere(haze: 0.15, strength: 0.7, clouds: ())
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let folded = vec3f(2.0 * clamp(z.xy, -fold_limit, fold_limit) - z.xy, height - abs(z.z - height));
    let r2 = dot(folded, folded);
    let factor = scale * sphere_fold(r2, min_radius, fixed_radius);
    shade = mean_remembered(1.5 / (1.0 + r2));
    dr = abs(factor) * dr + 1.0;
    return factor * (rotation(angles) * folded) + c;
}
