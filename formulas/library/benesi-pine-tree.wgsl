// A fold about the diagonal of a cube, then a square about the same axis: three boughs hung with cones, wreaths and ornaments.
//
// @credit Matthew Benesi
// @param scale 2 1..3 0.1..10 How much the fold magnifies.
// @param offset 2 0..3 -10..10 How far the fold then moves the point back along the X axis.
// @param pull (1, 0, 0) -1..1 -4..4 How much of each coordinate of the starting point is added.
// @angle twist 0 -180..180 Turns the point about the X axis after each squaring.
// @bailout 30
// @growth logarithmic
// @size 1.5
// @eye -5.25 -1.07 1.43
// @view camera.target=(-0.04, 0.03, -0.1)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0.25, roughness: 0.4)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0,0.03,0.02)),(colour:(0.03,0.17,0.07)),(at:1,colour:(1,0.58,0.12))])
// @view material.palette.frequency=1.5
// @view material.palette.offset=-0.1
// @view lights.key=(azimuth: 131, elevation: 44, strength: 3.6)
// @view lights.fill=(azimuth: -113, elevation: 4, strength: 0.55)
// @view lights.back=(azimuth: -29, elevation: 13, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.004, 0.003, 0.005), horizon: (0.03, 0.014, 0.023), ground: (0.004, 0.002, 0.002))
// @view post.vignette=0.3

// Its columns are three perpendicular mirrors that lean equally toward the X axis.
fn mirrors() -> mat3x3f {
    let lean = sqrt(1.0 / 3.0);
    return mat3x3f(
        vec3f(lean, sqrt(0.5), sqrt(1.0 / 6.0)),
        vec3f(lean, -sqrt(0.5), sqrt(1.0 / 6.0)),
        vec3f(lean, 0.0, -sqrt(2.0 / 3.0)),
    );
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let v = scale * (mirrors() * abs(z * mirrors())) - vec3f(offset, 0.0, 0.0);
    let rho2 = nonzero(dot(v.yz, v.yz));
    let around = turn(complex_product(v.zy, v.zy).yx, twist) * inverseSqrt(rho2);
    dr = 2.0 * length(v) * scale * dr + 1.0;
    return vec3f(v.x * v.x - rho2, 2.0 * v.x * around) + pull * c;
}
