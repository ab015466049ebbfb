// The last step of every hybrid. It starts the orbit, colours it and estimates the distance.
//
// @choice growth Linear|Logarithmic
// @param radius 2 0..100
// @switch upside_down false
// @conformal
// @magnifies 1

// A sum in which each iteration weighs less than the last, and the next weight.
var<private> trap = vec2f(0.0, 1.0);
var<private> earlier_dr = 1.0;

fn start(p: vec3f) -> vec4f {
    return vec4f(p.xy, p.z * select(1.0, -1.0, upside_down), 0.0);
}

fn iterate(z: vec4f, c: vec4f) -> vec4f {
    var next = z;
    if !precise_orbit {
        next = clamp(z, vec4f(-1e18), vec4f(1e18));
        // An orbit that escapes by a power needs all of its derivative, to divide its vast radius by.
        dr = min(dr, 1e37);
        // Past this derivative, the detail is far finer than any float.
        over = dr >= 1e18;
    }
    let past = mix(trap, vec2f(0.0, 1.0), forgotten(earlier_dr));
    trap = vec2f(past.x + past.y / (1.0 + 0.5 * dot(next, next)), 0.5 * past.y);
    earlier_dr = dr;
    return next;
}

fn finish(z: vec4f) -> f32 {
    shade = 0.9 * trap.x - 0.6;
    if growth == Logarithmic {
        // The logarithm overshoots from afar.
        return min(power_distance(length(z), dr), 1.0);
    }
    return (length(z) - radius) / max(dr, 1e-30);
}
