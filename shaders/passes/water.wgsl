// The water: where the pixel's ray meets it, and the reflected and refracted rays from there.
// Seen from either side, one of the two is in air and the other is in water.

#import lib/common, lib/field, lib/fog, lib/hit, lib/marching, lib/pixel, lib/reflectance, lib/ripples
#import lib/shading, lib/sky, lib/underwater, lib/waves
#uniforms view, look, sea
#constants BRIGHTEST, COARSE, DIVING, FRESNEL, HAS_DISPERSION, HAS_FLOOR, HAS_FOAM, HAS_GLINT, HAS_SUBSURFACE
#constants REFLECTION, SLOPE, WATER_SHADOWS

// `lib/layers.wgsl` says what the two hold.
struct Wetted {
    @location(0) colour: vec4f,
    @location(1) crossing: vec4f,
}

struct Seen {
    colour: vec3f,
    // The distance to the fractal.
    path: f32,
}

fn reflectance(cosine: f32, ratio: f32) -> f32 {
    if FRESNEL == FRESNEL_EXACT {
        return fresnel(cosine, ratio);
    }
    // Schlick's curve takes the angle on the side of the air.
    let outer2 = select(cosine * cosine, 1.0 - (1.0 - cosine * cosine) / (ratio * ratio), ratio < 1.0);
    return mix(square((ratio - 1.0) / (ratio + 1.0)), 1.0, fifth(1.0 - sqrt(saturate(outer2))));
}

// The light from a point of the fractal that a ray from the water has hit.
fn hit_light(p: vec3f, direction: vec3f, travelled: f32, medium: Medium, first: bool) -> vec3f {
    // Under water these rays are the whole picture.
    if !COARSE | first {
        return surface_light(surface_at(p, direction, travelled), direction, medium, first);
    }
    // One estimate a little way toward the sun stands in for the normal, the shadow and the occlusion.
    let h = 12.0 * hit_threshold(travelled);
    let o = sample_field(p + (medium.sun - 0.25 * direction) * h);
    let open = saturate(o.distance / (SLOPE * h));
    let soft = (0.15 + 0.3 * open) * (look.ambient * sky_light(-direction) + 0.6 * look.fill_colour) * medium.sky_filter;
    let light = 0.8 * smoothstep(0.15, 0.95, open) * look.key_colour * medium.sun_filter + soft + 0.5 * medium.scattered;
    return palette_colour(Surface(p, -direction, o.trap, o.level, travelled)) * light;
}

// Coarse rays take the threshold of a longer path, and so end sooner.
fn water_ray(origin: vec3f, direction: vec3f, near: f32, far: f32, travelled: f32) -> Trace {
    return march_onward(origin, direction, near, far, travelled * select(1.0, 1.6, COARSE));
}

fn look_through_air(origin: vec3f, direction: vec3f, travelled: f32, blur: f32, marched: bool) -> Seen {
    var seen = Seen(sky(direction, blur), HUGE);
    if marched {
        let ray = water_ray(origin, direction, 0.0, HUGE, travelled);
        if ray.hit {
            let lit = hit_light(origin + direction * ray.t, direction, travelled + ray.t, air(), false);
            seen = Seen(fogged(lit, direction, sea.fog, travelled + vec2f(0.0, ray.t)), ray.t);
        }
    }
    return seen;
}

// `near` is how much of the ray is known to be empty. `smear` is how much the surface has widened it.
fn look_through_water(origin: vec3f, direction: vec3f, near: f32, travelled: f32, smear: f32, sun: f32) -> Seen {
    let floor_t = floor_at(origin, direction);
    let ray = water_ray(origin, direction, near, floor_t, travelled);
    let path = min(select(floor_t, ray.t, ray.hit), sea.expanse);
    let p = origin + direction * path;
    var colour = vec3f(0.0);
    if path < sea.expanse {
        let medium = water_above(p, travelled + path * smear);
        if ray.hit {
            colour = hit_light(p, direction, travelled + path, medium, DIVING);
        } else if HAS_FLOOR {
            colour = floor_light(p, travelled + path * smear, medium);
        }
    }
    return Seen(through_water(colour, origin, direction, path, sun), select(HUGE, ray.t, ray.hit));
}

