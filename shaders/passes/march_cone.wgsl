// The cone prepass: one cone per block of pixels finds the stretch that is empty for all of them.
// Writes (that distance, closest approach, estimates taken, the end of the span).

#import lib/common, lib/field, lib/marching, lib/pixel, lib/primary
#uniforms view
#constants BLOCK, CONE_STOP, KEEP_CLOSEST, PANORAMA

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    load_field(position);
    let centre = position.xy * BLOCK;
    let direction = ray_through(centre);
    // Pixels toward the edge of the picture subtend less than those in the middle.
    let spread = 0.7071068 * (BLOCK - 1.0) * view.pixel * select(dot(direction, view.forward), 1.0, PANORAMA);
    let flare = spread + view.threshold;
    // Shorter steps find the closest approach more exactly, or glow would show ripples.
    let factor = view.step_factor * select(1.0, 0.4 + 0.2 * view.dither, KEEP_CLOSEST);
    let span = primary_span(direction, spread);
    let cones = from_cones(centre);
    var t = max(span.x, cones.x);
    var closest = cones.y;
    var before = t;
    var steps = 0;
    loop {
        if t > span.y {
            break;
        }
        let o = sample_field(direction * t);
        let room = (stride_length(o.distance - view.threshold * t) - spread * t) / (1.0 + flare);
        if KEEP_CLOSEST {
            closest = min(closest, seamless(direction * t, o.distance) / max(t, 1e-20));
        }
        // An estimate that overshot into the solid would leave a square hole, so that step is taken back.
        let reached = select(t, before, o.distance < 0.0);
        before = reached;
        t = reached + max(room, 0.0) * factor;
        steps++;
        if (room < CONE_STOP * flare * t) | (t > span.y) | (steps >= view.max_steps) {
            break;
        }
    }
    return vec4f(select(t, HUGE, t > span.y), min(closest, 10.0), f32(steps), span.y);
}
