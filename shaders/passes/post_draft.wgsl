// Develops one sample by itself. Writes the picture's bytes; or, for a draft that is to be upscaled,
// (colour as shown, one over the distance, negated on water).

#import lib/bloom, lib/compose, lib/sample, lib/tone

// The sharp picture that will lie over this one, with premultiplied alpha.
var overlay: texture_2d<f32>;

// Whether the overlay leaves all four corners of a pixel of the draft clear.
fn is_uncovered(pixel: vec2i) -> bool {
    let last = vec2i(post.overlay_size) - 1;
    let scale = post.overlay_size / view.size;
    let low = clamp(vec2i(vec2f(pixel) * scale), vec2i(0), last);
    let high = clamp(vec2i(vec2f(pixel + 1) * scale), vec2i(0), last);
    let top = textureLoad(overlay, low, 0).a + textureLoad(overlay, vec2i(high.x, low.y), 0).a;
    let bottom = textureLoad(overlay, vec2i(low.x, high.y), 0).a + textureLoad(overlay, high, 0).a;
    return (top + bottom == 0.0) & all(pixel >= vec2i(0)) & all(pixel < vec2i(view.size));
}

// Dilates the water under the overlay's edges: a covered pixel takes the colour of an uncovered one up to two
// pixels away. Otherwise the draft's coarse fractal would stick out around the sharp one as a halo.
fn nearest_uncovered(pixel: vec2i) -> vec2i {
    var found = pixel;
    var done = is_uncovered(pixel);
    for (var tap = 0; !done & (tap < 8); tap++) {
        let reach = (1 + ((tap >> 1u) & 1)) * (2 * (tap & 1) - 1);
        let beside = pixel + select(vec2i(0, -reach), vec2i(reach, 0), tap < 4);
        done = is_uncovered(beside);
        found = select(found, beside, done);
    }
    return found;
}

fn main(position: vec2f) -> vec4f {
    var source = load_sample(position);
    if UNDER_OVERLAY {
        source = vec2f(nearest_uncovered(vec2i(source))) + 0.5;
    }
    let composed = compose(vec2i(source), source);
    let colour = developed(bloomed(vec4f(composed.light, 1.0), position).rgb, position);
    if UPSCALED {
        return vec4f(colour, select(1.0, -1.0, composed.on_water) * clamp(1.0 / composed.t, 1e-4, 6e4));
    }
    return vec4f(dithered(colour, position), 1.0);
}
