// The mean noise of each block of 4×4 pixels. It is read back, and decides how many more samples the block gets.

#import lib/common

var pixel_noise: texture_2d<f32>;

fn main(position: vec2f) -> vec4f {
    var sum = 0.0;
    for (var index = 0; index < 16; index++) {
        let pixel = 4 * vec2i(position) + vec2i(index & 3, index >> 2u);
        sum += textureLoad(pixel_noise, min(pixel, vec2i(view.size) - 1), 0).x;
    }
    return vec4f(sum / 16.0);
}
