// How much of the light from all around reaches a point.

#import lib/common, lib/field, lib/orbit_cloud, lib/random, lib/surface

// How open the surface is. Each tap is twice as far out as the last and weighs half as much.
fn openness(s: Surface, taps: i32) -> f32 {
    if OCCLUSION == OCCLUSION_OFF {
        return 1.0;
    }
    var h = scene.lights.occlusion_radius * s.travelled * select(1.0, 0.35, taps == 1);
    let shrink = select(0.25, 0.5, taps == 5);
    var closed = 0.0;
    for (var tap = 0; tap < taps; tap++) {
        closed += saturate(1.0 - clearance(s.position + s.normal * h) / (SLOPE * h));
        h *= shrink;
    }
    return square(saturate(1.0 - scene.lights.occlusion_strength * closed / f32(taps)));
}

// The mean rate at which the estimate grows along the normal, over the first few pixels.
fn rise(s: Surface, width: f32) -> f32 {
    var sum = vec2f(0.0);
    for (var tap = 1.5; tap <= f32(opaque(8)); tap += 2.0) {
        let height = tap * tap;
        let weight = height * exp2(-tap);
        sum += weight * vec2f(min(clearance(s.position + s.normal * height * width) / (height * width), 2.0), 1.0);
    }
    return sum.x / sum.y;
}

// The direction that two random numbers pick: evenly, or evenly by its angle from `axis`, which crowds directions there.
fn any_direction(u: vec2f, axis: vec3f, crowds: bool) -> vec3f {
    let height = select(1.0 - 2.0 * u.x, cos(PI * u.x), crowds);
    return frame_about(axis) * vec3f(sqrt(max(1.0 - height * height, 0.0)) * vec2f(cos(TAU * u.y), sin(TAU * u.y)), height);
}

fn ambient_from(direction: vec3f) -> vec3f {
    let ahead = mat3x3f(scene.material.ambient_cube[0].rgb, scene.material.ambient_cube[2].rgb, scene.material.ambient_cube[4].rgb);
    let behind = mat3x3f(scene.material.ambient_cube[1].rgb, scene.material.ambient_cube[3].rgb, scene.material.ambient_cube[5].rgb);
    return ahead * (max(direction, vec3f(0.0)) * direction) + behind * (min(direction, vec3f(0.0)) * direction);
}

fn mean_ambient() -> vec3f {
    return 0.5 * (ambient_from(vec3f(sqrt(1.0 / 3.0))) + ambient_from(-vec3f(sqrt(1.0 / 3.0))));
}

// How far a ray gets in long steps, as a share of the picture's height there.
fn escaping(origin: vec3f, direction: vec3f, travelled: f32, is_sent: bool) -> f32 {
    let width = hit_threshold(travelled);
    let reach = select(0.0, min(travelled * scene.lights.picture_height, view.span.y), is_sent);
    // The least step grows so that the last one reaches the end.
    let growth = 0.03 * log(max(reach / width, 2.0));
    var t = width * (1.0 + dither);
    var open = 1.0;
    var is_over = t >= reach;
    var steps = 0;
    while !is_over {
        let o = sample_field(origin + direction * t);
        let d = seamless(origin + direction * t, o.distance);
        let step = max(2.0 * d, growth * t);
        let is_stopped = d < 0.8 * width;
        open *= select(cloud_transmittance(o, (1.0 - t / reach) * step), t / reach, is_stopped);
        t += step;
        steps++;
        is_over = is_stopped | (open < 0.01) | (t >= reach) | (steps >= opaque(20));
    }
    return open;
}

// The material's own ambient light at a point, which is seen along `direction`. Rays start at `origin`.
fn own_ambient(s: Surface, origin: vec3f, direction: vec3f, first: bool) -> vec3f {
    if OPENNESS == OPENNESS_FULL {
        return scene.material.ambient;
    }
    if OPENNESS == OPENNESS_NEAR {
        return scene.material.ambient * max(1.2 * scene.material.rise_gain * rise(s, hit_threshold(s.travelled)) - 0.2, 0.0);
    }
    let rays = opaque(select(1, 3, first & !COARSE));
    var u = random_pair();
    var sum = vec3f(0.0);
    for (var ray = 0; ray < rays; ray++) {
        // A ray into the surface would be wasted, so each is mirrored out of it and counts half.
        let drawn = any_direction(vec2f((u.x + f32(ray)) / f32(rays), u.y), -direction, OPENNESS == OPENNESS_TOWARD_EYE);
        let out = select(drawn, -drawn, dot(drawn, s.normal) < 0.0);
        sum += select(vec3f(1.0), ambient_from(out), OPENNESS == OPENNESS_ALL_AROUND) * escaping(origin, out, s.travelled, !EYE_INSIDE);
        u.y = fract(u.y + 0.618034);
    }
    return scene.material.ambient * sum * (0.5 / f32(rays));
}
