// Sphere tracing (Hart 1996) and its relaxations. `docs/marching.md` has the methods.

#import lib/common, lib/field, lib/stride

struct Trace {
    t: f32,
    hit: bool,
    exhausted: bool,
    steps: i32,
    iterations: i32,
    // The least distance to the surface on the way, per unit travelled.
    closest: f32,
}

// A ray hits when the estimate falls under `threshold` times its distance from the apex, which lies `travelled` behind it.
struct Cone {
    threshold: f32,
    travelled: f32,
}

// The ray inspector asks for one step by its number, and gets (t, estimate, step, accepted).
var<private> wanted_step: i32;
var<private> recorded: vec4f;
// How far the last ray had come before its last estimate.
var<private> sure_of: f32;
// How far that estimate was over the hit threshold.
var<private> last_room: f32;

// How far an estimate lets a ray go. From afar the logarithmic one is not cautious, so its stride is capped.
fn stride_length(d: f32, stride: f32) -> f32 {
    if HAS_BALL {
        return min(d * stride, d + 0.1 * bound_radius * per_unit);
    }
    return d * stride;
}

// The step after an estimate `r`, given the one before it and the running slope of the estimates.
fn step_length(strategy: u32, r: f32, before: f32, slope: f32) -> f32 {
    if strategy == STRATEGY_PLAIN {
        return r;
    }
    if strategy == STRATEGY_ADAPTIVE {
        return r * select(0.8, 1.2, r > before);
    }
    if strategy == STRATEGY_RELAXED {
        return r * view.relaxation;
    }
    // Bán and Valasek 2023: as far as a plane with this slope would still allow.
    return r * max(1.0, 2.0 / (1.0 - min(slope, 0.6)));
}

// A ray that has stopped. Its last sphere has the radius `r`, and its last estimate was `room` over the hit threshold.
fn settled(stopped: Trace, r: f32, room: f32, far: f32, cone: Cone) -> Trace {
    var ray = stopped;
    last_room = room;
    ray.exhausted = !ray.hit & (ray.t + max(r, 0.0) <= far);
    // Backing up to the threshold's shell keeps the steps from showing as contours.
    ray.t = max(ray.t + select(0.0, max(room, -8.0 * cone.threshold * (cone.travelled + ray.t)), ray.hit), 0.0);
    return ray;
}

// Follows a ray over `span`.
fn march(origin: vec3f, direction: vec3f, span: vec2f, cone: Cone, max_steps: i32, strategy: u32, stride: f32) -> Trace {
    let factor = view.step_factor;
    var ray = Trace(span.x, false, false, 0, 0, HUGE);
    // The radius of the last sphere known to be empty, and the step to try from its centre.
    var r = 0.0;
    var z = 0.0;
    var slope = -1.0;
    var room = 0.0;
    var goes_on = span.x <= span.y;
    while goes_on {
        let t = ray.t + z;
        sure_of = ray.t;
        let o = sample_field(origin + direction * t);
        let next = stride_length(o.distance, stride) * factor;
        // A long step is safe only if the two spheres overlap (Keinert 2014).
        let accepted = (strategy == STRATEGY_PLAIN) | (z <= r + max(next, 0.0));
        ray.steps++;
        if RECORDING {
            recorded = select(recorded, vec4f(t, o.distance, z, f32(accepted)), ray.steps == wanted_step);
        }
        room = o.distance - cone.threshold * (cone.travelled + t);
        slope = select(-1.0, 0.7 * slope + (next - r) * (0.3 / max(z, 1e-30)), accepted & (z > 0.0));
        z = select(r, step_length(strategy, next, r, slope), accepted);
        r = select(r, next, accepted);
        ray.t = select(ray.t, t, accepted);
        if KEEP_CLOSEST {
            ray.closest = min(ray.closest, seamless(origin + direction * t, o.distance) / max(cone.travelled + t, 1e-20));
        }
        ray.iterations = o.iterations;
        ray.hit = accepted & (room < 0.0) & (t <= span.y);
        let left = ray.t + max(r, 0.0) > span.y;
        goes_on = !ray.hit & !left & (ray.steps < max_steps);
    }
    return settled(ray, r, room, span.y, cone);
}

// A ray that does not start at the eye, over as much of `stretch` as could hold the fractal. A glow reaches
// outside that, so a ray that is to see it must not be bounded.
fn march_cone(origin: vec3f, direction: vec3f, stretch: vec2f, cone: Cone, max_steps: i32, is_bounded: bool) -> Trace {
    let flare = BOUND_MARGIN * cone.threshold;
    let span = select(bound_span(origin, direction, flare * cone.travelled, flare), vec2f(0.0, HUGE), !is_bounded);
    let clipped = vec2f(max(span.x, stretch.x), min(span.y, min(stretch.y, view.span.y)));
    // The formula's own stride holds unless the view has earned much less.
    let earned = calibration.stride / view.step_factor;
    let stride = select(1.0, min(view.stride, max(earned, earned * earned)), view.stride > 1.0);
    var ray = march(origin, direction, clipped, cone, max_steps, STRATEGY_AUTO_RELAXED, stride * caution());
    // One that has run out of steps in the open has met nothing.
    ray.hit |= ray.exhausted & (last_room < 0.01 * (cone.travelled + ray.t));
    return ray;
}

// A reflected or refracted ray, which ends at `far`. `travelled` is the path from the eye to `origin`.
fn march_secondary(origin: vec3f, direction: vec3f, near: f32, far: f32, travelled: f32, is_bounded: bool) -> Trace {
    return march_cone(origin, direction, vec2f(near, far), Cone(view.threshold, travelled), view.secondary_steps, is_bounded);
}

// From inside the solid, finds where a ray comes out. Most estimates say nothing in there, so it
// walks in growing strides of at least `stride`, then halves the last one.
fn leave_solid(origin: vec3f, direction: vec3f, start: f32, stride: f32, thickness: f32) -> Trace {
    var inside = start;
    var outside = HUGE;
    var t = start + stride;
    var halvings = 0;
    var ray = Trace(start, false, false, 0, 0, 0.0);
    while (t <= view.span.y) & (halvings <= 8) & (ray.steps < 200) {
        sure_of = inside;
        let o = sample_field(origin + direction * t);
        let out = o.distance > thickness;
        inside = select(t, inside, out);
        outside = select(outside, t, out);
        ray.steps++;
        ray.iterations = o.iterations;
        ray.hit = outside < HUGE;
        halvings += i32(ray.hit);
        let onward = max(stride + 0.04 * (t - start), min(-o.distance, 8.0 * stride));
        t = select(t + onward, 0.5 * (inside + outside), ray.hit);
    }
    ray.t = t;
    return ray;
}
