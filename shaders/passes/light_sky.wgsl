// The sky, where no ray hit.

#import lib/pixel, lib/sample, lib/sky
#constants BRIGHTEST

@fragment
fn main(@builtin(position) fragment: vec4f) -> @location(0) vec4f {
    let direction = ray_through(load_sample(fragment));
    return vec4f(min(sky(direction, 0.0) + sun_disc(direction), vec3f(BRIGHTEST)), 0.0);
}
