// A cross of seven cubes, each a cross in turn: a branching crystal, like frost or bismuth.
//
// @credit After Tamás Vicsek's snowflake
// @param scale 2.6 1.8..3.5 1.2..8 How much smaller each copy is. At 3 the cubes just touch, and under that they overlap.
// @angle angles (0, 0, 0) Turns space on each iteration: about X, then about Y, then about Z.
// @bailout 100
// @conformal
// @bound sqrt(3.0)
// @iterations log(2.0 / pixel) / log(scale) - 1.0
// @slope 0.9
// @eye 0.72 -0.72 0.72
// @view camera.target=(0, 0, -0.08)
// @view camera.fov=66
// @view material.model=Ggx(metallic: 0.3, roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.3,.03,.3)),(at:0.5,colour:(.05,.35,.6)),(at:1,colour:(.9,.85,.7))])
// @view material.palette.frequency=2
// @view material.palette.offset=-0.8
// @view lights.key=(azimuth: -100, elevation: 35, colour: (1, 0.88, 0.72), strength: 3)
// @view lights.fill=(azimuth: 0, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 95, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=1.5
// @view sky=Gradient(zenith: (0.002, 0.004, 0.012), horizon: (0.02, 0.035, 0.07), ground: (0.002, 0.003, 0.006))
// @view post.vignette=0.3

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let a = scale * sorted(abs(z));
    let middle = 0.5 * (scale - 1.0);
    shade = mean_remembered(min(a.x / scale, 1.0));
    dr *= scale;
    // The middle copy is the mirror image of an arm.
    return rotation(angles) * vec3f(abs(a.x - middle) - middle, a.yz);
}

fn finish(z: vec3f) -> f32 {
    return (sorted(abs(z)).x - 1.0) / dr;
}
