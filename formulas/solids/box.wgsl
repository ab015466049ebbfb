// A box about the origin.
//
// @param reach (1, 1, 1) 0.1..3 0..1e4 Half its width on each axis.
// @param rounding 0 0..0.5 0..1e4 The radius of its edges.
// @bound length(reach)
// @slope 1

fn estimate(p: vec3f) -> f32 {
    shade = 0.5;
    let edge = min(rounding, min(reach.x, min(reach.y, reach.z)));
    let outside = abs(p) - reach + edge;
    return length(max(outside, vec3f(0.0))) + min(max(outside.x, max(outside.y, outside.z)), 0.0) - edge;
}
