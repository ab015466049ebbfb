// The sky, where a path meets nothing at all.

#import lib/guides, lib/open_sky

@fragment
fn main(@builtin(position) fragment: vec4f) -> Traced {
    return Traced(vec4f(open_sky(fragment), 0.0), pack_guides(Guides()));
}
