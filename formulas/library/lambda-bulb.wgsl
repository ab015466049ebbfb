// The logistic map in the Mandelbulb's arithmetic, λ·(z − zⁿ): a Julia set of hollow cups and pierced struts, like carved bone.
//
// @credit A formula of the Fractal Forums community, in White and Nylander's triplex numbers
// @param lambda (1.035, -0.317, 0.013) -1.5..1.5 -4..4 The multiplier. Its length magnifies, and its bearing and elevation turn.
// @whole power 4 2..9 The exponent. The shape has one side fewer.
// @bailout 8
// @growth logarithmic
// Past this radius `|λ|·(rⁿ − r) > r`, so every orbit grows.
// @bound pow(1.0 + 1.0 / max(length(lambda), 1e-3), 1.0 / f32(power - 1))
// @eye 1.16 -2 3.1
// @view camera.target=(0.05, -0.08, -0.07)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.22,0.01,0.01)),(colour:(0.69,0.25,0.05)),(at:1,colour:(0.94,0.87,0.72))])
// @view material.palette.offset=-0.1
// @view lights.key=(azimuth: -165, elevation: 49, strength: 2.6)
// @view lights.fill=(azimuth: 4, elevation: 25, strength: 0.55)
// @view lights.back=(azimuth: 78, elevation: -16, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.003, 0.007, 0.009), horizon: (0.012, 0.03, 0.04), ground: (0.007, 0.018, 0.023))
// @view post.vignette=0.3

// The bearing as a complex number of length one, and the elevation as one of the point's length.
fn angles(v: vec3f) -> vec4f {
    let rho = sqrt(nonzero(dot(v.xy, v.xy)));
    return vec4f(select(vec2f(1.0, 0.0), v.xy / rho, rho > 1e-14), rho, v.z);
}

fn point(bearing: vec2f, elevation: vec2f) -> vec3f {
    return vec3f(elevation.x * bearing, elevation.y);
}

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let a = angles(z);
    let b = angles(z - point(complex_power(a.xy, power), complex_power(a.zw, power)));
    let l = angles(lambda);
    dr *= length(lambda) * length(vec2f(f32(power) * pow(nonzero(length(z)), f32(power - 1)), 1.0));
    return point(complex_product(b.xy, l.xy), complex_product(b.zw, l.zw));
}

// The bearing stretches more than `dr` knows near the poles, so the estimate is shortened.
fn finish(z: vec3f) -> f32 {
    return 0.4 * power_distance(length(z), dr);
}
