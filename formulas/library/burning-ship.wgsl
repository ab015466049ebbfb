// The Burning Ship in three dimensions: absolute values before each square raise a hull with masts, rigging and flames.
//
// @credit After Michael Michelitsch and Otto Rössler, 1992
// @param beam 1 0.5..2 0.1..4 Multiplies the coordinate across the ship after each squaring. More makes the hull narrower.
// @param fold 0 0..1 How fully the absolute value is taken across the ship.
// @bailout 16
// @growth logarithmic
// @size 1.5
// @eye -1.93 -3.14 0.82
// @view camera.target=(-0.56, 0.27, 0.56)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.4)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.01,0,0.01)),(colour:(0.26,0.01,0)),(at:1,colour:(1,0.53,0.08))])
// @view material.palette.frequency=1.2
// @view material.palette.offset=0.08
// @view lights.key=(azimuth: -169, elevation: 27, strength: 3.6)
// @view lights.fill=(azimuth: -57, elevation: -3, strength: 0.55)
// @view lights.back=(azimuth: 24, elevation: 22, colour: (1, 0.22, 0.03), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.004, 0.005, 0.018), horizon: (0.107, 0.058, 0.098), ground: (0.003, 0.002, 0.005))
// @view post.vignette=0.3

// The XZ plane holds the flat ship, with its masts toward +Z.
fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let rho2 = nonzero(dot(z.xz, z.xz));
    let flat = (vec2f(1.0, 0.0) - 2.0 * abs(z.z * z.zx) / rho2) * (rho2 - z.y * z.y);
    dr = 2.0 * max(beam, 1.0) * length(z) * dr + 1.0;
    return vec3f(flat.x, 2.0 * beam * mix(z.y, abs(z.y), fold) * sqrt(rho2), flat.y) + c;
}
