// Lights a point of the fractal: palette, relief, shadow, occlusion, lamps and sky.

#import lib/common, lib/field, lib/marching, lib/noise, lib/reflectance, lib/sample, lib/sampler, lib/sky
#import lib/surface
#uniforms view, look
#constants COARSE, EYE_INSIDE, HAS_ABERRATION, HAS_BUMP, HAS_NORMAL_MAP, HAS_SHADOWS, HAS_WET_BAND, MODEL
#constants OCCLUSION, SHADING_MAY_RUN_OUT, SLOPE

var palette: texture_2d<f32>;
var normal_map: texture_2d<f32>;

// What light passes through on its way to a point.
struct Medium {
    // Toward the sun, as far as `bend`; beyond that the ray is in air.
    sun: vec3f,
    bend: f32,
    sun_filter: vec3f,
    sky_filter: vec3f,
    // Light that the medium itself sends from every side.
    scattered: vec3f,
}

fn air() -> Medium {
    return Medium(look.key_direction, 0.0, vec3f(1.0), vec3f(1.0), vec3f(0.0));
}

// The least `k·d/t` on the way to the sun (Quílez): 0 in shadow, 1 in the open.
fn sunlight(origin: vec3f, medium: Medium, width: f32, max_steps: i32) -> f32 {
    if !HAS_SHADOWS {
        return 1.0;
    }
    let toward = look.key_direction;
    let sharpness = look.shadow_sharpness / SLOPE;
    let penumbra = 1.0 / look.shadow_sharpness;
    let span = bound_span(origin + medium.sun * medium.bend, toward, 4.0 * width + penumbra * medium.bend, penumbra);
    let far = min(look.shadow_reach, medium.bend + select(0.0, span.y, span.x < span.y));
    // Each sample of a picture starts a little farther on, which averages the steps' bands away.
    var t = max(width * (2.0 + 2.0 * dither), select(span.x, 0.0, medium.bend > 0.0));
    let per_reach = 1.0 / look.shadow_reach;
    var light = 1.0;
    var steps = 0;
    // The least stride grows so that the step limit still reaches across the scene.
    let growth = 4.0 / f32(max_steps);
    let stride = (0.85 + 0.3 * dither) * mix(1.0, view.stride, select(0.7, 1.3, COARSE));
    // The estimate before this one, where it was taken, the step to it, and how fast the estimates fell on that step.
    var last = 1e10;
    var last_t = 0.0;
    var last_step = 0.0;
    var fall = 0.0;
    loop {
        if t >= far {
            break;
        }
        let d = max(clearance(origin + medium.sun * min(t, medium.bend) + toward * max(t - medium.bend, 0.0)), 0.0);
        // What is near the end of the reach casts a fainter shadow, so that the end does not show.
        let fading = square(square(t * per_reach));
        if COARSE {
            light = min(light, sharpness * d / t + fading);
        } else {
            // The least stride may jump a thin wall. How near an estimate then falls to it is chance, which would draw
            // rings. So the estimate at the bottom of a dip gives way to what it would be on average, for the V that
            // it and its neighbours lie on.
            let step = t - last_t;
            let rise = (d - last) / step;
            let on_average = last + select(last_step, step, fall > rise) * (0.5 * min(fall, rise) - 0.25 * max(fall, rise));
            let before = select(last, max(on_average, 0.0), min(fall, rise) > 0.0);
            let passing = sharpness * before / max(last_t, 1e-10) + square(square(last_t * per_reach));
            light = min(light, select(passing, fading, d == 0.0));
            fall = select(-rise, 0.0, steps == 0);
            last = d;
            last_t = t;
            last_step = step;
        }
        t += max(d * stride, width + growth * t);
        steps++;
        if (light < 0.03) | (t > far) | (steps >= max_steps) {
            break;
        }
    }
    light = min(light, sharpness * last / max(last_t, 1e-10) + square(square(last_t * per_reach)));
    return smoothstep(0.03, 1.0, light);
}

