// A kaleidoscopic IFS, after Knighty, with the symmetry of an octahedron.
//
// @param scale 1.9 1.4..2.6 How much smaller each copy is.
// @param tilt 0.22 -1..1 The turn before each fold, in radians.
// @bound 1.6
// @eye 1.3 -1.8 0.9

fn estimate(p: vec3f) -> f32 {
    let turn = mat3x3f(1.0, 0.0, 0.0, 0.0, cos(tilt), sin(tilt), 0.0, -sin(tilt), cos(tilt));
    var z = p;
    var size = 1.0;
    var sum = 0.0;
    for (var level = 0; level < iterations; level++) {
        z = abs(z);
        z = select(z, z.yxz, z.y > z.x);
        z = select(z, z.zyx, z.z > z.x);
        sum += size * min(length(z.yz), 1.0);
        z = turn * (scale * z - vec3f(scale - 1.0, 0.0, 0.0));
        size /= scale;
    }
    shade = 1.3 * sum;
    return (length(z) - 1.2) * size;
}
