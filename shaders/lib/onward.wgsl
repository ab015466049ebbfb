// A ray that leaves a mirror or glass under direct light: through the air, and to the real sea if it is to see that.

#import lib/common, lib/field, lib/marching, lib/material, lib/ripples, lib/sea_floor, lib/sea_surface, lib/sky
#import lib/surface, lib/traps, lib/underwater, lib/volume, lib/waves
#uniforms view, look, sea
#constants HAS_FLOOR, HAS_FOAM, HAS_GLINT, HAS_VOLUME, MIRRORS_SEE_SEA

struct Onward {
    // The light that it has gathered on the way, and the share that it carries of what is at its end.
    light: vec3f,
    carried: vec3f,
    direction: vec3f,
    // Whether it ends on the fractal.
    hit: bool,
    end: vec3f,
    travelled: f32,
}

fn is_under_water(p: vec3f) -> bool {
    if !MIRRORS_SEE_SEA {
        return false;
    }
    return p.z < sea.level;
}

// Up to three stretches: to the surface, on through it, and mirrored in it. Only the first and the last lead on to more
// reflections; the fractal at the end of the second is lit roughly.
fn onward_at_sea(origin: vec3f, direction: vec3f, travelled: f32, starts_in_water: bool, marches: bool) -> Onward {
    var ray = Onward(vec3f(0.0), vec3f(1.0), direction, false, origin, travelled);
    var mirrored = ray;
    var stretch = 0;
    #skip_if stretch > opaque(2)
    loop {
        let in_water = starts_in_water != (stretch == 1);
        let side = select(1.0, -1.0, in_water);
        var solid: Trace;
        if marches {
            solid = march_onward(ray.end, ray.direction, 0.0, HUGE, ray.travelled);
        }
        let floor_t = select(HUGE, floor_at(ray.end, ray.direction), in_water);
        let farthest = min(min(select(HUGE, solid.t, solid.hit), floor_t), sea.expanse);
        let crossing = cross_surface(ray.end, ray.direction, vec2f(select(HUGE, 0.0, stretch == 0), farthest), side, ray.travelled);
        let t = select(farthest, crossing.t, crossing.found);
        let clear = water_clearness(t);
        let veil = veil_over(Stretch(ray.end, ray.direction, t, in_water, ray.travelled), 1, 0.0);
        let murk = select(vec3f(0.0), through_water(vec3f(0.0), ray.end, ray.direction, t, 1.0), in_water);
        ray.light += ray.carried * (veil.rgb + murk);
        ray.carried *= veil.a * select(vec3f(1.0), clear, in_water);
        ray.end += ray.direction * t;
        ray.travelled += t;
        ray.hit = solid.hit & (t == solid.t) & !crossing.found;

        let sheet = sheet_at(ray.end, crossing.rest, ray.direction, min(ray.travelled, 1e6));
        let n = facing_normal(sheet, ray.direction, side);
        let ratio = select(sea.ior, 1.0 / sea.ior, in_water);
        let reflected = reflectance(saturate(-dot(n, ray.direction)), ratio);
        let bent = heading(refract(ray.direction, n, 1.0 / ratio), -side);
        var seen = select(sky(ray.direction, 0.0), vec3f(0.0), in_water | crossing.found | ray.hit);
        var clear_share = 1.0;
        if HAS_GLINT {
            seen += select(vec3f(0.0), glint(sheet, n, ray.direction, bent, 1.0), crossing.found & !in_water);
        }
        if HAS_FOAM {
            let foam = select(0.0, FOAM_COVER * sheet.foam, crossing.found);
            seen = mix(seen, foam_light(sheet, 1.0), foam);
            clear_share -= foam;
        }
        let medium = water_above(ray.end, ray.travelled);
        if HAS_FLOOR {
            if (t == floor_t) & !crossing.found {
                seen = floor_light(ray.end, ray.travelled, medium);
            }
        }
        if ray.hit & (stretch == 1) {
            let colour = palette_colour(Surface(ray.end, UP, colour_values(sample_field(ray.end)), ray.travelled));
            seen = 0.5 * colour * daylight(1.0) * select(vec3f(1.0), medium.sky_filter, in_water);
        }
        ray.light += ray.carried * seen;
        let is_over = !crossing.found & (stretch != 1);
        if crossing.found {
            mirrored = ray;
            mirrored.direction = heading(reflect(ray.direction, n), side);
            mirrored.carried *= clear_share * reflected;
            ray.direction = select(mirrored.direction, bent, reflected < 1.0);
            ray.carried *= clear_share * (1.0 - reflected);
        } else if stretch == 1 {
            mirrored.light = ray.light;
            ray = mirrored;
        }
        stretch++;
        if is_over | (stretch > 2) {
            break;
        }
    }
    ray.carried *= f32(ray.hit);
    return ray;
}

// If it meets nothing and still carries light, that is the light of the `surroundings`.
fn onward(origin: vec3f, direction: vec3f, travelled: f32, in_water: bool, marches: bool) -> Onward {
    if MIRRORS_SEE_SEA {
        return onward_at_sea(origin, direction, travelled, in_water, marches);
    }
    let solid = march_onward(origin, direction, 0.0, HUGE, travelled);
    var veil = vec4f(0.0, 0.0, 0.0, 1.0);
    if HAS_VOLUME {
        veil = veil_over(Stretch(origin, direction, select(HUGE, solid.t, solid.hit), in_water, travelled), 2, 0.0);
    }
    return Onward(veil.rgb, veil.aaa, direction, solid.hit, origin + direction * solid.t, travelled + solid.t);
}

// What is seen from a point of the fractal, if the rest of the fractal is left out.
fn beyond(s: Surface, direction: vec3f, in_water: bool) -> vec3f {
    if MIRRORS_SEE_SEA {
        return onward_at_sea(s.position, direction, s.travelled, in_water, false).light;
    }
    return surroundings(direction, 0.0);
}
