// Turns the mean of the samples into a picture.

#import lib/bloom, lib/tone

var mean: texture_2d<f32>;

fn main(position: vec2f) -> vec4f {
    let in_tile = position - post.tile_offset;
    let light = bloomed(textureLoad(mean, vec2i(in_tile), 0), in_tile);
    let colour = developed(light.rgb / max(light.a, 1e-6), in_tile);
    let alpha = light.a * select(1.0, in_picture(in_tile), TRANSPARENT);
    if WIDE {
        return vec4f(colour, alpha);
    }
    return vec4f(dithered(colour, in_tile) * alpha, alpha);
}
