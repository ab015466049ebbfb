// Knighty's pseudo-Kleinian: a simple shape seen through box folds and inversions.

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    var z = p;
    var s = 1.0;
    var trap = 4.0;
    var done = 0;
    loop {
        z = box_fold(z, fold);
        let r2 = dot(z, z);
        let magnify = max(size / max(r2, 1e-12), 1.0);
        z = magnify * z + offset;
        s = min(s * magnify, HUGE);
        trap = min(trap, r2);
        done++;
        if done >= count {
            break;
        }
    }
    var d = abs(z.z - height);
    if SEED == SEED_DISC {
        d = max(d, length(z.xy) - radius);
    }
    return Orbit(0.5 * d / s, length(z), s, done, false, sqrt(trap), log2(s));
}
