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
// The hit threshold at the point, in scene units. It is zero for a mesh.
var<private> threshold_there: f32;
// What a combination's last estimate would have been, if it knew how deep in a cut-out fractal the point is.
var<private> likely_room: f32;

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

// A part's distance in the scene. `sizes` are its size and the radius of its bound.
fn placed(distance: f32, radius: f32, sizes: vec2f) -> f32 {
    return select(distance, radius - sizes.y, radius - sizes.y > 1.0) * sizes.x;
}

// Quilez's quadratic smooth minimum, and the share of the second in it.
fn smooth_least(both: vec2f, width: f32) -> vec2f {
    let overlap = max(1.0 - abs(both.x - both.y) / width, 0.0);
    return vec2f(min(both.x, both.y) - 0.25 * width * overlap * overlap, select(0.5 * overlap, 1.0 - 0.5 * overlap, both.y < both.x));
}

// Joins a part of a combination to those before it. `signs` make the join a least value: those of what is there so far,
// of the part, and of the result.
fn joined(so_far: Orbit, part: Orbit, index: i32, width: f32, signs: vec3f) -> Orbit {
    let both = signs.xy * vec2f(so_far.distance, part.distance);
    let least = smooth_least(both, width);
    nearest_part = select(nearest_part, index, both.y < both.x);
    var o = part;
    o.distance = signs.z * least.x;
    o.iterations = select(so_far.iterations, part.iterations, both.y < both.x);
    o.trap = mix(so_far.trap, part.trap, least.y);
    o.level = mix(so_far.level, part.level, least.y);
    return o;
}
