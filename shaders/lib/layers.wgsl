// What the light and water passes drew. Each holds a value only for the pixel classes that it shades.

#import lib/hit
#constants WET, WITH_WATER

// Linear light, and the estimates taken.
var lit: texture_2d<f32>;
var wetted: texture_2d<f32>;
// The distance to the water's surface: positive from above, negative from below, and zero where there is
// none. Where they are asked for, the reflectance and the refracted path follow.
var crossings: texture_2d<f32>;

fn crossing_at(pixel: vec2i, hit: Hit) -> vec4f {
    if !WITH_WATER {
        return vec4f(0.0);
    }
    return select(vec4f(0.0), textureLoad(crossings, pixel, 0), has(hit, WET));
}

fn water_light_at(pixel: vec2i) -> vec4f {
    if !WITH_WATER {
        return vec4f(0.0);
    }
    return textureLoad(wetted, pixel, 0);
}
