// A quadratic set in quadray coordinates, four axes through the corners of a tetrahedron: jewelled wings with frilled edges.
//
// @credit Aexion
// @param shift -0.9 -2..0 -4..4 Added to each of the four coordinates of the starting point.
// @param coupling 1 0..1.5 -4..4 How strongly each pair of coordinates feeds the other pair.
// @bailout 16
// @growth logarithmic
// @size 1.5
// @eye 2.52 -2.52 1.36
// @view camera.target=(-0.01, 0.01, 0.05)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0.3, roughness: 0.3)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.01,0.2,0.26)),(colour:(0.2,0.03,0.32)),(at:1,colour:(1,0.66,0.25))])
// @view material.palette.frequency=1.2
// @view material.palette.offset=0.15
// @view lights.key=(azimuth: -92, elevation: 50, strength: 3.4)
// @view lights.fill=(azimuth: 10, elevation: 7, strength: 1.1)
// @view lights.back=(azimuth: 94, elevation: 10, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.002, 0.002, 0.004), horizon: (0.013, 0.008, 0.03), ground: (0.002, 0.002, 0.003))
// @view post.vignette=0.3

fn start(p: vec3f) -> vec4f {
    return abs(vec4f(p.x + p.y + p.z, p.z - p.x - p.y, p.y - p.x - p.z, p.x - p.y - p.z)) + shift;
}

fn iterate(z: vec4f, c: vec4f) -> vec4f {
    let other = z.yxwz;
    return z * z - other * other + 2.0 * coupling * (z * other).zwxy + c;
}
