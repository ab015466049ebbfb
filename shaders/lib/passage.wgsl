// Rays toward the lights and the ambient light, for the classic material and the mist. What stops one takes the less of
// its light the farther off it is.

#import lib/common, lib/field, lib/lights, lib/sample
#uniforms view, look
#constants HAS_ORBIT_MIST, WITHIN_ONLY

// A way to a light.
struct Way {
    direction: vec3f,
    // It is 0 where nothing casts a shadow.
    length: f32,
    // What a white surface returns that faces it.
    light: vec3f,
    // 1 if shadows fade out over the length.
    fade: f32,
    // The angle over which a shadow's edge softens.
    softness: f32,
}

fn way_to(index: i32, p: vec3f, travelled: f32) -> Way {
    let e = emitter(index);
    let offset = e.position - select(p, vec3f(0.0), e.is_distant);
    let distance = max(length(offset), 1e-12);
    let fade = look.clearness.w;
    let reach = select(distance, select(e.reach, travelled * look.picture_height, fade > 0.0), e.is_distant);
    let light = e.power * shine(e, -offset / distance) / square(distance);
    let length = select(0.0, min(reach, view.span.y), e.reach > 0.0);
    return Way(offset / distance, length, light, fade, 1.0 / max(look.shadow_sharpness, 1.0));
}

// The iterations that an orbit took to escape. An iteration-count surface follows it farther, and keeps that count as its level.
fn escape_count(o: Orbit) -> f32 {
    return select(f32(o.iterations), o.level, WITHIN_ONLY);
}

// What the mist by orbits hides in a view distance, where an orbit takes this many iterations.
fn orbit_mist_density(count: f32) -> f32 {
    return look.orbit_mist.x * square(max(count - look.orbit_mist_colours[0].w, 0.0) * saturate(look.orbit_mist.y + 1.0 - count));
}

// The share of light that comes along `way` to a point whose hit threshold is `width`. Each step is `stride` estimates long.
fn passage(origin: vec3f, way: Way, width: f32, stride: f32, max_steps: i32) -> f32 {
    // The least step grows so that the step limit still reaches the end.
    let growth = 0.6 * log(max(way.length / width, 2.0)) / f32(max_steps);
    var t = width * (1.0 + dither);
    var shade = 0.0;
    var clear = 1.0;
    var steps = 0;
    #skip_if t >= way.length
    loop {
        let p = origin + way.direction * t;
        let o = sample_field(p);
        let room = seamless(p, o.distance) - 0.8 * width;
        let weight = 1.0 - way.fade * t / way.length;
        let step = max(stride * (room + 0.8 * width), growth * t);
        shade = max(shade, weight * saturate(1.0 - room / (way.softness * t)));
        if HAS_ORBIT_MIST {
            clear *= 1.0 - saturate(weight * step * orbit_mist_density(escape_count(o)));
        }
        t += step;
        steps++;
        if (room < 0.0) | (clear < 0.01) | (t >= way.length) | (steps >= max_steps) {
            break;
        }
    }
    return max(clear - shade, 0.0);
}

// The direction that two random numbers pick: evenly, or evenly by its angle from `axis`, which crowds directions there.
fn any_direction(u: vec2f, axis: vec3f, crowds: bool) -> vec3f {
    let height = select(1.0 - 2.0 * u.x, cos(PI * u.x), crowds);
    return frame_about(axis) * vec3f(sqrt(max(1.0 - height * height, 0.0)) * vec2f(cos(TAU * u.y), sin(TAU * u.y)), height);
}

fn ambient_from(direction: vec3f) -> vec3f {
    let ahead = max(direction, vec3f(0.0)) * direction;
    let behind = min(direction, vec3f(0.0)) * direction;
    let sides = mat3x3f(look.ambient_cube[0].rgb, look.ambient_cube[2].rgb, look.ambient_cube[4].rgb) * ahead;
    return sides + mat3x3f(look.ambient_cube[1].rgb, look.ambient_cube[3].rgb, look.ambient_cube[5].rgb) * behind;
}

fn mean_ambient() -> vec3f {
    return 0.5 * (ambient_from(vec3f(sqrt(1.0 / 3.0))) + ambient_from(-vec3f(sqrt(1.0 / 3.0))));
}
