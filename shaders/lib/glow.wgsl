// The halo where rays pass close to the fractal.

#uniforms view, look

// From 1 at the fractal's edge to 0, for a ray's closest approach.
fn halo(closest: f32) -> f32 {
    return exp(-look.glow_falloff * max(closest - view.threshold, 0.0));
}
