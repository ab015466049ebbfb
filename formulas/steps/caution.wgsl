// Raises the derivative, and leaves the point alone. The estimate falls, so holes close and the solid thickens.
//
// @param factor 1 0.5..2 0..1e4 Multiplies the derivative.
// @param extra 1 0..2 -1e4..1e4 Then this is added.
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    dr = factor * dr + extra;
    return z;
}
