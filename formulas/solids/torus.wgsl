// A ring that lies flat about the Z axis.
//
// @param radius 1 0.1..3 0..1e4 The radius of the ring.
// @param tube 0.3 0.02..1 0..1e4 The radius of its tube.
// @bound radius + tube
// @slope 1

fn estimate(p: vec3f) -> f32 {
    shade = 0.5;
    return length(vec2f(length(p.xy) - radius, p.z)) - tube;
}
