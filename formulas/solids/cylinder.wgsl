// An upright cylinder about the origin.
//
// @param radius 0.5 0.1..3 0..1e4 Its radius.
// @param height 2 0.1..6 0..1e4 Its whole height.
// @bound length(vec2f(radius, 0.5 * height))
// @slope 1

fn estimate(p: vec3f) -> f32 {
    shade = 0.5;
    let outside = vec2f(length(p.xy) - radius, abs(p.z) - 0.5 * height);
    return length(max(outside, vec2f(0.0))) + min(max(outside.x, outside.y), 0.0);
}
