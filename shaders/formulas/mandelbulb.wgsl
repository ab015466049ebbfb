// The Mandelbulb of Daniel White and Paul Nylander.

fn complex_square(a: vec2f) -> vec2f {
    return vec2f(a.x * a.x - a.y * a.y, 2.0 * a.x * a.y);
}

// One step of raising `a` to WHOLE_POWER by squaring, for the exponent's bit `bit`.
fn raise_step(so_far: vec2f, a: vec2f, bit: u32) -> vec2f {
    if WHOLE_POWER >> bit <= 1u {
        return a;
    }
    let s = complex_square(so_far);
    if ((WHOLE_POWER >> bit) & 1u) == 0u {
        return s;
    }
    return vec2f(s.x * a.x - s.y * a.y, s.x * a.y + s.y * a.x);
}

fn raise(a: vec2f) -> vec2f {
    return raise_step(raise_step(raise_step(raise_step(raise_step(a, a, 4u), a, 3u), a, 2u), a, 1u), a, 0u);
}

// z^power, and r^(power − 1) for the derivative. Multiplying an angle is raising a complex number.
fn whole_power(z: vec3f, r2: f32) -> vec4f {
    let rho2 = dot(z.xy, z.xy) + 1e-30;
    let inverse_rho = inverseSqrt(rho2);
    let rho = rho2 * inverse_rho;
    let around = raise(z.xy * inverse_rho);
    var polar = raise(vec2f(z.z, rho)).yx;
    if CONVENTION == CONVENTION_SINE {
        polar = raise(vec2f(rho, z.z));
    }
    var growth = select(1.0, sqrt(r2), WHOLE_POWER % 2u == 0u);
    for (var left = WHOLE_POWER; left > 2u; left -= 2u) {
        growth *= r2;
    }
    return vec4f(polar.x * around, polar.y, growth);
}

fn any_power(z: vec3f, r2: f32) -> vec4f {
    let r = sqrt(max(r2, 1e-30));
    // Drivers' `acos` and `asin` are rough enough to move 0.9% of a close view's pixels; `atan2` is not.
    let rho = length(z.xy) + 1e-30;
    let theta = power * select(atan2(rho, z.z), atan2(z.z, rho), CONVENTION == CONVENTION_SINE);
    let polar = select(vec2f(sin(theta), cos(theta)), vec2f(cos(theta), sin(theta)), CONVENTION == CONVENTION_SINE);
    // atan2(0, 0) is undefined on some GPUs.
    let phi = power * atan2(z.y, z.x + 1e-30);
    let growth = pow(r, power - 1.0);
    return vec4f(growth * r * vec3f(polar.x * cos(phi), polar.x * sin(phi), polar.y), growth);
}

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    // One more power of a larger radius would overflow its square.
    let limit = min(bailout, exp2(59.79471 / power));
    let limit2 = select(HUGE, limit * limit, may_escape);
    var z = p;
    var r2 = dot(p, p);
    var dr = 1.0;
    var trap = r2;
    var done = 0;
    loop {
        if r2 > limit2 {
            break;
        }
        var raised: vec4f;
        if WHOLE_POWER > 0u {
            raised = whole_power(z, r2);
        } else {
            raised = any_power(z, r2);
        }
        dr = power * raised.w * dr + 1.0;
        z = raised.xyz + p;
        r2 = dot(z, z);
        trap = min(trap, r2);
        done++;
        if (done >= count) | (r2 > limit2) {
            break;
        }
    }
    let r = sqrt(r2);
    let escaped = r2 > limit2;
    let beyond = select(0.0, log2(max(log2(r) / log2(limit), 1.0)) / log2(power), escaped);
    return Orbit(power_distance(r, dr), r, dr, done, escaped, 2.0 * sqrt(trap) - 1.1, f32(done) - beyond);
}
