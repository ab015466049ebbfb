// The square of a quaternion with no fourth part.
//
// @growth logarithmic
// @magnifies 1.6

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    dr *= 2.0 * length(z);
    return vec3f(z.x * z.x - dot(z.yz, z.yz), 2.0 * z.x * z.yz);
}
