// Folds a traced sample into the running means: of its light and albedo, or else of what only the denoiser needs.

#import lib/common, lib/compose, lib/guides, lib/sample, output
#uniforms post
#constants AVERAGING, FOR_DENOISER

// (linear light, coverage) and (albedo, mean square of the noisy light's luminance); or else
// (noisy light, logarithm of the distance) and (normal, openness).
var first_mean: texture_2d<f32>;
var second_mean: texture_2d<f32>;

fn main(position: vec2f) -> Output {
    let pixel = vec2i(position);
    let composed = compose(pixel, load_sample(position));
    let g = guides_at(pixel);
    let noisy = g.noisy * composed.kept;
    var first = vec4f(composed.light, composed.coverage);
    var second = vec4f(g.albedo, square(min(luminance(noisy), 1e15)));
    if FOR_DENOISER {
        first = vec4f(noisy, log2(clamp(composed.t, 1e-6, 1e3)));
        second = vec4f(g.normal, g.openness);
    }
    if AVERAGING {
        first = mix(textureLoad(first_mean, pixel, 0), first, post.weight);
        second = mix(textureLoad(second_mean, pixel, 0), second, post.weight);
    }
    return Output(first, second);
}
