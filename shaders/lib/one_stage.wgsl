// The stages of a formula that runs its own loops, in its function `orbit`. Here its orbit is over as soon as it begins.

#import lib/orbit, formula

struct State {
    over: bool,
}

fn begin(p: vec3f, count: i32) -> State {
    return State(true);
}

fn point_of(s: State, p: vec3f) -> vec4f {
    return vec4f(p, 1.0);
}

fn resume(skip: Skip) -> State {
    return State(true);
}

fn iterate(s: State, p: vec3f, done: i32, count: i32) -> State {
    return s;
}

fn conclude(s: State, p: vec3f, done: i32, count: i32) -> Orbit {
    return orbit(p, count);
}
