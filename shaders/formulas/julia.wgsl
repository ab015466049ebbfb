// Quaternion Julia sets (Hart, Sandin and Kauffman 1989).

fn orbit(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    let limit2 = select(HUGE, bailout * bailout, may_escape);
    var z = vec4f(p, slice);
    var r2 = dot(z, z);
    var dr = 1.0;
    var trap = r2;
    var done = 0;
    loop {
        if done >= count {
            break;
        }
        dr *= 2.0 * sqrt(r2);
        z = vec4f(2.0 * z.x * z.x - r2, 2.0 * z.x * z.yzw) + c;
        r2 = dot(z, z);
        trap = min(trap, r2);
        done++;
        if (done >= count) | (r2 > limit2) {
            break;
        }
    }
    let r = sqrt(r2);
    let escaped = r2 > limit2;
    let beyond = select(0.0, log2(max(log2(r) / log2(bailout), 1.0)), escaped);
    return Orbit(power_distance(r, dr), r, dr, done, escaped, 1.6 * sqrt(trap) - 0.3, f32(done) - beyond);
}
