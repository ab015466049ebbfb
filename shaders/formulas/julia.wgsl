// Quaternion Julia sets (Hart, Sandin and Kauffman 1989).

#import lib/orbit, parameters

struct State {
    z: vec4f,
    r2: f32,
    dr: f32,
    trap: f32,
    over: bool,
}

fn prepare() {}

fn begin(p: vec3f) -> State {
    let z = vec4f(p, slice);
    return State(z, dot(z, z), initial_dr, dot(z, z), false);
}

fn resume(z: vec4f, dr: f32, marks: vec2f, done: f32) -> State {
    return State(z, dot(z, z), dr, dot(z, z), false);
}

fn iterate(s: State, p: vec3f) -> State {
    let z = vec4f(2.0 * s.z.x * s.z.x - s.r2, 2.0 * s.z.x * s.z.yzw) + c;
    let r2 = dot(z, z);
    let dr = 2.0 * sqrt(s.r2) * s.dr;
    return State(z, r2, dr, least_remembered(s.trap, r2, dr), r2 > bailout * bailout);
}

fn conclude(s: State, done: i32) -> Orbit {
    let r = sqrt(s.r2);
    let beyond = select(0.0, log2(max(log2(r) / log2(bailout), 1.0)), s.over);
    return Orbit(power_distance(r, s.dr), r, s.dr, done, s.over, 1.6 * sqrt(s.trap) - 0.3, f32(done) - beyond);
}
