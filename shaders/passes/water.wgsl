// The water: where the pixel's ray meets it, and the reflected and refracted rays from there.
// Seen from either side, one of the two is in air and the other is in water. `lib/targets.wgsl` says what it writes.

#import lib/bounces, lib/clouds, lib/common, lib/field, lib/glow, lib/hit, lib/lamplight, lib/marching, lib/material, lib/medium
#import lib/pairs, lib/pixel, lib/random, lib/ripples, lib/sample, lib/sea_floor, lib/sea_surface, lib/segment, lib/shading
#import lib/shadow, lib/sky, lib/surface, lib/traps, lib/underwater, lib/waves, output

var pair_hits: texture_2d<f32>;

struct Seen {
    colour: vec3f,
    // The distance to the fractal.
    path: f32,
}

// The light from a point of the fractal that a ray from the water has hit.
fn hit_light(p: vec3f, direction: vec3f, travelled: f32, day: Daylight, first: bool) -> vec3f {
    // Under water these rays are the whole picture, and a picture by lamplight is little but lamplight.
    if !COARSE | HAS_LAMPS | GLOWS | first {
        return surface_light(surface_at(p, direction, travelled, true), direction, day, first);
    }
    // One estimate a little way toward the sun stands in for the normal, the shadow and the occlusion.
    let h = 12.0 * hit_threshold(travelled);
    let o = sample_field(p + (day.sun - 0.25 * direction) * h);
    let open = saturate(o.distance / (SLOPE * h));
    let soft = (0.15 + 0.3 * open) * (scene.lights.ambient * sky_light(-direction) + 0.6 * scene.lights.fill_colour) * day.sky_filter;
    let light = 0.8 * smoothstep(0.15, 0.95, open) * scene.lights.key_colour * day.sun_filter + soft + 0.5 * day.scattered;
    return palette_colour(Surface(p, -direction, colour_values(o), travelled)) * light;
}

// One of the two rays that leave the surface.
struct Leg {
    is_taken: bool,
    direction: vec3f,
    // How much of it is known to be empty.
    near: f32,
}

// Coarse rays take the threshold of a longer path, and so end sooner.
fn follow(leg: Leg, origin: vec3f, far: f32, travelled: f32, is_bounded: bool) -> Trace {
    let near = select(HUGE, leg.near, leg.is_taken);
    return march_secondary(origin, leg.direction, near, far, travelled * select(1.0, 1.6, COARSE), is_bounded);
}

