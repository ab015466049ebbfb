// Follows one path from each pixel. The march pass has found its first hit. Writes (linear light, the crossing of
// `lib/targets`), and the guides.
//
// Where the eye's own ray meets water it goes both ways, and where it passes through air or water another path sets out
// from there. So what the eye sees directly has no noise of its own.

#import lib/air, lib/clouds, lib/common, lib/field, lib/glow, lib/guides, lib/hit, lib/lights, lib/lobes, lib/marching
#import lib/material, lib/medium, lib/next_event, lib/outline, lib/packing, lib/path, lib/pixel, lib/random, lib/receiver
#import lib/ripples, lib/sample, lib/sea_floor, lib/sea_surface, lib/segment, lib/shading, lib/shadow, lib/sky, lib/sky_sampling
#import lib/surface, lib/underwater, lib/waves, output

var<private> light: vec3f;
var<private> guide: Guides;
// How much the ripples that are too fine to draw blur the sky in the water.
var<private> sky_blur: f32;
// Paths that have branched off, and wait their turn.
var<private> from_sea: Path;
var<private> from_volume: Path;

// What a path's segment ends on.
struct End {
    t: f32,
    on_fractal: bool,
    on_floor: bool,
    crossing: Crossing,
    surface: Surface,
    closest: f32,
}

fn add_light(path: Path, arriving: vec3f, is_noisy: bool) {
    var added = path.throughput * arriving;
    added *= select(min(scene.lights.ceiling / max(largest(added), 1e-20), 1.0), 1.0, path.scatterings == 0);
    light += added;
    guide.noisy += select(vec3f(0.0), added, is_noisy | !path.is_exact);
}

fn sees_glow(path: Path) -> bool {
    return REFLECTS_GLOW & path.is_sharp & path.leaves_sea & !path.in_water;
}

// `first` is what the march pass found, which holds if this `is_first`.
fn end_of(path: Path, first: Surface, is_first: bool) -> End {
    var end = End(select(HUGE, first.travelled, is_first), is_first & (first.travelled < HUGE), false, Crossing(), first, HUGE);
    if HAS_SEA {
        let floor_t = select(HUGE, floor_at(path.origin, path.direction), path.in_water & !path.in_glass);
        end.on_floor = floor_t < min(end.t, sea.expanse);
        end.t = min(end.t, floor_t);
        let near = select(select(0.0, sea.lens, DIVING & is_first), HUGE, path.leaves_sea | path.in_glass);
        let span = vec2f(near, min(end.t, 0.5 * HUGE));
        end.crossing = cross_surface(path.origin, path.direction, span, select(1.0, -1.0, path.in_water), path.travelled);
        end.t = select(end.t, end.crossing.t, end.crossing.found);
        end.on_floor &= !end.crossing.found;
        end.on_fractal &= !end.crossing.found & !end.on_floor;
    }
    let cone = cone_of(path);
    var ray = march_cone(path.origin, path.direction, vec2f(select(0.0, HUGE, is_first | path.in_glass), end.t), cone, PATH_STEPS, !sees_glow(path));
    if IS_CLEAR {
        if path.in_glass {
            let width = hit_threshold(path.travelled);
            ray = leave_solid(path.origin, path.direction, 0.0, 4.0 * width, width);
        }
    }
    end.closest = ray.closest;
    if ray.hit {
        end = End(ray.t, true, false, Crossing(), first, ray.closest);
        // After its last scattering a path only looks for light.
        if GLOWS | IS_CLEAR | (path.scatterings <= scene.lights.path_bounces) {
            let travelled = max(cone.threshold * (cone.travelled + ray.t) / view.threshold, path.travelled);
            end.surface = surface_at(path.origin + path.direction * ray.t, path.direction, travelled, path.is_exact);
        }
    }
    return end;
}

