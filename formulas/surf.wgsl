// Kali's Amazing Surface: a Mandelbox that is folded along two axes only, and turned.
//
// @param scale 1.6 1.2..2.5 The factor after the folds.
// @param min_radius 0.4 0.05..0.9 Inside this, the sphere fold magnifies evenly.
// @param tilt 0.3 -0.6..0.6 The turn on each iteration, in radians.
// @param lift 0.4 -1..1 Added to the height on each iteration.
// @eye 3.2 -4.6 3.4

fn estimate(p: vec3f) -> f32 {
    let turn = mat2x2f(cos(tilt), sin(tilt), -sin(tilt), cos(tilt));
    var z = p;
    var dr = 1.0;
    var least = 4.0;
    for (var round = 0; round < 2 * iterations && dot(z, z) < 1e4; round++) {
        z = vec3f(2.0 * clamp(z.xy, vec2f(-1.0), vec2f(1.0)) - z.xy, z.z);
        least = min(least, dot(z, z));
        let factor = scale / clamp(dot(z, z), min_radius * min_radius, 1.0);
        z = factor * vec3f(z.x, turn * z.yz) + vec3f(p.xy, p.z + lift);
        dr = factor * dr + 1.0;
    }
    shade = 1.2 * sqrt(least);
    return 0.7 * length(z) / dr;
}
