// The Mandelbulb of Daniel White and Paul Nylander.

#import lib/common, lib/orbit, parameters
#constants WHOLE_POWER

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
    // Written out, because llvmpipe unrolls no loop.
    let bits = (vec4u(WHOLE_POWER + 31u) >> vec4u(1u, 2u, 3u, 4u)) % 2u != vec4u(0u);
    let factors = select(vec4f(1.0), vec4f(r2, square(r2), square(square(r2)), square(square(square(r2)))), bits);
    let growth = select(1.0, sqrt(r2), WHOLE_POWER % 2u == 0u) * factors.x * factors.y * factors.z * factors.w;
    return vec4f(polar.x * around, polar.y, growth);
}

// The bailout, lowered where one more power of it would overflow its square.
fn escape_radius() -> f32 {
    return min(bailout, exp2(59.79471 / power));
}

struct State {
    z: vec3f,
    r2: f32,
    dr: f32,
    trap: f32,
    over: bool,
}

fn prepare() {}

fn begin(p: vec3f) -> State {
    return State(p, dot(p, p), initial_dr, dot(p, p), dot(p, p) > square(escape_radius()));
}

fn resume(z: vec4f, dr: f32, marks: vec2f, done: f32) -> State {
    return State(z.xyz, dot(z.xyz, z.xyz), dr, dot(z.xyz, z.xyz), false);
}

fn iterate(s: State, p: vec3f) -> State {
    var raised: vec4f;
    if WHOLE_POWER > 0u {
        raised = whole_power(s.z, s.r2);
    } else {
        raised = any_power(s.z, s.r2, power, vec2f(0.0), CONVENTION == CONVENTION_SINE);
    }
    let z = raised.xyz + select(p, julia, HAS_JULIA);
    let r2 = dot(z, z);
    let dr = power * raised.w * s.dr + initial_dr;
    return State(z, r2, dr, least_remembered(s.trap, r2, dr), r2 > square(escape_radius()));
}

fn conclude(s: State, done: i32) -> Orbit {
    let r = sqrt(s.r2);
    let beyond = select(0.0, log2(max(log2(r) / log2(escape_radius()), 1.0)) / log2(power), s.over);
    return Orbit(power_distance(r, s.dr), r, s.dr, done, s.over, 2.0 * sqrt(s.trap) - 1.1, f32(done) - beyond);
}