// The sun in the surface: mirrored from above, refracted from below.
fn glint(sheet: Sheet, n: vec3f, direction: vec3f, refracted: vec3f, side: f32) -> vec3f {
    let alpha = min(sqrt(square(sea.glint_roughness) + sheet.variance), 1.0);
    let l = look.key_direction;
    let halfway = normalize(l - direction + 1e-6 * n);
    var bright = fresnel(saturate(dot(halfway, l)), sea.ior) * ggx_highlight(n, -direction, l, alpha);
    if DIVING {
        let off = refracted - l;
        bright = select(bright, 8.0 * square(alpha * alpha / (alpha * alpha + 0.25 * dot(off, off))), side < 0.0);
    }
    // A soft ceiling keeps single samples from sparkling.
    bright *= sea.glint_strength;
    return look.key_colour * bright / (1.0 + bright / 16.0) * smoothstep(-0.02, 0.02, l.z);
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

// Keeps a ray that leaves a wave from going straight into the next one.
fn heading(direction: vec3f, side: f32) -> vec3f {
    return vec3f(direction.xy, side * abs(direction.z));
}

@fragment
fn main(@builtin(position) position: vec4f) -> Wetted {
    load_field(position);
    let direction = ray_through(position.xy);
    let solid_t = hit_at(vec2i(position.xy)).t;
    var side = 1.0;
    var span = vec2f(0.0, solid_t);
    if DIVING {
        span.x = sea.lens;
        side = select(1.0, -1.0, height_above_water(direction * sea.lens) < 0.0);
    }
    let crossing = cross_surface(direction, span, side);
    let below = DIVING & (side < 0.0);
    if !(crossing.found | below) {
        return Wetted(vec4f(0.0), vec4f(0.0, 0.0, HUGE, 0.0));
    }
    // Under water, a ray that meets no surface simply goes on from the eye.
    let met = crossing.found | !DIVING;
    let t = select(0.0, crossing.t, met);
    let p = direction * t;
    let sheet = sheet_at(p, crossing.rest, direction, t);

    // Ripples that face away would be hidden by those in front, so they are turned to the eye. So
    // are the slopes too fine to draw, which is why a rough sea is darker than the sky at the horizon.
    var n = side * sheet.normal;
    let least = min(abs(direction.z) * 0.5, 0.05) + 0.6 * sqrt(sheet.variance);
    let level_dir = vec3f(direction.xy, 0.0);
    n = normalize(n - level_dir * max(least + dot(n, direction), 0.0));
    let cosine = saturate(-dot(n, direction));
    let mirrored = heading(reflect(direction, n), side);

    var sun = 1.0;
    if WATER_SHADOWS {
        sun = sunlight(p, air(), hit_threshold(t), (look.shadow_steps + 1) / 2);
    }
    var beams = 0.35 + 0.65 * sun;
    if below {
        let straight = select(min(solid_t, floor_at(p, direction)), t, met);
        beams = sunbeams(direction, min(straight, sea.expanse), fract(speck(position.xy) + view.dither));
    }

    let dispersed = select(1, 3, HAS_DISPERSION & met);
    var in_air = vec3f(0.0);
    var in_water = vec3f(0.0);
    var path = HUGE;
    var refracted = direction;
    let air_rays = select(1, dispersed, below);
    for (var ray = 0; ray < air_rays; ray++) {
        let bent = refract(direction, n, 1.0 / ratio_for(ray, air_rays, side));
        let passes = dot(bent, bent) > 0.5;
        if met & (passes | !below) {
            let onward = select(mirrored, heading(bent, 1.0), below);
            let blur = saturate(1.5 * sqrt(sheet.variance));
            let seen = look_through_air(p, onward, t, blur, below | (REFLECTION == REFLECTION_MARCHED));
            in_air = select(in_air, seen.colour, channels(ray, air_rays));
            if below & channels(ray, air_rays).g {
                path = seen.path;
                refracted = onward;
            }
        }
    }
    // Ripples scatter a mirrored ray so widely that sharp caustics in it would only be speckle.
    let smear = select(1.0, 1.0 + 150.0 * sea.ripples, below & met);
    let water_rays = select(dispersed, 1, below);
    for (var ray = 0; ray < water_rays; ray++) {
        let bent = refract(direction, n, 1.0 / ratio_for(ray, water_rays, side));
        let onward = select(bent, select(direction, mirrored, met), below);
        let seen = look_through_water(p, onward, select(solid_t, 0.0, met), t, smear, select(beams, 1.0, below & met));
        in_water = select(in_water, seen.colour, channels(ray, water_rays));
        path = select(path, seen.path, !below & channels(ray, water_rays).g);
    }
    if !met {
        return Wetted(vec4f(min(in_water, vec3f(BRIGHTEST)), tally()), vec4f(side * HUGE, 0.0, HUGE, 0.0));
    }

    var reflected = vec3f(reflectance(cosine, ratio_for(0, 1, side)));
    if HAS_DISPERSION {
        reflected.r = reflectance(cosine, ratio_for(0, 3, side));
        reflected.b = reflectance(cosine, ratio_for(2, 3, side));
    }
    if HAS_SUBSURFACE {
        // Crests are thin enough for the sun to shine through toward the eye.
        let backlit = square(saturate(0.55 + 0.45 * dot(level_dir, look.key_direction)));
        let side_on = square(square(1.0 - abs(direction.z))) * saturate(0.3 - 3.0 * dot(sheet.normal, level_dir));
        let thin = square(saturate(0.35 + 0.8 * sheet.crest)) * saturate(2.5 * sea.slope) * side_on;
        in_water += sea.subsurface * look.key_colour * sun * backlit * thin * f32(!below);
    }
    var colour = mix(select(in_water, in_air, below), select(in_air, in_water, below), reflected);
    if HAS_GLINT {
        colour += glint(sheet, n, direction, refracted, side) * sun * select(1.0, 1.0 - reflected.g, below);
    }
    if HAS_FOAM {
        let lit = saturate(dot(sheet.normal, look.key_direction) * 0.7 + 0.3) * sun;
        let foam = 0.8 * (max(look.ambient, 0.8) * sky_light(UP) + look.key_colour * lit * 0.7 + 0.3 * look.fill_colour);
        colour = mix(colour, foam * select(1.0, 0.5, below), 0.92 * sheet.foam);
    }
    if below {
        colour = through_water(colour, vec3f(0.0), direction, t, beams);
    }
    return Wetted(vec4f(min(colour, vec3f(BRIGHTEST)), tally()), vec4f(side * max(t, 1e-30), reflected.g, path, 0.0));
}
