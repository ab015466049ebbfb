// How far `Auto` trusts the estimate. `passes/march_stride.wgsl` works the stride out for each view.

// However cautious the estimate has proved, a step gains no more on it than this share of the way travelled. So a
// part of the field that no calibration ray saw can hide only what is small in the picture.
const MOST_GAIN = 0.05;

// The radius that counts as empty where the estimate is `room` over the hit threshold, `t` from the eye.
fn free_radius(room: f32, t: f32, stride: f32) -> f32 {
    return min(room * stride, room * max(view.step_factor, 1.0) + MOST_GAIN * t);
}
