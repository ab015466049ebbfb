// Lights each hit. Writes (linear light, estimates taken).

#import lib/common, lib/field, lib/hit, lib/packing, lib/pixel, lib/sample, lib/shading, lib/surface
#uniforms view, look
#constants BRIGHTEST, COVERED, EYE_INSIDE, MODEL, SOLID

// Whether a neighbour within the outline's width lies off this pixel's tangent plane, behind it.
fn on_outline(position: vec2f, s: Surface) -> bool {
    var edge = false;
    for (var side = 0; side < 8; side++) {
        let angle = f32(side) * TAU / 8.0;
        let beside = clamp(position + round(look.outline * vec2f(cos(angle), sin(angle))), vec2f(0.5), view.size - 0.5);
        let hit = hit_at(vec2i(beside));
        let behind = dot(s.position - ray_through(beside) * min(hit.t, 1e6), s.normal);
        let deeper = (hit.t > s.travelled) & (abs(behind) > 4.0 * max(look.outline, 1.0) * view.pixel * s.travelled);
        edge |= deeper | !has(hit, SOLID | COVERED);
    }
    return edge;
}

@fragment
fn main(@builtin(position) fragment: vec4f) -> @location(0) vec4f {
    load_field(fragment);
    let direction = ray_through(load_sample(fragment));
    let t = hit_at(vec2i(fragment.xy)).t;
    let stored = textureLoad(surfaces, vec2i(fragment.xy), 0);
    let normal = unpack_normal(stored.xy) * select(1.0, -1.0, EYE_INSIDE);
    let s = Surface(direction * t, normal, stored.z, stored.w, t);
    var colour = surface_light(s, direction, air(), true);
    if MODEL == MODEL_TOON {
        colour = select(colour, look.ink, on_outline(fragment.xy, s));
    }
    return vec4f(min(colour, vec3f(BRIGHTEST)), tally());
}
