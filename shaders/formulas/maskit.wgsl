// Jos Leys's escape-time drawing of Kleinian groups in the Maskit slice.

fn wrap_cell(x: f32) -> f32 {
    return x - 2.0 * floor(0.5 * x + 0.5);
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
    var trap = 4.0;
    var level = 0.0;
    var done = 0;
    loop {
        z = vec3f(wrap_cell(z.x + shear * z.y) - shear * z.y, z.y, wrap_cell(z.z));
        let u = z.x + 0.5 * b;
        let parting = 0.5 * a + sign(u) * swing * (1.0 - exp(-sharpness * abs(u)));
        z = select(z, vec3f(-b, a, 0.0) - z, z.y >= parting);
        let r2 = max(dot(z, z), 1e-12);
        let s = 1.0 / r2;
        z = vec3f(s * z.x - b, a - s * z.y, -s * z.z);
        stretch = min(stretch * max(s, 1.0), HUGE);
        trap = min(trap, r2);
        level += step(0.02, min(z.y, a - z.y));
        done++;
        if done >= count {
            break;
        }
    }
    let d = min(min(z.y, a - z.y), 0.3) / max(stretch, 2.0);
    return Orbit(d, length(z), stretch, done, false, sqrt(trap), level);
}
