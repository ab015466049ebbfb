// The layers of the medium that are painted along a ray from front to back, a step at a time. `docs/light.md` has the equations.

#import lib/air, lib/common, lib/field, lib/fog, lib/lights, lib/occlusion, lib/orbit_cloud, lib/random, lib/segment, lib/visibility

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

// The share of that light that arrives, from the first `count` of the picked places. The index −1 is of the ambient light.
fn unshaded(shaded: Shaded, segment: Segment, count: i32) -> f32 {
    var t = shaded.t;
    var indices = shaded.indices;
    var u = random_pair();
    var sum = 0.0;
    for (var taken = 0; taken < count; taken++) {
        let p = segment.origin + segment.direction * t.x;
        let travelled = segment.travelled + t.x;
        let steps = select(16, 40, count > 1);
        var e = emitter(max(indices.x, 0));
        e.reach *= f32((shaded.total > 0.0) & (indices.x >= 0));
        var share = penumbra(e, straight_from(e, p), p, travelled, steps);
        if HAS_ORBIT_CLOUD & (OPENNESS == OPENNESS_ALL_AROUND) {
            share *= escaping(p, any_direction(u, UP, false), travelled, indices.x < 0);
        }
        sum += share;
        t = t.yzwx;
        indices = indices.yzwx;
        u = next_pair(u);
    }
    return sum / f32(count);
}

// The estimate as the layers go by it. Far out, a power's is what its first iteration alone gives.
fn room_at(p: vec3f, o: Orbit) -> f32 {
    if DEEP {
        return max(o.distance, 0.0);
    }
    var room = o.distance * unit;
    if POWER_ESCAPE {
        let radius = length(eye + p * unit);
        // Where the bounding ball takes over, the estimate jumps, and would draw that ball in the fog.
        room = select(room, max(select(room, 0.0, HAS_BALL), 0.5 * radius * log(max(radius, 1.0))), room > 0.999);
    }
    return clamp(room, 0.0, WIDEST_ROOM) * per_unit;
}

// The light and the optical depth of a step through clinging fog, which is painted in coats. `shape` is its density, its
// width, its offset and the length of a coat, in steps of a plain march. The last two colours come with one over their distance.
fn clinging(room: f32, plain: f32, step: f32, shape: vec4f, near: vec4f, middle: vec4f, far: vec4f) -> vec4f {
    let coat = min(plain * shape.w, LONGEST_COAT * per_unit);
    let apart = min(abs(room - shape.z) + 0.1 * shape.z, 1e12);
    let load = min(shape.x * coat / (shape.y + apart * apart / shape.y), 1e6);
    let outward = saturate(apart * middle.w);
    let hidden = 0.3 * load / (1.0 + load);
    // The series of −ln(1 − x), which keeps the digits of a thin coat.
    let depth = step / max(coat, 1e-30) * hidden * (1.0 + hidden * (0.5 + 0.43 * hidden));
    return vec4f(mix(mix(near.rgb, middle.rgb, outward), far.rgb, saturate(apart * far.w * outward)), 1.0) * depth;
}

