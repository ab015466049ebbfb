// The pyramid's base: the mean of the bright light in each cell of the whole picture, as far as this tile has it.

#import lib/bloom, lib/common, lib/compose

var mean: texture_2d<f32>;

fn main(position: vec2f) -> vec4f {
    let cell = opaque(post.bloom_cell);
    let corner = vec2i(position) * cell - vec2i(post.tile_origin);
    var sum = vec3f(0.0);
    for (var index = 0; index < cell * cell; index++) {
        let pixel = min(corner + vec2i(index % cell, index / cell), vec2i(view.size) - 1);
        if FROM_MEAN {
            sum += bright_part(textureLoad(mean, pixel, 0).rgb);
        } else {
            sum += bright_part(compose(pixel, vec2f(pixel) + 0.5).light);
        }
    }
    return vec4f(sum / f32(cell * cell), 0.0);
}
