// Reflects what lies behind a plane.
//
// @param normal (1, -1, 0) -1..1 -1000..1000 Points to the side that is kept.
// @param offset 0 -2..2 -1000..1000 The plane's distance from the origin along the normal.
// @param strength 1 0..1.5 -100..100 How far a point goes toward its mirror image. At 0.5 it stops on the plane.
// @require dot(normal, normal) > 0.0; has no length
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    if strength != 1.0 {
        return mix(z, plane_fold(z, unit(normal), offset), strength);
    }
    return plane_fold(z, unit(normal), offset);
}
