// Mist, painted along a ray from front to back. `docs/classic.md` has the equations.

#import lib/common, lib/field, lib/lights, lib/passage, lib/random
#uniforms view, look
#constants COARSE, HAS_AURAS, HAS_ORBIT_MIST, HAS_TRAP_LIGHT, MIST_CLINGS, MIST_IS_LIT, OPENNESS, ORBIT_MIST_IS_SHADED
#constants HAS_BALL, POWER_ESCAPE

// In scene units: the most that an estimate counts for, and the longest coat.
const WIDEST_ROOM = 10.0;
const LONGEST_COAT = 3.0;

// The light of all the places on a ray that a shadow may fall on. Four of them are picked by their brightness, and their
// shadows stand for all.
struct Shaded {
    light: vec3f,
    total: f32,
    chances: vec4f,
    t: vec4f,
    indices: vec4i,
}

fn with_place(so_far: Shaded, light: vec3f, t: f32, index: i32) -> Shaded {
    let total = so_far.total + luminance(light);
    let share = luminance(light) / max(total, 1e-30);
    let are_picked = so_far.chances < vec4f(share);
    // What is left of each random number serves again, and stays as evenly spread.
    let chances = select((so_far.chances - share) / max(1.0 - share, 1e-9), so_far.chances / max(share, 1e-9), are_picked);
    let indices = select(so_far.indices, vec4i(index), are_picked);
    return Shaded(so_far.light + light, total, chances, select(so_far.t, vec4f(t), are_picked), indices);
}

// The share of that light that arrives, from the first `count` of the picked places.
fn unshaded(shaded: Shaded, origin: vec3f, direction: vec3f, travelled: f32, count: i32) -> f32 {
    var t = shaded.t;
    var indices = shaded.indices;
    var u = random_pair();
    var sum = 0.0;
    var taken = 0;
    loop {
        let p = origin + direction * t.x;
        var way = way_to(max(indices.x, 0), p, travelled + t.x);
        if indices.x < 0 {
            way = Way(any_direction(u, UP, false), (travelled + t.x) * look.picture_height, vec3f(0.0), 1.0, 1e-3);
        }
        way.length *= f32(shaded.total > 0.0);
        sum += passage(p, way, hit_threshold(travelled + t.x), 1.0, select(16, 40, count > 1));
        t = t.yzwx;
        indices = indices.yzwx;
        u = next_pair(u);
        taken++;
        if taken >= count {
            break;
        }
    }
    return sum / f32(count);
}

// The estimate as the mist goes by it. Far out, a power's is what its first iteration alone gives.
fn room_at(p: vec3f, o: Orbit) -> f32 {
    var room = o.distance * unit;
    if POWER_ESCAPE {
        let radius = length(eye + p * unit);
        // Where the bounding ball takes over, the estimate jumps, and would draw that ball in the fog.
        room = select(room, max(select(room, 0.0, HAS_BALL), 0.5 * radius * log(max(radius, 1.0))), room > 0.999);
    }
    return clamp(room, 0.0, WIDEST_ROOM) * per_unit;
}

// The colour and the optical depth of so many coats of clinging fog, each this long.
fn clinging(room: f32, coat: f32, coats: f32) -> vec4f {
    let apart = abs(room - look.clinging_shape.y) + 0.1 * look.clinging_shape.y;
    let load = look.clinging_colours[0].w * coat / (look.clinging_shape.x + apart * apart / look.clinging_shape.x);
    let middle = saturate(apart * look.clinging_colours[1].w);
    let inner = mix(look.clinging_colours[0].rgb, look.clinging_colours[1].rgb, middle);
    let hidden = 0.3 * load / (1.0 + load);
    // The series of −ln(1 − x), which keeps the digits of a thin coat.
    let depth = coats * hidden * (1.0 + hidden * (0.5 + 0.43 * hidden));
    return vec4f(mix(inner, look.clinging_colours[2].rgb, saturate(apart * look.clinging_colours[2].w * middle)), depth);
}

fn orbit_mist_colour(count: f32) -> vec3f {
    let at = vec3f(look.orbit_mist_colours[0].w, look.orbit_mist_colours[1].w, look.orbit_mist_colours[2].w);
    let shares = saturate((count - at.xy) / select(at.yz - at.xy, vec2f(1e-6), at.yz == at.xy));
    return mix(mix(look.orbit_mist_colours[0].rgb, look.orbit_mist_colours[1].rgb, shares.x), look.orbit_mist_colours[2].rgb, shares.y);
}

// The integral of 1/(1 + r⁴) over a stretch of a ray, in radii of a halo whose middle is at `centre`. The whole line's is
// exact, and a sigmoid of the right width shares it out.
fn halo_over(centre: vec3f, direction: vec3f, stretch: vec2f) -> f32 {
    let along = dot(centre, direction);
    let across = centre - along * direction;
    let miss2 = min(dot(across, across), 1e12);
    let root = sqrt(1.0 + miss2 * miss2);
    let ends = clamp(stretch - along, vec2f(-1e12), vec2f(1e12));
    let shares = ends * inverseSqrt(ends * ends + 0.45 * root);
    return (shares.y - shares.x) * PI * inverseSqrt(8.0 * (root + miss2)) / root;
}

