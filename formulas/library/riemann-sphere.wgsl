// Projects each direction onto a plane, tiles the plane and projects it back. Its Julia sets are spires of florets, like romanesco.
//
// @credit Msltoe
// @param frequency 1 0.3..3 0.05..10 How many tiles fit in a unit of the plane.
// @param power 2 1.5..6 1.2..16 The exponent of the radius at the bottom. It rises toward the top, where the tiles are smaller.
// @param max_power 16 4..36 2..36 The most that the exponent rises to.
// @param shrink 0.25 0..0.6 -1..1 Taken from the radius on each iteration.
// @param phase (0, 0) -0.5..0.5 -1..1 Slides the tiles along the plane.
// @bailout 4
// @growth logarithmic
// Past this radius the power outgrows all that is added to it.
// @bound max(pow(2.0 + abs(shrink), 1.0 / (min(power, max_power) - 1.0)), length(julia))
// @size 1.3
// @eye 1.78 -3.15 3.05
// @view formula.julia=(0, 0, 0.9)
// @view formula.frequency=2
// @view camera.target=(0, 0, -0.03)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.55)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.01,0.05,0.03)),(colour:(0.19,0.43,0.03)),(at:1,colour:(1,0.87,0.35))])
// @view material.palette.frequency=2.4
// @view material.palette.offset=-1.7
// @view lights.key=(azimuth: -147, elevation: 51, strength: 2.6)
// @view lights.fill=(azimuth: -1, elevation: 17, strength: 0.55)
// @view lights.back=(azimuth: 80, elevation: -5, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.007, 0.004, 0.006), horizon: (0.045, 0.023, 0.03), ground: (0.023, 0.012, 0.016))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let r = sqrt(nonzero(dot(z, z)));
    let plane = z.xy / max(r - z.z, 1e-4 * r);
    let exponent = min(power * (1.0 + dot(plane, plane)), max_power);
    let tile = abs(sin(PI * (frequency * plane + phase)));
    let t2 = dot(tile, tile);
    dr = max(exponent * pow(r, exponent - 1.0), 1.0) * dr + 1.0;
    return (pow(r, exponent) - shrink) / (1.0 + t2) * vec3f(2.0 * tile, t2 - 1.0) + c;
}

// The tiles stretch directions more than `dr` knows, so the estimate is shortened.
fn finish(z: vec3f) -> f32 {
    return 0.6 * power_distance(length(z), dr);
}
