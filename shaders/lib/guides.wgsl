// What a traced sample leaves for the denoiser, packed into four words.

struct Guides {
    // Of the first surface that is not clear water, times the share of its light that reaches the eye.
    albedo: vec3f,
    normal: vec3f,
    openness: f32,
    // The part of the light that depends on chance. The rest is never filtered.
    noisy: vec3f,
    // The driver ended the shader's loops early.
    was_cut_short: bool,
}

var guides: texture_2d<u32>;

// Three numbers from 0 to 1, in ten bits each.
fn pack_shares(shares: vec3f) -> u32 {
    let bits = vec3u(vec3i(round(1022.0 * saturate(shares))));
    return bits.x | (bits.y << 10u) | (bits.z << 20u);
}

fn unpack_shares(word: u32) -> vec3f {
    return vec3f(vec3i((vec3u(word) >> vec3u(0u, 10u, 20u)) & vec3u(0x3ffu))) / 1022.0;
}

fn pack_guides(g: Guides) -> vec4u {
    // The top half of each float.
    let halves = (bitcast<vec4u>(vec4f(g.noisy, g.openness)) + 0x8000u) >> vec4u(16u);
    let flag = u32(g.was_cut_short) << 31u;
    return vec4u(pack_shares(sqrt(g.albedo)), pack_shares(0.5 + 0.5 * g.normal) | flag, halves.xz | (halves.yw << vec2u(16u)));
}

fn guides_at(pixel: vec2i) -> Guides {
    let words = textureLoad(guides, pixel, 0);
    let floats = bitcast<vec4f>((words.zzww << vec4u(16u, 0u, 16u, 0u)) & vec4u(0xffff0000u));
    let root = unpack_shares(words.x);
    return Guides(root * root, 2.0 * unpack_shares(words.y) - 1.0, floats.w, floats.xyz, words.y >= 0x80000000u);
}
