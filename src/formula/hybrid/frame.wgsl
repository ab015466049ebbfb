// The last step of every hybrid. It starts the orbit, colours it and estimates the distance.
//
// @choice growth Linear|Logarithmic|Axis|Tubes|Slab|Gathered
// @param radius 2 -1e6..1e6
// @switch upside_down false
// @param slab (2, 0.05, 1) -1e6..1e6
// @switch is_level_set false
// @switch always_starts false
// @conformal
// @magnifies 1

// A sum in which each iteration weighs less than the last, and the next weight.
var<private> trap = vec2f(0.0, 1.0);
var<private> earlier_dr = 1.0;
// The iterations that have ended beyond `radius`.
var<private> beyond: f32;
// The two points before this one.
var<private> last = vec3f(1e9);
var<private> before_last = vec3f(1e9);
// The logarithm overshoots from afar, so it is held to this.
var<private> most = 1.0;

fn start(p: vec3f) -> vec4f {
    if always_starts {
        over = false;
    }
    most = max(1.0, 0.5 * rough(length(p)));
    return vec4f(p.xy, p.z * select(1.0, -1.0, upside_down), 0.0);
}

// Whether the orbit has come to rest, or only goes there and back.
fn has_settled(z: vec3f) -> bool {
    let moved = min(dot(z - last, z - last), dot(z - before_last, z - before_last));
    before_last = last;
    last = z;
    return moved * escape_radius * escape_radius < 0.01 * dot(z, z);
}

fn iterate(z: vec4f, c: vec4f) -> vec4f {
    var next = z;
    if !precise_orbit {
        next = clamp(z, vec4f(-1e18), vec4f(1e18));
        // An orbit that escapes by a power needs all of its derivative, to divide its vast radius by.
        dr = min(dr, 1e37);
        // Past this derivative, the detail is far finer than any float.
        over = dr >= 1e18;
        if growth == Tubes || growth == Slab {
            over |= has_settled(next.xyz);
        }
    }
    beyond += f32(dot(next, next) > radius * radius);
    let past = mix(trap, vec2f(0.0, 1.0), forgotten(earlier_dr));
    trap = vec2f(past.x + past.y / (1.0 + 0.5 * dot(next, next)), 0.5 * past.y);
    earlier_dr = dr;
    return next;
}

fn finish(z: vec4f) -> f32 {
    shade = 0.9 * trap.x - 0.6;
    level = f32(iteration);
    if is_level_set {
        level -= max(beyond - 1.0, 0.0);
    }
    if growth == Logarithmic {
        if is_level_set {
            return min(radius * power_distance(length(z) / radius, dr), most);
        }
        return min(power_distance(length(z), dr), most);
    }
    if growth == Gathered {
        return gathered;
    }
    if growth == Slab {
        return min(min(z.y, slab.x - z.y), slab.y) / max(dr, slab.z);
    }
    var room = length(z) - radius;
    if growth == Axis {
        room = length(z.xy);
    }
    if growth == Tubes {
        room = max(length(z.xy) - radius, length(z.xy) * abs(z.z) * inverseSqrt(nonzero(dot(z, z))));
    }
    return room / max(dr, 1e-30);
}
