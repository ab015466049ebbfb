// Next-event estimation: the light that reaches a path's surface straight from the lights.

#import lib/common, lib/lamplight, lib/lights, lib/marching, lib/random, lib/receiver, lib/scattering, lib/visibility

// With water, each light has a second route: mirrored in the surface.
const ROUTE_BITS = u32(HAS_SEA);

struct Gathered {
    light: vec3f,
    // The part of it that hardly depends on chance: that of a small sun, and of small lamps which are all but sure of a ray.
    steady: vec3f,
}

fn is_mirrored(route: i32) -> bool {
    return HAS_SEA & ((route & 1) == 1);
}

// What clear water returns of a light as a glint. A path finds the rest of a ball by itself.
fn glint_share(r: Receiver, index: i32, arriving: Incident) -> f32 {
    return glint_of(r, arriving) * select(1.0 - share_as_body(arriving.spread, r.lobes.roughness), f32(index == SUN), index < FIRST_LAMP);
}

// Roughly what a route adds.
fn worth_at(r: Receiver, route: i32, sky_share: f32) -> f32 {
    let index = route >> ROUTE_BITS;
    let e = emitter(index);
    let arriving = incident(e, r.position, r.in_water, is_mirrored(route));
    var worth = luminance(arriving.light) * saturate(dot(r.normal, arriving.direction) + 1.5 * arriving.spread);
    worth = select(worth, luminance(e.power) * sky_share * f32(!is_mirrored(route)), index == IMAGE_SKY);
    if HAS_SEA {
        worth = select(worth, luminance(arriving.light) * glint_share(r, index, arriving), r.kind == WATER);
    }
    return worth;
}

// Each route gets a shadow ray with a chance that follows its worth, about `rays` in all. The sun is sure of one if
// `wants_sun`.
fn gather_light(r: Receiver, cone: Cone, rays: f32, wants_sun: bool, sky_share: f32) -> Gathered {
    let first = opaque(scene.lights.first_light) << ROUTE_BITS;
    let count = opaque(scene.lights.count) << ROUTE_BITS;
    var total = 0.0;
    for (var route = first; route < count; route++) {
        total += worth_at(r, route, sky_share);
    }
    let per_worth = rays / max(total, 1e-30);
    let u = random_pair();
    let on_light = random_pair();
    var gathered = Gathered(vec3f(0.0), vec3f(0.0));
    var due = u.x;
    // The chances that are still to come, which saves looking at the last routes for nothing.
    var left = total;
    var route = first;
    while (route < count) & ((due + left * per_worth >= 0.999) | (wants_sun & (route <= SUN << ROUTE_BITS))) {
        var chance = 0.0;
        var is_due = false;
        while !is_due & (route < count) {
            let worth = worth_at(r, route, sky_share);
            chance = select(min(worth * per_worth, 1.0), f32(worth > 0.0), wants_sun & (route == SUN << ROUTE_BITS));
            left -= worth;
            due += chance;
            is_due = due >= 1.0;
            route++;
        }
        if !is_due {
            break;
        }
        due -= 1.0;
        let index = (route - 1) >> ROUTE_BITS;
        let mirrored = is_mirrored(route - 1);
        let e = point_of_emitter(index, mirror_image(r.position, mirrored), on_light);
        let arriving = incident(e, r.position, r.in_water, mirrored);
        var share = scattered(r, arriving.direction, e.density < HUGE);
        if HAS_SEA {
            if r.kind == WATER {
                share = vec4f(vec3f(glint_share(r, index, incident(emitter(index), r.position, r.in_water, false))), 0.0);
            }
        }
        let unblocked = transmittance_to(e, arriving, r.position, cone, PATH_STEPS);
        var light = arriving.light * share.rgb * (mis_weight(e, arriving, unblocked, share.a) / chance);
        light *= select(1.0, sky_share, index == IMAGE_SKY);
        light *= filtered(e, arriving, r.position, r.in_water, r.travelled, u.y);
        light = select(vec3f(0.0), light * unblocked, largest(unblocked) > 0.0);
        gathered.light += light;
        let size = emitter(index).radius / max(arriving.bend + arriving.rest, 1e-12);
        let of_lamp = smoothstep(0.9, 1.0, chance) * (1.0 - smoothstep(0.1, 0.25, size));
        // The denoiser would take caustics for noise.
        let of_sun = f32(index == SUN) * max(1.0 - smoothstep(0.05, 0.1, emitter(index).radius), f32(arriving.has_crossed));
        gathered.steady += light * select(of_lamp, of_sun, e.is_distant) * f32(!mirrored);
    }
    return gathered;
}
