// The lamps' direct light on a surface.
//
// Each lamp gets a shadow ray with a chance that follows what it would add, so the ones that matter always do, and the
// cost hardly grows with their number.

#import lib/common, lib/lights, lib/lobes, lib/microfacets, lib/random, lib/receiver, lib/shadow, lib/visibility

// The glint of a light on the water.
fn glint_of(r: Receiver, arriving: Incident) -> f32 {
    if !HAS_SEA {
        return 0.0;
    }
    let halfway = normalize(arriving.direction + r.view + 1e-6 * r.normal);
    let highlight = ggx_highlight(r.normal, r.view, arriving.direction, max(r.lobes.roughness, 1e-3));
    return r.lobes.gain.x * fresnel(saturate(dot(halfway, r.view)), sea.ior) * highlight * f32(!arriving.is_bent);
}

fn unshadowed(r: Receiver, arriving: Incident) -> vec3f {
    var share = r.lobes.matte * saturate(dot(r.normal, arriving.direction));
    if r.kind == FRACTAL {
        share = reflected(r, arriving.direction, arriving.spread, true);
    } else if r.kind == WATER {
        share += glint_of(r, arriving) * (1.0 - share_as_body(arriving.spread, r.lobes.roughness));
    }
    return arriving.light * share;
}

// Where the fill and the back light cast shadows, they count as lamps.
const FIRST_SHADED = select(FIRST_LAMP, FILL, SHADES_FILL);

fn next_lamp(index: i32) -> i32 {
    return select(index + 1, FIRST_LAMP, SHADES_FILL & (index == BACK));
}

// A point that is not the `first` that the eye sees takes fewer and rougher rays.
fn lamplight(r: Receiver, first: bool) -> vec3f {
    let count = opaque(scene.lights.count);
    var all_of_it = vec3f(0.0);
    for (var index = FIRST_SHADED; index < count; index = next_lamp(index)) {
        all_of_it += unshadowed(r, incident(emitter(index), r.position, r.in_water, false));
    }
    let rays = select((scene.lights.lamp_rays + 1) / 2, scene.lights.lamp_rays, first & !COARSE);
    // With rays enough for all, every lamp that adds anything has one. Choosing among more costs as much as a ray does.
    let per_light = select(f32(max(rays - 1, min(rays, 2))), 1e4, count - select(FIRST_LAMP, 2, SHADES_FILL) <= rays) / max(luminance(all_of_it), 1e-20);
    let u = random_pair();
    var due = u.x;
    var sum = vec3f(0.0);
    var tested = vec3f(0.0);
    var index = FIRST_SHADED;
    while index < count {
        // Each pixel goes on to its own next lamp, so that neighbours march their rays together.
        var light = vec3f(0.0);
        var is_due = false;
        var chosen = index;
        while !is_due & (index < count) {
            light = unshadowed(r, incident(emitter(index), r.position, r.in_water, false));
            let chance = min(luminance(light) * per_light, 1.0);
            light /= max(chance, 1e-20);
            due += chance;
            is_due = due >= 1.0;
            chosen = index;
            index = next_lamp(index);
        }
        if !is_due {
            break;
        }
        due -= 1.0;
        let e = emitter(chosen);
        let arriving = incident(e, r.position, r.in_water, false);
        var share = vec3f(filtered(e, arriving, r.position, r.in_water, r.travelled, u.y));
        if !EYE_INSIDE {
            let lit = penumbra(e, arriving, r.position, r.travelled, select(16, 40, first & !COARSE));
            share *= lit + (1.0 - lit) * clear_shadow() * f32(r.kind != FRACTAL);
        }
        sum += light * share;
        tested += light;
    }
    // The lamps that had no ray are taken to be as shaded as those that had, so that open light has no noise.
    return max(sum + (all_of_it - tested) * (luminance(sum) / max(luminance(tested), 1e-20)), vec3f(0.0));
}
