// A box fold that follows a quarter of a sine wave out to each wall, so that all of the inside is gently bent.
//
// @param limit (1, 1, 1) 0.3..3 0.001..1000 The height of the wave on each axis, which takes the place of half the box's width.
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    // A bend only squeezes. Counting that as no change keeps the estimate from overshooting there.
    dr *= 1.0;
    return 2.0 * limit * sin(clamp(z / limit, vec3f(-0.5 * PI), vec3f(0.5 * PI))) - z;
}
