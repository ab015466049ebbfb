// Where a ray from the eye starts and ends.

#import lib/common, lib/field

// Where a ray leaves the waves' slab on the side away from the eye; water has hidden all beyond.
// `flare` widens the ray into a cone.
fn drowned_at(direction: vec3f, flare: f32) -> f32 {
    let toward = -view.eye_side * direction.z - flare;
    let height = select(view.slab.y, -view.slab.x, view.eye_side > 0.0);
    return select(HUGE, height / max(toward, 1e-20), (toward > 0.0) & (view.eye_side != 0.0));
}

// The stretch that is drawn of a ray, or of a cone of half-width `flare` about it.
fn whole_span(direction: vec3f, flare: f32) -> vec2f {
    return vec2f(view.span.x, min(view.span.y, drowned_at(direction, flare)));
}

// The part of `span` that lies within the bound.
fn clipped(span: vec2f, direction: vec3f, flare: f32) -> vec2f {
    if !CLIP_TO_BOUND {
        return span;
    }
    let bound = bound_span(vec3f(0.0), direction, select(0.0, view.lens_radius, HAS_LENS), flare + BOUND_MARGIN * view.threshold);
    return vec2f(max(span.x, bound.x), min(span.y, bound.y));
}

// The stretch that is worth marching.
fn primary_span(direction: vec3f, flare: f32) -> vec2f {
    return clipped(whole_span(direction, flare), direction, flare);
}
