// The sky, where a path meets nothing at all. It writes what `passes/trace.wgsl` does.

#import lib/guides, lib/open_sky, output

fn main(texel: vec2f) -> Output {
    return Output(vec4f(open_sky(texel) * f32(!TRANSPARENT), 0.0), pack_guides(Guides()));
}
