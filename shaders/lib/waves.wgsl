// The water's surface: a sum of Gerstner or sine waves, marched as a distance field.

#import lib/angles, lib/common, lib/viewpoint

fn water_level() -> f32 {
    return over_viewpoint(sea.level);
}

// The sums over all waves at one rest point. Symmetric matrices are stored as (xx, xy, yy).
struct Swell {
    // How far the rest point has moved sideways and up.
    shift: vec2f,
    height: f32,
    gradient: vec2f,
    // How much the surface is squeezed together: the identity less its Jacobian.
    squeeze: vec3f,
    hessian: vec3f,
    // Bounds on the height and the curvature of the waves that have not faded.
    reach: f32,
    curvature: f32,
    // The variance of the slopes that have faded.
    lost: f32,
}

// `wave` is (direction, wave number, phase at the eye) and `size` is (amplitude, steepness).
// A wave fades out as its length nears the pixel's footprint, which `stretch` draws out.
fn add_wave(sum: Swell, wave: vec4f, size: vec2f, at: vec2f, footprint: f32, stretch: vec2f) -> Swell {
    let fade = saturate(1.45 - 0.58 * wave.z * (footprint + abs(dot(wave.xy, stretch))));
    let circle = quick_circle((wave.z * dot(wave.xy, at) + wave.w) * (1.0 / TAU));
    let rise = circle.y;
    let run = circle.x;
    let amplitude = size.x * fade;
    let steepness = size.y * fade;
    let outer = wave.xxy * wave.xyy;
    var s = sum;
    if WAVE_MODEL == WAVE_MODEL_GERSTNER {
        s.shift += wave.xy * (amplitude * run);
    }
    s.height += amplitude * rise;
    s.gradient += wave.xy * (steepness * run);
    s.squeeze += outer * (steepness * rise);
    s.hessian -= outer * (steepness * wave.z * rise);
    s.reach += amplitude;
    s.curvature += steepness * wave.z;
    s.lost += 0.5 * (size.y * size.y - steepness * steepness);
    return s;
}

fn swell(at: vec2f, footprint: f32, stretch: vec2f) -> Swell {
    var sum: Swell;
#repeat WAVES
    sum = add_wave(sum, sea.waves[INDEX], sea.wave_sizes[INDEX].xy, from_camera(vec3f(at, 0.0)).xy, footprint, stretch);
    return sum;
}

// Undoes the sideways squeeze on a small vector.
fn unsqueeze(s: Swell, v: vec2f) -> vec2f {
    if WAVE_MODEL == WAVE_MODEL_SINE {
        return v;
    }
    let j = vec3f(1.0, 0.0, 1.0) - s.squeeze;
    return vec2f(j.z * v.x - j.y * v.y, j.x * v.y - j.y * v.x) / max(j.x * j.z - j.y * j.y, 0.1);
}

// How far `p` is above the surface. Newton's method finds the rest point that has moved under it.
fn height_above_water(p: vec3f) -> f32 {
    var rest = p.xy;
    var height = 0.0;
    for (var round = 0; round < opaque(4); round++) {
        let s = swell(rest, 0.0, vec2f(0.0));
        let correction = unsqueeze(s, p.xy - rest - s.shift);
        rest += clamp(correction, vec2f(-s.reach), vec2f(s.reach));
        height = s.height;
    }
    return p.z - water_level() - height;
}

struct Crossing {
    found: bool,
    t: f32,
    rest: vec2f,
}

// Where a ray first crosses the surface within `span`. `side` is 1 above, −1 below. `travelled` is the path from the eye
// to `origin`.
// Every step also takes one Newton step toward the rest point, so one sum of waves serves both.
fn cross_surface(origin: vec3f, direction: vec3f, span: vec2f, side: f32, travelled: f32) -> Crossing {
    let closing = -side * direction.z;
    let over_level_at_start = side * (origin.z - water_level());
    let level = length(direction.xy);
    // No slope is steeper than `sea.slope`, so the gap closes no faster than this.
    let fastest = sea.slope * level + closing;
    var t = max(span.x, select(0.0, (over_level_at_start - sea.crest) / max(closing, 1e-20), over_level_at_start > sea.crest));
    var rest = origin.xy + direction.xy * t;
    var found = false;
    var steps = 0;
    var goes_on = (t <= span.y) & (fastest > 0.0);
    while goes_on {
        let footprint = view.pixel * (travelled + t);
        let s = swell(rest, footprint, vec2f(0.0));
        let off = origin.xy + direction.xy * t - rest - s.shift;
        let correction = clamp(unsqueeze(s, off), vec2f(-s.reach), vec2f(s.reach));
        let over_level = over_level_at_start - closing * t;
        let gap = over_level - side * (s.height + dot(s.gradient, correction));
        let rate = closing + side * dot(unsqueeze(s, s.gradient), direction.xy);
        // The longest of three safe steps: by the steepest slope, by the sharpest curve, and to
        // the highest crest. None need be shorter than half a pixel's footprint.
        let bend = s.curvature * level * level;
        let by_curve = 2.0 * gap / max(rate + sqrt(rate * rate + bend * max(gap, 0.0)), 1e-12);
        let by_crest = select(0.0, (over_level - s.reach) / max(closing, 1e-12), closing > 0.0);
        let least = min(0.5 * footprint, gap) / max(abs(closing), 0.01) * f32(steps > 8);
        let onward = max(max(gap / fastest, by_curve), max(by_crest, least));
        let stride = select(onward, gap / max(rate, 0.3 * fastest), gap < 0.0);
        steps++;
        found = max(abs(gap), 0.2 * length(off)) < select(0.04, 0.4, COARSE) * footprint + 1e-7;
        let moved = select(stride, gap / max(rate, 0.2 * abs(closing) + 1e-6), found);
        t += moved;
        rest += correction + direction.xy * moved;
        let escaped = (closing <= 0.0) & (over_level > s.reach);
        goes_on = !found & !escaped & (t <= span.y) & (steps < 64);
    }
    // A ray that heads for the level meets it in the end.
    found = (found | ((steps >= 64) & (closing > 0.0))) & (t <= span.y);
    return Crossing(found, clamp(t, span.x, max(sea.expanse, 1e12)), rest);
}
