// Draws points toward the origin, most at the faces of a box and not at all at twice that distance. It curves a box fold's walls.
//
// @param limit (1, 1, 1) 0.3..2 0..1000 Half the width of the box on each axis.
// @param depth (0.4, 0, 0) -2..2 -1000..1000 How far the faces move on each axis, in halves of the limit.
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let nearness = max(limit - abs(abs(z) - limit), vec3f(0.0));
    dr *= 1.0;
    return z - sign(z) * nearness * nearness * (0.5 * depth / max(limit, vec3f(1e-9)));
}
