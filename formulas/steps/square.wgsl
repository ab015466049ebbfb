// Squares the point, by one of the rules that extend the complex numbers to three dimensions.
//
// @credit The rules of Daniel White, Doug Bristor and Matthew Benesi
// @choice rule Quaternion|Bulb|Bristor|Benesi|PineTree A quaternion with no fourth part, the Mandelbulb's, one that twists, or two that double the angle about X.
// @growth logarithmic
// @magnifies 1.6

// Doubles the angle of `v`, and keeps its length.
fn doubled(v: vec2f) -> vec2f {
    return complex_product(v, v) * inverseSqrt(nonzero(dot(v, v)));
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    dr *= 2.0 * length(z);
    let real = z.x * z.x - dot(z.yz, z.yz);
    if rule == Bulb {
        let rho2 = nonzero(dot(z.xy, z.xy));
        return vec3f((1.0 - z.z * z.z / rho2) * complex_product(z.xy, z.xy), -2.0 * z.z * sqrt(rho2));
    }
    if rule == Bristor {
        return vec3f(real, z.yz * (2.0 * z.x + vec2f(-z.z, z.y)));
    }
    if rule == Benesi {
        let is_mirrored = c.x >= 0.0 && z.x >= length(z.yz);
        return vec3f(select(real, -real, is_mirrored), -2.0 * abs(z.x) * doubled(z.yz));
    }
    if rule == PineTree {
        return vec3f(real, 2.0 * z.x * doubled(z.yz).yx);
    }
    return vec3f(real, 2.0 * z.x * z.yz);
}
