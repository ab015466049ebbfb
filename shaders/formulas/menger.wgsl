// The Menger sponge: a cube less ever finer crosses.

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    let outside = abs(p) - 1.0;
    var d = length(max(outside, vec3f(0.0))) + min(largest(outside), 0.0);
    var cell = 0.5 * p;
    var size = 1.0;
    var level = 0.0;
    var trap = 0.0;
    var weight = 0.5;
    var done = 0;
    loop {
        if done >= count {
            break;
        }
        let a = abs(2.0 * fract(cell) - 1.0);
        let r = abs(1.0 - 3.0 * a);
        let median = max(min(r.x, r.y), min(max(r.x, r.y), r.z));
        cell *= 3.0;
        size *= 1.0 / 3.0;
        done++;
        let hole = (median - 1.0) * size;
        level = select(level, f32(done), hole > d);
        d = max(d, hole);
        trap += weight * dot(a, a);
        weight *= 0.5;
        // The next level's holes reach at most a third of this size, and none matters past 1e-15.
        if (done >= count) | (size < 1e-15) | (SHORTCUTS & (3.0 * d > size)) {
            break;
        }
    }
    return Orbit(d, length(p), 1.0 / size, done, false, 0.82 + 0.16 * (trap - 1.2) - 0.13 * level * (1.0 - 0.07 * min(level, 7.0)), level);
}
