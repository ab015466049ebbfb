// What a traced sample leaves for the denoiser, packed into four words.

struct Guides {
    // Of the first surface that is not clear water, times the share of its light that reaches the eye.
    albedo: vec3f,
    normal: vec3f,
    openness: f32,
    // The share of the picture that the medium covers, where the eye's ray meets nothing.
    coverage: f32,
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
    // The top half of each float, and then six bits and ten.
    let shares = vec2u(vec2i(round(vec2f(63.0, 1023.0) * saturate(vec2f(g.openness, g.coverage)))));
    let halves = vec4u((bitcast<vec3u>(g.noisy) + 0x8000u) >> vec3u(16u), shares.x | (shares.y << 6u));
    let flag = u32(g.was_cut_short) << 31u;
    return vec4u(pack_shares(sqrt(g.albedo)), pack_shares(0.5 + 0.5 * g.normal) | flag, halves.xz | (halves.yw << vec2u(16u)));
}

fn guides_at(pixel: vec2i) -> Guides {
    let words = textureLoad(guides, pixel, 0);
    let noisy = bitcast<vec3f>((words.zzw << vec3u(16u, 0u, 16u)) & vec3u(0xffff0000u));
    let shares = vec2f(vec2i(vec2u((words.w >> 16u) & 63u, words.w >> 22u))) / vec2f(63.0, 1023.0);
    let root = unpack_shares(words.x);
    return Guides(root * root, 2.0 * unpack_shares(words.y) - 1.0, shares.x, shares.y, noisy, words.y >= 0x80000000u);
}
