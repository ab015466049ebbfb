// In the fragment stage a draw is one triangle that covers the target. Its depth is the pixel class that it shades, so
// the depth test skips all other pixels before the body runs.

fn class_depth(pixel_class: u32) -> f32 {
    return f32(pixel_class + 1u) / 16.0;
}

fn cover_corner(corner: u32, pixel_class: u32) -> vec4f {
    let uv = vec2f(f32((corner << 1u) & 2u), f32(corner & 2u));
    return vec4f(2.0 * uv - 1.0, class_depth(pixel_class), 1.0);
}
