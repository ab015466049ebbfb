// What the light and water passes drew. Each holds a value only for the pixel classes that it shades.

#import lib/hit, lib/pairs
#constants PAIRED, WET, WITH_WATER

// Linear light, and the estimates taken.
var lit: texture_2d<f32>;
var wetted: texture_2d<f32>;
// The distance to the water's surface: positive from above, negative from below, and zero where there is
// none. Where they are asked for, the reflectance and the refracted path follow.
var crossings: texture_2d<f32>;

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
    let crossing = textureLoad(crossings, water_texel(pixel), 0);
    return select(vec4f(0.0), crossing, has(hit, WET) & (!PAIRED | (crossing.x < hit.t)));
}

fn water_light_at(pixel: vec2i) -> vec4f {
    if !WITH_WATER {
        return vec4f(0.0);
    }
    return textureLoad(wetted, water_texel(pixel), 0);
}