// Adds what the medium, the water and the lamps along a segment send.
fn cross_medium(path: Path, segment: Segment, is_first: bool) -> Integral {
    // A segment that the eye does not see, and that scatters little, seldom gets a shadow ray.
    var chance = 1.0;
    var rays = 0;
    if SCATTERS {
        chance = select(saturate(4.0 * scattering_guess(segment)), 1.0, path.is_exact);
        rays = select(0, select(1, 3, is_first), (path.scatterings <= scene.lights.path_bounces) & (shared_random() < chance));
    }
    let sight = Sight((path.scatterings > 0) | (path.glint_width > 0.0), path.glint_width, path.density);
    let sum = integrate_medium(segment, Effort(is_first, rays, select(16, 48, path.is_exact)), sight);
    add_light(path, sum.transfer.light, AIR_IS_MARCHED | PAINT_IS_LIT);
    add_light(path, sum.scattered / max(chance, 1e-9), true);
    // What a scattered path would find beyond water or glass has come by `gather_light`.
    add_light(path, sum.bodies * f32(path.is_sharp | !path.is_bent), false);
    if HAS_SEA & (BODY == BODY_RAMP) {
        add_light(path, through_water(vec3f(0.0), path.origin, path.direction, segment.length, 1.0) * f32(path.in_water), false);
    }
    return sum;
}

fn sky_beyond(path: Path, closest: f32) -> vec3f {
    var seen = sky(path.direction, select(sky_blur, f32(SKY == SKY_PHYSICAL), !path.is_sharp)) * path.sky_share;
    if SAMPLES_SKY {
        seen *= select(1.0, weight_against(path.density, sky_density(path.direction)), path.density > 0.0);
    }
    // In a reflection the sun is a glint.
    if path.is_exact & (path.glint_width == 0.0) & !path.in_water {
        seen += sun_disc(path.direction);
    }
    if REFLECTS_GLOW {
        seen += sea.glow * halo(closest, sea.glow_falloff) * f32(sees_glow(path));
    }
    return seen;
}

// Notes the first surface that the eye sees, for the denoiser.
fn note_surface(path: Path, r: Receiver) {
    let share = select(0.0, min(luminance(path.throughput), 1.0), path.is_exact & (r.kind != WATER));
    guide.albedo += select(vec3f(0.0), path.throughput * r.lobes.albedo, share > 0.0);
    guide.normal += share * r.normal;
    if DENOISES {
        var h = 3.0 * view.pixel * r.travelled;
        for (var tap = select(3, 0, share > 0.0); tap < 3; tap++) {
            guide.openness += share * saturate(clearance(r.position + r.normal * h) / (SLOPE * h)) / 3.0;
            h *= 3.0;
        }
    }
}

// What lights see of the end of a path's segment, which the path has got to. `choice` decides between foam and clear water.
fn receiver_at(path: Path, end: End, choice: f32) -> Receiver {
    var n = shading_normal(end.surface);
    // A ray may end beside a surface that faces away from it.
    n = normalize(n - path.direction * max(dot(n, path.direction) + 0.02, 0.0));
    var r = fractal_at(end.surface, n, path.direction, path.in_water, true);
    if HAS_FLOOR {
        if end.on_floor {
            r = sand_at(path.origin, path.travelled);
            r.position.z += hit_threshold(path.travelled);
        }
    }
    if HAS_SEA {
        if end.crossing.found {
            let sheet = sheet_at(path.origin, end.crossing.rest, path.direction, path.travelled);
            n = facing_normal(sheet, path.direction, select(1.0, -1.0, path.in_water));
            let glint = vec2f(sea.glint_strength, glint_width(sheet)) * f32(HAS_GLINT & path.is_sharp & !path.in_water);
            let kind = select(WATER, MATTE, HAS_FOAM & (choice < FOAM_COVER * sheet.foam));
            r = Receiver(path.origin, n, -path.direction, water_lobes(FOAM_ALBEDO, glint), kind, path.in_water, path.travelled);
            sky_blur = saturate(1.5 * sqrt(sheet.variance));
        }
    }
    return r;
}

// Adds the light that comes to a surface straight from the lights.
fn light_surface(path: Path, r: Receiver) {
    note_surface(path, r);
    var leaving = path;
    leaving.is_sharp = false;
    let rays = select(1, select(2, max(scene.lights.lamp_rays, 2), HAS_LAMPS), path.is_exact);
    let gathered = gather_light(r, cone_of(leaving), f32(rays), path.is_exact, scene.lights.ambient);
    add_light(path, gathered.steady, false);
    add_light(path, max(gathered.light - gathered.steady, vec3f(0.0)), r.kind != WATER);
}

