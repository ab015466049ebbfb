// Reads what the cone prepass found. Cones run through the corners of a grid of cells, so every ray has four around it.

#import lib/common

// For each corner: the distance that is known to be empty.
var cone_depths: texture_2d<f32>;
// For each corner: the closest approach, and the estimates taken.
var cone_notes: texture_2d<f32>;

// The empty distance and the closest approach at `at`, in cells. The first is the least of the corners', so that what
// any of the four has met is skipped by none of the rays between them. The second is blended, or glow would show squares.
fn between_cones(at: vec2f) -> vec2f {
    // A point on a line of the grid looks only along it. That is all there is at a tile's edge.
    let low = vec2i(at);
    let high = vec2i(ceil(at));
    let top = min(textureLoad(cone_depths, low, 0).x, textureLoad(cone_depths, vec2i(high.x, low.y), 0).x);
    let bottom = min(textureLoad(cone_depths, vec2i(low.x, high.y), 0).x, textureLoad(cone_depths, high, 0).x);
    var closest = HUGE;
    if KEEP_CLOSEST {
        let share = fract(at);
        let above = mix(textureLoad(cone_notes, low, 0).x, textureLoad(cone_notes, vec2i(high.x, low.y), 0).x, share.x);
        let below = mix(textureLoad(cone_notes, vec2i(low.x, high.y), 0).x, textureLoad(cone_notes, high, 0).x, share.x);
        closest = mix(above, below, share.y);
    }
    return vec2f(min(top, bottom), closest);
}
