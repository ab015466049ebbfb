// Projects each direction onto a plane and tiles it. The height says how far the point was from a sphere of radius 1.5.
//
// @credit Msltoe
// @param reach 1 0.5..1.5 -100..100 The radius of the sphere that it projects from.
// @angle angles (0, 0, 0) Turns the plane before it is tiled: about X, then about Y, then about Z.
// @param factors (4, 4, 1) -5..5 -1000..1000 Multiplies each axis last.
// @growth logarithmic

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let r = sqrt(nonzero(dot(z, z)));
    let below_pole = r - reach * z.z;
    let plane = reach * z.xy / select(below_pole, 1e-6 * r, abs(below_pole) < 1e-6 * r);
    let turned = rotation(angles) * vec3f(plane, (r - 1.5) * (1.0 + dot(plane, plane)));
    let next = factors * vec3f(fract(turned.xy + 0.5) - 0.5, turned.z);
    dr *= 4.0 * abs(reach) * length(next) / r;
    return next;
}
