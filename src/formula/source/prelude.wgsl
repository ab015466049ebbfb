// What every `iterate` formula is given. `docs/formula-language.md` explains the names that do not end in `_`; the
// others are ours. Where a formula declares one of these names itself, the one here is renamed.

const PI = 3.14159265358979323846;
const TAU = 2.0 * PI;

var<private> dr: f32 = 1.0;
var<private> iteration: i32;
var<private> iterations: i32;
var<private> over: bool;
var<private> shade: f32;
var<private> level: f32;
var<private> nearest: f32;
var<private> nearest_dr: f32 = 1.0;
var<private> tally: f32;
var<private> gathered: f32 = 1e3;
var<private> escape_radius: f32;
var<private> julia: vec3f;
var<private> is_julia: bool;
var<private> shortcuts: bool;
var<private> precise_orbit: bool;
var<private> textbook: bool;

var<private> forgetting_: f32;
var<private> remoteness_: f32;
var<private> doublings_: f32;
var<private> has_bailout_: bool;
var<private> is_logarithmic_: bool;
var<private> sets_dr_: bool;
var<private> sets_shade_: bool;
var<private> sets_level_: bool;
var<private> least_: f32 = 4.0;
// Sums in which each iteration weighs less than the last, each with the next weight.
var<private> mean_: vec2f = vec2f(0.0, 1.0);
var<private> sum_: vec2f = vec2f(0.0, 1.0);

// The CPU carries these three out by itself.
fn literal_(index: i32) -> f32 { return f32(index); }
fn rough(x: f32) -> f32 { return x; }
fn rounded_(x: f32) -> f32 { return x; }

fn rounded(v: vec3f) -> vec3f {
    return vec3f(rounded_(v.x), rounded_(v.y), rounded_(v.z));
}

fn nonzero(x: f32) -> f32 {
    if precise_orbit {
        return x;
    }
    return max(x, 1e-30);
}

fn capped(x: f32) -> f32 {
    return select(min(x, 1e30), x, precise_orbit);
}

// Iterations that leave a point still close to the eye's own orbit are the same all over a small view, and would paint
// it one colour.
fn forgotten(derivative: f32) -> f32 {
    return forgetting_ * saturate(1.25 - derivative * (2.5 * remoteness_));
}

fn least_remembered(so_far: f32, now: f32, derivative: f32) -> f32 {
    return mix(min(so_far, now), now, forgotten(derivative));
}

fn mean_remembered(value: f32) -> f32 {
    let past = mix(mean_, vec2f(0.0, 1.0), forgotten(dr));
    mean_ = vec2f(past.x + past.y * value, 0.75 * past.y);
    return 0.25 * mean_.x / (1.0 - mean_.y);
}

fn doublings(derivative: f32) -> f32 {
    return log2(derivative) + doublings_;
}

fn box_fold(z: vec3f, limit: vec3f) -> vec3f {
    return 2.0 * clamp(z, -limit, limit) - z;
}

fn sphere_fold(r2: f32, min_radius: f32, fixed_radius: f32) -> f32 {
    let inner = max(min_radius, 1e-6);
    return fixed_radius * fixed_radius / min(max(r2, inner * inner), fixed_radius * fixed_radius);
}

// Dividing by the square keeps it a true reflection, though the normal's length is rounded.
fn plane_fold(z: vec3f, normal: vec3f, offset: f32) -> vec3f {
    return z - min(dot(z, normal) - offset, 0.0) * (normal * (2.0 / dot(normal, normal)));
}

fn unit(v: vec3f) -> vec3f {
    return rounded(select(vec3f(1.0, 0.0, 0.0), v * (1.0 / length(v)), dot(v, v) > 0.0));
}

// Each reflection is a symmetry of the tetrahedron; together they make (1, 1, 1) the nearest corner.
fn tetrahedral_fold(p: vec3f) -> vec3f {
    var z = vec3f(max(p.xy, -p.yx), p.z);
    z = vec3f(max(z.x, -z.z), z.y, max(z.z, -z.x));
    return vec3f(z.x, max(z.yz, -z.zy));
}

// Leaves the point between the axes (0, 0, 1), (1, 0, φ) and (0, 1/φ, φ), where φ is the golden ratio.
fn icosahedral_fold(p: vec3f) -> vec3f {
    let golden = 0.5 * (1.0 + sqrt(5.0));
    let mirror = vec3f(-1.0, -golden, golden - 1.0);
    var z = abs(p);
    for (var i = 0; i < 3; i++) {
        z = abs(plane_fold(z, mirror, 0.0));
    }
    return z;
}

