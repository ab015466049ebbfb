// The materials as paths see them: how much light goes one way, the density of that way, and a way drawn at random.

#import lib/angles, lib/common, lib/receiver, lib/reflectance
#uniforms look
#constants MODEL

const HAS_LOBE = (MODEL == MODEL_GGX) | (MODEL == MODEL_PHONG) | (MODEL == MODEL_BLINN_PHONG);

// GGX's alpha for the glossy lobe. Phong's highlights are drawn from the one that is most like them.
fn lobe_width(r: Receiver) -> f32 {
    if MODEL == MODEL_GGX {
        return max(square(r.finish.y), 0.004);
    }
    return sqrt(2.0 / (select(1.0, 4.0, MODEL == MODEL_PHONG) * look.shininess + 2.0));
}

fn schlick(head_on: vec3f, cosine: f32) -> vec3f {
    return mix(head_on, vec3f(1.0), fifth(1.0 - saturate(cosine)));
}

// The chance that a path takes the glossy lobe, or the mirror's.
fn gloss_chance(r: Receiver) -> f32 {
    var shares = vec2f(0.0, 1.0);
    if MODEL == MODEL_GGX {
        let glossy = luminance(schlick(head_on_reflectance(r.albedo, r.finish), dot(r.normal, r.view)));
        shares = vec2f(glossy, (1.0 - r.finish.x) * luminance(r.albedo));
    } else if HAS_LOBE {
        shares = vec2f(look.specular, (1.0 - look.specular) * luminance(r.albedo));
    } else if MODEL == MODEL_MIRROR {
        shares = vec2f(r.finish.x, 1.0 - r.finish.x);
    }
    return select(0.0, shares.x / max(shares.x + shares.y, 1e-9), r.kind == FRACTAL);
}

// What a light of strength 1 toward `l` sends toward the view (rgb), and the density with which a path draws `l` (a).
// No path finds a light that has no body in a mirror or in glass, so it has a highlight there.
fn scattered(r: Receiver, l: vec3f, has_body: bool) -> vec4f {
    let nl = saturate(dot(r.normal, l));
    let matte = vec4f(r.albedo * nl, nl / PI);
    var own = matte;
    if HAS_LOBE {
        let alpha = lobe_width(r);
        let h = normalize(r.view + l + 1e-6 * r.normal);
        let nv = max(dot(r.normal, r.view), 1e-4);
        let across = cross(r.normal, h);
        // Times π.
        let distribution = square(alpha / (dot(across, across) + square(alpha * dot(r.normal, h))));
        let slants = sqrt(mix(vec2f(nv * nv, nl * nl), vec2f(1.0), alpha * alpha));
        own.a = mix(matte.a, distribution / (TAU * (nv + slants.x)), gloss_chance(r));
        var share = reflect_lamp(r.normal, r.view, l, r.albedo, r.finish);
        if MODEL == MODEL_GGX {
            // Smith's masking and shadowing. The matte base has what the coat lets in and out.
            let highlight = distribution * nl / ((nv + slants.x) * (nl + slants.y));
            let coat = mix(1.0, 1.05 * (1.0 - fifth(1.0 - nv)) * (1.0 - fifth(1.0 - nl)), 1.0 - 0.5 * alpha);
            share = schlick(head_on_reflectance(r.albedo, r.finish), dot(r.view, h)) * highlight;
            share += 0.96 * coat * (1.0 - r.finish.x) * matte.rgb;
        }
        own = vec4f(share, own.a);
    } else if (MODEL == MODEL_MIRROR) | (MODEL == MODEL_GLASS) {
        let is_mirror = MODEL == MODEL_MIRROR;
        let highlight = reflect_lamp(r.normal, r.view, l, r.albedo * f32(is_mirror), vec2f(f32(is_mirror), r.finish.y));
        own = matte * select(0.0, 1.0 - r.finish.x, is_mirror);
        own += vec4f(highlight * select(1.0, r.finish.x, is_mirror) * f32(!has_body), 0.0);
    }
    return select(matte, own, r.kind == FRACTAL);
}

// A direction by the cosine about the normal, or else by the facets that the view sees (Dupuy and Benyoub 2023).
fn draw_direction(r: Receiver, is_glossy: bool, u: vec2f) -> vec3f {
    let frame = frame_about(r.normal);
    let around = on_circle(u.y);
    var local = vec3f(sqrt(u.x) * around, sqrt(1.0 - u.x));
    if HAS_LOBE {
        let v = r.view * frame;
        let squash = vec3f(lobe_width(r), lobe_width(r), 1.0);
        let stretched = normalize(v * squash);
        let z = (1.0 - u.x) * (1.0 + stretched.z) - stretched.z;
        let facet = normalize((vec3f(sqrt(saturate(1.0 - z * z)) * around, z) + stretched) * squash + 1e-12 * UP);
        local = select(local, reflect(-v, facet), is_glossy);
    }
    return frame * local;
}

// A turn from `direction` by Henyey and Greenstein's density.
fn draw_turn(direction: vec3f, anisotropy: f32, u: vec2f) -> vec3f {
    let even = 2.0 * u.x - 1.0;
    let g = anisotropy;
    // The usual inverse, with its division by g worked out.
    let per = 1.0 / (1.0 + g * even);
    let cosine = clamp((even + g) * per + 0.5 * g * (1.0 - g * g) * (1.0 - even * even) * per * per, -1.0, 1.0);
    return frame_about(direction) * vec3f(sqrt(1.0 - cosine * cosine) * on_circle(u.y), cosine);
}
