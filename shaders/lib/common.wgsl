// What every shader shares. Positions are relative to the eye, along the scene's axes, and measured
// in view distances, so shading looks the same at any zoom.
//
// A loop that rays leave at different times tests at both its top and its bottom. With only the top
// test, llvmpipe runs the body once more for nothing. With only the bottom one, Mesa 22 lets a lane
// that has left see values from the rounds that its neighbours go on to run.

const PI = 3.14159265;
const TAU = 6.28318531;
// Stands for infinity, which WGSL does not promise to keep.
const HUGE = 1e30;
const UP = vec3f(0.0, 0.0, 1.0);

// Zero, which no compiler can know. Where a branch depends on uniforms alone, Mesa 22's lavapipe
// compiles the shader again for every draw and never frees it, so such branches add this in.
var<private> opaque_zero: i32;

// A count that loops cannot be unrolled by, or specialised for.
fn opaque(count: i32) -> i32 {
    return count + opaque_zero;
}

// llvmpipe compiles a second copy of a shader that is sure to write every pixel. For a small target that only wastes time.
fn compile_once() {
    if opaque_zero != 0 {
        discard;
    }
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

fn luminance(colour: vec3f) -> f32 {
    return dot(colour, vec3f(0.2126, 0.7152, 0.0722));
}

// Turns `v` by the angle whose cosine and sine are `by`.
fn turn(v: vec2f, by: vec2f) -> vec2f {
    return vec2f(v.x * by.x - v.y * by.y, v.x * by.y + v.y * by.x);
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

// Whether loops still run. llvmpipe silently ends them all once an invocation has gone round
// 65,535 times.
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
