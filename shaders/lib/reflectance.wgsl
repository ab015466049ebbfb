// The material models. A light's strength is what a white matte surface facing it returns. A finish is (metallic, roughness).

#import lib/common, lib/sky
#uniforms look, ambient
#constants MODEL

// GGX distribution times Smith visibility (Hammon's approximation), times π and the cosine.
fn ggx_highlight(n: vec3f, v: vec3f, l: vec3f, alpha: f32) -> f32 {
    let h = normalize(v + l + 1e-6 * n);
    let nl = saturate(dot(n, l));
    let nv = max(dot(n, v), 1e-3);
    let across = cross(n, h);
    // The cross product keeps its precision where 1 − (n·h)² would lose it.
    let distribution = square(alpha / (dot(across, across) + square(alpha * dot(n, h))));
    return distribution * nl * 0.5 / mix(2.0 * nl * nv, nl + nv, alpha);
}

fn head_on_reflectance(albedo: vec3f, finish: vec2f) -> vec3f {
    return mix(vec3f(0.04), albedo, finish.x);
}

// The light that a lamp of strength 1 toward `l` sends toward `v`.
fn reflect_lamp(n: vec3f, v: vec3f, l: vec3f, albedo: vec3f, finish: vec2f) -> vec3f {
    let nl = saturate(dot(n, l));
    // Only paths come here with the classic material, and to them it is matte.
    if (MODEL == MODEL_LAMBERT) | (MODEL == MODEL_CLASSIC) {
        return albedo * nl;
    }
    if MODEL == MODEL_TOON {
        let wrapped = 0.5 + 0.5 * dot(n, l);
        return albedo * dot(step(vec3f(0.5, 0.7, 0.9), vec3f(wrapped)), vec3f(0.35, 0.3, 0.25));
    }
    let h = normalize(v + l + 1e-6 * n);
    if (MODEL == MODEL_PHONG) | (MODEL == MODEL_BLINN_PHONG) {
        let mirrored = MODEL == MODEL_PHONG;
        let aligned = select(dot(n, h), dot(reflect(-l, n), v), mirrored);
        // The factors keep the highlight's energy the same as it narrows.
        let peak = (look.shininess + 2.0) * select(0.125, 0.5, mirrored);
        return nl * mix(albedo, vec3f(peak * pow(max(aligned, 1e-6), look.shininess)), look.specular);
    }
    let reflected = mix(head_on_reflectance(albedo, finish), vec3f(1.0), fifth(1.0 - saturate(dot(v, h))));
    let highlight = min(ggx_highlight(n, v, l, max(square(finish.y), 0.004)), 60.0);
    return reflected * highlight + (1.0 - reflected) * (1.0 - finish.x) * albedo * nl;
}

// The share of an even sky that a GGX surface mirrors: Lazarov's fit, in Karis's form.
fn ggx_albedo(head_on: vec3f, nv: f32, roughness: f32) -> vec3f {
    let r = roughness * vec4f(-1.0, -0.0275, -0.572, 0.022) + vec4f(1.0, 0.0425, 1.04, -0.04);
    let grazing = min(r.x * r.x, exp2(-9.28 * nv)) * r.x + r.y;
    let scale_and_bias = vec2f(-1.04, 1.04) * grazing + r.zw;
    return saturate(head_on * scale_and_bias.x + scale_and_bias.y);
}

// The sky's light sent toward `v`. What a mirror or glass passes on is followed by rays instead.
fn reflect_sky(n: vec3f, v: vec3f, albedo: vec3f, finish: vec2f) -> vec3f {
    if MODEL == MODEL_TOON {
        return albedo * look.ambient * ambient.harmonics[0].rgb;
    }
    let matte = albedo * look.ambient * sky_light(n);
    if MODEL != MODEL_GGX {
        return matte * (1.0 - finish.x);
    }
    let r = reflect(-v, n);
    let mirrored = mix(surroundings(r, finish.y), sky_light(r), smoothstep(0.15, 0.8, finish.y));
    let share = ggx_albedo(head_on_reflectance(albedo, finish), saturate(dot(n, v)), finish.y);
    return share * mirrored + (1.0 - share) * (1.0 - finish.x) * matte;
}
