// The ray from the eye.

#import lib/common, lib/cones, lib/field, lib/marching, lib/pixel, lib/sample, lib/span, lib/stride

// In thresholds: the gap that a draft may leave between two spheres, and how deep in the shell a ray ends. Other strategies
// end about that deep on average.
const COARSE_GAP = 1.5;
const LANDING_DEPTH = 0.15;
// An estimate that changes by more than this for each unit moved has crossed a tear in space.
const TORN_SLOPE = 3.0;

// Three estimates that fall and rise again lie on a V. Gives where its bottom is, if that may be in the shell, and else 0.
fn bottom_of_dip(first: vec2f, middle: vec2f, last: vec2f, width: f32) -> f32 {
    let lengths = vec2f(middle.x - first.x, last.x - middle.x);
    // The slopes of its sides, each times both lengths.
    let slopes = (vec2f(first.y, last.y) - middle.y) * lengths.yx;
    let gentle = min(slopes.x, slopes.y);
    let steep = max(slopes.x, slopes.y);
    let sides = select(vec2f(-lengths.x, lengths.y), lengths.yx, slopes.x > slopes.y);
    let is_deep = (middle.y - 0.03 * width) * sides.y < 0.5 * (steep - gentle);
    return select(0.0, middle.x + 0.5 * sides.x * (1.0 - gentle / max(steep, 1e-30)), (gentle > 0.0) & is_deep);
}

// `Auto`'s ray. Its spheres reach as far as the hit threshold's shell rather than the surface, and leave only short gaps.
// Where it has grazed the shell, it looks once more at the bottom of the dip.
fn march_to_shell(direction: vec3f, span: vec2f, max_steps: i32) -> Trace {
    let stride = calibration.stride;
    let threshold = view.threshold;
    // Where the estimate is cautious the shell is thicker, and harder to miss.
    let wanted_gap = select(calibration.gap, COARSE_GAP, COARSE) * (0.75 + 0.25 * max(stride, 1.0));
    // Where not even half steps are safe, what a ray finds depends on where each step falls. Taking them plainly from the
    // eye at least leaves no trace of the cones.
    let is_textbook = calibration.is_unsound > 0.0;
    let least_gap = threshold * select(1.0, 0.4, is_textbook & !COARSE) * min(wanted_gap, select(0.85, COARSE_GAP, COARSE) * max(stride, 0.4));
    // An unsound estimate may fall from far away to nothing at a wall, and never go under it.
    let solid_under = select(0.0, 0.05 * threshold, is_textbook);
    let torn_slope = TORN_SLOPE / min(view.step_factor, 1.0);
    let per_step = 1.0 / f32(max(max_steps, 64));
    var ray = Trace(span.x, false, false, 0, 0, HUGE);
    // The radius of the last sphere known to be empty, and the step to try from its centre.
    var r = 0.0;
    var z = select(least_gap * span.x, 0.0, is_textbook);
    var slope = -1.0;
    // How far the estimate is over the threshold.
    var room = 0.0;
    // The distance and the room of the last two estimates outside the shell, and a distance known to lie in the solid or past a tear.
    var outside = vec2f(0.0);
    var earlier = vec2f(0.0);
    var wall = HUGE;
    var dip = 0.0;
    var goes_on = span.x <= span.y;
    while goes_on {
        // A ray that is running out of steps does better to hurry than to be exhausted.
        let spent = per_step * f32(ray.steps);
        let gap = max(least_gap, (3.5 * spent - 1.5) * threshold);
        let looks_back = dip > 0.0;
        let t = select(ray.t + z, dip, looks_back);
        let uncovered = z - 1.001 * gap * t;
        let o = sample_field(direction * t);
        room = o.distance - threshold * t;
        let next = free_radius(room, t, stride);
        // A step into the solid has overshot, however safe it seemed. The ray then feels its way to where that begins.
        let is_buried = (o.distance < solid_under * t) & !looks_back;
        // It does the same at a tear, where slivers of the solid hide that no estimate from either side knows of.
        let is_torn = is_textbook & !looks_back & (abs(room - outside.y) > torn_slope * z) & (room >= 0.0) & (min(uncovered, outside.x) > 0.0) & (spent < 0.3);
        let is_covered = (uncovered <= 0.0) | (!is_buried & select(uncovered - r <= max(next, 0.0), !is_torn, is_textbook));
        let accepted = select(is_covered, room < 0.0, looks_back);
        if RECORDING {
            recorded = select(recorded, vec4f(t, o.distance, t - ray.t, f32(accepted)), ray.steps + 1 == wanted_step);
        }
        if KEEP_CLOSEST {
            ray.closest = min(ray.closest, seamless(direction * t, o.distance) / max(t, 1e-20));
        }
        // The steps after this estimate and in spite of it are both worked out, so that neither waits for the other.
        let next_slope = select(-1.0, 0.7 * slope + (next - r) * (0.3 / max(z, 1e-30)), ray.steps > 0);
        let sure = next + gap * t;
        // Bán and Valasek 2023: as far as a plane with this slope would still allow.
        let relaxed = max(sure, 0.95 * (next + sure) / max(1.0 - next_slope, 0.4));
        let plain = min(short_step(o.distance, max(stride, square(spent)), threshold * t), room + gap * t);
        wall = select(wall, HUGE, is_textbook & (t >= wall));
        let onward = min(select(relaxed, plain, is_textbook), max(0.5 * (wall - t), gap * t));
        wall = select(wall, t, is_buried | is_torn);
        let to_wall = select(0.5, clamp(outside.y / (outside.y - room), 0.5, 0.98), is_buried & !is_textbook);
        let again = select(gap * ray.t + min(r, max(to_wall * (wall - ray.t) - gap * ray.t, 0.0)), z, looks_back);
        let moves_on = accepted & (room >= 0.0);
        if !COARSE {
            dip = select(0.0, bottom_of_dip(earlier, outside, vec2f(t, room), threshold * t), moves_on);
        }
        earlier = select(earlier, outside, moves_on);
        outside = select(select(outside, vec2f(t, room), moves_on), vec2f(0.0), looks_back & accepted);
        slope = select(select(-1.0, slope, looks_back), next_slope, accepted);
        z = select(again, onward, accepted);
        r = select(r, next, accepted);
        ray.t = select(ray.t, t, accepted);
        ray.steps++;
        ray.iterations = o.iterations;
        ray.hit = accepted & (room < 0.0) & (t <= span.y);
        goes_on = !ray.hit & ((min(ray.t + max(r, 0.0), wall) <= span.y) | (dip > 0.0)) & (ray.steps < max_steps);
    }
    sure_of = max(earlier.x, span.x);
    var stopped = settled(ray, r, room, span.y, Cone(threshold, 0.0));
    // The normal and the colour depend on how deep in the shell a ray ends, so where its cones stopped would show in them.
    // The line through the last two estimates tells where it has the same depth as every other.
    let width = threshold * ray.t;
    let onward = (room + LANDING_DEPTH * width) * (ray.t - outside.x) / max(outside.y - room, 1e-30);
    stopped.t = select(stopped.t, ray.t + min(onward, 2.0 * width), ray.hit & (outside.x > 0.0));
    return stopped;
}