// What a ray in air and a ray in water see from `origin`. The surface blurs the first by `blur`, and has widened the
// second by `smear`. `sun` is the share of sunlight along that one, and `glint` is the width of the lamps' glints.
fn look_both_ways(origin: vec3f, dry: Leg, wet: Leg, travelled: f32, blur: f32, smear: f32, sun: f32, glint: f32) -> array<Seen, 2> {
    var dry_ray: Trace;
    if DIVING | (REFLECTION == REFLECTION_MARCHED) {
        dry_ray = follow(dry, origin, HUGE, travelled, !REFLECTS_GLOW);
    }
    let floor_t = floor_at(origin, wet.direction);
    let wet_ray = follow(wet, origin, floor_t, travelled, true);
    let path = min(select(floor_t, wet_ray.t, wet_ray.hit), sea.expanse);
    let end = origin + wet.direction * path;
    let under = water_above(end, travelled + path * smear);
    var wet_colour = vec3f(0.0);
    if HAS_FLOOR {
        if wet.is_taken & !wet_ray.hit & (path < sea.expanse) {
            wet_colour = floor_light(end, travelled + path * smear, under);
        }
    }

    // Most pixels have one hit to light or none. So the hits take turns, which also compiles the lighting only once.
    var dry_colour = vec3f(0.0);
    var dry_waits = dry_ray.hit;
    var wet_waits = wet_ray.hit & (path < sea.expanse);
    while dry_waits | wet_waits {
        var day = in_air(origin + dry.direction * dry_ray.t);
        if wet_waits {
            day = under;
        }
        let direction = select(dry.direction, wet.direction, wet_waits);
        let t = select(dry_ray.t, path, wet_waits);
        let colour = hit_light(origin + direction * t, direction, travelled + t, day, DIVING & wet_waits);
        wet_colour = select(wet_colour, colour, wet_waits);
        dry_colour = select(colour, dry_colour, wet_waits);
        dry_waits &= wet_waits;
        wet_waits = false;
    }
    dry_colour = select(sky(dry.direction, blur), dry_colour, dry_ray.hit);
    wet_colour = through_water(wet_colour, origin, wet.direction, path, sun);
    let dry_path = select(HUGE, dry_ray.t, dry_ray.hit);
    var leg = 0;
    loop {
        let is_wet = leg == 1;
        // The segment from the eye has a pass of its own.
        let length = select(dry_path, path, is_wet) * f32(travelled > 0.0);
        let segment = Segment(origin, select(dry.direction, wet.direction, is_wet), length, is_wet, travelled);
        let transfer = integrate_medium(segment, direct_effort(false, (scene.medium.rays + 2) / 3), Sight(glint > 0.0, glint, 0.0)).transfer;
        dry_colour = select(seen_through(transfer, dry_colour), dry_colour, is_wet);
        wet_colour += select(vec3f(0.0), transfer.light, is_wet);
        leg++;
        // Only lamps add anything under water.
        if !HAS_LAMPS || leg >= opaque(2) {
            break;
        }
    }
    if REFLECTS_GLOW {
        dry_colour += sea.glow * halo(dry_ray.closest, sea.glow_falloff) * f32(dry.is_taken & !dry_ray.hit);
    }
    return array(Seen(dry_colour, dry_path), Seen(wet_colour, select(HUGE, wet_ray.t, wet_ray.hit)));
}

// Which channels a ray of a dispersed three carries; a lone ray carries all.
fn channels(ray: i32, count: i32) -> vec3<bool> {
    return (vec3i(ray) == vec3i(0, 1, 2)) | vec3(count == 1);
}

// The index ratio for that ray.
fn ratio_for(ray: i32, count: i32, side: f32) -> f32 {
    let ior = max(sea.ior + select(spectrum(ray) * sea.dispersion, 0.0, count == 1), 1.0);
    return select(ior, 1.0 / ior, side < 0.0);
}

