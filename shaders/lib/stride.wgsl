// How far `Auto` trusts the estimate. `passes/march_stride.wgsl` works the stride out for each view.

// However cautious the estimate has proved, a step gains no more on it than this share of the way travelled. So a
// part of the field that no calibration ray saw can hide only what is small in the picture.
const MOST_GAIN = 0.05;

// The radius that counts as empty where the estimate is `room` over the hit threshold, `t` from the eye.
fn free_radius(room: f32, t: f32, stride: f32) -> f32 {
    return min(room * stride, room * max(view.step_factor, 1.0) + MOST_GAIN * t);
}

// A calibration ray has passed close to the shell, has seen the estimate jump, or has hit what it passed in the round before.
const GRAZED = 1u;
const JUMPED = 2u;
const MISLED = 4u;
// A hit that is off by this many pixel widths is another.
const WRONG_DEPTH = 8.0;

// What shadows, reflections and refractions multiply their steps by, where the view has needed very short ones.
fn caution() -> f32 {
    return select(1.0, clamp(2.0 * calibration.stride / min(view.step_factor, 1.0), 0.25, 1.0), IS_CALIBRATED);
}

// A share of the estimate `d`. However small that share, nothing is gained by steps far under the threshold `width`.
fn short_step(d: f32, share: f32, width: f32) -> f32 {
    return max(share * d, min(0.5 * min(view.step_factor, 1.0) * d, 0.1 * width));
}
