// The Mandelbrot set of four-dimensional numbers whose product commutes: a thorny body with sharp crests and deep hollows.
//
// @credit David Makin's hypercomplex square; the bicomplex set is Dominic Rochon's Tetrabrot
// @choice algebra Symmetric|Bicomplex Whether all three imaginary units square to -1, or the last one squares to 1.
// @param coupling 1 -1.5..1.5 -4..4 How strongly two imaginary parts feed the third. At 0 the symmetric algebra gives the quaternion set.
// @param slice 0 -1..1 -4..4 The fourth coordinate of the space that is drawn.
// @bailout 16
// @growth logarithmic
// @size 1.5
// @eye -1.98 -2.85 1.44
// @view camera.target=(-0.53, 0.27, 0.05)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0.4, roughness: 0.4)
// @view material.palette.gradient=Lapis
// @view material.palette.offset=0.2
// @view lights.key=(azimuth: -170, elevation: 50, strength: 3.2)
// @view lights.fill=(azimuth: -60, elevation: 8, strength: 0.55)
// @view lights.back=(azimuth: 25, elevation: 9, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.002, 0.002, 0.005), horizon: (0.012, 0.014, 0.037), ground: (0.002, 0.002, 0.004))
// @view post.vignette=0.3

fn start(p: vec3f) -> vec4f {
    return vec4f(p, slice);
}

fn iterate(z: vec4f, c: vec4f) -> vec4f {
    let last = select(-1.0, 1.0, algebra == Bicomplex);
    let real = z.x * z.x - dot(z.yz, z.yz) + last * z.w * z.w;
    let mixed = vec3f(-1.0, -1.0, last) * z.zwy * z.wyz;
    return vec4f(real, 2.0 * (z.x * z.yzw + coupling * mixed)) + c;
}
