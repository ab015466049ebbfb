// What a pixel sees whose ray meets nothing.

#import lib/clouds, lib/common, lib/pixel, lib/sample, lib/sky, lib/viewpoint

fn open_sky(texel: vec2f) -> vec3f {
    let position = load_sample(texel);
    cloud_offset = fract(grain(position) + dither);
    let direction = take_viewpoint(ray_through(position));
    return min(sky(direction, 0.0) + sun_disc(direction), vec3f(BRIGHTEST));
}
