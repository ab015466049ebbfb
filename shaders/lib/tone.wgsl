// From linear light to what a screen shows. This is the only place that encodes it.

#import lib/common, lib/pixel

// Narkowicz's fit of the ACES curve.
fn aces(x: vec3f) -> vec3f {
    return saturate(x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14));
}

// Sobotka's AgX, with Wrensch's fit of its curve. The primaries are drawn in before the curve and out after it, so bright
// colours pale toward white and keep their hue.
fn agx(light: vec3f) -> vec3f {
    const INWARD = mat3x3f(0.842479, 0.0423282, 0.0423757, 0.0784336, 0.878469, 0.0784336, 0.0792237, 0.0791661, 0.879143);
    const OUTWARD = mat3x3f(1.196879, -0.0528969, -0.0529716, -0.0980209, 1.151903, -0.0980435, -0.0990297, -0.0989612, 1.151074);
    let x = saturate((log2(max(INWARD * light, vec3f(1e-10))) + 12.47393) / 16.5);
    let curved = x * (x * (x * (x * (x * (15.5 * x - 40.14) + 31.96) - 6.868) + 0.4298) + 0.1191) - 0.00232;
    return pow(clamp(OUTWARD * curved, vec3f(1e-6), vec3f(1.0)), vec3f(2.2));
}

fn encoded(light: vec3f) -> vec3f {
    if HAS_GAMMA {
        return pow(max(to_srgb(light), vec3f(1e-30)), vec3f(post.per_gamma));
    }
    return to_srgb(light);
}

// Its slope at mid grey is the contrast. Above 1 it is an S curve that keeps black and white, so nothing is clipped.
fn contrasted(shown: vec3f) -> vec3f {
    let from_grey = 2.0 * shown - 1.0;
    let bent = post.contrast / (1.0 + max(post.contrast - 1.0, 0.0) * abs(from_grey));
    return shown + 0.5 * from_grey * (bent - 1.0);
}

// Saturation keeps the perceived brightness of Finley's HSP model.
fn plain_tone(exposed: vec3f) -> vec3f {
    var value = clamp(mix(vec3f(0.5), exposed, post.contrast), vec3f(0.0), vec3f(1e6));
    if TONE == TONE_TANH {
        value = tanh(min(value, vec3f(10.0)));
    }
    let brightness = sqrt(dot(value * value, vec3f(0.299, 0.587, 0.114)));
    return encoded(saturate(mix(vec3f(brightness), value, post.saturation)));
}

fn tone(light: vec3f) -> vec3f {
    let exposed = light * post.gains;
    if (TONE == TONE_CLIP) | (TONE == TONE_TANH) {
        return plain_tone(exposed);
    }
    let graded = clamp(mix(vec3f(luminance(exposed)), exposed, post.saturation), vec3f(0.0), vec3f(1e6));
    var mapped = aces(graded);
    if TONE == TONE_AGX {
        mapped = agx(graded);
    }
    return contrasted(encoded(mapped));
}

// How far a position is within the circle of a dome. Neither bloom nor contrast may light what is outside.
fn in_picture(position: vec2f) -> f32 {
    if !DOME {
        return 1.0;
    }
    return saturate(0.5 * PI / view.pixel - length(position + view.shift));
}

fn developed(light: vec3f, position: vec2f) -> vec3f {
    let from_centre = (position + post.centre_shift) * post.per_corner;
    return in_picture(position) * tone(light * (1.0 - post.vignette * smoothstep(0.1, 1.2, dot(from_centre, from_centre))));
}

// Adds under one step of noise, so that smooth skies show no bands.
fn dithered(colour: vec3f, position: vec2f) -> vec3f {
    return saturate(colour + (grain(position) - 0.5) * (0.98 / 255.0));
}
