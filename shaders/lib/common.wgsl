// What every shader shares. Positions are relative to the eye, along the scene's axes, and measured
// in view distances, so shading looks the same at any zoom.

const PI = 3.14159265;
const TAU = 6.28318531;
// Stands for infinity, which WGSL does not promise to keep.
const HUGE = 1e30;
const UP = vec3f(0.0, 0.0, 1.0);

// Zero, which no compiler can know. The entry point sets it, on a driver that `SPECIALISES` shaders for their uniforms.
var<private> opaque_zero: i32;

// A count that such a driver cannot unroll a loop by, or compile a shader again for.
fn opaque(count: i32) -> i32 {
    if SPECIALISES {
        return count + opaque_zero;
    }
    return count;
}

// Compilers may take it that no float is NaN or infinite, as Metal's does. So no comparison can tell, and only the bits do.
fn is_nan(x: f32) -> bool {
    return (bitcast<u32>(x) & 0x7fffffffu) > 0x7f800000u;
}

// Whether each part is a number, and far from overflowing.
fn is_sound(v: vec3f) -> bool {
    return all((bitcast<vec3u>(v) & vec3u(0x7fffffffu)) < vec3u(0x7e000000u));
}

fn largest(v: vec3f) -> f32 {
    return max(v.x, max(v.y, v.z));
}

fn square(x: f32) -> f32 {
    return x * x;
}

fn fifth(x: f32) -> f32 {
    return square(square(x)) * x;
}

// From 0 to under `count`.
fn wrapped(index: i32, count: i32) -> i32 {
    return index - count * i32(floor((f32(index) + 0.5) / f32(count)));
}

fn luminance(colour: vec3f) -> f32 {
    return dot(colour, vec3f(0.2126, 0.7152, 0.0722));
}

// Linear light as sRGB encodes it.
fn to_srgb(light: vec3f) -> vec3f {
    return select(1.055 * pow(max(light, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055, 12.92 * light, light <= vec3f(0.0031308));
}

// Turns `v` by the angle whose cosine and sine are `by`.
fn turn(v: vec2f, by: vec2f) -> vec2f {
    return vec2f(v.x * by.x - v.y * by.y, v.x * by.y + v.y * by.x);
}

fn tetrahedron_corner(tap: i32) -> vec3f {
    return select(vec3f(-1.0), vec3f(1.0), (vec3i(tap) == vec3i(1, 2, 3)) | vec3(tap == 0));
}

// Two unit vectors across the unit vector `n`, and `n` (Duff et al. 2017).
fn frame_about(n: vec3f) -> mat3x3f {
    let side = select(1.0, -1.0, n.z < 0.0);
    let a = -1.0 / (side + n.z);
    let b = n.x * n.y * a;
    return mat3x3f(vec3f(1.0 + side * n.x * n.x * a, side * b, -side * n.x), vec3f(b, side + n.y * n.y * a, -n.y), n);
}

// Where a ray enters and leaves a ball whose middle is at `centre` from its origin. It leaves first if it passes by.
fn ball_span(centre: vec3f, radius: f32, direction: vec3f) -> vec2f {
    let along = dot(centre, direction);
    let across = centre - along * direction;
    let chord2 = radius * radius - dot(across, across);
    return select(along + vec2f(-1.0, 1.0) * sqrt(max(chord2, 0.0)), vec2f(HUGE, 0.0), chord2 < 0.0);
}

// Two repeatable numbers from 0 to 1 for a cell of a grid.
fn scatter(cell: vec2i) -> vec2f {
    let id = vec2u(cell + 0x100000);
    var h = (id.x * 0x9e3779b1u) ^ (id.y * 0x85ebca77u);
    h = (h ^ (h >> 15u)) * 0x2c1b3c6du;
    return vec2f(vec2u(h >> 16u, (h ^ (h >> 13u)) & 0xffffu)) / 65536.0;
}

// The share of unpolarised light that is reflected at an angle with this cosine, going into a medium
// whose index is `ratio` times the present one.
fn fresnel(cosine: f32, ratio: f32) -> f32 {
    let inside2 = 1.0 - (1.0 - cosine * cosine) / (ratio * ratio);
    let inside = sqrt(max(inside2, 1e-12));
    let s = (cosine - ratio * inside) / (cosine + ratio * inside);
    let p = (ratio * cosine - inside) / (ratio * cosine + inside);
    return select(0.5 * (s * s + p * p), 1.0, inside2 <= 0.0);
}

// Whether loops still run, on a driver that silently ends them all once an invocation has gone round too often.
fn loops_still_run() -> bool {
    var rounds = 0;
    loop {
        rounds++;
        if rounds >= opaque(4) {
            break;
        }
    }
    return rounds == 4;
}
