// Bright light that spreads. A pyramid of ever smaller pictures blurs it, and each level adds its share.

#import lib/common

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

// A texel of the level that a draw reads. Past an edge it is the nearest, or else one from across the seam of a panorama.
fn spread_texel(texel: vec2i, level: i32) -> vec3f {
    var within = clamp(texel, vec2i(0), level_size(level) - 1);
    if WRAPS {
        within.x = wrapped(texel.x, level_size(level).x);
    }
    return textureLoad(spread, within, 0).rgb;
}

// From a position in a picture of `width` to one on a level, whose texels are `scale` times as many. Each level of a panorama
// is stretched over exactly one turn.
fn on_level(position: vec2f, width: f32, level: i32, scale: f32) -> vec2f {
    return position * vec2f(select(scale, f32(level_size(level).x) / width, WRAPS), scale);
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
        sum += weights.x * weights.y * spread_texel(vec2i(floor(place)) + offset, level);
    }
    return sum;
}

// Light and coverage at a position on the tile. What a pixel gains, others have lost.
fn bloomed(light: vec4f, position: vec2f) -> vec4f {
    if !HAS_BLOOM {
        return light;
    }
    let place = on_level(position + post.tile_origin, post.picture_width, 0, 1.0 / f32(post.bloom_cell));
    let gained = post.bloom_strength * spread_at(place, 0);
    return vec4f(light.rgb - post.bloom_strength * bright_part(light.rgb) + gained, max(light.a, saturate(largest(gained))));
}