// The light that the mist adds over the first `length` of a ray, and the share that it lets through. `travelled` is the
// path from the eye to `origin`. A ray that is not the `first` takes fewer steps.
fn mist_over(origin: vec3f, direction: vec3f, length: f32, travelled: f32, first: bool) -> vec4f {
    let far = min(length, view.span.y);
    let most = opaque(select(24, select(150, 40, COARSE), first));
    let stride = clamp(look.full_glow.w, select(1.0, select(0.6, 0.3, HAS_ORBIT_MIST | HAS_TRAP_LIGHT), first & !COARSE), 1.0);
    let u = random_pair();
    var t = select(0.0, view.span.x, travelled == 0.0);
    var step = 0.0;
    // How many steps of a plain march this one stands for.
    var strides = 0.0;
    var coat = 0.0;
    var light = vec3f(0.0);
    var clear = 1.0;
    // The glow's optical depth, and how much of it shows.
    var glow = vec2f(0.0);
    var shaded = Shaded(vec3f(0.0), 0.0, fract(u.x + vec4f(0.0, 0.5, 0.25, 0.75)), vec4f(0.0), vec4i(SUN));
    var steps = 0;
    #skip_if far <= 0.0
    loop {
        let p = origin + direction * t;
        let o = sample_field(p);
        let room = room_at(p, o);
        let glow_depth = look.faint_glow.w * strides;
        var layers = vec4f(look.even_mist.rgb, 1.0) * (look.even_mist.w * step);
        if MIST_CLINGS {
            let fog = clinging(room, coat, step / max(coat, 1e-30));
            layers += vec4f(fog.rgb, 1.0) * fog.a;
        }
        var cloud = 0.0;
        if HAS_ORBIT_MIST {
            cloud = min(orbit_mist_density(escape_count(o)) * step, 1e6);
        }
        let depth = layers.a + glow_depth + cloud;
        // The share of what is added along this step that reaches the eye.
        let seen = clear * select((1.0 - exp(-depth)) / max(depth, 1e-3), 1.0, depth < 1e-3);
        light += seen * layers.rgb;
        glow += glow_depth * vec2f(1.0, seen);
        if HAS_TRAP_LIGHT {
            let nearness = visited_at(p, true).nearness;
            let faintness = pow(100.0 / max(nearness, 1e-12), 0.5 * look.filament_halo.w);
            light += look.filament_halo.rgb * (seen * step / (min(faintness, HUGE) + 0.1));
        }
        if MIST_IS_LIT | HAS_AURAS {
            let albedo = orbit_mist_colour(escape_count(o)) * cloud;
            let place = t - step * u.y;
            if HAS_ORBIT_MIST & (OPENNESS == OPENNESS_ALL_AROUND) {
                shaded = with_place(shaded, seen * albedo * look.surround.rgb * mean_ambient(), place, -1);
            }
            var index = select(FIRST_LAMP, look.first_light, MIST_IS_LIT);
            loop {
                let aura = textureLoad(light_table, vec2i(3, index), 0);
                if HAS_AURAS {
                    let e = emitter(index);
                    let per_width = 1.0 / max(aura.z, 1e-9);
                    light += e.power * (aura.y * seen * halo_over((e.position - origin) * per_width, direction, vec2f(t - step, t) * per_width));
                }
                if MIST_IS_LIT {
                    let arriving = seen * min(way_to(index, origin + direction * place, 0.0).light, vec3f(1e12));
                    let on_cloud = arriving * albedo * select(look.orbit_mist.z, look.orbit_mist.w, index >= FIRST_LAMP);
                    light += select(on_cloud, vec3f(0.0), ORBIT_MIST_IS_SHADED);
                    shaded = with_place(shaded, arriving * (aura.w * step) + select(vec3f(0.0), on_cloud, ORBIT_MIST_IS_SHADED), place, index);
                }
                index++;
                if index >= look.lights {
                    break;
                }
            }
        }
        clear *= exp(-depth);
        let width = hit_threshold(travelled + t);
        let plain = 0.95 * max(room - 0.5 * width, 0.5 * width);
        coat = min(plain * look.full_glow.w, LONGEST_COAT * per_unit);
        // The least step grows as the steps run out, so that the last one reaches the end.
        let left = f32(max(most - steps, 1));
        let least = (travelled + t + width) * (pow((travelled + far) / (travelled + t + width), 1.0 / left) - 1.0) * square(1.0 - left / f32(most));
        step = min(max(min(plain * stride, LONGEST_COAT * per_unit) * select(1.0, 0.3 + 0.7 * dither, steps == 0), least), far - t);
        strides = min(step * look.full_glow.w / max(coat, 1e-30), 8.0);
        t += step;
        steps++;
        if (step <= 0.0) | (clear < 0.003) | (steps > most) {
            break;
        }
    }
    light += glow.y * (look.faint_glow.rgb * max(1.0 - glow.x, 0.0) + look.full_glow.rgb * glow.x);
    if MIST_IS_LIT {
        light += shaded.light * unshaded(shaded, origin, direction, travelled, opaque(select(1, 4, first & !COARSE)));
    }
    return vec4f(light, clear);
}
