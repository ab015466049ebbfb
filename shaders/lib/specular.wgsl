// Mirrors and glass under direct light, whose rays go on.

#import lib/classic, lib/common, lib/field, lib/marching, lib/material, lib/onward, lib/sample, lib/shading, lib/shadow, lib/sky
#import lib/surface
#uniforms look
#constants HAS_ABERRATION, MIRRORS_SEE_SEA, MODEL

// One colour channel's path through glass. At each face it is refracted, or else wholly reflected.
fn through_glass(start: Surface, normal: vec3f, arriving: vec3f, ior: f32, tint: vec3f, medium: Medium) -> vec3f {
    var s = start;
    var n = normal;
    var direction = arriving;
    var inside = false;
    var in_water = medium.is_water;
    var carried = vec3f(1.0);
    var colour = vec3f(0.0);
    for (var face = 0; face < 10; face++) {
        let facing = faceForward(n, direction, n);
        let ratio = select(ior, 1.0 / ior, inside);
        let reflected = fresnel(saturate(-dot(direction, facing)), ratio);
        let mirrored = reflect(direction, facing);
        if !inside {
            colour += carried * reflected * beyond(s, mirrored, in_water);
            carried *= 1.0 - reflected;
        }
        let crosses = reflected < 1.0;
        direction = select(mirrored, refract(direction, facing, 1.0 / ratio), crosses);
        inside = inside != crosses;
        let width = hit_threshold(s.travelled);
        let origin = s.position + s.normal * width * select(2.0, -2.0, inside);
        var ray: Onward;
        if inside {
            let through = leave_solid(origin, direction, 0.0, 4.0 * width, width);
            let clear = pow(tint, vec3f(through.t * look.glass_density));
            ray = Onward(vec3f(0.0), clear, direction, through.hit, origin + direction * through.t, s.travelled + through.t);
        } else {
            ray = onward(origin, direction, s.travelled, in_water, true);
        }
        colour += carried * ray.light;
        carried *= ray.carried;
        direction = ray.direction;
        if !ray.hit {
            break;
        }
        s = surface_at(ray.end, direction, ray.travelled);
        in_water = is_under_water(ray.end);
        n = s.normal;
    }
    return colour + carried * surroundings(direction, 0.0);
}

// How much of the surroundings shows. Rays that see the real sea have been dimmed by it already.
fn dimming(medium: Medium) -> vec3f {
    return select(medium.sky_filter, vec3f(1.0), MIRRORS_SEE_SEA);
}

fn glass_light(s: Surface, direction: vec3f, medium: Medium) -> vec3f {
    let n = shading_normal(s);
    let tint = glass_tint(s);
    var colour = vec3f(0.0);
    for (var ray = 0; ray < select(1, 3, HAS_ABERRATION); ray++) {
        let channel = select(1, ray, HAS_ABERRATION);
        let ior = max(look.glass_ior + spectrum(channel) * look.glass_aberration, 1.0);
        let seen = through_glass(s, n, direction, ior, tint, medium);
        colour = select(colour, seen, (vec3i(ray) == vec3i(0, 1, 2)) | vec3(!HAS_ABERRATION));
    }
    return colour * dimming(medium) + direct_light(s, n, vec3f(0.0), direction, medium, false);
}

// All the light that leaves a point of the fractal back along `arriving`.
fn surface_light(start: Surface, arriving: vec3f, medium: Medium, first: bool) -> vec3f {
    if MODEL == MODEL_CLASSIC {
        return classic_light(start, arriving, first) * medium.sky_filter;
    }
    if MODEL == MODEL_GLASS {
        return glass_light(start, arriving, medium);
    }
    if MODEL != MODEL_MIRROR {
        return direct_light(start, shading_normal(start), palette_colour(start), arriving, medium, first);
    }
    var s = start;
    var direction = arriving;
    var carried = vec3f(1.0);
    var colour = vec3f(0.0);
    let bounces = opaque(look.bounces);
    for (var bounce = 0; bounce <= bounces; bounce++) {
        let n = shading_normal(s);
        let base = palette_colour(s);
        colour += carried * direct_light(s, n, base, direction, medium, first & (bounce == 0));
        carried *= look.metallic * mix(base, vec3f(1.0), fifth(1.0 - saturate(-dot(n, direction))));
        direction = reflect(direction, n);
        if bounce == bounces {
            // What is left would be lost among further reflections.
            carried *= 0.5;
            break;
        }
        let origin = s.position + 2.0 * hit_threshold(s.travelled) * s.normal;
        let ray = onward(origin, direction, s.travelled, medium.is_water, true);
        colour += carried * ray.light;
        carried *= ray.carried;
        direction = ray.direction;
        if !ray.hit {
            break;
        }
        s = surface_at(ray.end, direction, ray.travelled);
    }
    return colour + carried * medium.sky_filter * surroundings(direction, 0.0);
}
