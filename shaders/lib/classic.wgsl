// The classic material, in which lights, highlights and reflections simply add up. `docs/classic.md` has the equations.

#import lib/common, lib/field, lib/lights, lib/marching, lib/material, lib/mist, lib/passage, lib/random, lib/sky
#import lib/surface
#uniforms view, look
#constants BOUNCES, COARSE, EYE_INSIDE, HAS_FRESNEL, HAS_MIST, HAS_TRAP_LIGHT, IS_CLEAR, OPENNESS, WITHIN_ONLY

const SENDS_RAYS = (OPENNESS == OPENNESS_TOWARD_EYE) | (OPENNESS == OPENNESS_ALL_AROUND);

// The mean rate at which the estimate grows along the normal, over the first few pixels.
fn rise(s: Surface, width: f32) -> f32 {
    var sum = vec2f(0.0);
    var tap = 1.5;
    loop {
        let height = tap * tap;
        let weight = height * exp2(-tap);
        sum += weight * vec2f(min(clearance(s.position + s.normal * height * width) / (height * width), 2.0), 1.0);
        tap += 2.0;
        if tap > f32(opaque(8)) {
            break;
        }
    }
    return sum.x / sum.y;
}

// The trap light comes from the side where orbits pass nearer to it.
fn trap_light_on(s: Surface, n: vec3f, width: f32) -> vec3f {
    var slope = vec3f(0.0);
    var sum = 0.0;
    var tap = 0;
    loop {
        let offset = select(vec3f(-1.0), vec3f(1.0), (vec3i(tap) == vec3i(1, 2, 3)) | vec3(tap == 0));
        let nearness = visited_at(s.position + offset * (0.5 * width), true).nearness;
        slope += offset * nearness;
        sum += nearness;
        tap++;
        if tap >= opaque(4) {
            break;
        }
    }
    return look.filament_light * (0.25 * sum * max(dot(n, slope), 0.0) / max(length(slope), 1e-20));
}

// The light that a point returns by itself. Rays to the ambient light come before those to the lights, in one loop.
fn own_light(s: Surface, n: vec3f, albedo: vec3f, direction: vec3f, first: bool) -> vec3f {
    let width = hit_threshold(s.travelled);
    let is_fine = first & !COARSE;
    let rays = select(0, select(1, 3, is_fine), SENDS_RAYS);
    var u = random_pair();
    var matte = look.flat_light.rgb;
    if OPENNESS == OPENNESS_FULL {
        matte += look.surround.rgb;
    } else if OPENNESS == OPENNESS_NEAR {
        matte += look.surround.rgb * max(1.2 * look.surround.w * rise(s, width) - 0.2, 0.0);
    }
    if HAS_TRAP_LIGHT {
        matte += trap_light_on(s, n, width);
    }
    var colour = matte * albedo + emitted(s);
    // A ray that hits only within the solid may have gone a step too far.
    let origin = s.position + width * (0.3 * s.normal - select(0.0, 2.0, WITHIN_ONLY) * direction);
    var index = look.first_light - opaque(rays);
    loop {
        let is_ambient = index < look.first_light;
        var way = way_to(max(index, 0), s.position, s.travelled);
        let aligned = max(dot(n, normalize(way.direction - direction + 1e-6 * n)), 1e-6);
        var share = albedo * (mix(1.0, max(dot(n, way.direction), 0.0), look.flat_light.w) + look.sheen.rgb * pow(aligned, look.sheen.w));
        share = max(share + look.highlight.rgb * pow(aligned, look.highlight.w), vec3f(0.0)) * min(way.light, vec3f(500.0));
        if is_ambient {
            // A ray into the surface would be wasted, so each is mirrored out of it and counts half.
            let drawn = any_direction(vec2f((u.x + f32(look.first_light - 1 - index)) / f32(max(rays, 1)), u.y), -direction, OPENNESS == OPENNESS_TOWARD_EYE);
            let out = select(drawn, -drawn, dot(drawn, s.normal) < 0.0);
            way = Way(out, s.travelled * look.picture_height, vec3f(0.0), 1.0, 1e-3);
            share = albedo * look.surround.rgb * select(vec3f(1.0), ambient_from(out), OPENNESS == OPENNESS_ALL_AROUND) * (0.5 / f32(max(rays, 1)));
            u.y = fract(u.y + 0.618034);
        }
        way.length = select(way.length, 0.0, EYE_INSIDE | (largest(share) < 0.002));
        let steps = select(select(look.shadow_steps / 3, look.shadow_steps, first), 20, is_ambient);
        let stride = select(clamp(view.step_factor, 0.5, 1.0), 2.0, is_ambient);
        colour += share * passage(origin, way, width, stride, max(steps, 4));
        index++;
        if index >= look.lights {
            break;
        }
    }
    return colour;
}

