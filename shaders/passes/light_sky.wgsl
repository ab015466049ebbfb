// The sky, where no ray hit.

#import lib/open_sky

@fragment
fn main(@builtin(position) fragment: vec4f) -> @location(0) vec4f {
    return vec4f(open_sky(fragment), 0.0);
}
