// Folds the samples of a packed or a traced shot into two running means.
//
// | `GATHERS` | first | second |
// |---|---|---|
// | `Light` | linear light, coverage | how noisy the shot's samples are; it is no mean |
// | `Guides` | albedo | normal, openness |
// | `Noisy` | noisy light, logarithm of the distance | the variance of that light's mean |

#import lib/common, lib/compose, lib/guides, lib/sample, output

var first_mean: texture_2d<f32>;
var second_mean: texture_2d<f32>;
// For each block of the shot's rows: the column and row of its first square in the work list, and how many it has.
var block_list: texture_2d<u32>;

// How much of a change in light would show.
fn visibility(light: vec3f) -> vec3f {
    let x = max(light * post.rough_exposure, vec3f(0.0));
    // A fit to the slope of `tone`, which is steeper still in the deepest black.
    return post.rough_exposure * 1.5 / ((0.25 + 6.5 * x) * (1.0 + x * x * 0.55));
}

// What one sample adds to the two sums.
fn terms(texel: vec2i, position: vec2f) -> mat2x4f {
    if GATHERS == GATHERS_GUIDES {
        let g = guides_at(texel);
        return mat2x4f(vec4f(g.albedo, 0.0), vec4f(g.normal, g.openness));
    }
    let composed = compose(texel, position);
    if GATHERS == GATHERS_NOISY {
        let noisy = guides_at(texel).noisy * composed.kept;
        return mat2x4f(vec4f(noisy, log2(clamp(composed.t, 1e-6, 1e3))), vec4f(square(min(luminance(noisy), 1e15))));
    }
    let light = vec4f(composed.light, composed.coverage);
    let bounded = min(light, vec4f(1e15));
    return mat2x4f(light, select(vec4f(0.0), bounded * bounded, MEASURES));
}

fn main(position: vec2f) -> Output {
    let pixel = vec2i(position);
    var count = 1;
    var sums = mat2x4f();
    var twist = vec4f(0.0);
    if PACKED_SAMPLES {
        let entry = textureLoad(block_list, (pixel >> vec2u(2u)) - vec2i(0, samples.first_row), 0).x;
        var square = vec2i(vec2u(entry, entry >> 10u) & vec2u(0x3ffu));
        var taken = 0;
        count = 4 * i32(entry >> 20u);
        while taken < count {
            let values = terms(8 * square + place_in_square(pixel, taken), position);
            sums += values;
            if !AVERAGING {
                twist += values[0] * samples.twists[taken & 3];
            }
            taken++;
            square.x += i32((taken & 3) == 0);
            square = select(square, vec2i(0, square.y + 1), square.x * 8 >= i32(samples.size.x));
        }
    } else {
        sums = terms(pixel, load_sample(position));
    }

    var before = mat2x4f();
    if AVERAGING {
        before[0] = textureLoad(first_mean, pixel, 0);
        if GATHERS != GATHERS_LIGHT {
            before[1] = textureLoad(second_mean, pixel, 0);
        }
    }
    let all = post.samples_before + f32(count);
    var means = before + (sums - before * f32(count)) * (1.0 / all);
    if GATHERS == GATHERS_LIGHT {
        var error2 = max(sums[1] - sums[0] * sums[0] / f32(max(count, 1)), vec4f(0.0)) / f32(max(count - 1, 1));
        // Well-spread samples follow an even slope across the pixel almost exactly. What counts is mostly the rest.
        error2 = select(mix(twist * twist, error2, 0.3), error2, AVERAGING);
        let seen = vec4f(visibility(means[0].rgb), 1.0);
        means[1] = vec4f(select(0.0, dot(min(error2 * seen * seen, vec4f(0.1)), vec4f(1.0 / 3.0)), MEASURES));
    }
    if GATHERS == GATHERS_NOISY {
        // A few samples may all miss the light, and seem sure of the dark. So one more counts, which has none.
        let n = post.samples_before;
        let squares = before[1].x * n * n + (n - 1.0) * square(luminance(before[0].rgb)) + sums[1].x;
        let variance = max(squares - (all - 1.0) * square(luminance(means[0].rgb)), 0.0) / (all * all);
        means[1] = vec4f(select(variance, before[1].x, count == 0));
    }
    return Output(means[0], means[1]);
}
