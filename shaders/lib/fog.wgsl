// Fog, which fades into the sky behind it.

#import lib/common, lib/sky
#uniforms view
#constants FOG

// The share of light that comes through `t` of fog. `fog` is (start, end), or the density twice.
fn clearness(fog: vec2f, t: f32) -> f32 {
    if FOG == FOG_LINEAR {
        return saturate((fog.y - t) / (fog.y - fog.x));
    }
    return exp(-fog.x * t);
}

// The share of the light that the part of a path from `stretch.x` to `stretch.y` takes.
fn fog_thickness(fog: vec2f, stretch: vec2f) -> f32 {
    if FOG == FOG_OFF {
        return 0.0;
    }
    return 1.0 - saturate(clearness(fog, stretch.y) / max(clearness(fog, stretch.x), 1e-6));
}

// `colour` as seen along `direction`, over the part of a path from `stretch.x` to `stretch.y`.
fn fogged(colour: vec3f, direction: vec3f, fog: vec2f, stretch: vec2f) -> vec3f {
    if FOG == FOG_OFF {
        return colour;
    }
    let thickness = fog_thickness(fog, stretch);
    // Over a sea, the sky behind the fog is the horizon.
    let toward = select(direction, normalize(vec3f(direction.xy, max(direction.z, 1e-4))), view.has_water != 0);
    // Thin fog takes the sky's broad colour, or clouds would show through the fractal.
    return mix(colour, sky(toward, 1.0 - square(square(thickness))), thickness);
}
