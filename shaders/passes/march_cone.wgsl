// One level of the cone prepass. Each cone finds the stretch that is empty for all rays within half a cell's diagonal.
// `lib/cones.wgsl` says what it writes.

#import lib/common, lib/cones, lib/field, lib/pixel, lib/span, lib/stride, output

// A cone stops when the room around it is under this share of its own radius.
const CONE_STOP = 0.15;

fn main(position: vec2f) -> Output {
    load_field();
    let corner = floor(position) * level.cell;
    let direction = look_along(ray_through(corner));
    // Pixels toward the edge of the picture subtend less than those in the middle.
    let spread = 0.7071068 * level.cell * view.pixel * select(dot(direction, view.forward), max(view.aspect, 1.0), PANORAMA | FISH_EYE);
    let stride = calibration.stride;
    // Rays from a lens close in on the middle one until they are in focus, and then part again.
    let aperture = select(0.0, view.lens_radius / view.focus, HAS_LENS);
    let focus = view.focus / select(dot(direction, view.forward), 1.0, PANORAMA | FISH_EYE);
    let flare = spread + aperture + stride * view.threshold;
    // Rays that start from places of their own are this far apart from the outset.
    let apart = select(0.0, spread * length(view.sway), OMNISTEREO);
    let span = primary_span(direction, spread + aperture);
    let in_parent = corner * level.per_parent;
    let coarser = select(vec2f(empty_to(in_parent, true), closest_before(in_parent)), vec2f(0.0, HUGE), level.per_parent == 0.0);
    var t = max(span.x, coarser.x);
    var closest = coarser.y;
    var before = t;
    var steps = 0;
    // Where the estimate is unsound, no ray starts from a cone.
    var goes_on = (t <= span.y) & ((calibration.is_unsound == 0.0) | KEEP_CLOSEST);
    while goes_on {
        let o = sample_field(direction * t);
        var radius = spread * t + apart;
        if HAS_LENS {
            radius += view.lens_radius * abs(1.0 - t / focus);
        }
        let room = (free_radius(o.distance - view.threshold * t, t, stride) - radius) / (1.0 + flare);
        if KEEP_CLOSEST {
            closest = min(closest, seamless(direction * t, o.distance) / max(t, 1e-20));
        }
        // An estimate that overshot into the solid would leave a hole, so that step is taken back.
        let reached = select(t, before, o.distance < view.threshold * t);
        before = reached;
        t = reached + max(room, 0.0) * level.step_factor;
        steps++;
        goes_on = (room >= CONE_STOP * (radius + stride * view.threshold * t)) & (t <= span.y) & (steps < view.max_steps);
    }
    if MAY_RUN_OUT {
        t = select(max(span.x, coarser.x), t, loops_still_run());
    }
    return Output(vec4f(select(t, HUGE, t > span.y)), vec4f(min(closest, 10.0), f32(steps), 0.0, 0.0));
}
