// What a pixel sees whose ray meets nothing.

#import lib/clouds, lib/common, lib/pixel, lib/sample, lib/sky
#constants BRIGHTEST

fn open_sky(fragment: vec4f) -> vec3f {
    opaque_zero = i32(min(fragment.x, 0.0));
    let position = load_sample(fragment);
    cloud_offset = fract(grain(position) + dither);
    let direction = ray_through(position);
    return min(sky(direction, 0.0) + sun_disc(direction), vec3f(BRIGHTEST));
}
