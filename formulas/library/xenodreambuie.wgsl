// A Mandelbulb whose polar angle is shifted and folded back at the equator, which stacks its buds in tiers like a carved dome.
//
// @credit After Garth Thornton (Xenodream)
// @param power 7 2..12 1.5..32 The exponent.
// @angle tilt 30 -90..90 Added to the polar angle before it is folded and multiplied.
// @angle spin 0 -180..180 Added to the bearing before it is multiplied.
// @bailout 4
// @growth logarithmic
// Past this radius `r^power − r > r`, so every orbit grows.
// @bound max(pow(2.0, 1.0 / (power - 1.0)), length(julia))
// @eye 1.64 -2.83 1.74
// @view camera.target=(0, 0, 0)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.6)
// @view material.palette.gradient=Sandstone
// @view material.palette.frequency=1.6
// @view material.palette.offset=-0.6
// @view lights.key=(azimuth: -139, elevation: 40, strength: 2.8)
// @view lights.fill=(azimuth: -4, elevation: 11, strength: 0.55)
// @view lights.back=(azimuth: 80, elevation: 4, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=0.6
// @view sky=Gradient(zenith: (0.023, 0.058, 0.138), horizon: (0.275, 0.352, 0.413), ground: (0.025, 0.034, 0.051))
// @view post.vignette=0.3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let tilted = atan2(sqrt(nonzero(dot(z.xy, z.xy))), z.z) + tilt;
    let polar = power * min(tilted, PI - tilted);
    let bearing = power * (atan2(z.y, z.x) + spin);
    let r = sqrt(nonzero(dot(z, z)));
    let growth = pow(r, power - 1.0);
    dr = power * growth * dr + 1.0;
    return growth * r * vec3f(sin(polar) * vec2f(cos(bearing), sin(bearing)), cos(polar)) + c;
}
