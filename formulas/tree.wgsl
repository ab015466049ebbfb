// A tree: one twig, mirrored, bent and shrunk at every fork.
//
// @param shrink 0.76 0.5..0.85 The length of a twig over that of its parent.
// @param bend 0.55 0.1..1.4 How far each twig leans, in radians.
// @param twist 1.25 0..3.14 The turn from one fork to the next, in radians.
// @param girth 0.07 0.01..0.2 The radius of the trunk.
// @eye 1.7 -2.4 0.3

fn turned(v: vec2f, angle: f32) -> vec2f {
    return mat2x2f(cos(angle), sin(angle), -sin(angle), cos(angle)) * v;
}

fn estimate(p: vec3f) -> f32 {
    var z = p + vec3f(0.0, 0.0, 1.1);
    var size = 1.0;
    var nearest = 1e9;
    for (var fork = 0; fork < iterations; fork++) {
        let along = clamp(z.z, 0.0, 0.6);
        let d = (distance(z, vec3f(0.0, 0.0, along)) - girth * mix(1.0, shrink, along / 0.6)) * size;
        if d < nearest {
            nearest = d;
            shade = 0.08 * f32(fork);
        }
        let around = turned(z.xy, twist);
        let leaning = turned(vec2f(abs(around.x), z.z - 0.6), bend);
        z = vec3f(leaning.x, around.y, leaning.y) / shrink;
        size *= shrink;
    }
    return nearest;
}