// How open the surface is. Each tap is twice as far out as the last and weighs half as much.
fn openness(s: Surface, taps: i32) -> f32 {
    if OCCLUSION == OCCLUSION_OFF {
        return 1.0;
    }
    var h = look.occlusion_radius * s.travelled * select(1.0, 0.35, taps == 1);
    let shrink = select(0.25, 0.5, taps == 5);
    var closed = 0.0;
    var tap = 0;
    loop {
        closed += saturate(1.0 - clearance(s.position + s.normal * h) / (SLOPE * h));
        h *= shrink;
        tap++;
        if tap >= taps {
            break;
        }
    }
    return square(saturate(1.0 - look.occlusion_strength * closed / f32(taps)));
}

fn palette_colour(s: Surface) -> vec3f {
    let along = dot(vec2f(s.trap, s.level), look.palette_weights) + look.palette_offset;
    let mirrored = abs(2.0 * fract(0.5 * along + 0.5) - 1.0);
    return textureSampleLevel(palette, tiled, vec2f((0.5 + 255.0 * mirrored) / 256.0, 0.5), 0.0).rgb;
}

// The slope of a pattern projected along all three axes. `relief` is (repeats per view, strength).
fn triplanar_slope(pattern: texture_2d<f32>, s: Surface, origin: vec3f, relief: vec2f) -> vec3f {
    let p = origin + s.position * relief.x;
    let texels = view.pixel * s.travelled * relief.x * f32(textureDimensions(pattern).x);
    let level = log2(max(1.5 * texels, 1.0));
    let x = textureSampleLevel(pattern, tiled, p.yz, level).zw;
    let y = textureSampleLevel(pattern, tiled, p.xz, level).zw;
    let z = textureSampleLevel(pattern, tiled, p.xy, level).zw;
    let facing = s.normal * s.normal * s.normal * s.normal;
    let slope = facing.x * vec3f(0.0, x) + facing.y * vec3f(y.x, 0.0, y.y) + facing.z * vec3f(z, 0.0);
    return relief.y * slope / dot(facing, vec3f(1.0));
}

fn shading_normal(s: Surface) -> vec3f {
    if !(HAS_BUMP | HAS_NORMAL_MAP) {
        return s.normal;
    }
    var slope = vec3f(0.0);
    if HAS_BUMP {
        slope += triplanar_slope(noise, s, look.bump_origin, look.bump);
    }
    if HAS_NORMAL_MAP {
        slope += triplanar_slope(normal_map, s, look.normal_map_origin, look.normal_map);
    }
    return normalize(s.normal * (1.0 + dot(slope, s.normal)) - slope);
}

// 1 where the water has soaked the fractal, fading out above the waves.
fn wetness(s: Surface) -> f32 {
    if !HAS_WET_BAND {
        return 0.0;
    }
    let height = (s.position.z - look.wet_level) / look.wet_height;
    return (1.0 - smoothstep(0.4, 1.0, height + 0.25 * s.normal.z)) * smoothstep(-6.0, -2.0, height);
}

// The light that lamps and sky send back along `direction`. Rays after the first take fewer estimates.
fn direct_light(s: Surface, n: vec3f, base: vec3f, direction: vec3f, medium: Medium, first: bool) -> vec3f {
    let v = -direction;
    let width = hit_threshold(s.travelled);
    let albedo = base * (1.0 - look.wet_darkness * wetness(s));
    var sun = 1.0;
    var open = 1.0;
    if !EYE_INSIDE {
        sun = 0.0;
        if dot(n, medium.sun) > 0.0 {
            let steps = select((look.shadow_steps + 2) / 3, look.shadow_steps, first);
            sun = sunlight(s.position + 1.5 * width * s.normal, medium, width, steps);
        }
        open = openness(s, select(select(3, 5, first & !COARSE), 1, OCCLUSION == OCCLUSION_ONE_TAP));
    }
    if MODEL == MODEL_TOON {
        sun = step(0.3, sun);
        open = 0.4 + 0.6 * step(0.25, open);
    }
    // Light that bounces in a crease takes on the surface's colour, where plain occlusion goes grey.
    let reaching = open / (1.0 - 0.7 * saturate(albedo) * (1.0 - open));
    var soft = reflect_sky(n, v, albedo);
    soft += look.fill_colour * reflect_lamp(n, v, look.fill_direction, albedo);
    soft += look.back_colour * reflect_lamp(n, v, look.back_direction, albedo);
    let edge = 1.0 - saturate(dot(n, v));
    soft += look.rim_colour * edge * edge * edge * open;
    let key = look.key_colour * medium.sun_filter * sun * reflect_lamp(n, v, medium.sun, albedo);
    return key * mix(reaching, vec3f(1.0), 0.65) + (soft * medium.sky_filter + albedo * medium.scattered) * reaching;
}

