// The rays that go on from mirrors and clear solids under direct light.

#import lib/common, lib/field, lib/lobes, lib/marching, lib/material, lib/medium, lib/random, lib/sample, lib/sea_floor
#import lib/sea_light, lib/segment, lib/shading, lib/shadow, lib/sky, lib/surface, lib/underwater, lib/waves

// The most faces of a clear solid that a ray meets.
const MOST_DIRECT_FACES = 10;
// Such a reflection is faint, so no ray follows it into the fractal. Otherwise chance picks between the mirror and the way in.
const IS_LIKE_GLASS = IS_CLEAR & HAS_FRESNEL;
// A solid that is wholly clear has nothing to light but its first highlights.
const IS_WHOLLY_CLEAR = IS_CLEAR & HAS_MICROFACETS;

// What a ray sees that has left the fractal for good.
fn escaped_light(origin: vec3f, direction: vec3f, travelled: f32, day: Daylight, in_water: bool) -> vec3f {
    var sun = vec3f(0.0);
    if !HAS_MICROFACETS {
        sun = sun_disc(direction) * f32(!in_water & ((direction.z > 0.0) | (scene.sky.sea_colour.w == 0.0)));
    }
    if SEES_SEA {
        return sea_light(origin, direction, travelled, in_water) + sun;
    }
    return day.sky_filter * surroundings(direction, 0.0) + sun;
}

// How far a ray goes before it meets the water's level or its floor, if it is to see them.
fn open_length(origin: vec3f, direction: vec3f, in_water: bool) -> f32 {
    if !SEES_SEA {
        return HUGE;
    }
    let closing = select(-direction.z, direction.z, in_water);
    let to_level = select(HUGE, max((water_level() - origin.z) / direction.z, 0.0), closing > 1e-9);
    return select(to_level, min(min(to_level, floor_at(origin, direction)), sea.expanse), in_water);
}

// The light along one ray of this index of refraction. One that `glances` is only the first face's faint reflection.
fn follow_lobes(start: Surface, arriving: vec3f, day: Daylight, first: bool, ior: f32, glances: bool) -> vec3f {
    let most = select(min(scene.material.bounces, 1), opaque(scene.material.bounces), (first & !COARSE) | HAS_MICROFACETS);
    let absorption = absorption_at(start);
    var s = start;
    var origin: vec3f;
    var direction = arriving;
    var in_water = day.is_water;
    var inside = false;
    var throughput = vec3f(1.0);
    var colour = vec3f(0.0);
    var bounce = 0;
    var face = 0;
    // A plain `false` would let llvmpipe drop the test at the top.
    var is_over = opaque(0) > 0;
    while !is_over {
        let n = shading_normal(s);
        let facing = select(n, faceForward(n, direction, n), IS_CLEAR);
        let r = fractal_at(s, facing, direction, in_water, bounce < most);
        if !IS_WHOLLY_CLEAR {
            if !inside & !glances {
                colour += throughput * direct_light(s, r, day, first & (face == 0));
            }
        }
        let mirrored = reflect(direction, facing);
        var crosses = false;
        var share = r.lobes.mirror;
        if IS_CLEAR {
            let bent = refract(direction, facing, select(1.0 / ior, ior, inside));
            var chance = f32(!glances);
            if IS_LIKE_GLASS {
                colour += select(throughput * r.lobes.mirror * day.sky_filter * surroundings(mirrored, 0.0), vec3f(0.0), inside | (face == 0));
            } else {
                chance = largest(r.lobes.clear) / max(largest(r.lobes.clear) + largest(r.lobes.mirror), 1e-9);
            }
            let takes_clear = select(random_pair().x < chance, !glances, IS_LIKE_GLASS);
            share = select(r.lobes.mirror / max(1.0 - chance, 1e-9), r.lobes.clear / max(chance, 1e-9), takes_clear);
            share = select(share, vec3f(1.0), inside);
            crosses = (takes_clear | inside) & (dot(bent, bent) > 0.5);
            direction = select(mirrored, bent, crosses);
        } else {
            direction = mirrored;
        }
        // What is left at the last bounce would be lost among further reflections.
        let is_last = !inside & (bounce >= most);
        throughput *= share * select(1.0, 0.5, is_last);
        bounce += i32(!inside);
        face++;
        inside = inside != crosses;

        let width = hit_threshold(s.travelled);
        let goes_on = !is_last & !glances & (largest(throughput) > 0.004) & (!IS_CLEAR | (face < MOST_DIRECT_FACES));
        origin = s.position + s.normal * width * select(2.0, -2.0, inside);
        let far = open_length(origin, direction, in_water);
        var ray = march_secondary(origin, direction, select(HUGE, 0.0, goes_on & !inside), far, s.travelled, true);
        let length = select(select(far, ray.t, ray.hit), 0.0, inside);
        let segment = Segment(origin, direction, length, in_water, s.travelled);
        let transfer = integrate_medium(segment, direct_effort(false, 2), Sight()).transfer;
        colour += throughput * transfer.light;
        throughput *= transfer.transmittance;
        if SEES_SEA {
            // `sea_light` has the water along a ray that meets nothing.
            let wet = select(0.0, length, in_water & ray.hit);
            colour += throughput * through_water(vec3f(0.0), origin, direction, wet, 1.0);
            throughput *= select(vec3f(1.0), water_transmittance(wet), wet > 0.0);
        }
        if IS_CLEAR {
            if inside & goes_on {
                ray = leave_solid(origin, direction, 0.0, 4.0 * width, width);
                let interior = through_solid(absorption, ray.t);
                colour += throughput * interior.murk;
                throughput *= interior.transmittance;
            }
        }
        is_over = !ray.hit;
        if ray.hit {
            s = surface_at(origin + direction * ray.t, direction, s.travelled + ray.t, !IS_ADDITIVE & !IS_WHOLLY_CLEAR);
            if SEES_SEA & IS_CLEAR {
                in_water = s.position.z < water_level();
            }
        }
    }
    return colour + throughput * escaped_light(origin, direction, s.travelled, day, in_water);
}

// All the light that leaves a point of the fractal back along `arriving`.
fn surface_light(s: Surface, arriving: vec3f, day: Daylight, first: bool) -> vec3f {
    var colour = vec3f(0.0);
    if !BOUNCES | IS_WHOLLY_CLEAR {
        colour = direct_light(s, fractal_at(s, shading_normal(s), arriving, day.is_water, BOUNCES), day, first & !BOUNCES);
    }
    if BOUNCES {
        // Aberration takes a ray for each channel. The one before those is the reflection in glass.
        var ray = select(0, -1, IS_LIKE_GLASS);
        loop {
            let ior = scene.material.ior + select(0.0, spectrum(max(ray, 0)) * scene.material.aberration, HAS_ABERRATION);
            let seen = follow_lobes(s, arriving, day, first, select(ior, max(ior, 1.0), HAS_ABERRATION), IS_LIKE_GLASS & (ray < 0));
            colour += select(vec3f(0.0), seen, (vec3i(ray) == vec3i(0, 1, 2)) | vec3(!HAS_ABERRATION | (ray < 0)));
            ray++;
            if !(HAS_ABERRATION | IS_LIKE_GLASS) || ray >= opaque(select(1, 3, HAS_ABERRATION)) {
                break;
            }
        }
    }
    return colour;
}
