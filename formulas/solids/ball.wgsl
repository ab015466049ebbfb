// A ball about the origin.
//
// @param radius 1 0.1..3 0..1e4 Its radius.
// @bound radius
// @slope 1

fn estimate(p: vec3f) -> f32 {
    shade = 0.5;
    return length(p) - radius;
}