// One colour channel's path through glass. At each face it is refracted, or else wholly reflected.
fn through_glass(start: Surface, normal: vec3f, arriving: vec3f, ior: f32, tint: vec3f) -> vec3f {
    var s = start;
    var n = normal;
    var direction = arriving;
    var inside = false;
    var carried = vec3f(1.0);
    var colour = vec3f(0.0);
    for (var face = 0; face < 10; face++) {
        let facing = faceForward(n, direction, n);
        let ratio = select(ior, 1.0 / ior, inside);
        let reflected = fresnel(saturate(-dot(direction, facing)), ratio);
        let mirrored = reflect(direction, facing);
        if !inside {
            colour += carried * reflected * surroundings(mirrored, 0.0);
            carried *= 1.0 - reflected;
        }
        let crosses = reflected < 1.0;
        direction = select(mirrored, refract(direction, facing, 1.0 / ratio), crosses);
        inside = inside != crosses;
        let width = hit_threshold(s.travelled);
        let origin = s.position + s.normal * width * select(2.0, -2.0, inside);
        var ray: Trace;
        if inside {
            ray = leave_solid(origin, direction, 0.0, 4.0 * width, width);
            carried *= pow(tint, vec3f(ray.t * look.glass_density));
        } else {
            ray = march_onward(origin, direction, 0.0, HUGE, s.travelled);
        }
        if !ray.hit {
            break;
        }
        s = surface_at(origin + direction * ray.t, direction, s.travelled + ray.t);
        n = s.normal;
    }
    return colour + carried * surroundings(direction, 0.0);
}

fn glass_light(s: Surface, direction: vec3f, medium: Medium) -> vec3f {
    let n = shading_normal(s);
    let base = palette_colour(s);
    let tint = max(base / max(largest(base), 1e-3), vec3f(1e-3));
    var colour = vec3f(0.0);
    for (var ray = 0; ray < select(1, 3, HAS_ABERRATION); ray++) {
        let channel = select(1, ray, HAS_ABERRATION);
        let seen = through_glass(s, n, direction, max(look.glass_ior + spectrum(channel) * look.glass_aberration, 1.0), tint);
        colour = select(colour, seen, (vec3i(ray) == vec3i(0, 1, 2)) | vec3(!HAS_ABERRATION));
    }
    return colour * medium.sky_filter + direct_light(s, n, vec3f(0.0), direction, medium, false);
}

// All the light that leaves a point of the fractal back along `arriving`.
fn surface_light(start: Surface, arriving: vec3f, medium: Medium, first: bool) -> vec3f {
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
        let ray = march_onward(origin, direction, 0.0, HUGE, s.travelled);
        if !ray.hit {
            break;
        }
        s = surface_at(origin + direction * ray.t, direction, s.travelled + ray.t);
    }
    return colour + carried * medium.sky_filter * surroundings(direction, 0.0);
}

// The count of estimates that a shading pass stores, or −1 if its loops were cut short.
fn tally() -> f32 {
    if SHADING_MAY_RUN_OUT {
        return select(-1.0, f32(estimates), loops_still_run());
    }
    return f32(estimates);
}
