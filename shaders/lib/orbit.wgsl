// Runs a formula's iteration. A formula is a `State` with an `over` flag, and three functions: `begin`,
// `iterate` and `conclude`.

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    var s = begin(p);
    var done = 0;
    loop {
        if (done >= count) | (s.over & may_escape) {
            break;
        }
        s = iterate(s, p);
        done++;
        if (done >= count) | (s.over & may_escape) {
            break;
        }
    }
    return conclude(s, done);
}

// The orbit at `q`, with its distance in view distances.
fn sample_field(q: vec3f) -> Orbit {
    let p = eye + q * unit;
    return measured(p, orbit(p, iteration_count, true));
}
