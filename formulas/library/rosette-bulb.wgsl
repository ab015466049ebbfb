// A square taken in one wedge of a kaleidoscope about the X axis: a pierced rosette like a seed head. Its Julia sets are urchins.
//
// @credit After Msltoe's symmetric squares
// @whole wedges 8 2..16 How many times the kaleidoscope repeats about the X axis.
// @param squash 1 0..2 -4..4 How much the height over the wedge's middle shrinks the other two coordinates.
// @param lift 1 0..1.5 -4..4 Multiplies that height after each squaring.
// @bailout 16
// @growth logarithmic
// @size 1.5
// @eye 2.85 -1.74 1.01
// @view camera.target=(-0.1, -0.17, 0.05)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.3)
// @view material.palette.gradient=Glacier
// @view material.palette.offset=0.1
// @view lights.key=(azimuth: -89, elevation: 44, strength: 2.6)
// @view lights.fill=(azimuth: 27, elevation: 4, strength: 0.55)
// @view lights.back=(azimuth: 111, elevation: 13, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.002, 0.002, 0.004), horizon: (0.005, 0.016, 0.034), ground: (0.002, 0.002, 0.003))
// @view post.vignette=0.3

fn folded(v: vec3f) -> vec3f {
    let wedge = TAU / f32(wedges);
    let across = turn(v.yz, -wedge * round(atan2(v.z, v.y) / wedge));
    return vec3f(v.x, across.x, abs(across.y));
}

// Folding the starting point too keeps the surface whole across the mirrors.
fn start(p: vec3f) -> vec3f {
    return folded(p);
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let v = folded(z);
    let shrink = 1.0 - squash * v.z * v.z / nonzero(dot(v, v));
    dr = 2.0 * length(z) * dr + 1.0;
    return vec3f(shrink * complex_product(v.xy, v.xy), 2.0 * lift * v.z * sqrt(nonzero(dot(v.xy, v.xy)))) + c;
}
