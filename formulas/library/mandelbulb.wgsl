// The power of a point in spherical coordinates: the best known fractal in three dimensions.
//
// @credit Daniel White and Paul Nylander, 2009
// @param power 8 2..16 1.5..32 The exponent. Whole numbers draw fastest.
// @param bailout 2 1.5..16:log 1.1..1000 The radius at which an orbit has escaped.
// @choice convention Cosine|Sine Whether the polar angle is measured from the Z axis or from the equator.
// @bailout bailout
// @growth logarithmic
// Past this radius `r^power − r > r`, so every orbit grows.
// @bound max(pow(2.0, 1.0 / (power - 1.0)), length(julia))
// @iterations 4.0 + log(1.0 / pixel) * (0.8 + 3.0 / power)
// @stride select(1.75, 1.4, power < 3.0)
// @eye 1.7 -2.25 1.25
// @view camera.fov=46
// @view material=(model: Ggx(roughness: 0.4), palette: (gradient: Coral))
// @view sky=Gradient(zenith: (0.02, 0.04, 0.09), horizon: (0.05, 0.12, 0.18), ground: (0.01, 0.02, 0.04))

var<private> least = 1e30;

// z^power, and r^(power − 1) for the derivative. Multiplying an angle is raising a complex number.
fn whole_power(z: vec3f, n: i32) -> vec4f {
    let rho2 = nonzero(dot(z.xy, z.xy));
    let per_rho = inverseSqrt(rho2);
    let around = complex_power(z.xy * per_rho, n);
    var polar = complex_power(vec2f(z.z, rho2 * per_rho), n).yx;
    if convention == Sine {
        polar = complex_power(vec2f(rho2 * per_rho, z.z), n);
    }
    var growth = complex_power(vec2f(dot(z, z), 0.0), (n - 1) / 2).x;
    if n % 2 == 0 {
        growth *= length(z);
    }
    return vec4f(polar.x * around, polar.y, growth);
}

fn start(p: vec3f) -> vec3f {
    least = dot(p, p);
    return p;
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    var raised: vec4f;
    if shortcuts && power == floor(power) {
        raised = whole_power(z, i32(power));
    } else {
        raised = bulb_power(z, power, vec2f(0.0), convention == Sine);
    }
    let next = raised.xyz + c;
    dr = power * raised.w * dr + 1.0;
    least = least_remembered(least, dot(next, next), dr);
    return next;
}

fn finish(z: vec3f) -> f32 {
    let r = length(z);
    shade = 2.0 * sqrt(min(least, dot(z, z))) - 1.1;
    level = f32(iteration) - log2(max(log2(max(r, 1.0)) / log2(escape_radius), 1.0)) / log2(power);
    return power_distance(r, dr);
}
