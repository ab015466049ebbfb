// Aexion's square, on four axes through the corners of a tetrahedron. It moves the first point onto them, and adds that each time.
//
// @credit Aexion
// @param shift -1.3 -2..0 -100..100 Added to each of the four coordinates of the starting point.
// @growth logarithmic
// @magnifies 1.6

fn iterate(given: vec4f, c: vec4f) -> vec4f {
    let first = shift + abs(c.x * vec4f(1.0, -1.0, -1.0, 1.0) + c.y * vec4f(1.0, -1.0, 1.0, -1.0) + c.z * vec4f(1.0, 1.0, -1.0, -1.0));
    let z = select(given, first, iteration == 0);
    let next = z * z - z.yxwz * z.yxwz + 2.0 * z.zzxx * z.wwyy + first;
    dr *= 2.0 * sqrt(dot(next, next) / nonzero(dot(given, given)));
    return next;
}
