// Looks a point up in deep zoom's atlas. `src/render/texture/atlas.rs` lays out its rows.

#import lib/common
#constants AFFINE, INNERMOST, SHELLS

var atlas: texture_2d<f32>;

// An orbit partway. With no derivative, nothing is skipped.
struct Skip {
    z: vec4f,
    dr: f32,
    marks: vec2f,
    done: i32,
    // The orbit is over, and the fourth part of `z` is its estimate.
    ended: bool,
}

// If it is not zero, the offset that chooses the shell. A normal's samples must not straddle two.
var<private> pinned: f32;

fn term(column: i32, row: i32) -> vec4f {
    return textureLoad(atlas, vec2i(column, row), 0);
}

fn skip_at(q: vec3f) -> Skip {
    let reach = select(largest(abs(q)), pinned, pinned > 0.0) / INNERMOST;
    // A float's exponent, and its reciprocal power of two.
    var row = clamp((bitcast<i32>(reach) >> 23u) - 126, 0, SHELLS - 1);
    let u = q * bitcast<f32>((127 - row) << 23u) / INNERMOST;
    var head = term(0, row);
    loop {
        if head.x >= 0.0 {
            break;
        }
        var margin = dot(term(1, row), vec4f(1.0, u));
        if !AFFINE {
            margin += dot(term(2, row).xyz, u * u) + dot(term(3, row).xyz, u * u.yzx);
        }
        row = i32(select(head.y, head.z, margin > 0.0));
        head = term(0, row);
        if head.x >= 0.0 {
            break;
        }
    }
    var change = term(2, row) * u.x + term(3, row) * u.y + term(4, row) * u.z;
    if !AFFINE {
        change += (term(5, row) * u.x + term(8, row) * u.y) * u.x + (term(6, row) * u.y + term(9, row) * u.z) * u.y;
        change += (term(7, row) * u.z + term(10, row) * u.x) * u.z;
    }
    return Skip(term(1, row) + change, head.x, head.zw, i32(head.y), fract(head.y) > 0.0);
}
