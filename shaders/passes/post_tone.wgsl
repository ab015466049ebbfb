// Turns linear light into the bytes of a picture.

// The scale shared by every heat map.
fn heat(share: f32) -> vec3f {
    let at = saturate(share) * f32(HEAT_COLOURS - 1);
    let low = min(i32(at), HEAT_COLOURS - 2);
    return mix(post.heat[low].rgb, post.heat[low + 1].rgb, at - f32(low));
}

// One of the passes' own targets, made visible.
fn show_target(pixel: vec2i) -> vec3f {
    let hit = textureLoad(hits, pixel, 0);
    let solid = f32(has(hit, SOLID));
    let surface = textureLoad(surfaces, pixel, 0);
    let crossing = select(vec4f(0.0), textureLoad(crossings, pixel, 0), has(hit, WET));
    let met = f32((crossing.w != 0.0) & (crossing.x < HUGE));
    switch SHOW {
        case SHOW_DISTANCE: { return solid * heat(1.0 / (1.0 + square(min(hit.x, 1e6)))); }
        case SHOW_NORMAL: { return solid * (0.5 + 0.5 * unpack_normal(surface.xy)); }
        case SHOW_ITERATIONS: { return solid * heat(floor(hit.w / f32(ONE_ITERATION)) / f32(max(view.iterations, 1))); }
        case SHOW_STEPS: { return select(heat(hit.y / post.heat_top), EXHAUSTED_COLOUR, has(hit, EXHAUSTED)); }
        case SHOW_CLOSEST_APPROACH: { return heat(exp(-10.0 * hit.z)); }
        case SHOW_ORBIT_TRAP: { return solid * heat(surface.z); }
        case SHOW_LIGHT: { return tone(textureLoad(lit, pixel, 0).rgb); }
        case SHOW_WATER: { return abs(crossing.w) * tone(textureLoad(wetted, pixel, 0).rgb); }
        case SHOW_WATER_DISTANCE: { return met * heat(1.0 / (1.0 + min(crossing.x, 1e6))); }
        default: { return met * heat(sqrt(crossing.y)); }
    }
}

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    if SHOW != SHOW_PICTURE {
        return vec4f(show_target(vec2i(position.xy)), 1.0);
    }
    let mean = textureLoad(history, vec2i(position.xy), 0);
    if WIDE {
        return vec4f(developed(mean.rgb / max(mean.a, 1e-6), position.xy), mean.a);
    }
    // Under one step of noise, so that smooth skies show no bands.
    let dither = (grain(position.xy) - 0.5) * (0.98 / 255.0);
    return vec4f(saturate(developed(mean.rgb / max(mean.a, 1e-6), position.xy) + dither) * mean.a, mean.a);
}
