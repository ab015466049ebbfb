// The halo where rays pass close to the fractal.

// From 1 at the fractal's edge to 0, for a ray's closest approach.
fn halo(closest: f32, falloff: f32) -> f32 {
    return exp(-falloff * max(closest - view.threshold, 0.0));
}
