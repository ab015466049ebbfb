// The lobes as paths see them: how much light goes one way, the density of that way, and a way drawn at random.

#import lib/angles, lib/common, lib/lobes, lib/microfacets, lib/receiver

const HAS_PHONG_LOBE = (HIGHLIGHT == HIGHLIGHT_PHONG) | (HIGHLIGHT == HIGHLIGHT_BLINN_PHONG);
const HAS_LOBE = IS_GLOSSY | HAS_PHONG_LOBE;

// GGX's alpha for the glossy lobe. Phong's highlights are drawn from the one that is most like them.
fn lobe_width(r: Receiver) -> f32 {
    if IS_GLOSSY {
        return max(square(r.lobes.roughness), 0.004);
    }
    return sqrt(2.0 / (select(1.0, 4.0, HIGHLIGHT == HIGHLIGHT_PHONG) * scene.material.shininess + 2.0));
}

// The chances that a path takes the matte lobe, the glossy one, the mirror's and the clear one.
fn lobe_chances(r: Receiver) -> vec4f {
    if !(HAS_LOBE | HAS_COAT | IS_POLISHED) {
        return vec4f(1.0, 0.0, 0.0, 0.0);
    }
    var shares = vec4f(luminance(r.lobes.matte) + 1e-9, luminance(r.lobes.gloss), luminance(r.lobes.mirror), luminance(r.lobes.clear));
    if HAS_PHONG_LOBE {
        shares = mix(shares, vec4f(0.0, 1.0, 0.0, 0.0), select(0.0, scene.material.specular, r.kind == FRACTAL));
    }
    return shares / dot(shares, vec4f(1.0));
}

// What a light of strength 1 toward `l` sends toward the view (rgb), and the density with which a path draws `l` (a).
// No path finds a light that has no body in a mirror or in glass, so it has a highlight there.
fn scattered(r: Receiver, l: vec3f, has_body: bool) -> vec4f {
    let nl = saturate(dot(r.normal, l));
    let chances = lobe_chances(r);
    var density = chances.x * nl / PI;
    if HAS_LOBE {
        let alpha = lobe_width(r);
        let nv = max(dot(r.normal, r.view), 1e-4);
        var distribution = ggx_distribution(r.normal, normalize(r.view + l + 1e-6 * r.normal), alpha);
        if IS_GLOSSY {
            let below = normalize(r.view + reflect(l, r.normal) + 1e-6 * r.normal);
            distribution += select(0.0, ggx_distribution(r.normal, below, alpha), nv > nl);
        }
        density += chances.y * distribution / (TAU * (nv + sqrt(mix(nv * nv, 1.0, alpha * alpha))));
    }
    return vec4f(select(r.lobes.matte * nl, reflected(r, l, 0.0, !has_body), r.kind == FRACTAL), density);
}

// A direction by the cosine about the normal, or else by the facets that the view sees (Dupuy and Benyoub 2023). One that a
// rough facet sends into the surface is mirrored out of it, so that none is wasted.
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
        local.z = select(local.z, abs(local.z), IS_GLOSSY);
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
