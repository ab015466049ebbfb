// Apollonian foam: space is wrapped into a cell and turned inside out, again and again.
//
// @param swell 1.25 1..1.6 The squared radius of each inversion.
// @param radius 1.3 0.3..3 The ball that is cut from the endless foam.
// @bound 3
// @eye 1.9 -2.5 1.1

fn estimate(p: vec3f) -> f32 {
    var z = p;
    var magnified = 1.0;
    var least = 4.0;
    for (var round = 0; round < min(iterations, 7); round++) {
        z -= 2.0 * round_to_cell(z);
        let r2 = max(dot(z, z), 1e-9);
        least = min(least, r2);
        z *= swell / r2;
        magnified *= swell / r2;
    }
    shade = sqrt(least);
    return max(0.25 * abs(z.z) / magnified, length(p) - radius);
}

fn round_to_cell(z: vec3f) -> vec3f {
    return floor(0.5 * z + 0.5);
}
