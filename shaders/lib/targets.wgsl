// What the light, water and medium passes drew. Each holds a value only for the pixel classes that it shades.

#import lib/common, lib/hit, lib/pairs, lib/segment

// Linear light, and the estimates taken. Traced light is all in the first, with its crossing in their place.
var lit: texture_2d<f32>;
var wetted: texture_2d<f32>;
// The distance to the water's surface: positive from above, negative from below, and zero where there is
// none. Where they are asked for, the reflectance and the refracted path follow.
var crossings: texture_2d<f32>;
// What the medium before the first surface adds, and the share that it lets through.
var transfers: texture_2d<f32>;

fn transfer_at(pixel: vec2i) -> vec4f {
    if !HAS_MEDIUM_PASS {
        return vec4f(0.0, 0.0, 0.0, 1.0);
    }
    return textureLoad(transfers, pixel, 0);
}

fn water_texel(pixel: vec2i) -> vec2i {
    if PAIRED {
        return pair_of_pixel(pixel);
    }
    return pixel;
}

fn crossing_at(pixel: vec2i, hit: Hit) -> vec4f {
    if !WITH_WATER {
        return vec4f(0.0);
    }
    if TRACED {
        return vec4f(textureLoad(lit, pixel, 0).w, 0.0, 0.0, 0.0);
    }
    let crossing = textureLoad(crossings, water_texel(pixel), 0);
    return select(vec4f(0.0), crossing, has(hit, WET) & (!PAIRED | (crossing.x < hit.t)));
}

fn water_light_at(pixel: vec2i) -> vec4f {
    if !WITH_WATER {
        return vec4f(0.0);
    }
    if TRACED {
        return textureLoad(lit, pixel, 0);
    }
    return textureLoad(wetted, water_texel(pixel), 0);
}

// From the eye to the first surface, be it water.
fn eye_segment(pixel: vec2i, direction: vec3f) -> Segment {
    let hit = hit_at(pixel);
    let crossing = crossing_at(pixel, hit).x;
    return Segment(vec3f(0.0), direction, min(hit.t, select(HUGE, abs(crossing), crossing != 0.0)), crossing < 0.0, 0.0);
}
