// Jos Leys's escape-time drawing of Kleinian groups in the Maskit slice.
// `src/formula/maskit.rs` explains the estimate.

fn wrap_cell(x: f32) -> f32 {
    return x - 2.0 * floor(0.5 * x + 0.5);
}

fn room(z: vec3f, a: f32) -> f32 {
    return min(min(z.y, a - z.y), 0.3);
}

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    let a = trace.x;
    let b = trace.y;
    let shear = b / a;
    let swing = sign(b) * 0.25 * (2.0 * a - 1.95);
    let sharpness = 7.2 - 15.0 * (1.95 - a);
    // The group's slab lies across its Y axis, which is the scene's Z.
    var z = vec3f(p.x, p.z, -p.y);
    var stretch = 1.0;
    var magnified = 1.0;
    // The nearest image of the floor or the ceiling so far: (distance, magnification, iteration).
    var nearest = vec3f(0.5 * room(z, a), 1.0, 0.0);
    var last = z + 1.0;
    var before_last = z - 1.0;
    var done = 0;
    loop {
        if done >= count {
            break;
        }
        z = vec3f(wrap_cell(z.x + shear * z.y) - shear * z.y, z.y, wrap_cell(z.z));
        let u = z.x + 0.5 * b;
        let parting = 0.5 * a + sign(u) * swing * (1.0 - exp(-sharpness * abs(u)));
        z = select(z, vec3f(-b, a, 0.0) - z, z.y >= parting);
        let s = 1.0 / max(dot(z, z), 1e-12);
        z = vec3f(s * z.x - b, a - s * z.y, -s * z.z);
        stretch = min(stretch * max(s, 1.0), HUGE);
        magnified = min(magnified * s, HUGE);
        done++;
        let d = room(z, a) / max(2.0 * magnified, 2.0);
        // An image met again is not a new one, whatever rounding says.
        let new_one = (d < 0.9 * nearest.x) & (nearest.x > 0.0);
        nearest = vec3f(min(d, nearest.x), select(nearest.yz, vec2f(magnified, f32(done)), new_one));
        // An orbit that only goes there and back has nothing more to find.
        let settled = (dot(z - before_last, z - before_last) < 1e-10) | (d < 0.0);
        if (done >= count) | (settled & (ESTIMATOR != ESTIMATOR_TEXTBOOK)) {
            break;
        }
        before_last = last;
        last = z;
    }
    return Orbit(nearest.x, room(z, a), max(stretch, 2.0), done, false, 0.1 * log2(nearest.y), nearest.z);
}