fn main(texel: vec2f) -> Output {
    load_field();
    var position = load_sample(texel);
    var solid_t: f32;
    if PAIRED {
        let pixels = pixels_of_pair(vec2i(texel));
        position.x = 0.5 * f32(pixels.x + pixels.y + 1);
        solid_t = textureLoad(pair_hits, vec2i(texel), 0).x;
    } else {
        solid_t = hit_at(vec2i(texel)).t;
    }
    let direction = look_along(ray_through(position));
    start_random(position);
    cloud_offset = fract(grain(position) + dither);
    var side = 1.0;
    var span = vec2f(0.0, solid_t);
    if DIVING {
        span.x = sea.lens;
        side = select(1.0, -1.0, height_above_water(direction * sea.lens) < 0.0);
    }
    let crossing = cross_surface(vec3f(0.0), direction, span, side, 0.0);
    let below = DIVING & (side < 0.0);
    if !(crossing.found | below) {
        return Output(vec4f(0.0), vec4f(0.0, 0.0, HUGE, 0.0));
    }
    // Under water, a ray that meets no surface simply goes on from the eye.
    let met = crossing.found | !DIVING;
    let t = select(0.0, crossing.t, met);
    let p = direction * t;
    let sheet = sheet_at(p, crossing.rest, direction, t);

    let level_dir = vec3f(direction.xy, 0.0);
    let n = facing_normal(sheet, direction, side);
    let cosine = saturate(-dot(n, direction));
    let mirrored = heading(reflect(direction, n), side);

    let day = in_air(p);
    var sun = 1.0;
    if WATER_SHADOWS {
        sun = mix(luminance(clear_shadow()), 1.0, sunlight(p, day, hit_threshold(t), (scene.lights.shadow_steps + 1) / 2));
    }
    var beams = 0.35 + 0.65 * sun;
    if below {
        let straight = select(min(solid_t, floor_at(p, direction)), t, met);
        beams = sunbeams(direction, min(straight, sea.expanse), fract(speck(position) + dither));
    }
    beams *= day.sun_filter.x;
    sun *= day.sun_filter.x;

    let glint_alpha = select(0.0, glint_width(sheet), HAS_GLINT & !below);
    let dispersed = select(1, 3, HAS_DISPERSION & met);
    var in_air = vec3f(0.0);
    var in_water = vec3f(0.0);
    var path = HUGE;
    var refracted = direction;
    let blur = saturate(1.5 * sqrt(sheet.variance));
    // Ripples scatter a mirrored ray so widely that sharp caustics in it would only be speckle.
    let smear = select(1.0, 1.0 + 150.0 * sea.ripples, below & met);
    // The refracted ray is taken for each channel, and the mirrored one once.
    for (var ray = 0; ray < dispersed; ray++) {
        let bent = refract(direction, n, 1.0 / ratio_for(ray, dispersed, side));
        let sees_air = met & select(ray == 0, dot(bent, bent) > 0.5, below);
        let is_marched = sees_air & (below | (REFLECTION == REFLECTION_MARCHED));
        let dry = Leg(is_marched, select(mirrored, heading(bent, 1.0), below & sees_air), 0.0);
        let wet = Leg(!below | (ray == 0), select(bent, select(direction, mirrored, met), below), select(solid_t, 0.0, met));
        let seen = look_both_ways(p, dry, wet, t, blur, smear, select(beams, day.sun_filter.x, below & met), glint_alpha);
        let own = channels(ray, dispersed);
        in_air = select(in_air, seen[0].colour, (own | vec3(!below)) & vec3(sees_air));
        in_water = select(in_water, seen[1].colour, (own | vec3(below)) & vec3(wet.is_taken));
        path = select(path, select(seen[1].path, seen[0].path, below), own.g);
        refracted = select(refracted, dry.direction, below & sees_air & own.g);
        if !HAS_DISPERSION {
            break;
        }
    }
    if !met {
        return Output(vec4f(min(in_water, vec3f(BRIGHTEST)), tally()), vec4f(side * HUGE, 0.0, HUGE, 0.0));
    }

    var mirrored_share = vec3f(reflectance(cosine, ratio_for(0, 1, side)));
    if HAS_DISPERSION {
        mirrored_share.r = reflectance(cosine, ratio_for(0, 3, side));
        mirrored_share.b = reflectance(cosine, ratio_for(2, 3, side));
    }
    if HAS_SUBSURFACE {
        // Crests are thin enough for the sun to shine through toward the eye.
        let backlit = square(saturate(0.55 + 0.45 * dot(level_dir, scene.lights.key_direction)));
        let side_on = square(square(1.0 - abs(direction.z))) * saturate(0.3 - 3.0 * dot(sheet.normal, level_dir));
        let thin = square(saturate(0.35 + 0.8 * sheet.crest)) * saturate(2.5 * sea.slope) * side_on;
        in_water += sea.subsurface * scene.lights.key_colour * sun * backlit * thin * f32(!below);
    }
    var colour = mix(select(in_water, in_air, below), select(in_air, in_water, below), mirrored_share);
    if HAS_GLINT {
        colour += glint(sheet, n, direction, refracted, side) * sun * select(1.0, 1.0 - mirrored_share.g, below);
    }
    if HAS_FOAM {
        colour = mix(colour, foam_light(sheet, sun) * select(1.0, 0.5, below), FOAM_COVER * sheet.foam);
    }
    if HAS_LAMPS {
        colour += lamplight(on_water(sheet, p, n, direction, below, t), true);
    }
    if below {
        colour = through_water(colour, vec3f(0.0), direction, t, beams);
    }
    return Output(vec4f(min(colour, vec3f(BRIGHTEST)), tally()), vec4f(side * max(t, 1e-30), mirrored_share.g, path, 0.0));
}
