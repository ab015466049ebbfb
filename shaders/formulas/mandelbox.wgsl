// Tom Lowe's Mandelbox.

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    let outer = fixed_radius * fixed_radius;
    let inner = max(min_radius * min_radius, 1e-12);
    let limit2 = select(HUGE, bailout * bailout, may_escape);
    var z = p;
    var r2 = 0.0;
    var dr = 1.0;
    var trap = 0.0;
    var weight = 1.0;
    var done = 0;
    loop {
        if done >= count {
            break;
        }
        z = box_fold(z, vec3f(fold_limit));
        let folded2 = dot(z, z);
        let factor = scale * outer / min(max(folded2, inner), outer);
        z = factor * z + p;
        dr = abs(factor) * dr + 1.0;
        r2 = dot(z, z);
        trap += weight * outer / (outer + folded2);
        weight *= 0.8;
        done++;
        if (done >= count) | (r2 > limit2) {
            break;
        }
    }
    let r = sqrt(r2);
    let escaped = r2 > limit2;
    let beyond = select(0.0, log2(r / bailout) / log2(max(abs(scale), 1.1)), escaped);
    return Orbit(r / dr, r, dr, done, escaped, 0.32 * trap / (1.0 - weight) - 0.1, f32(done) - beyond);
}
