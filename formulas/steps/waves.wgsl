// Replaces a coordinate by the largest of a sine, a cosine and their product.
//
// @param axes (1, 0, 0) 0..1 0..1 Each axis that is above 0 is replaced.
// @param sine_period (1, 1, 1) 0.2..6 -1000..1000 The length of the sine's wave on each axis.
// @param cosine_period (1, 1, 1) 0.2..6 -1000..1000 The same for the cosine.
// @param heights (1, 1, 1) -2..2 -1000..1000 Multiplies the sine, the cosine, and then their product.
// @switch damped false Whether the waves die down away from the origin.
// @param factor 1 -2..2 -1000..1000 Multiplies all three coordinates afterward.
// @switch added false Whether the result is added to the point, and does not replace it.
// @require dot(sine_period * cosine_period, sine_period * cosine_period) > 0.0; has no length
// @magnifies abs(factor)

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let sine = heights.x * sin(z * (TAU / sine_period));
    let cosine = heights.y * cos(z * (TAU / cosine_period));
    let crest = max(heights.z * sine * cosine, max(sine, cosine)) / (1.0 + f32(damped) * abs(z));
    // Like a fold, it is taken to keep lengths. Counting its steepest slope would swell the solid.
    dr *= abs(factor);
    return factor * select(z, crest, axes > vec3f(0.0)) + f32(added) * z;
}