// It has come to `start` already, in this many steps.
fn trace_pixel(position: vec2f, direction: vec3f, start: f32, steps: i32) -> Trace {
    if EYE_INSIDE {
        return leave_solid(vec3f(0.0), direction, max(view.span.x, start), 0.002, hit_threshold(1.0));
    }
    var span = primary_span(direction, 0.0);
    var ray: Trace;
    if STRATEGY == STRATEGY_AUTO {
        // Where the estimate overshoots, what a ray finds depends on where its steps fall. Starting early by chance turns
        // that into a little noise, which has no cells.
        let doubt = saturate(5.0 * (0.95 - calibration.stride / min(view.step_factor, 1.0)));
        let cell = position / FINEST_CELL;
        span.x = max(span.x, empty_to(cell, (doubt > 0.0) | KEEP_CLOSEST) * (1.0 - 0.1 * doubt * fract(speck(position) + dither)));
        if HAS_LENS {
            // From one side of a lens, the way to what the cones met is a little shorter.
            span.x = max(primary_span(direction, 0.0).x, span.x - view.lens_radius * (1.0 + span.x / view.focus));
        }
        if FLUSH_BOUND & CLIP_TO_BOUND & HAS_BOUND {
            // A ray that starts within the threshold of a flat face hits it with its first estimate.
            let outside = (abs(eye) - view.bound_half_width) * per_unit;
            let closing = max(0.95 * view.threshold - sign(eye) * direction, vec3f(1e-12));
            span.x = max(span.x, largest(outside / closing));
        }
        span = select(span, whole_span(direction, 0.0), calibration.is_unsound > 0.0);
        let max_steps = select(view.max_steps, view.most_steps, calibration.is_unsound > 0.0);
        ray = march_to_shell(direction, vec2f(max(span.x, start), span.y), max_steps - steps);
        ray.closest = min(ray.closest, closest_before(cell));
    } else {
        ray = march(vec3f(0.0), direction, vec2f(max(span.x, start), span.y), Cone(view.threshold, 0.0), view.max_steps - steps, STRATEGY, 1.0);
    }
    ray.steps += steps;
    ray.closest = clamp(ray.closest, 0.0, 10.0);
    return ray;
}
