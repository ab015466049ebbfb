// A quadratic set in which each coordinate is a square plus the product of the other two: blades and ragged sails about a smooth core.
//
// @credit A formula of the Fractal Forums community
// @param squares (1, 1, 1) -2..2 -8..8 The weight of the square in each coordinate.
// @param products (-2, 2, -2) -3..3 -8..8 The weight of the product in each coordinate.
// @bailout 16
// @growth logarithmic
// @size 1.5
// @eye -2.6 -2.26 1.36
// @view camera.target=(-0.47, 0.28, -0.19)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.3)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.01,0.01,0.07)),(colour:(0.03,0.15,0.39)),(at:1,colour:(0.87,0.35,0.05))])
// @view material.palette.offset=0.1
// @view lights.key=(azimuth: 161, elevation: 48, strength: 2.6)
// @view lights.fill=(azimuth: -74, elevation: 9, strength: 0.55)
// @view lights.back=(azimuth: 10, elevation: 6, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=0.6
// @view sky=Gradient(zenith: (0.262, 0.314, 0.434), horizon: (0.745, 0.658, 0.578), ground: (0.352, 0.314, 0.314))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    return squares * z.xzy * z.xzy + products * z.yxx * z.zyz + c;
}
