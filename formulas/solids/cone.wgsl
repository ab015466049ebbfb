// A cone that stands on the plane Z = 0.
//
// @param radius 0.8 0.1..3 0.001..1e4 The radius of its base.
// @param height 1.5 0.1..6 0.001..1e4 The height of its tip.
// @bound max(radius, height)
// @slope 1

fn estimate(p: vec3f) -> f32 {
    shade = 0.5;
    // From the rim, in a plane through the axis.
    let q = vec2f(length(p.xy) - radius, p.z);
    let side = vec2f(-radius, height);
    let to_side = distance(q, side * saturate(dot(q, side) / dot(side, side)));
    let d = min(to_side, length(vec2f(max(q.x, 0.0), q.y)));
    return select(d, -d, q.y > 0.0 && q.x * height + q.y * radius < 0.0);
}
