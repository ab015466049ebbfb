// The sun's soft shadow.

#import lib/air, lib/common, lib/field, lib/orbit_cloud, lib/sample, lib/stride

// How the sun and the sky arrive at a point, through air or through water.
struct Daylight {
    // Toward the sun, as far as `bend`; beyond that the ray is in air.
    sun: vec3f,
    bend: f32,
    sun_filter: vec3f,
    sky_filter: vec3f,
    // Light that the water itself sends from every side.
    scattered: vec3f,
    is_water: bool,
}

fn in_air(p: vec3f) -> Daylight {
    return Daylight(scene.lights.key_direction, 0.0, vec3f(sun_through_air(p)), vec3f(1.0), vec3f(0.0), false);
}

// The share of direct light that is left in the shadow of glass, on anything but the glass itself.
fn clear_shadow() -> vec3f {
    if !HAS_CLEAR_SHADOW {
        return vec3f(0.0);
    }
    return scene.material.shadow;
}

// Shadows that fade are cast by the shell at which rays stop, and have no easing at their edges.
fn shadow_room(distance: f32, width: f32) -> f32 {
    return select(distance, max(distance - 0.8 * width, 0.0), SHADOWS_FADE);
}

fn eased(light: f32) -> f32 {
    return select(smoothstep(0.03, 1.0, light), saturate(light), SHADOWS_FADE);
}

// The share of light that a shadow leaves, once it has faded by a share.
fn faded(light: f32, fading: f32) -> f32 {
    return select(light + fading, mix(light, 1.0, fading), SHADOWS_FADE);
}

// What is near the end of the reach casts a fainter shadow, so that the end does not show.
fn fading_at(share_of_reach: f32) -> f32 {
    return select(square(square(share_of_reach)), share_of_reach, SHADOWS_FADE);
}

// The least `k·d/t` on the way to the sun (Quílez): 0 in shadow, 1 in the open.
fn sunlight(origin: vec3f, day: Daylight, width: f32, max_steps: i32) -> f32 {
    if !HAS_SHADOWS {
        return 1.0;
    }
    let toward = scene.lights.key_direction;
    let sharpness = scene.lights.shadow_sharpness / SLOPE;
    let penumbra = 1.0 / scene.lights.shadow_sharpness;
    let span = bound_span(origin + day.sun * day.bend, toward, 4.0 * width + penumbra * day.bend, penumbra);
    let reach = select(scene.lights.shadow_reach, min(width / view.threshold * scene.lights.picture_height, scene.lights.shadow_reach), SHADOWS_FADE);
    let far = min(reach, day.bend + select(0.0, span.y, span.x < span.y));
    // Each sample of a picture starts a little farther on, which averages the steps' bands away.
    var t = max(width * (2.0 + 2.0 * dither), select(span.x, 0.0, day.bend > 0.0));
    let per_reach = 1.0 / reach;
    var light = 1.0;
    var clear = 1.0;
    var steps = 0;
    // The least stride grows so that the step limit still reaches across the scene.
    let growth = 4.0 / f32(max_steps);
    let stride = (0.85 + 0.3 * dither) * caution() * mix(1.0, view.stride, select(0.7, 1.3, COARSE));
    // The estimate before this one, where it was taken, the step to it, and how fast the estimates fell on that step.
    var last = 1e10;
    var last_t = 0.0;
    var last_step = 0.0;
    var fall = 0.0;
    var goes_on = t < far;
    while goes_on {
        let q = origin + day.sun * min(t, day.bend) + toward * max(t - day.bend, 0.0);
        let o = sample_field(q);
        let d = max(seamless(q, o.distance), 0.0);
        let fading = fading_at(t * per_reach);
        if COARSE | SHADOWS_FADE {
            light = min(light, faded(sharpness * shadow_room(d, width) / t, fading));
        } else {
            // The least stride may jump a thin wall. How near an estimate then falls to it is chance, which would draw
            // rings. So the estimate at the bottom of a dip gives way to what it would be on average, for the V that
            // it and its neighbours lie on.
            let step = t - last_t;
            let rise = (d - last) / step;
            let on_average = last + select(last_step, step, fall > rise) * (0.5 * min(fall, rise) - 0.25 * max(fall, rise));
            let before = select(last, max(on_average, 0.0), min(fall, rise) > 0.0);
            let passing = sharpness * before / max(last_t, 1e-10) + fading_at(last_t * per_reach);
            light = min(light, select(passing, fading, d == 0.0));
            fall = select(-rise, 0.0, steps == 0);
            last = d;
            last_t = t;
            last_step = step;
        }
        let onward = max(d * stride, width + growth * t);
        if HAS_ORBIT_CLOUD {
            clear *= cloud_transmittance(o, (1.0 - fading) * onward);
        }
        t += onward;
        steps++;
        goes_on = (light * clear >= 0.03) & !(SHADOWS_FADE & (light <= fading)) & (t < far) & (steps < max_steps);
    }
    light = min(light, sharpness * last / max(last_t, 1e-10) + fading_at(last_t * per_reach));
    return eased(light) * clear;
}
