// Light in the body of the water: absorption, in-scatter, caustics and sunbeams.

#import lib/air, lib/common, lib/ripples, lib/sampler, lib/shadow, lib/sky, lib/waves

// Bright where two of the wandering points are equally near.
fn voronoi_caustics(metres: vec2f, blur: f32) -> f32 {
    let straight = metres / sea.caustic_size;
    let p = straight + 0.09 * sin(3.7 * straight.yx + sea.caustic_phase);
    var nearest = vec2f(8.0);
    for (var index = 0; index < 9; index++) {
        let cell = floor(p) + vec2f(f32(index % 3 - 1), f32(index / 3 - 1));
        let d = distance(p, cell + 0.5 + 0.38 * sin(TAU * scatter(vec2i(cell)) + sea.caustic_phase));
        nearest = vec2f(min(nearest.x, d), clamp(d, nearest.x, nearest.y));
    }
    let line = 1.0 - smoothstep(0.0, 0.22, nearest.y - nearest.x);
    return mix(0.65 + 2.0 * line * line, 1.0, saturate(4.0 * blur / sea.caustic_size));
}

// The curvature of ripples with cells of `size` metres, scaled to a standard deviation near one.
fn ripple_hessian(metres: vec2f, blur: f32, size: f32) -> vec3f {
    let uv = metres / (CELLS_PER_REPEAT * size);
    let level = max(level_for(curvature, blur, CELLS_PER_REPEAT * size), 0.0);
    let first = textureSampleLevel(curvature, tiled, uv + sea.ripple_scroll.xy, level).xyz;
    // The second layer is turned by a right angle, which only swaps and negates entries.
    let second = textureSampleLevel(curvature, tiled, vec2f(-uv.y, uv.x) * 0.773 + sea.ripple_scroll.zw, level).zyx;
    return 0.7 * (first + second * vec3f(1.0, -1.0, 1.0));
}

// A patch of surface lights `det(I + depth·(1 − 1/n)·Hessian)` times its own area at a depth.
fn curvature_caustics(at: vec2f, depth: f32, blur: f32) -> f32 {
    let spread = depth * (1.0 - 1.0 / sea.ior);
    // The sun's width blurs the pattern more the deeper it falls.
    let soft = blur + 0.004 * depth;
    var focus = spread * swell(at, 2.0 * soft, vec2f(0.0)).hessian;
    // Far past its focus the pattern would be noise, so the strongest curvature is held there.
    focus *= inverseSqrt(1.0 + 0.6 * dot(focus, focus));
    if HAS_RIPPLES {
        let ripples = min(spread * sea.metres * sea.ripples * 6.0 / sea.caustic_size, 1.5);
        focus += ripples * ripple_hessian(in_metres(at), soft * sea.metres, sea.caustic_size);
    }
    let area = (1.0 + focus.x) * (1.0 + focus.z) - focus.y * focus.y;
    // The floor under the root stands for the width of the focus, and leaves flat water at one.
    let width2 = square(0.2 + 3.0 * blur * sea.metres / sea.caustic_size);
    let gathered = sqrt((1.0 + width2) / (area * area + width2));
    return 0.3 + 0.7 * gathered;
}

// Where the sunlight that reaches `p` came through the surface, and the length of its path since.
fn sun_entry(p: vec3f) -> vec3f {
    let path = max(water_level() - p.z, 0.0) / sea.sun.z;
    return vec3f(p.xy + sea.sun.xy * path, path);
}

// How much the surface gathers light that crosses it at `entry.xy`, once that has gone `entry.z` on.
fn caustics(entry: vec3f, travelled: f32) -> f32 {
    let blur = view.pixel * travelled;
    var pattern = 1.0;
    if CAUSTICS == CAUSTICS_CURVATURE {
        pattern = curvature_caustics(entry.xy, entry.z, blur);
    } else if CAUSTICS == CAUSTICS_VORONOI {
        let formed = saturate(2.0 * entry.z * sea.metres / sea.caustic_size);
        pattern = mix(1.0, voronoi_caustics(in_metres(entry.xy), blur * sea.metres), formed);
    }
    return max(mix(1.0, pattern, sea.caustic_strength), 0.0);
}

