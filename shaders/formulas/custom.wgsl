// A user's formula. It runs its own loops, so the orbit here is over as soon as it begins.
// The user's source and `prepare` come with the parameters.

#import lib/orbit, parameters

struct State {
    p: vec3f,
    over: bool,
}

fn begin(p: vec3f) -> State {
    return State(p, true);
}

fn resume(z: vec4f, dr: f32, marks: vec2f, done: f32) -> State {
    return State(z.xyz, true);
}

fn iterate(s: State, p: vec3f) -> State {
    return s;
}

// Zero in place of NaN, which only its bits can be trusted to show.
fn tamed(x: f32) -> f32 {
    return select(clamp(x, -1e9, 1e9), 0.0, (bitcast<u32>(x) & 0x7fffffffu) > 0x7f800000u);
}

fn conclude(s: State, done: i32) -> Orbit {
    user_iterations = iteration_count;
    user_shade = 0.5 * length(s.p);
    let d = tamed(user_estimate(s.p));
    return Orbit(d, 1.0, 1.0, iteration_count, false, tamed(user_shade), 10.0 * tamed(user_shade));
}
