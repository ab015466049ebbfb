// A Mandelbrot set with two imaginary units that turn into each other, so that its bulbs are wrung into twisted fins.
//
// @credit Doug Bristor
// @param twist 1 -2..2 -8..8 How strongly the imaginary parts turn into each other. At 0 the set is a solid of revolution.
// @bailout 16
// @growth logarithmic
// @size 1.5
// @eye -1.08 -3.06 1.75
// @view camera.target=(-0.52, 0.11, 0.04)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.3)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.01,0.03,0.11)),(colour:(0.04,0.46,0.48)),(at:1,colour:(1,0.87,0.63))])
// @view material.palette.frequency=1.1
// @view material.palette.offset=0.2
// @view lights.key=(azimuth: -153, elevation: 62, strength: 3)
// @view lights.fill=(azimuth: -44, elevation: 11, strength: 0.55)
// @view lights.back=(azimuth: 40, elevation: 4, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.004, 0.003, 0.006), horizon: (0.03, 0.014, 0.025), ground: (0.003, 0.002, 0.004))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let imaginary = z.yz * (2.0 * z.x + twist * vec2f(-z.z, z.y));
    return vec3f(z.x * z.x - dot(z.yz, z.yz), imaginary) + c;
}
