// A box fold that bends instead of creasing.
//
// @param limit (1, 1, 1) 0.3..2 0..1000 Half the width of the box on each axis.
// @param softness 0.1 0.001..0.5 0.0001..100 The width over which it bends.
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let low = z + limit;
    let high = z - limit;
    // The difference of these two roots, written as a quotient, which keeps its digits far from the box.
    let spread = sqrt(low * low + softness * softness) + sqrt(high * high + softness * softness);
    // A bend only squeezes. Counting that as no change keeps the estimate from overshooting there.
    dr *= 1.0;
    return 4.0 * limit * z / spread - z;
}
