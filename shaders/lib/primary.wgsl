// The ray from the eye: where it starts, where it ends, and what may cover it.

#import lib/common, lib/field, lib/marching
#uniforms view
#constants BOUND_MARGIN, CLIP_TO_BOUND, EYE_INSIDE, FLUSH_BOUND, KEEP_CLOSEST, OVER_WATER, PARENT_BLOCK
#constants STRATEGY

// The cones one level coarser than this draw.
var parent: texture_2d<f32>;

// Where a ray leaves the waves' slab on the side away from the eye; water has hidden all beyond.
// `flare` widens the ray into a cone.
fn drowned_at(direction: vec3f, flare: f32) -> f32 {
    let toward = -view.eye_side * direction.z - flare;
    let height = select(view.slab.y, -view.slab.x, view.eye_side > 0.0);
    return select(HUGE, height / max(toward, 1e-20), (toward > 0.0) & (view.eye_side != 0.0));
}

// The stretch worth marching for a ray, or for a cone of half-width `flare` about it.
fn primary_span(direction: vec3f, flare: f32) -> vec2f {
    var span = vec2f(view.span.x, min(view.span.y, drowned_at(direction, flare)));
    if CLIP_TO_BOUND {
        let bound = bound_span(vec3f(0.0), direction, 0.0, flare + BOUND_MARGIN * view.threshold);
        span = vec2f(max(span.x, bound.x), min(span.y, bound.y));
    }
    return span;
}

// What the coarser cones found for this position: the distance known to be empty, their closest
// approach, blended between blocks so that glow shows no squares, and where their span ends.
fn from_cones(position: vec2f) -> vec3f {
    if PARENT_BLOCK == 0.0 {
        return vec3f(0.0, HUGE, HUGE);
    }
    let at = position / max(PARENT_BLOCK, 1.0);
    let own = textureLoad(parent, vec2i(at), 0);
    if !KEEP_CLOSEST {
        return own.xyw;
    }
    let last = vec2i(ceil(view.size / max(PARENT_BLOCK, 1.0))) - 1;
    let corner = vec2i(floor(at - 0.5));
    let share = fract(at - 0.5);
    let low = clamp(corner, vec2i(0), last);
    let high = min(corner + 1, last);
    let top = mix(textureLoad(parent, low, 0).y, textureLoad(parent, vec2i(high.x, low.y), 0).y, share.x);
    let bottom = mix(textureLoad(parent, vec2i(low.x, high.y), 0).y, textureLoad(parent, high, 0).y, share.x);
    return vec3f(own.x, mix(top, bottom, share.y), own.w);
}

fn trace_pixel(position: vec2f, direction: vec3f) -> Trace {
    if EYE_INSIDE {
        return leave_solid(vec3f(0.0), direction, view.span.x, 0.002, hit_threshold(1.0));
    }
    let cones = from_cones(position);
    var span = cones.xz;
    if PARENT_BLOCK == 0.0 {
        span = primary_span(direction, 0.0);
    } else if OVER_WATER {
        span.y = min(span.y, drowned_at(direction, 0.0));
    }
    if FLUSH_BOUND & CLIP_TO_BOUND & (PARENT_BLOCK > 0.0) {
        // A ray that starts within the threshold of a flat face hits it with its first estimate.
        span.x = max(span.x, bound_span(vec3f(0.0), direction, 0.95 * view.threshold * min(span.x, 1e9), 0.0).x);
    }
    var ray = march(vec3f(0.0), direction, span, 0.0, view.max_steps, STRATEGY);
    ray.closest = clamp(min(ray.closest, cones.y), 0.0, 10.0);
    return ray;
}
