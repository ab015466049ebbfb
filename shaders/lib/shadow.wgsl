// The sun's soft shadow, and occlusion.

#import lib/common, lib/field, lib/sample, lib/surface
#uniforms view, look
#constants COARSE, HAS_SHADOWS, OCCLUSION, SLOPE

// What light passes through on its way to a point.
struct Medium {
    // Toward the sun, as far as `bend`; beyond that the ray is in air.
    sun: vec3f,
    bend: f32,
    sun_filter: vec3f,
    sky_filter: vec3f,
    // Light that the medium itself sends from every side.
    scattered: vec3f,
    is_water: bool,
}

fn air() -> Medium {
    return Medium(look.key_direction, 0.0, vec3f(1.0), vec3f(1.0), vec3f(0.0), false);
}

// The least `k·d/t` on the way to the sun (Quílez): 0 in shadow, 1 in the open.
fn sunlight(origin: vec3f, medium: Medium, width: f32, max_steps: i32) -> f32 {
    if !HAS_SHADOWS {
        return 1.0;
    }
    let toward = look.key_direction;
    let sharpness = look.shadow_sharpness / SLOPE;
    let penumbra = 1.0 / look.shadow_sharpness;
    let span = bound_span(origin + medium.sun * medium.bend, toward, 4.0 * width + penumbra * medium.bend, penumbra);
    let far = min(look.shadow_reach, medium.bend + select(0.0, span.y, span.x < span.y));
    // Each sample of a picture starts a little farther on, which averages the steps' bands away.
    var t = max(width * (2.0 + 2.0 * dither), select(span.x, 0.0, medium.bend > 0.0));
    let per_reach = 1.0 / look.shadow_reach;
    var light = 1.0;
    var steps = 0;
    // The least stride grows so that the step limit still reaches across the scene.
    let growth = 4.0 / f32(max_steps);
    let stride = (0.85 + 0.3 * dither) * mix(1.0, view.stride, select(0.7, 1.3, COARSE));
    // The estimate before this one, where it was taken, the step to it, and how fast the estimates fell on that step.
    var last = 1e10;
    var last_t = 0.0;
    var last_step = 0.0;
    var fall = 0.0;
    #skip_if t >= far
    loop {
        let d = max(clearance(origin + medium.sun * min(t, medium.bend) + toward * max(t - medium.bend, 0.0)), 0.0);
        // What is near the end of the reach casts a fainter shadow, so that the end does not show.
        let fading = square(square(t * per_reach));
        if COARSE {
            light = min(light, sharpness * d / t + fading);
        } else {
            // The least stride may jump a thin wall. How near an estimate then falls to it is chance, which would draw
            // rings. So the estimate at the bottom of a dip gives way to what it would be on average, for the V that
            // it and its neighbours lie on.
            let step = t - last_t;
            let rise = (d - last) / step;
            let on_average = last + select(last_step, step, fall > rise) * (0.5 * min(fall, rise) - 0.25 * max(fall, rise));
            let before = select(last, max(on_average, 0.0), min(fall, rise) > 0.0);
            let passing = sharpness * before / max(last_t, 1e-10) + square(square(last_t * per_reach));
            light = min(light, select(passing, fading, d == 0.0));
            fall = select(-rise, 0.0, steps == 0);
            last = d;
            last_t = t;
            last_step = step;
        }
        t += max(d * stride, width + growth * t);
        steps++;
        if (light < 0.03) | (t >= far) | (steps >= max_steps) {
            break;
        }
    }
    light = min(light, sharpness * last / max(last_t, 1e-10) + square(square(last_t * per_reach)));
    return smoothstep(0.03, 1.0, light);
}

// How open the surface is. Each tap is twice as far out as the last and weighs half as much.
fn openness(s: Surface, taps: i32) -> f32 {
    if OCCLUSION == OCCLUSION_OFF {
        return 1.0;
    }
    var h = look.occlusion_radius * s.travelled * select(1.0, 0.35, taps == 1);
    let shrink = select(0.25, 0.5, taps == 5);
    var closed = 0.0;
    var tap = 0;
    loop {
        closed += saturate(1.0 - clearance(s.position + s.normal * h) / (SLOPE * h));
        h *= shrink;
        tap++;
        if tap >= taps {
            break;
        }
    }
    return square(saturate(1.0 - look.occlusion_strength * closed / f32(taps)));
}
