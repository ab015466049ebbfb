// The steps of a hybrid. Each takes the point and its derivative, and the vectors that `step.rs` gives it.
// `apply_steps` is made from the user's stack, and `value_0` is (bailout, sign of Z, iterations a round).

#import lib/common, lib/orbit, parameters

// What an `Add` step adds, and its derivative.
var<private> added: vec4f;

fn step_power(z: vec4f, given: vec4f) -> vec4f {
    let raised = any_power(z.xyz, dot(z.xyz, z.xyz), given.z, given.xy, given.w > 0.5);
    return vec4f(raised.xyz, given.z * raised.w * z.w);
}

fn step_square(z: vec4f) -> vec4f {
    return vec4f(z.x * z.x - dot(z.yz, z.yz), 2.0 * z.x * z.yz, 2.0 * length(z.xyz) * z.w);
}

fn step_box(z: vec4f, limit: vec4f) -> vec4f {
    return vec4f(box_fold(z.xyz, limit.xyz), z.w);
}

fn step_mirror(z: vec4f, plane: vec4f) -> vec4f {
    return vec4f(z.xyz - 2.0 * min(dot(z.xyz, plane.xyz) - plane.w, 0.0) * plane.xyz, z.w);
}

fn step_slab(z: vec4f, upper: vec4f, lower: vec4f) -> vec4f {
    return step_mirror(z, -select(lower, upper, dot(z.xyz, upper.xyz) > upper.w));
}

fn step_sphere(z: vec4f, squared: vec4f) -> vec4f {
    return z * (squared.y / min(max(dot(z.xyz, z.xyz), squared.x), squared.y));
}

fn step_menger(z: vec4f) -> vec4f {
    let a = abs(z.xyz);
    return vec4f(largest(a), max(min(a.x, a.y), min(max(a.x, a.y), a.z)), -largest(-a), z.w);
}

fn step_tetrahedron(z: vec4f) -> vec4f {
    return vec4f(tetrahedral_fold(z.xyz), z.w);
}

fn step_abs(z: vec4f, folded: vec4f) -> vec4f {
    return select(z, abs(z), folded > vec4f(0.5));
}

fn step_rotate(z: vec4f, quaternion: vec4f, centre: vec4f) -> vec4f {
    let across = 2.0 * cross(quaternion.xyz, z.xyz - centre.xyz);
    return vec4f(z.xyz + quaternion.w * across + cross(quaternion.xyz, across), z.w);
}

fn step_scale(z: vec4f, about: vec4f) -> vec4f {
    return vec4f(about.w * z.xyz - (about.w - 1.0) * about.xyz, abs(about.w) * z.w);
}

fn step_sponge(z: vec4f, about: vec4f) -> vec4f {
    let stays = 2.0 * about.w * z.z <= (about.w - 1.0) * about.z;
    return step_scale(z, vec4f(about.xy, select(about.z, 0.0, stays), about.w));
}

fn step_offset(z: vec4f, by: vec4f) -> vec4f {
    return z + by;
}

fn step_add(z: vec4f, factor: vec4f) -> vec4f {
    return z + added * vec4f(factor.xyz, largest(abs(factor.xyz)));
}

struct State {
    z: vec4f,
    // The iteration's place in the round of turns.
    phase: f32,
    // A sum in which each iteration weighs less than the last.
    trap: f32,
    weight: f32,
    over: bool,
}

fn upright(p: vec3f) -> vec4f {
    return vec4f(p.xy, p.z * value_0.y, initial_dr);
}

fn prepare() {}

fn begin(p: vec3f) -> State {
    return State(upright(p), 0.0, 0.0, 1.0, dot(p, p) > square(value_0.x));
}

fn resume(z: vec4f, dr: f32, marks: vec2f, done: f32) -> State {
    return State(vec4f(z.xyz, dr), f32(i32(done) % i32(value_0.z)), 0.0, 1.0, false);
}

fn iterate(s: State, p: vec3f) -> State {
    added = select(upright(p), vec4f(julia, initial_dr), HAS_JULIA);
    let z = clamp(apply_steps(s.z, s.phase), vec4f(-1e18), vec4f(1e18));
    let r2 = dot(z.xyz, z.xyz);
    let past = mix(vec2f(s.trap, s.weight), vec2f(0.0, 1.0), forgotten(s.z.w));
    // Past this derivative, the detail is far finer than any float.
    let over = (r2 > square(value_0.x)) | (z.w >= 1e18);
    return State(z, select(s.phase + 1.0, 0.0, s.phase + 1.5 > value_0.z), past.x + past.y / (1.0 + 0.5 * r2), 0.5 * past.y, over);
}

fn conclude(s: State, done: i32) -> Orbit {
    let r = length(s.z.xyz);
    var d = (r - radius) / max(s.z.w, 1e-30);
    if GROWTH == GROWTH_LOGARITHMIC {
        d = min(power_distance(r, s.z.w), 1.0 / initial_dr);
    }
    return Orbit(d, r, s.z.w, done, r > value_0.x, 0.9 * s.trap - 0.6, f32(done));
}