// A ray that has come through the solid: where it leaves, where it goes from there, and the share of it that is left.
struct Crossed {
    position: vec3f,
    direction: vec3f,
    clear: f32,
}

fn cross_solid(s: Surface, n: vec3f, arriving: vec3f) -> Crossed {
    let width = hit_threshold(s.travelled);
    let bent = refract(arriving, n, 1.0 / look.glass_ior);
    let inside = select(arriving, bent, dot(bent, bent) > 0.0);
    let origin = s.position - 2.0 * width * s.normal;
    let through = leave_solid(origin, inside, 0.0, 4.0 * width, width);
    let exit = surface_in(origin + inside * through.t, -inside, s.travelled + through.t, false);
    let out = refract(inside, -exit.normal, look.glass_ior);
    // What would be wholly reflected goes on unbent.
    return Crossed(exit.position + 2.0 * width * exit.normal, select(inside, out, dot(out, out) > 0.0), exp(-look.murk.w * through.t));
}

// All the light that leaves a point back along `arriving`. Where it is both mirrored and let through, chance picks one.
fn classic_light(start: Surface, arriving: vec3f, first: bool) -> vec3f {
    var s = start;
    var direction = arriving;
    var carried = vec3f(1.0);
    var colour = vec3f(0.0);
    var bounce = 0;
    var goes_on = true;
    #skip_if !goes_on
    loop {
        let n = shading_normal(s);
        let albedo = palette_colour(s);
        let own = own_light(s, n, albedo, direction, first & (bounce == 0));
        if !BOUNCES {
            return own;
        }
        let may_bounce = f32(bounce < select(min(look.bounces, 1), look.bounces, first & !COARSE));
        let glancing = fresnel(saturate(-dot(n, direction)), look.glass_ior);
        let tint = mix(vec3f(1.0), albedo, look.reflection.w);
        let mirrored = select(look.reflection.rgb * tint, paint_of(s).www, is_painted(s)) * select(1.0, glancing, HAS_FRESNEL) * may_bounce;
        let unmirrored = max(1.0 - dot(mirrored, vec3f(1.0 / 3.0)), 0.0);
        let let_in = look.clearness.rgb * select(1.0, 1.0 - glancing, HAS_FRESNEL) * may_bounce * f32(!is_painted(s));
        colour += carried * own * unmirrored * (1.0 - largest(let_in));
        var origin = s.position + 2.0 * hit_threshold(s.travelled) * s.normal;
        var weight = mirrored;
        var onward = reflect(direction, n);
        if IS_CLEAR {
            let passed = let_in * tint * unmirrored;
            let chance = largest(passed) / max(largest(passed) + largest(mirrored), 1e-9);
            weight /= max(1.0 - chance, 1e-9);
            if random_pair().x < chance {
                let crossed = cross_solid(s, n, direction);
                colour += carried * passed / chance * look.murk.rgb * (1.0 - crossed.clear);
                weight = passed / chance * crossed.clear;
                origin = crossed.position;
                onward = crossed.direction;
            }
        }
        carried *= weight;
        direction = onward;
        let matters = largest(carried) > 0.004;
        let ray = march_onward(origin, direction, 0.0, select(-1.0, HUGE, matters), s.travelled);
        if HAS_MIST {
            let mist = mist_over(origin, direction, select(0.0, select(HUGE, ray.t, ray.hit), matters), s.travelled, false);
            colour += carried * mist.rgb;
            carried *= mist.a;
        }
        goes_on = matters & ray.hit;
        colour += select(carried, vec3f(0.0), goes_on) * (sky(direction, 0.0) + sun_disc(direction));
        if goes_on {
            s = surface_in(origin + direction * ray.t, direction, s.travelled + ray.t, false);
        }
        bounce++;
        if !goes_on {
            break;
        }
    }
    return colour;
}
