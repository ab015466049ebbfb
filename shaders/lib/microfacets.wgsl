// A surface of tiny mirrors, whose slopes have the GGX distribution. `alpha` is the square of its roughness.

#import lib/common

// Times π.
fn ggx_distribution(n: vec3f, h: vec3f, alpha: f32) -> f32 {
    let across = cross(n, h);
    // The cross product keeps its precision where 1 − (n·h)² would lose it.
    return square(alpha / (dot(across, across) + square(alpha * dot(n, h))));
}

// The distribution times Smith's height-correlated visibility, times π and the cosine.
fn ggx_highlight(n: vec3f, v: vec3f, l: vec3f, alpha: f32) -> f32 {
    let nl = saturate(dot(n, l));
    let nv = max(dot(n, v), 1e-3);
    let masking = dot(vec2f(nl, nv), sqrt(mix(vec2f(nv * nv, nl * nl), vec2f(1.0), alpha * alpha)));
    return ggx_distribution(n, normalize(v + l + 1e-6 * n), alpha) * nl * 0.5 / masking;
}

// The share of an even sky that `ggx_highlight` returns. The rest meets a second facet. It is exact where `alpha` is 1, and a
// least-squares fit elsewhere, within 2%.
fn ggx_energy(cosine: f32, alpha: f32) -> f32 {
    const FIT = mat3x3f(-0.0359, 0.9201, -0.8983, -1.869, 4.6852, -2.9878, 7.8648, -10.4259, 2.9936);
    let nv = max(cosine, 0.02);
    let x = alpha / (alpha + 0.5 * nv);
    let fitted = x * dot(vec3f(1.0, x, x * x), FIT * vec3f(1.0, alpha, alpha * alpha));
    return min(1.0 - (1.0 - alpha) * fitted - alpha * alpha * alpha * nv * log(1.0 + 1.0 / nv), 1.0);
}

fn schlick(head_on: vec3f, cosine: f32) -> vec3f {
    return mix(head_on, vec3f(1.0), fifth(1.0 - saturate(cosine)));
}

// The mean of `schlick` over the facets that are seen, by Lazarov's fit in Karis's form.
fn mean_schlick(head_on: vec3f, cosine: f32, roughness: f32) -> vec3f {
    let r = roughness * vec4f(-1.0, -0.0275, -0.572, 0.022) + vec4f(1.0, 0.0425, 1.04, -0.04);
    let grazing = min(r.x * r.x, exp2(-9.28 * cosine)) * r.x + r.y;
    return mix(head_on, vec3f(1.0), saturate((1.04 * grazing + r.w) / (r.z + r.w)));
}
