// Runs a formula's iteration. A formula is a `State` with an `over` flag, and four functions: `begin`,
// `iterate`, `conclude`, and `resume`, which makes a state of what deep zoom has skipped.

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    return orbit_from(begin(p), 0, p, count, may_escape);
}

fn orbit_from(start: State, skipped: i32, p: vec3f, count: i32, may_escape: bool) -> Orbit {
    var s = start;
    var done = skipped;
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
    remoteness = length(q) * select(unit, 1.0, DEEP);
    if !DEEP {
        return measured(q, estimated(p, orbit(p, iteration_count, true)));
    }
    let skip = skip_at(q);
    var s = resume(skip.z, skip.dr, skip.marks, f32(skip.done));
    if skip.dr == 0.0 {
        s = begin(p);
    }
    var o = estimated(p, orbit_from(s, skip.done, p, select(iteration_count, 0, skip.ended), true));
    o.distance = select(o.distance, skip.z.w, skip.ended);
    // Only water sends samples past the last shell, where no patch holds.
    o.distance = select(o.distance, length(q), largest(abs(q)) > INNERMOST * f32(1u << u32(SHELLS - 1)));
    return measured(q, o);
}
