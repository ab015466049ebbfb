// The ray from the eye.

#import lib/common, lib/cones, lib/field, lib/marching, lib/pixel, lib/sample, lib/span, lib/stride

// In thresholds: the gap that may be left between two spheres, and how deep in the shell a ray ends. Other strategies
// end about that deep on average.
const GAP = select(0.75, 1.5, COARSE);
const LANDING_DEPTH = 0.15;

// `Auto`'s ray. Its spheres reach as far as the hit threshold's shell rather than the surface, and leave only short gaps.
// So it finds more of the edges that it grazes than full steps from the eye do.
fn march_to_shell(direction: vec3f, span: vec2f) -> Trace {
    let stride = calibration.stride;
    let threshold = view.threshold;
    // Where the estimate is cautious the shell is thicker, and harder to miss.
    let gap = GAP * threshold * min(stride, 0.75 + 0.25 * stride);
    // Where not even half steps are safe, the picture depends on where each step falls. Taking them from the eye, as
    // the reference does, at least leaves no trace of the cones.
    let is_textbook = calibration.is_unsound > 0.0;
    var ray = Trace(span.x, false, false, 0, 0, HUGE);
    // The radius of the last sphere known to be empty, and the step to try from its centre.
    var r = 0.0;
    var z = select(gap * span.x, 0.0, is_textbook);
    var slope = -1.0;
    // How far the estimate is over the threshold.
    var room = 0.0;
    // The distance and the room of the last estimate outside the shell, and a distance known to lie in the solid.
    var outside = vec2f(0.0);
    var wall = HUGE;
    var goes_on = span.x <= span.y;
    while goes_on {
        let t = ray.t + z;
        let o = sample_field(direction * t);
        room = o.distance - threshold * t;
        let next = free_radius(room, t, stride);
        // A step into the solid has overshot, however safe it seemed. The ray then feels its way to where that begins.
        let is_buried = o.distance < 0.0;
        let accepted = (z <= select(r + max(next, 0.0), 0.0, is_buried) + 1.001 * gap * t) | is_textbook;
        wall = select(wall, t, is_buried);
        let to_wall = select(0.5, clamp(outside.y / (outside.y - room), 0.5, 0.98), is_buried);
        if RECORDING {
            recorded = select(recorded, vec4f(t, o.distance, z, f32(accepted)), ray.steps + 1 == wanted_step);
        }
        if KEEP_CLOSEST {
            ray.closest = min(ray.closest, seamless(direction * t, o.distance) / max(t, 1e-20));
        }
        slope = select(-1.0, 0.7 * slope + (next - r) * (0.3 / max(z, 1e-30)), accepted & (ray.steps > 0));
        r = select(r, next, accepted);
        outside = select(outside, vec2f(t, room), accepted & (room >= 0.0));
        ray.t = select(ray.t, t, accepted);
        // Bán and Valasek 2023: as far as a plane with this slope would still allow.
        let sure = r + gap * ray.t;
        z = select(sure, max(sure, 0.95 * (r + sure) / (1.0 - min(slope, 0.6))), accepted);
        z = select(min(z, max(to_wall * (wall - ray.t), gap * ray.t)), stride * o.distance, is_textbook);
        ray.steps++;
        ray.iterations = o.iterations;
        ray.hit = accepted & (room < 0.0) & (t <= span.y);
        goes_on = !ray.hit & (min(ray.t + max(r, 0.0), wall) <= span.y) & (ray.steps < view.max_steps);
    }
    var stopped = settled(ray, r, room, span.y, Cone(threshold, 0.0));
    // The normal and the colour depend on how deep in the shell a ray ends, so where its cones stopped would show in them.
    // The line through the last two estimates tells where it has the same depth as every other.
    let width = threshold * ray.t;
    let onward = (room + LANDING_DEPTH * width) * (ray.t - outside.x) / max(outside.y - room, 1e-30);
    stopped.t = select(stopped.t, ray.t + min(onward, 2.0 * width), ray.hit & (outside.x > 0.0) & !is_textbook);
    return stopped;
}

fn trace_pixel(position: vec2f, direction: vec3f) -> Trace {
    if EYE_INSIDE {
        return leave_solid(vec3f(0.0), direction, view.span.x, 0.002, hit_threshold(1.0));
    }
    var span = primary_span(direction, 0.0);
    var ray: Trace;
    if STRATEGY == STRATEGY_AUTO {
        let cones = between_cones(position / FINEST_CELL);
        // Where the estimate overshoots, what a ray finds depends on where its steps fall. Starting early by chance turns
        // that into a little noise, which has no cells.
        let doubt = saturate(5.0 * (0.95 - calibration.stride / min(view.step_factor, 1.0)));
        span.x = max(span.x, cones.x * (1.0 - 0.3 * doubt * fract(speck(position) + dither)));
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
        ray = march_to_shell(direction, span);
        ray.closest = min(ray.closest, cones.y);
    } else {
        ray = march(vec3f(0.0), direction, span, Cone(view.threshold, 0.0), view.max_steps, STRATEGY, 1.0);
    }
    ray.closest = clamp(ray.closest, 0.0, 10.0);
    return ray;
}
