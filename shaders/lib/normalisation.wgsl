// Makes a distance of an estimate that is none. `src/formula/shape/normalisation.rs` is its twin, and measures what it needs.
#import lib/common, lib/orbit

// How far a point is outside a ball that holds the solid with room to spare.
fn past_extent(p: vec3f, ball: vec4f) -> f32 {
    return distance(p, ball.xyz) - 1.5 * ball.w;
}

// To first order the distance is the value over its slope. That is trusted near the surface, and as far as the typical
// slope or the solid's extent vouch for it.
fn local_slope(value: f32, slope: f32, gain: f32, radius: f32, outside: f32) -> f32 {
    let trusted = max(max(0.1 * radius, gain * abs(value)), outside);
    return max(max(slope, abs(value) / trusted), 1e-30);
}

// An estimate that has stopped growing says only that nothing is near. It is never a hit, however wide a pixel is there.
fn off_plateau(d: f32, is_level: bool, away: f32) -> f32 {
    return select(d, max(max(d, min(0.02 * remoteness, 0.1 * away)), 3.0 * threshold_there), is_level);
}
