// In a coarse draft of a flight, water seen from above is shaded once for two pixels. The pairs lie like bricks, so it
// loses as little across as down. Where it meets the fractal is still found for each pixel.

fn pair_of_pixel(pixel: vec2i) -> vec2i {
    return vec2i((pixel.x + ((pixel.y + samples.parity) & 1)) >> 1u, pixel.y);
}

// The left pixel's column, the right one's, and their row.
fn pixels_of_pair(pair: vec2i) -> vec3i {
    let left = 2 * pair.x - ((pair.y + samples.parity) & 1);
    return vec3i(clamp(vec2i(left, left + 1), vec2i(0), vec2i(i32(samples.size.x) - 1)), pair.y);
}
