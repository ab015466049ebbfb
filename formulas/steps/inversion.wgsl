// Turns all of space inside out about a sphere. Seen from far outside the sphere, the shape may need a lower step factor.
//
// @param centre (0, 0, 0) -2..2 -1000..1000 The middle of the sphere.
// @param radius 1 0.2..3 0.001..1000 Points at this distance from the centre stay where they are.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let away = z - centre;
    let magnify = radius * radius / nonzero(dot(away, away));
    dr = capped(dr * magnify);
    return centre + magnify * away;
}
