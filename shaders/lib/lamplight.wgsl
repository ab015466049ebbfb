// The lamps' direct light on a surface.
//
// Each lamp gets a shadow ray with a chance that follows what it would add, so the ones that matter always do, and the
// cost hardly grows with their number.

#import lib/common, lib/field, lib/lights, lib/random, lib/receiver, lib/reflectance
#uniforms look, sea
#constants COARSE, EYE_INSIDE, HAS_SEA

// The glint of a light on the water.
fn glint_of(r: Receiver, arriving: Incident) -> f32 {
    if !HAS_SEA {
        return 0.0;
    }
    let halfway = normalize(arriving.direction + r.view + 1e-6 * r.normal);
    let highlight = ggx_highlight(r.normal, r.view, arriving.direction, max(r.finish.y, 1e-3));
    return r.finish.x * fresnel(saturate(dot(halfway, r.view)), sea.ior) * highlight * f32(!arriving.is_bent);
}

fn unshadowed(r: Receiver, arriving: Incident) -> vec3f {
    var share = r.albedo * saturate(dot(r.normal, arriving.direction));
    if r.kind == FRACTAL {
        // A ball's highlight is as a point's on a rougher surface.
        let finish = vec2f(r.finish.x, min(sqrt(square(r.finish.y) + 0.3 * arriving.spread), 1.0));
        share = reflect_lamp(r.normal, r.view, arriving.direction, r.albedo, finish);
    } else if r.kind == WATER {
        share += glint_of(r, arriving) * (1.0 - share_as_body(arriving.spread, r.finish.y));
    }
    return arriving.light * share;
}

// A point that is not the `first` that the eye sees takes fewer and rougher rays.
fn lamplight(r: Receiver, first: bool) -> vec3f {
    let count = opaque(look.lights);
    var all_of_it = vec3f(0.0);
    var index = FIRST_LAMP;
    loop {
        all_of_it += unshadowed(r, incident(emitter(index), r.position, r.in_water, false));
        index++;
        if index >= count {
            break;
        }
    }
    let rays = select((look.lamp_rays + 1) / 2, look.lamp_rays, first & !COARSE);
    // With rays enough for all, every lamp that adds anything has one. Choosing among more costs as much as a ray does.
    let per_light = select(f32(max(rays - 1, min(rays, 2))), 1e4, count - FIRST_LAMP <= rays) / max(luminance(all_of_it), 1e-20);
    let u = random_pair();
    let width = hit_threshold(r.travelled);
    var due = u.x;
    var sum = vec3f(0.0);
    var tested = vec3f(0.0);
    index = FIRST_LAMP;
    loop {
        // Each pixel goes on to its own next lamp, so that neighbours march their rays together.
        var light = vec3f(0.0);
        var is_due = false;
        #skip_if index >= count
        loop {
            light = unshadowed(r, incident(emitter(index), r.position, r.in_water, false));
            let chance = min(luminance(light) * per_light, 1.0);
            light /= max(chance, 1e-20);
            due += chance;
            is_due = due >= 1.0;
            index++;
            if is_due | (index >= count) {
                break;
            }
        }
        if !is_due {
            break;
        }
        due -= 1.0;
        let e = emitter(index - 1);
        let arriving = incident(e, r.position, r.in_water, false);
        var share = filtered(e, arriving, r.position, r.in_water, r.travelled, u.y);
        if !EYE_INSIDE {
            share *= penumbra(e, arriving, r.position, width, select(16, 40, first & !COARSE));
        }
        sum += light * share;
        tested += light;
        if index >= count {
            break;
        }
    }
    // The lamps that had no ray are taken to be as shaded as those that had, so that open light has no noise.
    return max(sum + (all_of_it - tested) * (luminance(sum) / max(luminance(tested), 1e-20)), vec3f(0.0));
}
