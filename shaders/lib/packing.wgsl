// The surface target keeps a unit normal in two numbers, by folding an octahedron flat.

// (packed normal, colour values)
var surfaces: texture_2d<f32>;

fn signs(v: vec2f) -> vec2f {
    return select(vec2f(-1.0), vec2f(1.0), v >= vec2f(0.0));
}

fn pack_normal(n: vec3f) -> vec2f {
    let flat = n.xy / (abs(n.x) + abs(n.y) + abs(n.z));
    return select(flat, (1.0 - abs(flat.yx)) * signs(flat), n.z < 0.0);
}

fn unpack_normal(flat: vec2f) -> vec3f {
    let z = 1.0 - abs(flat.x) - abs(flat.y);
    return normalize(vec3f(flat - signs(flat) * max(-z, 0.0), z));
}
