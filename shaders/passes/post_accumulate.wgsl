// Folds one sample of direct light into the running mean. Writes (linear light, coverage).

#import lib/compose, lib/sample

var mean: texture_2d<f32>;

fn main(position: vec2f) -> vec4f {
    let composed = compose(vec2i(position), load_sample(position));
    let sample = select(vec4f(composed.light, composed.coverage), vec4f(0.0), DRY_ONLY & composed.may_be_wet);
    if !AVERAGING {
        return sample;
    }
    return mix(textureLoad(mean, vec2i(position), 0), sample, 1.0 / (post.samples_before + 1.0));
}
