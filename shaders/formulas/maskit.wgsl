// Jos Leys's escape-time drawing of Kleinian groups in the Maskit slice.
// `src/formula/maskit.rs` explains the estimate.

#import lib/common, lib/orbit, parameters
#uniforms view
#constants ESTIMATOR

fn wrap_cell(x: f32) -> f32 {
    return x - 2.0 * floor(0.5 * x + 0.5);
}

fn room(z: vec3f, a: f32) -> f32 {
    return min(min(z.y, a - z.y), 0.3);
}

var<private> shear: f32;
var<private> swing: f32;
var<private> sharpness: f32;

fn prepare() {
    shear = trace.y / trace.x;
    swing = sign(trace.y) * 0.25 * (2.0 * trace.x - 1.95);
    sharpness = 1.442695 * (15.0 * (1.95 - trace.x) - 7.2);
}

struct State {
    z: vec3f,
    last: vec3f,
    stretch: f32,
    magnified: f32,
    // The nearest image of the floor or the ceiling so far: (distance, magnification, iteration).
    nearest: vec3f,
    count: f32,
    over: bool,
}

fn begin(p: vec3f) -> State {
    // The group's slab lies across its Y axis, which is the scene's Z.
    let z = vec3f(p.x, p.z, -p.y);
    return State(z, z + 1.0, 1.0, initial_dr, vec3f(0.5 * room(z, trace.x) / initial_dr, initial_dr, 0.0), 0.0, false);
}

// The marks are the doublings and the iteration of the nearest image.
fn resume(z: vec4f, dr: f32, marks: vec2f, done: f32) -> State {
    return State(z.xyz, z.xyz + 1.0, 1.0, dr, vec3f(z.w, exp2(max(marks.x - view.doublings, -100.0)), marks.y), done, false);
}

fn iterate(s: State, p: vec3f) -> State {
    let a = trace.x;
    let b = trace.y;
    var z = vec3f(wrap_cell(s.z.x + shear * s.z.y) - shear * s.z.y, s.z.y, wrap_cell(s.z.z));
    let u = z.x + 0.5 * b;
    let parting = 0.5 * a + select(swing, -swing, u < 0.0) * (1.0 - exp2(sharpness * abs(u)));
    z = select(z, vec3f(-b, a, 0.0) - z, z.y >= parting);
    let magnify = 1.0 / max(dot(z, z), 1e-12);
    z = vec3f(magnify * z.x - b, a - magnify * z.y, -magnify * z.z);
    let magnified = min(s.magnified * magnify, HUGE);
    let d = room(z, a) / (2.0 * max(magnified, initial_dr));
    // An image met again is not a new one, whatever rounding says.
    let new_one = (d < 0.9 * s.nearest.x) & (s.nearest.x > 0.0);
    let nearest = vec3f(min(d, s.nearest.x), select(s.nearest.yz, vec2f(magnified, s.count + 1.0), new_one));
    // An orbit that only goes there and back has nothing more to find.
    let settled = (dot(z - s.last, z - s.last) < 1e-10) | (d < 0.0);
    let stretch = min(s.stretch * max(magnify, 1.0), HUGE);
    return State(z, s.z, stretch, magnified, nearest, s.count + 1.0, settled & (ESTIMATOR != ESTIMATOR_TEXTBOOK));
}

fn conclude(s: State, done: i32) -> Orbit {
    return Orbit(s.nearest.x, room(s.z, trace.x), max(s.stretch, 2.0), done, false, 0.1 * doublings(s.nearest.y), s.nearest.z);
}
