// Turns a ball inside out.
//
// @param min_radius 0.5 0..1 0..10 Inside this radius it magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let magnify = sphere_fold(dot(z, z), min_radius, fixed_radius);
    dr *= magnify;
    return magnify * z;
}