fn closer_(z: vec3f, a: vec3f, b: vec3f) -> vec3f {
    return select(b, a, dot(z, a) >= dot(z, b));
}

// Of an axis and its two images under a turn about (1, 1, 1), the one that points most nearly toward `z`.
fn closest_(z: vec3f, axis: vec3f) -> vec3f {
    return closer_(z, closer_(z, axis, axis.yzx), axis.zxy);
}

fn tetrahedron_corner_(z: vec3f) -> vec3f {
    return closer_(z, vec3f(1.0), closest_(z, vec3f(1.0, -1.0, -1.0)));
}

// The directions of the nearest face, edge and corner of the Platonic solid of 12, 20, 8, 6 or 4 faces, counted from 0.
fn landmarks_(z: vec3f, solid: i32) -> mat3x3f {
    let side = select(vec3f(-1.0), vec3f(1.0), z >= vec3f(0.0));
    let a = side * z;
    let axis = closest_(a, vec3f(1.0, 0.0, 0.0));
    if solid == 4 {
        return mat3x3f(-tetrahedron_corner_(-z), side * axis, tetrahedron_corner_(z));
    }
    if solid == 3 || solid == 2 {
        let edge = side * closest_(a, vec3f(1.0, 1.0, 0.0));
        return mat3x3f(select(side, side * axis, solid == 3), edge, select(side * axis, side, solid == 3));
    }
    let golden = 0.5 * (1.0 + sqrt(5.0));
    let five = side * closest_(a, vec3f(1.0, 0.0, golden));
    let three = side * closer_(a, vec3f(1.0), closest_(a, vec3f(0.0, golden - 1.0, golden)));
    let edge = side * closer_(a, axis, closest_(a, 0.5 * vec3f(golden - 1.0, 1.0, golden)));
    return mat3x3f(select(three, five, solid == 0), edge, select(five, three, solid == 0));
}

// The path from a solid's middle to the face nearest `z`, on to an edge and on to a corner. Its legs are at right angles.
fn solid_legs_(z: vec3f, solid: i32) -> mat3x3f {
    let toward = landmarks_(z, solid);
    let face = toward[0] / length(toward[0]);
    let edge = toward[1] / dot(toward[1], face);
    let corner = toward[2] / dot(toward[2], face);
    return mat3x3f(face, edge - face, corner - edge);
}

fn leg_share_(z: vec3f, leg: vec3f) -> f32 {
    return dot(z, leg) / nonzero(dot(leg, leg));
}

// Reflects through the solid's nearest point, as a box fold does. A clamp along each leg finds that point.
fn solid_fold_(z: vec3f, legs: mat3x3f, limit: f32) -> vec3f {
    let on_edge = legs[0] * min(leg_share_(z, legs[0]), limit) + legs[1] * min(leg_share_(z, legs[1]), limit);
    return 2.0 * (on_edge + legs[2] * min(leg_share_(z, legs[2]), limit)) - z;
}

fn sorted(a: vec3f) -> vec3f {
    return vec3f(max(max(a.x, a.y), a.z), max(min(a.x, a.y), min(max(a.x, a.y), a.z)), min(min(a.x, a.y), a.z));
}

fn turn(v: vec2f, angle: f32) -> vec2f {
    return vec2f(v.x * cos(angle) - v.y * sin(angle), v.x * sin(angle) + v.y * cos(angle));
}

// Turns X, then Y, then Z toward the fourth axis.
fn turn_four(z: vec4f, by: vec3f) -> vec4f {
    let xw = turn(z.xw, by.x);
    let yw = turn(vec2f(z.y, xw.y), by.y);
    let zw = turn(vec2f(z.z, yw.y), by.z);
    return vec4f(xw.x, yw.x, zw);
}

// By way of a quaternion, and rounded. Deep bookmarks depend on the last bit, so the order of the arithmetic must stay.
fn rotation(angles: vec3f) -> mat3x3f {
    let s = sin(0.5 * angles);
    let c = cos(0.5 * angles);
    let t = vec4f(-(s.z * s.y), c.z * s.y, s.z * c.y, c.z * c.y);
    let q = vec4f(t.w * s.x + t.x * c.x, t.y * c.x + t.z * s.x, t.z * c.x - t.y * s.x, t.w * c.x - t.x * s.x);
    let twice = 2.0 * q.xyz;
    let x = q.x * twice;
    let y = q.y * twice;
    let w = q.w * twice;
    let zz = q.z * twice.z;
    return mat3x3f(
        rounded(vec3f(1.0 - (y.y + zz), x.y + w.z, x.z - w.y)),
        rounded(vec3f(x.y - w.z, 1.0 - (x.x + zz), y.z + w.x)),
        rounded(vec3f(x.z + w.y, y.z - w.x, 1.0 - (x.x + y.y))),
    );
}

