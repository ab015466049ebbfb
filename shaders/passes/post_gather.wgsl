// Folds the samples of a packed shot into the running mean. Writes (linear light, coverage), and in the first round
// how noisy the pixel's four samples are.

#import lib/compose, lib/tone, output
#uniforms post, samples
#constants AVERAGING

var mean: texture_2d<f32>;
// For each block of the shot's rows: the column and row of its first square in the work list, and how many it has.
var block_list: texture_2d<u32>;

// How much of a change in light would show.
fn visibility(light: vec3f) -> vec3f {
    let x = max(light * post.rough_exposure, vec3f(0.0));
    // A fit to the slope of `tone`, which is steeper still in the deepest black.
    return post.rough_exposure * 1.5 / ((0.25 + 6.5 * x) * (1.0 + x * x * 0.55));
}

fn main(position: vec2f) -> Output {
    let pixel = vec2i(position);
    let entry = textureLoad(block_list, (pixel >> vec2u(2u)) - vec2i(0, samples.first_row), 0).x;
    let count = 4 * i32(entry >> 20u);
    var square = vec2i(vec2u(entry, entry >> 10u) & vec2u(0x3ffu));
    var sum = vec4f(0.0);
    var squares = vec4f(0.0);
    var twist = vec4f(0.0);
    var taken = 0;
    #skip_if taken >= count
    loop {
        let lane = vec2i(taken, taken >> 1u) & vec2i(1);
        let composed = compose(8 * square + 2 * (pixel & vec2i(3)) + lane, position);
        let value = vec4f(composed.light, composed.coverage);
        sum += value;
        if !AVERAGING {
            squares += value * value;
            twist += value * samples.twists[taken & 3];
        }
        taken++;
        square.x += i32((taken & 3) == 0);
        square = select(square, vec2i(0, square.y + 1), square.x * 8 >= i32(samples.size.x));
        if taken >= count {
            break;
        }
    }
    if AVERAGING {
        let before = textureLoad(mean, pixel, 0);
        return Output(before + (sum - before * f32(count)) * post.weight / (1.0 + post.weight * f32(count)), vec4f(0.0));
    }
    // Well-spread samples follow an even slope across the pixel almost exactly. What counts is mostly the rest.
    let error2 = mix(twist * twist, max(squares - 0.25 * sum * sum, vec4f(0.0)) / 3.0, 0.3);
    let seen = vec4f(visibility(0.25 * sum.rgb), 1.0);
    return Output(0.25 * sum, vec4f(dot(min(error2 * seen * seen, vec4f(0.1)), vec4f(1.0 / 3.0))));
}
