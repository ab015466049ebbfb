// The sky, where no ray hit.

#import lib/open_sky

fn main(texel: vec2f) -> vec4f {
    return vec4f(open_sky(texel), 0.0);
}