fn complex_product(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn complex_power(a: vec2f, power: i32) -> vec2f {
    var raised = vec2f(1.0, 0.0);
    for (var bit = 32; bit > 0; bit /= 2) {
        raised = vec2f(raised.x * raised.x - raised.y * raised.y, 2.0 * raised.x * raised.y);
        if (power & bit) != 0 {
            raised = complex_product(raised, a);
        }
    }
    return raised;
}

// The fourth part is r^(power − 1), for the derivative. `spin` is added to the bearing and to the polar angle.
fn bulb_power(z: vec3f, power: f32, spin: vec2f, from_equator: bool) -> vec4f {
    let r = sqrt(nonzero(dot(z, z)));
    let rho = length(z.xy);
    let side = select(vec2f(z.z, rho), vec2f(rho, z.z), from_equator);
    let theta = power * (atan2(side.y, side.x) + spin.y);
    let polar = select(vec2f(sin(theta), cos(theta)), vec2f(cos(theta), sin(theta)), from_equator);
    let phi = power * (atan2(z.y, z.x) + spin.x);
    let growth = pow(r, power - 1.0);
    return vec4f(growth * r * vec3f(polar.x * vec2f(cos(phi), sin(phi)), polar.y), growth);
}

// The floors keep `0 · ln 0` at the origin, and a vanished derivative, from being NaN.
fn power_distance(r: f32, derivative: f32) -> f32 {
    let safe = max(r, 1e-10);
    return 0.5 * safe * log(safe) / max(derivative, 1e-20);
}

fn escapes_(z: vec4f) -> bool {
    return has_bailout_ & (dot(z, z) > escape_radius * escape_radius);
}

// Ends an iteration. Deep zoom follows one orbit for a whole view, so it cannot stop where one point may.
fn close_(z: vec4f) {
    over = (over & !precise_orbit) | escapes_(z);
    least_ = least_remembered(least_, dot(z, z), dr);
    let past = mix(sum_, vec2f(0.0, 1.0), forgotten(dr));
    sum_ = vec2f(past.x + past.y / (1.0 + 0.25 * dot(z, z)), 0.8 * past.y);
}

// The colours of a formula that sets none.
fn tint_() {
    if !sets_shade_ {
        shade = select(0.4 * sum_.x / max(1.0 - sum_.y, 0.2) - 0.2, 1.3 * sqrt(least_) - 0.4, is_logarithmic_);
    }
    if !sets_level_ {
        level = f32(iteration);
    }
}

// The estimate of a formula with no `finish`. The logarithm overshoots from afar.
fn escape_distance_(z: vec4f, p: vec3f) -> f32 {
    let r = length(z);
    return select(r / dr, min(power_distance(r, dr), max(1.0, 0.5 * rough(length(p)))), is_logarithmic_);
}

// The largest stretch of a linear map, or nearly, from the products of its columns. It is at least one.
fn stretch_(squares: vec3f, mixed: vec3f) -> f32 {
    let per = 1.0 / max(squares.x + squares.y + squares.z, 1e-30);
    return sqrt(max(dot(squares, squares * per) + 2.0 * dot(mixed, mixed * per), 1.0));
}

// The rest draws a formula that cannot be recorded as plain arithmetic.
fn orbit_(p: vec3f, count: i32, may_escape: bool) -> vec4f {
    reset_();
    var z = begin_(p);
    let c = select(z, vec4f(julia, z.w), is_julia);
    while iteration < count && !(over && may_escape) {
        over = false;
        z = apply_(z, c);
        close_(z);
        iteration++;
    }
    return z;
}

// With no `dr`, three more orbits give differences. One loop takes all four, so that a driver copies the map once.
fn estimate_(p: vec3f) -> f32 {
    let spacing = 2e-5 * max(length(p), 1.0);
    var count = iterations;
    var z: vec4f;
    var x: vec4f;
    var y: vec4f;
    var w: vec4f;
    for (var axis = -1; axis < select(3, 0, sets_dr_); axis++) {
        let end = orbit_(p + select(vec3f(0.0), vec3f(spacing), vec3i(axis) == vec3i(0, 1, 2)), count, axis < 0);
        count = select(count, iteration, axis < 0);
        z = select(z, end, axis < 0);
        x = y;
        y = w;
        w = (end - z) / spacing;
    }
    if !sets_dr_ {
        dr = stretch_(vec3f(dot(x, x), dot(y, y), dot(w, w)), vec3f(dot(x, y), dot(y, w), dot(w, x)));
    }
    return conclude_(z, p);
}
