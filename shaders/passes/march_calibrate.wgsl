// A few rays, spread over the whole picture, follow the estimate in short steps. Each writes:
//
// - its safe stride: the most that every estimate on its way could be multiplied by, and still not reach past the hit
// - the estimates that it took
// - the distance to its hit. That and the stride are HUGE for a miss
// - its flags, which are in `lib/stride`
#import lib/common, lib/field, lib/pixel, lib/span, lib/stride

// The same rays in the round before.
var safe_strides: texture_2d<f32>;

// The estimate that sets the limit is known only once the hit is. So for each of these strides, the one that
// reaches farthest is kept.
const TRIED = vec4f(0.6, 1.05, 1.6, 2.6);

fn main(position: vec2f) -> vec4f {
    load_field();
    // Roberts's R2 sequence covers the picture evenly, whatever its shape.
    let index = u32(position.y) * CALIBRATION_COLUMNS + u32(position.x);
    let spot = vec2f((vec2u(3242174889u, 2447445414u) * index + 0x80000000u) >> vec2u(8u)) / 16777216.0;
    let direction = look_along(ray_through(floor(spot * view.picture_size) + 0.5 - view.origin));
    // It goes on under water, so that water never changes how the fractal is drawn.
    let span = clipped(view.span, direction, 0.0);
    let is_later = calibrating.is_later > 0.0;
    let factor = select(0.5 * min(view.step_factor, 1.0), calibration.next, is_later);
    let max_steps = select(view.max_steps, view.most_steps, is_later);

    var t = span.x;
    var hit_t = HUGE;
    var before = vec2f(t, 0.0);
    var reach = vec4f(-1.0);
    var starts = vec4f(0.0);
    var rooms = vec4f(0.0);
    var steps = 0;
    // Where it was first close to the shell, and the steepest that the estimate has been.
    var close_at = HUGE;
    var steepest = 0.0;
    var goes_on = (t <= span.y) & (factor > 0.0);
    while goes_on {
        let d = sample_field(direction * t).distance;
        let width = view.threshold * t;
        let room = d - width;
        // The surface lies between the last two estimates.
        hit_t = select(HUGE, mix(before.x, t, before.y / max(before.y - room, 1e-30)), room < 0.0);
        let reached = t + min(room * TRIED, vec4f(room + MOST_GAIN * t));
        let farther = (reached > reach) & vec4(room > 0.0);
        reach = select(reach, reached, farther);
        starts = select(starts, vec4f(t), farther);
        rooms = select(rooms, vec4f(room), farther);
        close_at = min(close_at, select(HUGE, before.x, (room > before.y) & (before.y < 0.5 * width) & (steps > 0)));
        steepest = max(steepest, select(0.0, abs(room - before.y) / max(t - before.x, 1e-30), (steps > 0) & (room >= 0.0)));
        before = vec2f(t, room);
        steps++;
        // From afar, an estimate that is several times too long would take the ray past everything.
        t += min(short_step(d, factor, width), 0.25 * max(t, 0.25));
        goes_on = (room >= 0.0) & (t <= span.y) & (steps < max_steps);
    }
    let way = hit_t * (1.0 + view.threshold) - starts;
    let harmless = (rooms + MOST_GAIN * starts < way) | (rooms == vec4f(0.0));
    let limits = select(way / max(rooms, vec4f(1e-30)), vec4f(100.0), harmless);
    let safe = select(HUGE, min(min(limits.x, limits.y), min(limits.z, limits.w)), hit_t < HUGE);
    let apart = 1.0 + WRONG_DEPTH * view.pixel;
    // A ray that only grazed its hit is left to the gap, unless the estimate is too steep for any gap to be safe.
    let was_passed = is_later & (textureLoad(safe_strides, vec2i(position), 0).z > hit_t * apart);
    let was_misled = was_passed & ((safe < 1.2) | (calibration.is_unsound > 0.0));
    let flags = select(0u, GRAZED, close_at * apart < hit_t) | select(0u, JUMPED, steepest * min(view.step_factor, 1.0) > 1.15) | select(0u, MISLED, was_misled);
    return vec4f(safe, f32(steps), hit_t, f32(flags));
}
