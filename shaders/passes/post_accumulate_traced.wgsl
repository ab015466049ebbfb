// Folds a traced sample into the running means: of its light and albedo, or else of what only the denoiser needs.

#import lib/common, lib/compose, lib/guides, lib/sample
#uniforms post
#constants AVERAGING, FOR_DENOISER

// (linear light, coverage) and (albedo, mean square of the noisy light's luminance); or else
// (noisy light, logarithm of the distance) and (normal, openness).
var first_mean: texture_2d<f32>;
var second_mean: texture_2d<f32>;

struct Means {
    @location(0) first: vec4f,
    @location(1) second: vec4f,
}

@fragment
fn main(@builtin(position) position: vec4f) -> Means {
    let pixel = vec2i(position.xy);
    let composed = compose(pixel, load_sample(position));
    let g = guides_at(pixel);
    let noisy = g.noisy * composed.kept;
    var sample = Means(vec4f(composed.light, composed.coverage), vec4f(g.albedo, square(min(luminance(noisy), 1e15))));
    if FOR_DENOISER {
        sample = Means(vec4f(noisy, log2(clamp(composed.t, 1e-6, 1e3))), vec4f(g.normal, g.openness));
    }
    if !AVERAGING {
        return sample;
    }
    let before = Means(textureLoad(first_mean, pixel, 0), textureLoad(second_mean, pixel, 0));
    return Means(mix(before.first, sample.first, post.weight), mix(before.second, sample.second, post.weight));
}
