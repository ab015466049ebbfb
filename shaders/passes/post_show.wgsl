// Makes one of the passes' own targets visible.

#import lib/common, lib/hit, lib/targets, lib/packing, lib/tone

// The scale shared by every heat map.
fn heat(share: f32) -> vec3f {
    let at = saturate(share) * f32(HEAT_COLOURS - 1);
    let low = min(i32(at), HEAT_COLOURS - 2);
    return mix(post.heat[low].rgb, post.heat[low + 1].rgb, at - f32(low));
}

fn shown(pixel: vec2i) -> vec3f {
    let hit = hit_at(pixel);
    let solid = f32(has(hit, SOLID));
    let surface = textureLoad(surfaces, pixel, 0);
    let crossing = crossing_at(pixel, hit);
    let wet = f32(crossing.x != 0.0);
    let met = wet * f32(abs(crossing.x) < HUGE);
    switch SHOW {
        case SHOW_DISTANCE: { return solid * heat(1.0 / (1.0 + square(min(hit.t, 1e6)))); }
        case SHOW_NORMAL: { return solid * (0.5 + 0.5 * unpack_normal(surface.xy)); }
        case SHOW_ITERATIONS: { return solid * heat(f32(hit.iterations) / f32(max(view.iterations, 1))); }
        case SHOW_STEPS: { return select(heat(f32(hit.steps) / post.heat_top), post.exhausted, has(hit, EXHAUSTED)); }
        case SHOW_CLOSEST_APPROACH: { return heat(exp(-10.0 * hit.closest)); }
        case SHOW_ORBIT_TRAP: { return solid * heat(surface.z); }
        case SHOW_LIGHT: { return tone(textureLoad(lit, pixel, 0).rgb); }
        case SHOW_WATER: { return wet * tone(water_light_at(pixel).rgb); }
        case SHOW_WATER_DISTANCE: { return met * heat(1.0 / (1.0 + min(abs(crossing.x), 1e6))); }
        default: { return met * heat(sqrt(crossing.y)); }
    }
}

fn main(position: vec2f) -> vec4f {
    return vec4f(shown(vec2i(position - post.tile_offset)), 1.0);
}
