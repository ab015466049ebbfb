// Looks a point up in deep zoom's atlas. `src/render/texture/atlas.rs` lays out its rows.

#import lib/common

var atlas: texture_2d<f32>;

// An orbit partway. With no derivative, nothing is skipped.
struct Skip {
    // The point and what else the next one depends on, four at a time, and their derivatives by the offset from the eye.
    parts0: vec4f,
    parts1: vec4f,
    slopes0: mat3x4f,
    slopes1: mat3x4f,
    dr: f32,
    marks: vec2f,
    done: i32,
    // The orbit is over, and the fourth part is its estimate.
    ended: bool,
}

// If it is not zero, the offset that chooses the shell. A normal's samples must not straddle two.
var<private> pinned: f32;

fn term(column: i32, row: i32) -> vec4f {
    return textureLoad(atlas, vec2i(column, row), 0);
}

// The quadratics whose terms begin at this column.
fn series(first: i32, row: i32, u: vec3f) -> vec4f {
    var change = slopes(first, row) * u;
    if !AFFINE {
        change += (term(first + 4, row) * u.x + term(first + 7, row) * u.y) * u.x;
        change += (term(first + 5, row) * u.y + term(first + 8, row) * u.z) * u.y;
        change += (term(first + 6, row) * u.z + term(first + 9, row) * u.x) * u.z;
    }
    return term(first, row) + change;
}

fn slopes(first: i32, row: i32) -> mat3x4f {
    return mat3x4f(term(first + 1, row), term(first + 2, row), term(first + 3, row));
}

fn skip_at(q: vec3f) -> Skip {
    let reach = select(largest(abs(q)), pinned, pinned > 0.0) / INNERMOST;
    // A float's exponent, and its reciprocal power of two.
    var row = clamp((bitcast<i32>(reach) >> 23u) - 126, 0, SHELLS - 1);
    let per_shell = bitcast<f32>((127 - row) << 23u) / INNERMOST;
    let u = q * per_shell;
    var head = term(0, row);
    while head.x < 0.0 {
        var margin = dot(term(1, row), vec4f(1.0, u));
        if !AFFINE {
            margin += dot(term(2, row).xyz, u * u) + dot(term(3, row).xyz, u * u.yzx);
        }
        row = i32(select(head.y, head.z, margin > 0.0));
        head = term(0, row);
    }
    var skip = Skip(series(1, row, u), vec4f(), slopes(1, row) * per_shell, mat3x4f(), head.x, head.zw, i32(head.y), fract(head.y) > 0.0);
    if MANY_PARTS {
        skip.parts1 = series(11, row, u);
        skip.slopes1 = slopes(11, row) * per_shell;
    }
    return skip;
}
