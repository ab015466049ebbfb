// What the water's surface does to light.

#import lib/common, lib/microfacets, lib/receiver, lib/ripples, lib/sky

// The share of the surface that the thickest foam hides, and the share of light that it returns.
const FOAM_COVER = 0.92;
const FOAM_ALBEDO = 0.8;

fn reflectance(cosine: f32, ratio: f32) -> f32 {
    if FRESNEL == FRESNEL_EXACT {
        return fresnel(cosine, ratio);
    }
    // Schlick's curve takes the angle on the side of the air.
    let outer2 = select(cosine * cosine, 1.0 - (1.0 - cosine * cosine) / (ratio * ratio), ratio < 1.0);
    return mix(square((ratio - 1.0) / (ratio + 1.0)), 1.0, fifth(1.0 - sqrt(saturate(outer2))));
}

// The normal on the `side` that a ray comes from. Ripples that face away would be hidden by those in front, so they are
// turned to the ray. So are the slopes too fine to draw, which is why a rough sea is darker than the sky at the horizon.
fn facing_normal(sheet: Sheet, direction: vec3f, side: f32) -> vec3f {
    let n = side * sheet.normal;
    let least = min(abs(direction.z) * 0.5, 0.05) + 0.6 * sqrt(sheet.variance);
    return normalize(n - vec3f(direction.xy, 0.0) * max(least + dot(n, direction), 0.0));
}

// Keeps a ray that leaves a wave from going straight into the next one.
fn heading(direction: vec3f, side: f32) -> vec3f {
    return vec3f(direction.xy, side * abs(direction.z));
}

// GGX's alpha for a glint.
fn glint_width(sheet: Sheet) -> f32 {
    return min(sqrt(square(sea.glint_roughness) + sheet.variance), 1.0);
}

// The sun in the surface: mirrored from above, refracted from below.
fn glint(sheet: Sheet, n: vec3f, direction: vec3f, refracted: vec3f, side: f32) -> vec3f {
    let alpha = glint_width(sheet);
    let l = scene.lights.key_direction;
    let halfway = normalize(l - direction + 1e-6 * n);
    var bright = fresnel(saturate(dot(halfway, l)), sea.ior) * ggx_highlight(n, -direction, l, alpha);
    if DIVING {
        let off = refracted - l;
        bright = select(bright, 8.0 * square(alpha * alpha / (alpha * alpha + 0.25 * dot(off, off))), side < 0.0);
    }
    // A soft ceiling keeps single samples from sparkling.
    bright *= sea.glint_strength;
    return scene.lights.key_colour * bright / (1.0 + bright / 16.0) * smoothstep(-0.02, 0.02, l.z);
}

fn foam_light(sheet: Sheet, sun: f32) -> vec3f {
    let lit = saturate(dot(sheet.normal, scene.lights.key_direction) * 0.7 + 0.3) * sun;
    return FOAM_ALBEDO * (max(scene.lights.ambient, 0.8) * sky_light(UP) + scene.lights.key_colour * lit * 0.7 + 0.3 * scene.lights.fill_colour);
}

// The surface as lights see it: they glint on it from above, and light its foam.
fn on_water(sheet: Sheet, p: vec3f, n: vec3f, direction: vec3f, below: bool, travelled: f32) -> Receiver {
    let foam = select(0.0, FOAM_COVER * sheet.foam, HAS_FOAM);
    let glint = vec2f(select(sea.glint_strength * (1.0 - foam), 0.0, below), glint_width(sheet));
    return Receiver(p, n, -direction, water_lobes(FOAM_ALBEDO * foam, glint), WATER, below, travelled);
}
