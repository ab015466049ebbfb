// The Menger sponge: a cube less ever finer crosses.

#import lib/common, lib/orbit
#constants DEEP, SHORTCUTS

struct State {
    // The place within this level's cells, which repeat every unit.
    cell: vec3f,
    // The same, folded: how far it is from a cell's middle.
    folded: vec3f,
    d: f32,
    size: f32,
    // The level of the hole that is nearest.
    level: f32,
    count: f32,
    trap: f32,
    weight: f32,
    over: bool,
}

fn prepare() {}

fn begin(p: vec3f) -> State {
    let outside = abs(p) - 1.0;
    let d = length(max(outside, vec3f(0.0))) + min(largest(outside), 0.0);
    return State(0.5 * p, abs(2.0 * fract(0.5 * p) - 1.0), d / initial_dr, 1.0 / initial_dr, 0.0, 0.0, 0.0, 0.5, false);
}

// The first mark is the level.
fn resume(z: vec4f, dr: f32, marks: vec2f, done: f32) -> State {
    return State(z.xyz, z.xyz, z.w, 1.0 / dr, marks.x, done, 0.0, 0.5, false);
}

fn iterate(s: State, p: vec3f) -> State {
    let a = select(abs(2.0 * fract(s.cell) - 1.0), s.folded, SHORTCUTS | DEEP);
    let r = abs(1.0 - 3.0 * a) - 1.0;
    let median = max(min(r.x, r.y), min(max(r.x, r.y), r.z));
    let size = s.size * (1.0 / 3.0);
    let hole = median * size;
    let d = max(s.d, hole);
    // The next level's holes reach at most a third of this size, and none matters past 1e-15.
    let over = max(select(0.0, 3.0 * d, SHORTCUTS), 1e-15) > size;
    let level = select(s.level, s.count + 1.0, hole > s.d);
    let past = mix(vec2f(s.trap, s.weight), vec2f(0.0, 0.5), forgotten(1.0 / s.size));
    return State(3.0 * s.cell, abs(r), d, size, level, s.count + 1.0, past.x + past.y * dot(a, a), 0.5 * past.y, over);
}

fn conclude(s: State, done: i32) -> Orbit {
    let trap = 0.82 + 0.16 * (s.trap - 1.2) - 0.13 * s.level * (1.0 - 0.07 * min(s.level, 7.0));
    return Orbit(s.d, 1.0, 1.0 / s.size, done, false, trap, s.level);
}
