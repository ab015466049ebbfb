// Detail too fine for the waves: ripples, the current that drags them, the shore and foam.

#import lib/common, lib/field, lib/noise, lib/sampler, lib/viewpoint, lib/waves

var ripple_map: texture_2d<f32>;
var flow_map: texture_2d<f32>;
// The Hessian of ripples (xyz), and a pattern for sunbeams (w).
var curvature: texture_2d<f32>;

// The surface at one point, ready to light.
struct Sheet {
    normal: vec3f,
    // The variance of the slopes that are too fine to draw.
    variance: f32,
    foam: f32,
    // The height as a share of the highest crest.
    crest: f32,
}

// The second layer is turned and scaled by no simple ratio, so the two never repeat together.
const LAYER_TURN = vec2f(0.5403, 0.8415);
const LAYER_SCALE = 2.371;

fn in_metres(at: vec2f) -> vec2f {
    return sea.origin + from_camera(vec3f(at, 0.0)).xy * sea.metres;
}

// The mip level of a pattern that repeats every `size` metres, for a footprint in metres.
fn level_for(pattern: texture_2d<f32>, footprint: f32, size: f32) -> f32 {
    return log2(max(footprint / size * f32(textureDimensions(pattern).x), 1e-6));
}

// The slope of the two scrolling layers.
fn ripple_slope(metres: vec2f, level: f32) -> vec2f {
    let uv = metres / sea.ripple_size;
    let broad = textureSampleLevel(ripple_map, tiled, uv + sea.ripple_scroll.xy, max(level, 0.0)).zw;
    let turned = turn(uv, LAYER_TURN) * LAYER_SCALE + sea.ripple_scroll.zw;
    let fine = textureSampleLevel(ripple_map, tiled, turned, max(level + log2(LAYER_SCALE), 0.0)).zw;
    return broad + 0.7 * turn(fine, LAYER_TURN * vec2f(1.0, -1.0));
}

// Bubbles and streaks, evenly spread from 0 to 1.
fn foam_pattern(metres: vec2f, footprint: f32) -> f32 {
    let uv = metres / sea.foam_size;
    let level = level_for(noise, footprint, sea.foam_size);
    let broad = textureSampleLevel(noise, tiled, uv, max(level, 0.0)).xy;
    let fine = textureSampleLevel(noise, tiled, turn(uv, LAYER_TURN) * LAYER_SCALE, max(level + 1.25, 0.0)).y;
    return 0.5 + 1.1 * (broad.y - 0.5) + 0.7 * (fine - 0.5) + 0.08 * broad.x;
}

// The direction away from the fractal (xy) and the distance to it in metres (z).
fn shore_at(p: vec3f) -> vec3f {
    if !(HAS_SHORE_FOAM | HAS_SHORE_WAVES | BENDS_AROUND) {
        return vec3f(0.0, 0.0, HUGE);
    }
    // The estimate there, and then a little way along X and along Y. A wide spacing smooths over the fractal's detail.
    const HAS_DIRECTION = HAS_SHORE_WAVES | BENDS_AROUND;
    var found = vec3f(0.0);
    var h = 0.0;
    var tap = 0;
    loop {
        let is_this = vec3i(tap) == vec3i(0, 1, 2);
        let aside = select(vec3f(0.0), vec3f(h, h, 0.0), is_this.yzx);
        found = select(found, vec3f(max(clearance(p + aside), 0.0)), is_this);
        h = 0.3 * found.x + 0.05 / sea.metres;
        tap++;
        if tap >= select(1, 3, HAS_DIRECTION) {
            break;
        }
    }
    let d = found.x;
    var away = vec2f(0.0);
    if HAS_DIRECTION {
        away = (found.yz - d) / (h * SLOPE);
        away /= max(length(away), 1.0);
    }
    return vec3f(away, d / SLOPE * sea.metres);
}

// The current in metres a second. Near the fractal it loses the part that runs into or out of it.
fn current(metres: vec2f, shore: vec3f) -> vec2f {
    if !BENDS_AROUND {
        let mapped = textureSampleLevel(flow_map, tiled, metres / sea.flow_map_size + 0.5, 0.0).xy;
        return mapped * length(sea.flow);
    }
    let near = 1.0 - smoothstep(0.0, sea.flow_reach, shore.z);
    return (sea.flow - near * dot(sea.flow, shore.xy) * shore.xy) * (1.0 + 0.5 * near);
}

