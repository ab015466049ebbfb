// A Mandelbrot set from a square of three-part numbers that needs no angles: sheared bulbs with feathered, wind-blown crests.
//
// @credit David Makin, 2009
// @param shear 1 -2..2 -8..8 How strongly Y slows the growth of Z. At 0 the set is a solid of revolution.
// @bailout 16
// @growth logarithmic
// @size 1.5
// @eye -1.63 -3.52 0.96
// @view camera.target=(-0.64, 0.17, 0.01)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0.4, roughness: 0.35)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.11,0.02,0.01)),(colour:(0.69,0.23,0.04)),(at:1,colour:(0.69,0.87,0.87))])
// @view material.palette.offset=0.2
// @view lights.key=(azimuth: -148, elevation: 46, strength: 3.2)
// @view lights.fill=(azimuth: -50, elevation: 3, strength: 0.55)
// @view lights.back=(azimuth: 33, elevation: 15, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.004, 0.007, 0.012), horizon: (0.018, 0.04, 0.068), ground: (0.003, 0.004, 0.007))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    return vec3f(z.x * z.x - dot(z.yz, z.yz), 2.0 * z.x * z.y, 2.0 * z.z * (z.x - shear * z.y)) + c;
}
