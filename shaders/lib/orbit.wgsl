// What formulas are made of. A formula is a `State` with an `over` flag, and five functions: `prepare`,
// which runs once a pixel; `begin`, `iterate` and `conclude`; and `resume`, which makes a state of what
// deep zoom has skipped.

#import lib/angles, lib/common
#uniforms view
#constants DEEP

// Where a formula's iteration ended, in scene units. In a deep view lengths are in view distances
// throughout, as the derivative starts from `initial_dr` rather than from 1.
struct Orbit {
    distance: f32,
    radius: f32,
    derivative: f32,
    iterations: i32,
    escaped: bool,
    // Two smooth values for the palette. The trap spans about 0 to 1; the level counts iterations.
    trap: f32,
    level: f32,
}

var<private> initial_dr: f32;
var<private> iteration_count: i32;
// How far the point is from the eye, in the orbit's units.
var<private> remoteness: f32;

// How much of its past a trap should forget. Iterations that leave a point still close to the eye's own
// orbit are the same all over a small view, and would paint it one colour.
fn forgotten(dr: f32) -> f32 {
    return view.forgetting * saturate(1.25 - 2.5 * dr * remoteness);
}

// The least of a trap's values, less those that are forgotten.
fn least_remembered(so_far: f32, now: f32, dr: f32) -> f32 {
    return mix(min(so_far, now), now, forgotten(dr));
}

// The logarithm of a derivative, in any view.
fn doublings(dr: f32) -> f32 {
    return log2(dr) + select(0.0, view.doublings, DEEP);
}

fn box_fold(p: vec3f, limit: vec3f) -> vec3f {
    return 2.0 * clamp(p, -limit, limit) - p;
}

// Each reflection is a symmetry of the tetrahedron; together they make (1, 1, 1) the nearest corner.
fn tetrahedral_fold(p: vec3f) -> vec3f {
    var z = vec3f(max(p.xy, -p.yx), p.z);
    z = vec3f(max(z.x, -z.z), z.y, max(z.z, -z.x));
    return vec3f(z.x, max(z.yz, -z.zy));
}

// z^power, and r^(power − 1) for the derivative. `spin` is added to the bearing and to the polar angle.
fn any_power(z: vec3f, r2: f32, power: f32, spin: vec2f, sine: bool) -> vec4f {
    let r = sqrt(max(r2, 1e-30));
    let rho = length(z.xy);
    let theta = on_circle(power * (turns_to(select(vec2f(z.z, rho), vec2f(rho, z.z), sine)) + spin.y / TAU));
    let polar = select(theta.yx, theta, sine);
    let around = on_circle(power * (turns_to(z.xy) + spin.x / TAU));
    let growth = pow(r, power - 1.0);
    return vec4f(growth * r * vec3f(polar.x * around, polar.y), growth);
}

// The floors keep `0 · ln 0` at the origin, and a vanished derivative, from being NaN.
fn power_distance(r: f32, dr: f32) -> f32 {
    let safe = max(r, 1e-10);
    return 0.5 * safe * log(safe) / max(dr, 1e-20);
}
