// How much air lies along a ray.

#import lib/common, lib/field
#uniforms look
#constants PROFILE, SLOPE

const FOLLOWS_FRACTAL = (PROFILE == PROFILE_NEARNESS) | (PROFILE == PROFILE_ITERATIONS);

// The air's density as a share of the most that it has, and how far that holds.
fn air_near(p: vec3f) -> vec2f {
    if PROFILE == PROFILE_EVEN {
        return vec2f(1.0, HUGE);
    }
    if PROFILE == PROFILE_HEIGHT {
        return vec2f(exp(min(look.air_shape.x - p.z, 0.0) / look.air_shape.y), 0.0);
    }
    let o = sample_field(p);
    let room = max(seamless(p, o.distance), 0.0) / SLOPE;
    if PROFILE == PROFILE_NEARNESS {
        return vec2f(exp(-room / look.air_shape.x), 0.25 * SLOPE * (room + look.air_shape.x));
    }
    return vec2f(square(saturate((o.level - look.air_shape.x) / look.air_shape.y)), 0.25 * room);
}

// The part of a ray's first `length` that has any air to speak of. It ends no sooner than it starts.
fn air_span(origin: vec3f, direction: vec3f, length: f32) -> vec2f {
    var span = ball_span(-origin, look.air_reach, direction);
    if PROFILE == PROFILE_HEIGHT {
        let to_top = (look.air_shape.x + 9.0 * look.air_shape.y - origin.z) / select(direction.z, 1e-12, abs(direction.z) < 1e-12);
        span = select(vec2f(span.x, min(span.y, to_top)), vec2f(max(span.x, to_top), span.y), direction.z <= -1e-12);
    }
    if PROFILE == PROFILE_NEARNESS {
        let near = bound_span(origin, direction, 9.0 * look.air_shape.x, 0.0);
        span = vec2f(max(span.x, near.x), min(span.y, near.y));
    }
    let start = clamp(span.x, 0.0, min(length, 1e9));
    return vec2f(start, clamp(span.y, start, length));
}

// The means of a layer's density and of its square between two heights, which count its thickness from its level.
fn layer_means(heights: vec2f) -> vec2f {
    let low = min(heights.x, heights.y);
    let rise = max(abs(heights.y - heights.x), 1e-3);
    let below = clamp(-low, 0.0, rise);
    let powers = vec2f(1.0, 2.0);
    return (below + exp(-powers * max(low, 0.0)) * (1.0 - exp(-powers * (rise - below))) / powers) / rise;
}

// The optical depth over `span`, and the mean of `air_near` over what is seen of it. Where that has to be marched, it takes
// at most about `steps`, and samples each at `offset` from 0 to 1.
fn air_depth(origin: vec3f, direction: vec3f, span: vec2f, steps: i32, offset: f32) -> vec2f {
    let length = span.y - span.x;
    if PROFILE == PROFILE_EVEN {
        return vec2f(look.air_density * length, 1.0);
    }
    if PROFILE == PROFILE_HEIGHT {
        let means = layer_means((origin.z + direction.z * span - look.air_shape.x) / look.air_shape.y);
        return vec2f(look.air_density * length * means.x, means.y / max(means.x, 1e-20));
    }
    var t = span.x;
    var step = 0.25 * length / f32(steps);
    var depth = 0.0;
    var seen = 0.0;
    var taken = 0;
    #skip_if t >= span.y
    loop {
        step = min(step, span.y - t);
        let air = air_near(origin + direction * (t + step * offset));
        let more = look.air_density * air.x * step;
        seen += air.x * exp(-depth) * (1.0 - exp(-more));
        depth += more;
        t += step;
        taken++;
        // The last few steps have to cover all that is left.
        step = max(air.y - 0.25 * step * (1.0 - offset), (span.y - t) * 2.0 / square(f32(max(steps - taken, 1))));
        if (t >= span.y) | (depth > 12.0) | (taken >= steps) {
            break;
        }
    }
    return vec2f(depth, seen / max(1.0 - exp(-depth), 1e-12));
}

// The share of light that comes through the first `length` of a ray.
fn air_clearness(origin: vec3f, direction: vec3f, length: f32, offset: f32) -> f32 {
    return exp(-air_depth(origin, direction, air_span(origin, direction, length), 16, offset).x);
}

// The air's own light over a stretch of which `air_depth` gave this.
fn air_glow(depth: vec2f) -> vec3f {
    return mix(look.air_thin_glow, look.air_glow, saturate(depth.y)) * (1.0 - exp(-depth.x));
}
