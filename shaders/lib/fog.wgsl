// The layers of the medium that have a closed form and take no rays: mist, and fog.

#import lib/common, lib/segment, lib/sky

// The mist over this length of a ray.
fn mist_over(length: f32) -> Transfer {
    if !HAS_MIST {
        return CLEAR;
    }
    let clear = exp(-scene.medium.mist_density * min(length, view.span.y));
    return Transfer(scene.medium.mist_colour * (1.0 - clear), clear, 0.0);
}

// The share of light that linear fog lets through between two distances from the eye. `fog` is its start and its end.
fn linear_transmittance(fog: vec2f, ends: vec2f) -> f32 {
    let shares = saturate((fog.y - ends) / (fog.y - fog.x));
    return saturate(shares.y / max(shares.x, 1e-6));
}

// Fog has one colour, the mean of the sky ahead, so that neither clouds nor the horizon show through a wall. Only what is
// far off and all but hidden fades into the sky behind it. So fog lies behind all other layers, and the sky has none.
fn fog_over(segment: Segment) -> Transfer {
    if !HAS_FOG {
        return CLEAR;
    }
    let ends = length(segment.origin) + vec2f(0.0, select(segment.length, 0.0, (segment.length >= HUGE) | segment.in_water));
    var clear = exp(-scene.medium.fog_density * (ends.y - ends.x));
#repeat LINEAR_FOGS
    clear *= linear_transmittance(scene.medium.linear_fogs[INDEX].xy, ends);
    let merged = smoothstep(1.0, 3.0, ends.y) * square(square(1.0 - clear));
    let colour = mix(ambient.harmonics[SKY_AHEAD].rgb, cloudless_sky(over_the_sea(segment.direction)), merged);
    return Transfer(colour * (1.0 - clear), clear, 0.0);
}
