// From linear light to what a screen shows. This is the only place that applies gamma.

#import lib/common, lib/pixel
#uniforms post

// Narkowicz's fit of the ACES curve.
fn aces(x: vec3f) -> vec3f {
    return saturate(x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14));
}

// Its slope at mid grey is the contrast. Above 1 it is an S curve that keeps black and white, so nothing is clipped.
fn contrasted(shown: vec3f) -> vec3f {
    let from_grey = 2.0 * shown - 1.0;
    let bent = post.contrast / (1.0 + max(post.contrast - 1.0, 0.0) * abs(from_grey));
    return shown + 0.5 * from_grey * (bent - 1.0);
}

fn tone(light: vec3f) -> vec3f {
    let exposed = light * post.gains;
    let graded = clamp(mix(vec3f(luminance(exposed)), exposed, post.saturation), vec3f(0.0), vec3f(1e6));
    return contrasted(pow(max(aces(graded), vec3f(1e-12)), vec3f(post.encoding)));
}

fn developed(light: vec3f, position: vec2f) -> vec3f {
    let from_centre = (position + post.centre_shift) * post.per_corner;
    return tone(light * (1.0 - post.vignette * smoothstep(0.1, 1.2, dot(from_centre, from_centre))));
}

// Adds under one step of noise, so that smooth skies show no bands.
fn dithered(colour: vec3f, position: vec2f) -> vec3f {
    return saturate(colour + (grain(position) - 0.5) * (0.98 / 255.0));
}
