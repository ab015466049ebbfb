// Turns the calibration rays' safe strides into that of the whole view. Writes the block `calibration`.

#import lib/common, lib/stride

var safe_strides: texture_2d<f32>;

// Rays are counted under twelve strides, each this many times the last, of which the fifth is just under one.
const SPACING = 1.18;
const LOWEST = 0.98 / (SPACING * SPACING * SPACING * SPACING);

// The share of the rays that shorter steps may show to have been misled, and how much shorter each round's are.
const TOLERATED = 0.003;
const SHORTER = 0.3;
// If more than this share have seen the estimate jump, it may hide what half steps do not find.
const JUMPS = 0.01;
// The wrong pixels at grazed edges go with the share of rays that graze, times the gap. That is held to this, or to more
// where a cautious estimate has a thick shell.
const GRAZING = 0.02;

// How many of four rising counts lie under `limit`, with a share for the one that passes it. `before` comes before them.
fn passed(before: f32, counts: vec4f, limit: f32) -> f32 {
    let lower = vec4f(before, counts.xyz);
    return dot(saturate((limit - lower) / max(counts - lower, vec4f(1e-6))), vec4f(1.0));
}

// The stride that this many rays are not safe with.
fn stride_under(low: vec4f, middle: vec4f, high: vec4f, rays: f32) -> f32 {
    let limit = rays + 0.01;
    let rungs = passed(0.0, low, limit) + passed(low.w, middle, limit) + passed(middle.w, high, limit);
    return LOWEST * pow(SPACING, rungs - 1.0);
}

fn main(position: vec2f) -> vec4f {
    // Strides are counted in step factors, so that they span what is of use.
    let factor = min(view.step_factor, 1.0);
    let is_later = calibrating.is_later > 0.0;
    let share = select(0.5 * factor, calibration.next, is_later);
    let first = factor * LOWEST * pow(vec4f(SPACING), vec4f(0.0, 1.0, 2.0, 3.0));
    let fourth_power = square(square(SPACING));
    var low = vec4f(0.0);
    var middle = vec4f(0.0);
    var high = vec4f(0.0);
    var hits = 0.0;
    var flagged = vec3f(0.0);
    let rays = opaque(select(0, view.calibration_rays, share > 0.0));
    for (var ray = 0; ray < rays; ray++) {
        let found = textureLoad(safe_strides, vec2u(u32(ray) % CALIBRATION_COLUMNS, u32(ray) / CALIBRATION_COLUMNS), 0);
        let safe = found.x;
        flagged += vec3f((vec3u(u32(found.w)) & vec3u(GRAZED, JUMPED, MISLED)) != vec3u(0u));
        low += step(vec4f(safe), first);
        middle += step(vec4f(safe), first * fourth_power);
        high += step(vec4f(safe), first * square(fourth_power));
        hits += f32(safe < HUGE);
    }
    // A small fractal is held to its own rays, and not to those of the sky around it.
    let counted = min(f32(rays), 2.0 * hits);
    // A ray that could step past its hit seldom does, so one in fifty may be unsafe; but hardly any by much.
    let usual = factor * stride_under(low, middle, high, 0.02 * counted);
    let rare = factor * stride_under(low, middle, high, 0.004 * counted);
    var earned = min(usual, 1.1 * rare);
    // A longer stride passes more of the edges that rays graze, so not all of a gain is taken. Few hits are little
    // evidence. Glow needs every step, to find the closest approach.
    earned = min(min(earned, pow(earned, 0.85)), select(1.0 + hits / 32.0, 1.0, KEEP_CLOSEST));
    // An exact estimate shows a small gain too, wherever no ray meets a face head on. That one is not taken at all.
    earned = min(earned, mix(1.0, earned, smoothstep(1.1, 1.4, earned)));
    // A step factor that has mended an overshoot is not made to mend it twice.
    let stride = select(earned * view.step_factor, min(earned, factor), (earned < 1.0) & (view.step_factor < 1.0));
    // A count as small as that of the misled rays may well be too low, so two are added to any.
    let shares = (flagged + vec3f(0.0, 0.0, 2.0 * min(flagged.z, 1.0))) / max(counted, 1.0);
    // The steps of the round before would have done, as far as they misled no more rays than they may.
    let enough = share * clamp(pow(0.7 * TOLERATED / max(shares.z, 1e-6), 0.6) / SHORTER, 1.0, 1.0 / SHORTER);
    let was_misled = is_later & ((shares.z > TOLERATED) | (share < 0.4 * SHORTER * factor));
    let is_unsound = select(rare < min(0.55, 0.9 * factor), was_misled | (calibration.is_unsound > 0.0), is_later);
    // Shorter steps always find a few more rays that could overshoot, so they only trim a long stride. They leave it be
    // if the rays are so many that they would have shown any harm.
    let least = select(0.72 * factor, HUGE, flagged.z + 2.0 < 0.5 * TOLERATED * f32(rays));
    let trimmed = select(stride, clamp(stride, min(least, calibration.stride), calibration.stride), is_later);
    let is_doubted = select((rare < 0.8 * factor) | (shares.y > JUMPS), enough < 1.2 * share, is_later);
    let gap = select(clamp(GRAZING * pow(max(earned, 1.0), 0.7) / max(shares.x, 1e-6), 0.08, 0.85), calibration.gap, is_later);
    let short = select(min(factor, 0.5), enough, was_misled);
    let outcome = vec4f(select(trimmed, short, is_unsound), f32(is_unsound), select(0.0, SHORTER * share, is_doubted), gap);
    return select(vec4f(calibration.stride, calibration.is_unsound, 0.0, calibration.gap), outcome, share > 0.0);
}