// The share of the key light that a step gains which ends at `t`.
fn beams_over(t: f32, step: f32) -> f32 {
    var sum = 0.0;
#repeat BEAMS
    sum += scene.medium.beams[INDEX].x * clamp(scene.medium.beams[INDEX].y - t + step, 0.0, step);
    return sum;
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

// The layers that have colours of their own, with the air among them.
struct Painted {
    transfer: Transfer,
    // The share of the air's light that gets past them.
    before_air: f32,
}

// The air counts as a sheet at `air.x`, which lets `air.y` through. A ray that is not the `first` takes fewer steps.
fn painted_over(segment: Segment, air: vec2f, first: bool) -> Painted {
    let far = select(min(segment.length, view.span.y), 0.0, segment.in_water & !first);
    if !IS_PAINTED {
        let before = mist_over(min(air.x, far));
        return Painted(over(over(before, Transfer(vec3f(0.0), air.y, 0.0)), mist_over(max(far - air.x, 0.0))), before.transmittance);
    }
    let origin = segment.origin;
    let direction = segment.direction;
    let travelled = segment.travelled;
    let most = opaque(select(24, select(150, 40, COARSE), first));
    let stride = clamp(scene.medium.finest_coat, select(1.0, select(0.6, 0.3, HAS_ORBIT_CLOUD | HAS_TRAP_HALO), first & !COARSE), 1.0);
    let u = random_pair();
    var t = select(0.0, view.span.x, travelled == 0.0);
    var step = 0.0;
    // A step of a plain march from where this one began.
    var plain = 1.0;
    var light = vec3f(0.0);
    var halo = vec3f(0.0);
    var clear = 1.0;
    var before_air = 1.0;
    var air_left = air.y;
    // The glow's optical depth, and how much of it shows.
    var glow = vec2f(0.0);
    var shaded = Shaded(vec3f(0.0), 0.0, fract(u.x + vec4f(0.0, 0.5, 0.25, 0.75)), vec4f(0.0), vec4i(SUN));
    var steps = 0;
    var goes_on = far > 0.0;
    while goes_on {
        let p = origin + direction * t;
        let o = sample_field(p);
        let room = room_at(p, o);
        let glow_depth = scene.medium.glow_density * min(step / min(plain, LONGEST_COAT * per_unit / min(scene.medium.finest_coat, 1.0)), 8.0);
        var layers = vec4f(scene.medium.mist_colour, 1.0) * (scene.medium.mist_density * step);
#repeat CLINGINGS
        layers += clinging(room, plain, step, scene.medium.clinging_shapes[INDEX], scene.medium.clinging_near[INDEX], scene.medium.clinging_middle[INDEX], scene.medium.clinging_far[INDEX]);
        let cloud = min(cloud_density(o) * step, 1e6);
        let depth = layers.a + glow_depth + cloud;
        // The share of what is added along this step that reaches the eye.
        let seen = clear * select((1.0 - exp(-depth)) / max(depth, 1e-3), 1.0, depth < 1e-3);
        light += seen * layers.rgb;
        glow += glow_depth * vec2f(1.0, seen);
        if HAS_TRAP_HALO {
            let faintness = pow(100.0 / max(orbit_stats_at(p, true).nearness, 1e-12), 0.5 * scene.lights.trap_sharpness);
            halo += scene.lights.trap_halo * (seen * step / (min(faintness, HUGE) + 0.1));
        }
        if PAINT_IS_LIT | HAS_AURAS {
            let albedo = cloud_albedo(o);
            let place = t - step * u.y;
            if HAS_ORBIT_CLOUD & (OPENNESS == OPENNESS_ALL_AROUND) {
                shaded = with_place(shaded, seen * cloud * albedo.colour * scene.material.ambient * mean_ambient(), place, -1);
            }
            for (var index = select(FIRST_LAMP, scene.lights.first_light, PAINT_IS_LIT); index < opaque(scene.lights.count); index++) {
                let e = emitter(index);
                let aura = textureLoad(light_table, vec2i(3, index), 0);
                if HAS_AURAS {
                    let per_width = 1.0 / max(aura.z, 1e-9);
                    halo += e.power * (aura.y * seen * halo_over((e.position - origin) * per_width, direction, vec2f(t - step, t) * per_width));
                }
                if PAINT_IS_LIT {
                    let arriving = seen * min(straight_from(e, origin + direction * place).light, vec3f(1e12)) * f32(index != IMAGE_SKY);
                    let on_cloud = arriving * albedo.colour * (cloud * select(albedo.gains.x, albedo.gains.y, index >= FIRST_LAMP));
                    let in_beams = arriving * select(aura.w * step, beams_over(t, step), index == SUN);
                    light += select(on_cloud, vec3f(0.0), CLOUD_IS_SHADED);
                    shaded = with_place(shaded, in_beams + select(vec3f(0.0), on_cloud, CLOUD_IS_SHADED), place, index);
                }
            }
        }
        if HAS_AIR {
            let is_passed = (t >= air.x) & (air_left < 1.0);
            before_air = select(before_air, clear * exp(-depth * saturate(1.0 - (t - air.x) / max(step, 1e-30))), air_left < 1.0);
            clear *= select(1.0, air_left, is_passed);
            air_left = select(air_left, 1.0, is_passed);
        }
        clear *= exp(-depth);
        let width = hit_threshold(travelled + t);
        plain = 0.95 * max(room - 0.5 * width, 0.5 * width);
        // The least step grows as the steps run out, so that the last one reaches the end.
        let left = f32(max(most - steps, 1));
        let least = (travelled + t + width) * (pow((travelled + far) / (travelled + t + width), 1.0 / left) - 1.0) * square(1.0 - left / f32(most));
        step = min(max(min(plain * stride, LONGEST_COAT * per_unit) * select(1.0, 0.3 + 0.7 * dither, steps == 0), least), far - t);
        t += step;
        steps++;
        goes_on = (step > 0.0) & (clear >= 0.003) & (steps <= most);
    }
    light += glow.y * (scene.medium.faint_glow * max(1.0 - glow.x, 0.0) + scene.medium.full_glow * glow.x);
    if PAINT_IS_LIT {
        halo += shaded.light * unshaded(shaded, segment, opaque(select(1, 4, first & !COARSE)));
    }
    return Painted(Transfer(light + halo, clear * air_left, largest(halo)), before_air);
}
