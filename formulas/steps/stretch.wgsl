// Magnifies each axis by a factor of its own. A negative one mirrors it.
//
// @param factors (1, 1, 1.2) -3..3 -1e4..1e4 The factors of X, Y and Z.
// @magnifies sorted(abs(factors)).x

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    dr *= sorted(abs(factors)).x;
    return factors * z;
}
