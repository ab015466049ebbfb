// A square mirrored between the Y and Z axes, whose height changes sign across the X axis. Its Julia sets are hollow corals.
//
// @credit Msltoe
// @param squash 1 0..2 -4..4 How much the height over the nearer of the XY and XZ planes shrinks the other two coordinates.
// @param lift 1 -1.5..1.5 -4..4 Multiplies that height after each squaring.
// @bailout 16
// @growth logarithmic
// @size 1.5
// @eye 3.1 -2.3 1.7
// @view formula.julia=(0.33, -0.35, 0.33)
// @view camera.target=(0, 0, 0.05)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.4)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0,0.03,0.06)),(colour:(0.02,0.3,0.34)),(colour:(0.95,0.35,0.12)),(at:1,colour:(1,0.85,0.6))])
// @view material.palette.frequency=1.5
// @view material.palette.offset=-0.5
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
    let height = select(across.y, -across.y, across.x > 0.0);
    dr = 2.0 * length(z) * dr + 1.0;
    return vec3f(square.x, -square.y, 2.0 * lift * height * sqrt(nonzero(dot(plane, plane)))) + c;
}