// One of the two ways from clear water. At the `is_first` event it is the one through it, and the other waits.
fn leave_sea(path: Path, r: Receiver, is_first: bool, choice: f32, wavelength: f32) -> Path {
    let mirrored = meet_sea(path, r.normal, false, r.lobes.roughness, wavelength);
    var next = meet_sea(path, r.normal, true, 0.0, wavelength);
    let chance = select(luminance(mirrored.throughput) / max(luminance(mirrored.throughput + next.throughput), 1e-30), 0.0, is_first);
    if choice < chance {
        next = mirrored;
    }
    next.throughput /= max(select(1.0 - chance, chance, choice < chance), 1e-9);
    next.is_exact &= is_first;
    if is_first {
        from_sea = mirrored;
    }
    return next;
}

// `onward`, or else `aside`, which the medium has scattered and which would carry about `share`. At the `is_first` event it
// is always `onward`, and the other may wait.
fn onward_or_aside(onward: Path, aside: Path, share: f32, is_first: bool, choice: f32) -> Path {
    let chance = select(share / max(share + luminance(onward.throughput), 1e-30), saturate(3.0 * share), is_first);
    var other = aside;
    other.throughput *= select(0.0, 1.0 / chance, choice < chance);
    var next = onward;
    if is_first {
        from_volume = other;
    } else if choice < chance {
        next = other;
    } else {
        next.throughput /= 1.0 - chance;
    }
    return next;
}

// Takes a path over its next segment and the event at the end of that.
fn advance(before: Path, end: End, is_first: bool, wavelength: f32) -> Path {
    var path = before;
    let segment = Segment(path.origin, path.direction, select(end.t, 0.0, path.in_glass), path.in_water, path.travelled);
    let crossed = cross_medium(path, segment, is_first);
    let volume = crossed.volume;
    path.throughput *= crossed.transfer.transmittance * select(vec3f(1.0), volume.transmittance, HAS_SEA & path.in_water);
    if IS_CLEAR {
        let interior = through_solid(absorption_at(end.surface), select(0.0, end.t, path.in_glass));
        add_light(path, interior.murk, false);
        path.throughput *= interior.transmittance;
    }
    let is_open = end.t >= HUGE;
    if TRANSPARENT {
        guide.coverage = select(guide.coverage, coverage_of(crossed.transfer), is_first);
    }
    if is_open & !path.in_water & !(TRANSPARENT & is_first) {
        add_light(path, sky_beyond(path, end.closest), false);
    }

    path.origin += path.direction * select(end.t, 0.0, is_open);
    path.travelled = select(path.travelled + select(end.t, 0.0, is_open), end.surface.travelled, end.on_fractal);
    let choice = random_pair();
    let turning = random_pair();
    let in_volume = vec4f(random_pair(), random_pair().x, shared_random());
    let r = receiver_at(path, end, choice.y);
    if GLOWS {
        let glow = own_glow(end.surface, r.normal) * select(r.lobes.uncoated, 1.0, HAS_MICROFACETS);
        add_light(path, select(vec3f(0.0), glow, end.on_fractal), false);
    }
    let is_glass = IS_CLEAR & HAS_MICROFACETS & end.on_fractal;
    let may_scatter = path.scatterings <= scene.lights.path_bounces;
    if !is_open & may_scatter & !path.in_glass & (path.is_sharp | !((r.kind == WATER) | is_glass)) {
        light_surface(path, r);
    }

    var next = scatter_at_surface(path, r, choice.x, turning);
    next.throughput *= f32(!is_open & may_scatter);
    if IS_CLEAR {
        if end.on_fractal & (path.in_glass | (choice.x >= lobe_chances(r).x)) {
            next = meet_glass(path, r, end.surface.position, shading_normal(end.surface), choice.x, wavelength);
        }
    }
    if HAS_SEA {
        next.leaves_sea = end.crossing.found;
        next.direction = select(next.direction, heading(next.direction, select(1.0, -1.0, path.in_water)), end.crossing.found);
        if r.kind == WATER {
            next = leave_sea(path, r, is_first, choice.x, wavelength);
        }
    }
    if SCATTERS {
        let aside = scatter_in_volume(before, segment, volume, in_volume.xy, turning);
        let share = luminance(before.throughput * volume.albedo * (1.0 - volume.transmittance)) * volume.visibility * f32(may_scatter);
        next = onward_or_aside(next, aside, share, is_first, select(in_volume.z, in_volume.w, is_first));
    }
    return next;
}

