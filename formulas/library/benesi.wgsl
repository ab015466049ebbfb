// A square that doubles the angles from and about the X axis: a long, conch-like Mandelbrot set with flowing ridges.
//
// @credit Matthew Benesi, 2009
// @param spread 1 0.5..1.5 0.1..4 Multiplies the distance from the X axis after each squaring.
// @angle twist 0 -180..180 Turns the point about the X axis after each squaring.
// @bailout 16
// @growth logarithmic
// The square is at least `min(spread, 1)·r²` long.
// @bound max(2.0 / min(spread, 1.0), length(julia))
// @size 1.5
// @eye -0.86 -3.31 1.42
// @view camera.target=(-0.26, 0.11, 0.16)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.3)
// @view material.palette.gradient=Jade
// @view material.palette.offset=0.05
// @view lights.key=(azimuth: -165, elevation: 46, strength: 2.6)
// @view lights.fill=(azimuth: -45, elevation: 7, strength: 0.55)
// @view lights.back=(azimuth: 39, elevation: 10, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.003, 0.006, 0.005), horizon: (0.019, 0.037, 0.027), ground: (0.002, 0.004, 0.003))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let rho2 = nonzero(dot(z.yz, z.yz));
    let along = z.x * z.x - rho2;
    let around = turn(complex_product(z.yz, z.yz), twist) * inverseSqrt(rho2);
    let mirrored = c.x >= 0.0 && z.x >= sqrt(rho2);
    return vec3f(select(along, -along, mirrored), -2.0 * spread * abs(z.x) * around) + c;
}
