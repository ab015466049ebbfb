// What the march found for a pixel. `src/render/passes/march.rs` reads the same bits.

struct Hit {
    t: f32,
    flags: u32,
    iterations: u32,
    steps: u32,
    // The closest approach. The target has room for it only where it is shown.
    closest: f32,
}

var hits: texture_2d<u32>;

fn pack_hit(hit: Hit) -> vec4u {
    let counts = (min(hit.iterations, 0x7ffu) << 5u) | (min(hit.steps, 0xffffu) << 16u);
    return vec4u(bitcast<u32>(hit.t), hit.flags | counts, bitcast<u32>(hit.closest), 0u);
}

fn hit_at(pixel: vec2i) -> Hit {
    let bits = textureLoad(hits, pixel, 0);
    return Hit(bitcast<f32>(bits.x), bits.y & 0x1fu, (bits.y >> 5u) & 0x7ffu, bits.y >> 16u, bitcast<f32>(bits.z));
}

fn has(hit: Hit, flag: u32) -> bool {
    return (hit.flags & flag) != 0u;
}
