// What the code that is made from a formula needs. That code is a `State` with an `over` flag, and seven functions:
// `prepare`, which runs once a pixel; `begin`, `iterate` and `conclude`; `resume`, which makes a state of what deep
// zoom has skipped; `point_of`, which gives a state's point and derivative; and `revisit`, which shows a whole orbit to
// `lib/orbit_stats`. Its loops test at the top, and with `TWO_EXITS` at the bottom too.

#import lib/angles, lib/atlas, lib/common, lib/orbit_stats

// Where a formula's iteration ended, in the orbit's units.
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

var<private> iteration_count: i32;
// In a deep view the true derivative would overflow, so an orbit resumes with one of at most a million. Times this, it
// is the derivative by view distances. What a formula adds to it is lost beside a million, as it is beside the true one.
var<private> derivative_unit: f32 = 1.0;
// The logarithm of the true derivative over the orbit's.
var<private> doublings_so_far: f32;
// How far the point is from the eye, in the orbit's units.
var<private> remoteness: f32;

// The part of a combination that its last estimate came from.
var<private> nearest_part: i32;

// Zero in place of NaN.
fn tamed(x: f32) -> f32 {
    return select(clamp(x, -1e9, 1e9), 0.0, is_nan(x));
}

// The floors keep `0 · ln 0` at the origin, and a vanished derivative, from being NaN.
fn power_distance(r: f32, dr: f32) -> f32 {
    let safe = max(r, 1e-10);
    return 0.5 * safe * log(safe) / max(dr, 1e-20);
}

fn repeated(p: vec3f, period: vec3f) -> vec3f {
    return p - period * round(p / max(period, vec3f(1e-20)));
}

// Joins a part of a combination to those before it, by Quilez's quadratic smooth minimum. `sizes` are its size, how far
// it is grown, the width of the join, and the radius of its bound. `signs` turn the join into a least value.
fn joined(so_far: Orbit, part: Orbit, index: i32, radius: f32, sizes: vec4f, signs: vec2f) -> Orbit {
    let own = select(part.distance, radius - sizes.w, radius - sizes.w > 1.0) * sizes.x - sizes.y;
    let both = signs * vec2f(so_far.distance, own);
    let overlap = max(1.0 - abs(both.x - both.y) / sizes.z, 0.0);
    let share = select(0.5 * overlap, 1.0 - 0.5 * overlap, both.y < both.x);
    nearest_part = select(nearest_part, index, both.y < both.x);
    var o = part;
    o.distance = signs.x * (min(both.x, both.y) - 0.25 * sizes.z * overlap * overlap);
    o.iterations = select(so_far.iterations, part.iterations, both.y < both.x);
    o.trap = mix(so_far.trap, part.trap, share);
    o.level = mix(so_far.level, part.level, share);
    return o;
}
