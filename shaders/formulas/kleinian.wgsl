// A ball seen through repeated inversions and box folds.

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    var z = p;
    var s = 1.0;
    var trap = 4.0;
    var done = 0;
    loop {
        let r2 = dot(z, z);
        let magnify = 1.0 / clamp(r2, 0.25, 1.0);
        z = box_fold(z * magnify, fold);
        s = min(s * magnify, HUGE);
        trap = min(trap, r2);
        done++;
        if done >= count {
            break;
        }
    }
    let r = length(z);
    return Orbit((r - 0.5) / s, r, s, done, false, sqrt(trap), log2(s));
}
