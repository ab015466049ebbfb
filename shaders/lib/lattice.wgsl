// The solid as a mesh samples it: within a box, and with lengths in cells.

#import lib/atlas, lib/common, lib/field

// Four words for each point: its place, and a packed direction.
var points: texture_2d<u32>;

struct Point {
    at: vec3f,
    direction: vec3f,
}

// Texels are counted through squares of 8×8, so that those which run together have points close together.
fn texel_number(position: vec2f) -> i32 {
    let texel = vec2i(position);
    return 64 * ((texel.y >> 3u) * (POINTS_SIDE / 8) + (texel.x >> 3u)) + 8 * (texel.y & 7) + (texel.x & 7);
}

fn load_point(number: i32) -> Point {
    let index = min(number, lattice.count - 1);
    let first = vec2i(4 * (index % POINTS_SIDE), index / POINTS_SIDE);
    let x = textureLoad(points, first, 0).x;
    let y = textureLoad(points, first + vec2i(1, 0), 0).x;
    let z = textureLoad(points, first + vec2i(2, 0), 0).x;
    return Point(bitcast<vec3f>(vec3u(x, y, z)), unpack4x8snorm(textureLoad(points, first + vec2i(3, 0), 0).x).xyz);
}

fn from_eye(at: vec3f) -> vec3f {
    return lattice.origin + at * lattice.cell;
}

fn past_box(at: vec3f) -> f32 {
    return largest(max(lattice.low - at, at - lattice.high));
}

// What is no number counts as solid, as it does in a picture.
fn fractal_at(at: vec3f) -> f32 {
    threshold_rate = 0.0;
    let d = sample_field(from_eye(at)).distance / lattice.cell;
    return select(min(d, 1e6), -1.0, is_nan(d) | (d <= -1e6));
}

fn solid_at(at: vec3f) -> f32 {
    return max(fractal_at(at), past_box(at));
}

// Every query's answer ends in a number that is never negative, unless the driver has ended the loops early.
fn answer(first: vec3f, last: f32) -> vec4f {
    if MAY_RUN_OUT {
        return vec4f(first, select(-1.0, last, loops_still_run()));
    }
    return vec4f(first, last);
}
