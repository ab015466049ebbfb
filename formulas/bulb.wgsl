// The Mandelbulb of White and Nylander, as the built-in formula draws it.
//
// @param power 8 2..16 The exponent.
// @param bailout 2 1.5..8 The radius at which an orbit has escaped.
// @bound 2
// @eye 1.5 -2 1.1

// Some GPUs give no answer for `atan2` where x is 0.
fn angle(y: f32, x: f32) -> f32 {
    return atan2(y, select(x, 1e-20, x == 0.0));
}

fn estimate(p: vec3f) -> f32 {
    var z = p;
    var r = length(z);
    var dr = 1.0;
    var least = r;
    for (var round = 0; round < iterations && r <= bailout; round++) {
        let polar = power * angle(length(z.xy), z.z);
        let bearing = power * angle(z.y, z.x);
        let growth = pow(r, power - 1.0);
        dr = power * growth * dr + 1.0;
        z = growth * r * vec3f(sin(polar) * cos(bearing), sin(polar) * sin(bearing), cos(polar)) + p;
        r = length(z);
        least = min(least, r);
    }
    shade = 2.0 * least - 1.1;
    return 0.5 * r * log(r) / dr;
}