fn water_above(p: vec3f, travelled: f32) -> Daylight {
    let entry = sun_entry(p);
    let sun = caustics(entry, travelled) * sea.sun_entering * sun_through_air(vec3f(entry.xy, water_level())) * exp(-sea.extinction * entry.z);
    let dimmed = exp(-sea.extinction * entry.z * sea.sun.z);
    // Sunlight comes back from the water all around, and from the floor.
    let returned = (0.12 + 0.3 * sea.floor_colour) * saturate(entry.z * sea.metres);
    return Daylight(sea.sun, entry.z, sun, dimmed, returned * dimmed * scene.lights.key_colour * saturate(scene.lights.key_direction.z), true);
}

// The light that falls on the level surface, with the sun's share scaled by `sun`.
fn daylight(sun: f32) -> vec3f {
    return scene.lights.ambient * sky_light(UP) + scene.lights.key_colour * saturate(scene.lights.key_direction.z) * sun;
}

// The share of light that comes through `path` of water.
fn water_transmittance(path: f32) -> vec3f {
    if BODY == BODY_RAMP {
        return sea.tint * square(1.0 - saturate(path / sea.ramp_depth));
    }
    return exp(-sea.extinction * path);
}

// What `seen` becomes over `path` of water, along a ray from `origin`.
fn through_water(seen: vec3f, origin: vec3f, direction: vec3f, path: f32, sun: f32) -> vec3f {
    let depth = max(water_level() - origin.z, 0.0);
    // Water scatters forward, so it is brightest toward the sun.
    let forward = 0.7 + 1.6 * square(square(saturate(0.5 + 0.5 * dot(direction, sea.sun))));
    let light = daylight(sun * forward);
    if BODY == BODY_RAMP {
        let deep = 1.0 - square(1.0 - saturate(path / sea.ramp_depth));
        return mix(seen * sea.tint, mix(0.5 * sea.tint, sea.deep, deep) * light, deep);
    }
    // Light scattered in at each point has come down from the surface and goes back along the ray.
    let rate = sea.extinction * max(1.0 - direction.z, 1e-3);
    let start = exp(-sea.extinction * depth);
    let gathered = select((1.0 - exp(-rate * path)) / max(rate, vec3f(1e-20)), vec3f(path), rate * path < vec3f(1e-3));
    return seen * exp(-sea.extinction * path) + sea.scattering * sea.tint * light * start * gathered;
}

// The brightness of the beam that enters the water at a point. Its mean is one.
fn beam_pattern(entry: vec2f) -> f32 {
    let uv = in_metres(entry) / (48.0 * sea.caustic_size) + 0.1 * sea.ripple_scroll.xy;
    return square(max(0.75 + 0.66 * textureSampleLevel(curvature, tiled, uv, 1.0).w, 0.0));
}

// The mean sunlight along a ray from the eye, weighted by how much of it is seen.
fn sunbeams(direction: vec3f, path: f32, offset: f32) -> f32 {
    if !HAS_SHAFTS {
        return 1.0;
    }
    let clearest = max(sea.extinction.g, 0.08 * sea.metres);
    let visible = 1.0 - exp(-clearest * path);
    var sum = 0.0;
    let count = opaque(12);
    for (var index = 0; index < count; index++) {
        let t = -log(1.0 - 0.97 * visible * (f32(index) + offset) / f32(count)) / clearest;
        let entry = sun_entry(direction * t);
        var lit = beam_pattern(entry.xy);
        if WATER_SHADOWS {
            let day = Daylight(sea.sun, entry.z, vec3f(1.0), vec3f(1.0), vec3f(0.0), true);
            lit *= mix(luminance(clear_shadow()), 1.0, sunlight(direction * t, day, 0.01, 12));
        }
        sum += lit;
    }
    return max(mix(1.0, sum / f32(count), sea.shafts), 0.0);
}
