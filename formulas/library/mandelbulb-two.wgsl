// The Mandelbulb of power 2, where the search for a solid Mandelbrot set began: the familiar outline, with crags and whipped cream.
//
// @credit Daniel White, 2007
// @param lift -1 -1.5..1.5 -4..4 Multiplies the height after each squaring. -1 gives the classic shape, and 1 a flat one.
// @angle twist 0 -180..180 Turns the point about the Z axis after each squaring.
// @bailout 16
// @growth logarithmic
// The square is at least `min(|lift|, 1)·r²` long, and nothing past the bailout is solid.
// @bound max(2.0 / clamp(abs(lift), 0.125, 1.0), length(julia))
// @size 1.5
// @eye -2.22 -3.83 1.14
// @view camera.target=(-0.58, 0.25, 0.05)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.4)
// @view material.palette.gradient=Coral
// @view material.palette.frequency=1.1
// @view material.palette.offset=0.2
// @view lights.key=(azimuth: -171, elevation: 43, strength: 2.6)
// @view lights.fill=(azimuth: -57, elevation: 3, strength: 0.55)
// @view lights.back=(azimuth: 26, elevation: 15, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.003, 0.012, 0.019), horizon: (0.012, 0.058, 0.08), ground: (0.002, 0.007, 0.01))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let rho2 = nonzero(dot(z.xy, z.xy));
    let around = vec2f(1.0, 0.0) + 2.0 * z.y * vec2f(-z.y, z.x) / rho2;
    dr = 2.0 * max(abs(lift), 1.0) * length(z) * dr + 1.0;
    return vec3f((rho2 - z.z * z.z) * turn(around, twist), 2.0 * lift * z.z * sqrt(rho2)) + c;
}
