// Everything below Z = 0.
//
// @slope 1

fn estimate(p: vec3f) -> f32 {
    shade = 0.5;
    return p.z;
}
