// Bright light that spreads. A pyramid of ever smaller pictures blurs it, and each level adds its share.

#import lib/common
#uniforms post
#constants HAS_BLOOM

// The level that a draw reads: in the end, the sum of them all.
var spread: texture_2d<f32>;

// The part of some light that is over the threshold.
fn bright_part(light: vec3f) -> vec3f {
    let brightness = largest(light);
    return light * (max(brightness - post.bloom_threshold, 0.0) / max(brightness, 1e-20));
}

fn level_size(level: i32) -> vec2i {
    return ((vec2i(post.bloom_size) - 1) >> vec2u(u32(level))) + 1;
}

// A level at `place` in its texels, through a quadratic B-spline, which leaves no squares.
fn spread_at(place: vec2f, level: i32) -> vec3f {
    let f = fract(place);
    let before = 0.5 * (1.0 - f) * (1.0 - f);
    let after = 0.5 * f * f;
    var sum = vec3f(0.0);
    for (var tap = 0; tap < 9; tap++) {
        let offset = vec2i(tap % 3, tap / 3) - 1;
        let weights = select(select(1.0 - before - after, after, offset > vec2i(0)), before, offset < vec2i(0));
        sum += weights.x * weights.y * textureLoad(spread, clamp(vec2i(place) + offset, vec2i(0), level_size(level) - 1), 0).rgb;
    }
    return sum;
}

// Light and coverage at a position on the tile. What a pixel gains, others have lost.
fn bloomed(light: vec4f, position: vec2f) -> vec4f {
    if !HAS_BLOOM {
        return light;
    }
    let gained = post.bloom_strength * spread_at((position + post.tile_origin) / f32(post.bloom_cell), 0);
    return vec4f(light.rgb - post.bloom_strength * bright_part(light.rgb) + gained, max(light.a, saturate(largest(gained))));
}
