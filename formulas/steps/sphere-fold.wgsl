// Turns a ball inside out.
//
// @param min_radius 0.5 0..1 0..10 Inside this radius it magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere.
// @param pivot (0, 0, 0) -1..1 -1000..1000 The point that it magnifies about. The radius is still measured from the origin.
// @param flatness 0 0..1 -1000..1000 The share of Z's square that the radius leaves out. At 1 the ball is a cylinder.
// @param caution 0 0..0.2 -0.9..100 Added to what the derivative is multiplied by, which thickens the solid.
// @param marks (0.2, 0.2) 0..1 -1e4..1e4 What the orbit's tally gains inside the first radius, and between the two.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    var r2 = dot(z, z);
    if flatness != 0.0 {
        r2 -= flatness * z.z * z.z;
    }
    tally += select(select(0.0, marks.y, r2 < fixed_radius * fixed_radius), marks.x, r2 < min_radius * min_radius);
    let magnify = sphere_fold(r2, min_radius, fixed_radius);
    if caution != 0.0 {
        dr += caution * dr / magnify;
    }
    dr *= magnify;
    if dot(pivot, pivot) > 0.0 {
        return pivot + magnify * (z - pivot);
    }
    return magnify * z;
}