// The ripples' slope (xy) and the foam's pattern (z) at a point in metres.
fn fine_detail(metres: vec2f, footprint: f32, level: f32) -> vec3f {
    var detail = vec3f(0.0);
    if HAS_RIPPLES {
        detail = vec3f(ripple_slope(metres, level), 0.0);
    }
    if HAS_FOAM {
        detail.z = foam_pattern(metres, footprint);
    }
    return detail;
}

// From afar, a few straight waves weave a regular cloth. Where their height no longer shows, the
// wind that raises the ripples also bends the crests that are shaded.
fn wander(rest: vec2f, t: f32) -> vec2f {
    if !HAS_RIPPLES {
        return vec2f(0.0);
    }
    let uv = in_metres(rest) / (45.0 * sea.longest);
    let bend = textureSampleLevel(curvature, tiled, uv, 0.0).xy + textureSampleLevel(curvature, tiled, turn(uv, LAYER_TURN) * 0.37, 0.0).zy;
    let far = saturate(0.25 * t * sea.metres / sea.longest - 0.5) * saturate(10.0 * sea.ripples);
    return bend * vec2f(0.13, 0.22) * far * sea.longest / sea.metres;
}

fn sheet_at(p: vec3f, rest: vec2f, direction: vec3f, t: f32) -> Sheet {
    let footprint = view.pixel * t;
    let stretch = 0.35 * footprint / max(abs(direction.z), 0.01);
    let s = swell(rest + wander(rest, t), footprint, direction.xy * stretch);
    var slope = unsqueeze(s, s.gradient);
    var variance = s.lost;
    let shore = shore_at(p);

    let blur = sqrt(footprint * (footprint + 2.0 * stretch)) * sea.metres;
    var metres = in_metres(rest);
    var gust = vec4f(0.0);
    if HAS_RIPPLES | HAS_FOAM | HAS_SHORE_WAVES {
        // Gusts roughen some patches and calm others, and warp the layers so no repeat lines up.
        let size = 23.7 * sea.ripple_size;
        gust = textureSampleLevel(noise, tiled, metres / size, max(level_for(noise, blur, size), 2.0));
        metres += 0.3 * sea.ripple_size * gust.x;
    }
    let level = level_for(ripple_map, blur, sea.ripple_size);
    var detail: vec3f;
    if HAS_FLOW {
        // Two copies half a cycle apart are dragged along; each is hidden while it springs back.
        let drag = current(in_metres(p.xy), shore) * FLOW_CYCLE;
        let phase = fract(sea.flow_phase + 0.3 * gust.x + vec2f(0.0, 0.5));
        let first = fine_detail(metres - drag * (phase.x - 0.5), blur, level);
        let second = fine_detail(metres - drag * (phase.y - 0.5) + 0.37 * sea.ripple_size, blur, level);
        let share = abs(2.0 * phase.x - 1.0);
        let mean = vec3f(0.0, 0.0, 0.5);
        detail = mean + (mix(first, second, share) - mean) * inverseSqrt(square(share) + square(1.0 - share));
    } else {
        detail = fine_detail(metres, blur, level);
    }
    if HAS_RIPPLES {
        let strength = 0.3 * sea.ripples * clamp(1.0 + 0.35 * gust.x, 0.3, 1.7);
        slope += strength * detail.xy;
        variance += strength * strength * 0.4 * saturate(level / 6.0);
    }

    var cover = 0.0;
    if HAS_SHORE_FOAM {
        cover = sea.foam_amount * saturate(1.0 - 0.7 * shore.z / sea.foam_width) * (1.0 + 0.15 * gust.x);
    }
    if HAS_SHORE_WAVES {
        let near = square(saturate(1.0 - shore.z / sea.surf_reach)) * saturate(1.45 - 0.58 * sea.surf_number * blur);
        let phase = sea.surf_number * shore.z + sea.surf_phase + 1.5 * gust.x;
        slope += shore.xy * sea.surf_steepness * near * cos(phase);
        cover += near * saturate(4.0 * sea.surf_steepness) * 0.6 * smoothstep(0.3, 1.0, sin(phase));
    }
    if HAS_CREST_FOAM {
        let pinch = (s.squeeze.x + s.squeeze.z) * (1.0 + 0.2 * gust.x);
        cover += 0.8 * smoothstep(-0.1, 0.3, pinch - sea.breaking_pinch);
    }
    // Thin foam is only the walls between bubbles; thick foam fills them in, but never quite evenly.
    let foam = smoothstep(0.0, 0.55, detail.z + 0.8 * cover - 0.78) * saturate(4.0 * cover);
    return Sheet(normalize(vec3f(-slope, 1.0)), variance, foam, s.height / max(sea.crest, 1e-20));
}
