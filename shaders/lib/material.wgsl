// What a point of the fractal is made of: its colour, its finish, its glow and its relief.

#import lib/common, lib/field, lib/noise, lib/sampler, lib/surface, lib/viewpoint

var palette: texture_2d<f32>;
var emission_palette: texture_2d<f32>;
var normal_map: texture_2d<f32>;

// From 0 to 1 as `along` rises, and then back, or else from 0 again.
fn gradient_place(along: f32, wraps: bool) -> f32 {
    return select(abs(2.0 * fract(0.5 * along + 0.5) - 1.0), fract(along), wraps);
}

fn gradient_colour(gradient: texture_2d<f32>, place: f32) -> vec3f {
    let width = f32(textureDimensions(gradient).x);
    return textureSampleLevel(gradient, tiled, vec2f((0.5 + (width - 1.0) * place) / width, 0.5), 0.0).rgb;
}

fn palette_place(s: Surface) -> f32 {
    return gradient_place(dot(s.values, scene.material.palette_weights) + scene.material.palette_offset, PALETTE_WRAPS);
}

fn is_painted(s: Surface) -> bool {
    return (PAINTED_PARTS != 0u) & (s.values.x < 0.5 * PAINTED);
}

// The colour and the reflectivity of a painted part.
fn paint_of(s: Surface) -> vec4f {
    if PAINTED_PARTS == 0u {
        return vec4f(0.0);
    }
    return scene.material.paints[clamp(i32(s.values.x / PAINTED - 0.5), 0, 15)];
}

fn palette_colour(s: Surface) -> vec3f {
    return select(gradient_colour(palette, palette_place(s)), paint_of(s).rgb, is_painted(s));
}

// What becomes of light over some length within a clear solid.
struct Interior {
    murk: vec3f,
    transmittance: vec3f,
}

// The rate at which a clear solid takes each channel, by its colour at `s`.
fn absorption_at(s: Surface) -> vec3f {
    let base = palette_colour(s);
    return -scene.material.tint_density * log(max(base / max(largest(base), 1e-3), vec3f(1e-3)));
}

fn through_solid(absorption: vec3f, length: f32) -> Interior {
    let clear = exp(-min(length, 1e6) * scene.material.murk_density);
    return Interior(scene.material.murk * (1.0 - clear), exp(-min(length, 1e6) * absorption) * clear);
}

// (metallic, roughness)
fn finish_of(s: Surface) -> vec2f {
    // Glass is no metal, and a shader that knows so looks up no colour at its faces.
    let own = vec2f(select(scene.material.metallic, 0.0, IS_CLEAR), scene.material.roughness);
    if !HAS_FINISH {
        return own;
    }
    return mix(own, scene.material.finish.xy, saturate((palette_place(s) - scene.material.finish.z) * scene.material.finish.w));
}

fn emitted(s: Surface) -> vec3f {
    if !HAS_EMISSION {
        return vec3f(0.0);
    }
    let place = gradient_place(dot(s.values, scene.material.emission_weights) + scene.material.emission_offset, EMISSION_WRAPS);
    let outside = max(scene.material.emission_band.x - place, place - scene.material.emission_band.y);
    let share = select(square(saturate(1.0 - outside * scene.material.emission_band.z)), 0.0, is_painted(s));
    return scene.material.emission_strength * share * gradient_colour(emission_palette, place);
}

// The trap light comes from the side where orbits pass nearer to it.
fn trap_light_on(s: Surface, n: vec3f) -> vec3f {
    let width = hit_threshold(s.travelled);
    var slope = vec3f(0.0);
    var sum = 0.0;
    for (var tap = 0; tap < opaque(4); tap++) {
        let offset = tetrahedron_corner(tap);
        let nearness = orbit_stats_at(s.position + offset * (0.5 * width), true).nearness;
        slope += offset * nearness;
        sum += nearness;
    }
    return scene.lights.trap_light * (0.25 * sum * max(dot(n, slope), 0.0) / max(length(slope), 1e-20));
}

const GLOWS = HAS_EMISSION | HAS_TRAP_LIGHT;

// The light that a point gives off whatever its lobes: its emission, and its colour in the trap light.
fn own_glow(s: Surface, n: vec3f) -> vec3f {
    if !HAS_TRAP_LIGHT {
        return emitted(s);
    }
    return emitted(s) + palette_colour(s) * trap_light_on(s, n);
}

// The slope of a pattern projected along all three axes. `relief` is (repeats per view, strength).
fn triplanar_slope(pattern: texture_2d<f32>, s: Surface, origin: vec3f, relief: vec2f) -> vec3f {
    let p = origin + from_camera(s.position) * relief.x;
    let texels = view.pixel * s.travelled * relief.x * f32(textureDimensions(pattern).x);
    let level = log2(max(1.5 * texels, 1.0));
    let x = textureSampleLevel(pattern, tiled, p.yz, level).zw;
    let y = textureSampleLevel(pattern, tiled, p.xz, level).zw;
    let z = textureSampleLevel(pattern, tiled, p.xy, level).zw;
    let facing = s.normal * s.normal * s.normal * s.normal;
    let slope = facing.x * vec3f(0.0, x) + facing.y * vec3f(y.x, 0.0, y.y) + facing.z * vec3f(z, 0.0);
    return relief.y * slope / dot(facing, vec3f(1.0));
}

fn shading_normal(s: Surface) -> vec3f {
    if !(HAS_BUMP | HAS_NORMAL_MAP) {
        return s.normal;
    }
    var slope = vec3f(0.0);
    if HAS_BUMP {
        slope += triplanar_slope(noise, s, scene.material.bump_origin, scene.material.bump);
    }
    if HAS_NORMAL_MAP {
        slope += triplanar_slope(normal_map, s, scene.material.normal_map_origin, scene.material.normal_map);
    }
    return normalize(s.normal * (1.0 + dot(slope, s.normal)) - slope);
}

// 1 where the water has soaked the fractal, fading out above the waves.
fn wetness(s: Surface) -> f32 {
    if !HAS_WET_BAND {
        return 0.0;
    }
    let height = (s.position.z - over_viewpoint(scene.material.wet_level)) / scene.material.wet_height;
    return (1.0 - smoothstep(0.4, 1.0, height + 0.25 * s.normal.z)) * smoothstep(-6.0, -2.0, height);
}
