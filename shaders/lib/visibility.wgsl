// How much of a light the fractal lets through to a point.

#import lib/common, lib/field, lib/lights, lib/lobes, lib/marching, lib/material, lib/orbit_cloud, lib/sample, lib/shadow
#import lib/stride, lib/surface

// A shadow ray crosses at most this many thicknesses of a clear solid. The rest are taken to halve its light.
const MOST_CROSSINGS = 3;

// Light is taken to go straight through a clear solid, which a ray meets at `p`. Gives the share that does, and how thick
// the solid is. A path never finds that light by itself, so none is counted twice.
fn cross_solid(p: vec3f, direction: vec3f, width: f32) -> vec4f {
    let s = surface_at(p, direction, width / view.threshold, false);
    let cosine = abs(dot(s.normal, direction));
    let thickness = leave_solid(p, direction, 2.0 * width, max(4.0 * width, 0.01), 1.5 * width).t + width;
    let faces = lobes_at(s, cosine, true).clear * (1.0 - fresnel(cosine, scene.material.ior));
    return vec4f(min(faces, vec3f(0.999)) * through_solid(absorption_at(s), thickness).transmittance, thickness);
}

// By one ray, which bends where the light does.
fn transmittance_to(e: Emitter, arriving: Incident, p: vec3f, cone: Cone, max_steps: i32) -> vec3f {
    var share = vec3f(1.0);
    var gone = 0.0;
    var crossings = 0;
    var is_over = e.reach <= 0.0;
    while !is_over {
        let is_before_bend = HAS_SEA & (gone < arriving.bend);
        let origin = p + arriving.direction * min(gone, arriving.bend) + arriving.onward * max(gone - arriving.bend, 0.0);
        let direction = select(arriving.onward, arriving.direction, is_before_bend);
        let length = min(arriving.bend + select(arriving.rest, 0.0, is_before_bend), e.reach) - gone;
        // The threshold at the end must not reach a wall that the lamp is next to.
        let end = length - select(2.0 * cone.threshold * (cone.travelled + gone + length), 0.0, is_before_bend);
        let ray = march_cone(origin, direction, vec2f(0.0, end), Cone(cone.threshold, cone.travelled + gone), max_steps, true);
        is_over = ray.hit | !is_before_bend;
        var passed = f32(!ray.hit) + f32(ray.hit) * clear_shadow();
        var next = arriving.bend;
        if TRACED & IS_CLEAR {
            // Paths find an image sky through glass by themselves.
            if ray.hit & !(e.is_distant & (e.density < HUGE)) {
                let crossed = cross_solid(origin + direction * ray.t, direction, cone.threshold * (cone.travelled + gone + ray.t));
                crossings++;
                passed = crossed.rgb * select(1.0, 0.5, crossings >= MOST_CROSSINGS);
                next = gone + ray.t + crossed.a;
                is_over = (crossings >= MOST_CROSSINGS) | (largest(passed * share) < 0.01);
            }
        }
        share *= passed;
        gone = next;
        is_over |= !(HAS_SEA | (TRACED & IS_CLEAR));
    }
    return share;
}

// The share of an opaque fractal's shadow that is lit, with no noise: the least clearance on the way, over the width of the
// cone to the light. Even a point has a little, so that its shadows are soft.
fn penumbra(e: Emitter, arriving: Incident, p: vec3f, travelled: f32, max_steps: i32) -> f32 {
    let width = hit_threshold(travelled);
    let whole = arriving.bend + arriving.rest;
    let fade_length = select(whole, travelled * scene.lights.picture_height, e.is_distant);
    let flare = 1.2 * arriving.spread + 0.02;
    let bound = bound_span(p + arriving.direction * arriving.bend, arriving.onward, 4.0 * width + flare * arriving.bend, flare);
    let far = min(min(select(whole, fade_length, SHADOWS_FADE) - 2.0 * width, e.reach), arriving.bend + select(0.0, min(bound.y, view.span.y), bound.x < bound.y));
    var t = max(width * (2.0 + 2.0 * dither), select(bound.x, 0.0, arriving.bend > 0.0));
    let per_step = 1.0 / f32(max_steps);
    let stride = (0.9 + 0.15 * dither) * view.stride * min(view.step_factor, 1.0) * caution();
    var light = 1.0;
    var clear = 1.0;
    var last = 0.0;
    // How much longer than it was sure of the last step was.
    var leap = 0.0;
    var steps = 0;
    var goes_on = t < far;
    while goes_on {
        let q = p + arriving.direction * min(t, arriving.bend) + arriving.onward * max(t - arriving.bend, 0.0);
        let o = sample_field(q);
        let d = seamless(q, o.distance);
        let fading = select(0.0, t / fade_length, SHADOWS_FADE);
        // The cone closes again before the lamp, or the wall behind a lamp would shade all that it lights.
        light = min(light, faded(shadow_room(d, width) / (SLOPE * flare * min(t, 3.0 * (whole - t))), fading));
        // The least step grows as the steps run out. A ray that is closing on a wall takes none, lest it jump a thin one.
        let growth = select(0.0, 0.3 * flare + 0.5 * square(f32(steps) * per_step), d > 0.7 * last);
        let sure = max(d * stride, width + growth * min(t, 2.0 * (whole - t)));
        // A ray that is leaving a surface over-relaxes its step, and takes that back if the two spheres leave a gap.
        let has_gap = max(d * stride, 0.0) < leap;
        let next = select(0.0, max(1.8 * d * stride - sure, 0.0), (d > last) & !has_gap & (t + 2.0 * sure < far));
        t += select(sure + next, -leap, has_gap);
        if HAS_ORBIT_CLOUD {
            clear *= cloud_transmittance(o, (1.0 - fading) * select(sure + next, 0.0, has_gap));
        }
        leap = next;
        last = d;
        steps++;
        goes_on = (light * clear >= 0.03) & !(SHADOWS_FADE & (light <= fading)) & (t < far) & (steps < max_steps);
    }
    return eased(light) * clear;
}