fn main(texel: vec2f) -> Output {
    load_field();
    let position = load_sample(texel);
    start_random(position);
    cloud_offset = fract(grain(position) + dither);
    let direction = look_along(ray_through(position));
    let hit = hit_at(vec2i(texel));
    let stored = select(vec4f(0.0), textureLoad(surfaces, vec2i(texel), 0), has(hit, SOLID));
    let first = Surface(direction * select(0.0, hit.t, has(hit, SOLID)), unpack_normal(stored.xy), stored.zw, hit.t);
    if EYE_INSIDE {
        // No path leads from there to any light, so the wall is lit as under direct light.
        let wall = Surface(first.position, -first.normal, first.values, min(hit.t, 1e9));
        let shown = direct_light(wall, fractal_at(wall, wall.normal, direction, false, false), in_air(wall.position), true);
        return Output(vec4f(select(sky(direction, 0.0) * f32(!TRANSPARENT), shown, has(hit, SOLID)), 0.0), pack_guides(guide));
    }

    var path = Path(vec3f(0.0), direction, vec3f(1.0), 0.0, 0.0, 1.0, 0.0, 0, 0, false, false, true, true, false, false, false);
    if HAS_SEA & DIVING {
        path.in_water = height_above_water(direction * sea.lens) < 0.0;
    }
    let wavelength = random_pair().x;
    var crossing = 0.0;
    var is_first = true;
    var light_before = vec3f(0.0);
    var noisy_before = vec3f(0.0);
    while largest(path.throughput) > 0.0 {
        light_before = light;
        noisy_before = guide.noisy;
        // Every event takes its numbers from the same place, whichever of them the events before it have used.
        pairs_taken = (pairs_taken | 31u) + 1u;
        let end = end_of(path, first, is_first);
        if is_first & (end.crossing.found | path.in_water) {
            crossing = select(HUGE, max(end.t, 1e-30), end.crossing.found) * select(1.0, -1.0, path.in_water);
        }
        let roulette = shared_random();
        path = advance(path, end, is_first, wavelength);

        let survival = select(saturate(largest(path.throughput) * select(1.2, 4.0, path.scatterings < 2)), 1.0, path.is_exact | is_first);
        let survives = (roulette < survival) & (path.faces < MOST_FACES) & is_sound(path.throughput);
        path.throughput = select(vec3f(0.0), path.throughput * (1.0 / survival), survives);
        is_first = false;
        if SCATTERS {
            if largest(path.throughput) <= 0.0 {
                path = from_sea;
                from_sea.throughput = vec3f(0.0);
            }
            if largest(path.throughput) <= 0.0 {
                path = from_volume;
                from_volume.throughput = vec3f(0.0);
            }
        }
    }
    if SHADING_MAY_RUN_OUT {
        // What the last round added is not to be trusted then.
        guide.was_cut_short = !loops_still_run();
        light = select(light, light_before, guide.was_cut_short);
        guide.noisy = select(guide.noisy, noisy_before, guide.was_cut_short);
    }
    if IS_BANDED {
        let is_ink = has(hit, SOLID) & (crossing == 0.0) && on_outline(texel, first);
        light = select(light, scene.material.ink, is_ink);
        guide.noisy *= f32(!is_ink);
    }
    // One sample that is not a number would spoil its pixel for good.
    let is_kept = is_sound(light);
    guide.noisy = select(vec3f(0.0), guide.noisy, is_kept);
    return Output(vec4f(select(vec3f(0.0), light, is_kept), crossing), pack_guides(guide));
}
