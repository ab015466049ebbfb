// Reads what the cone prepass found. Cones run through the corners of a grid of cells, so every ray has four around it.

#import lib/common

// For each corner: the distance that is known to be empty.
var cone_depths: texture_2d<f32>;
// For each corner: the closest approach, and the estimates taken.
var cone_notes: texture_2d<f32>;

// The distance that is empty at `at`, in cells. The nearest corner's cone covers that place. With `is_wary` it is the least of all
// four, so that what any of them has met is skipped by none of the rays between them.
fn empty_to(at: vec2f, is_wary: bool) -> f32 {
    // A point on a line of the grid looks only along it. That is all there is at a tile's edge.
    let low = vec2i(select(at + 0.5, at, is_wary));
    let high = vec2i(ceil(at));
    let corners = opaque(select(1, 4, is_wary));
    var empty = HUGE;
    for (var corner = 0; corner < corners; corner++) {
        empty = min(empty, textureLoad(cone_depths, select(low, high, (vec2i(corner) & vec2i(1, 2)) != vec2i(0)), 0).x);
    }
    return empty;
}

// The closest approach there. It is blended, or glow would show squares.
fn closest_before(at: vec2f) -> f32 {
    if !KEEP_CLOSEST {
        return HUGE;
    }
    let low = vec2i(at);
    let high = vec2i(ceil(at));
    let above = mix(textureLoad(cone_notes, low, 0).x, textureLoad(cone_notes, vec2i(high.x, low.y), 0).x, fract(at.x));
    let below = mix(textureLoad(cone_notes, vec2i(low.x, high.y), 0).x, textureLoad(cone_notes, high, 0).x, fract(at.x));
    return mix(above, below, fract(at.y));
}
