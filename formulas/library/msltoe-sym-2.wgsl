// A square mirrored between the Y and Z axes. Its Julia sets are strings of balls, each studded with rows of buds.
//
// @credit Msltoe
// @param squash 1 0..2 -4..4 How much the height over the nearer of the XY and XZ planes shrinks the other two coordinates.
// @param lift 1 -1.5..1.5 -4..4 Multiplies that height after each squaring.
// @bailout 16
// @growth logarithmic
// @size 1.5
// @eye 1.4 -2.15 1.15
// @view formula.julia=(-0.92, 0, 0)
// @view camera.target=(0.22, 0.05, 0.03)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.4)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.03,0.01,0.08)),(colour:(0.48,0.04,0.19)),(at:1,colour:(1,0.69,0.39))])
// @view material.palette.frequency=3
// @view material.palette.offset=-0.92
// @view lights.key=(azimuth: -169, elevation: 51, strength: 3)
// @view lights.fill=(azimuth: -56, elevation: 9, strength: 0.55)
// @view lights.back=(azimuth: 28, elevation: 7, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.004, 0.005, 0.009), horizon: (0.018, 0.025, 0.051), ground: (0.004, 0.003, 0.007))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    // Of Y and Z, the one that is further from 0 shares the plane of the square with X.
    let across = select(z.yz, z.zy, abs(z.y) < abs(z.z));
    let plane = vec2f(z.x, abs(across.x));
    let shrink = 1.0 - squash * across.y * across.y / nonzero(dot(z, z));
    let square = shrink * complex_product(plane, plane);
    dr = 2.0 * length(z) * dr + 1.0;
    return vec3f(square.x, -square.y, 2.0 * lift * across.y * sqrt(nonzero(dot(plane, plane)))) + c;
}
