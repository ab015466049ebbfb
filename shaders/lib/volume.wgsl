// What a stretch of air or water adds to a ray: light that it scatters once, its own glow, and the bodies of lamps.

#import lib/air, lib/angles, lib/common, lib/field, lib/lights, lib/marching, lib/random, lib/receiver, lib/sky
#import lib/underwater
#uniforms view, look, ambient, sea
#constants COARSE, HAS_AIR, HAS_LAMPS, HAS_SEA, HAS_SHAFTS, HAS_VOLUME, SAMPLES_SKY, TRACED

const WATER_ANISOTROPY = 0.55;

// A part of a ray that lies in one medium.
struct Stretch {
    origin: vec3f,
    direction: vec3f,
    length: f32,
    in_water: bool,
    // The path from the eye to its origin.
    travelled: f32,
}

// The medium over a stretch.
struct Volume {
    // The part that scatters.
    span: vec2f,
    // For air these are means.
    extinction: vec3f,
    // The share of the light that is taken from a ray which is scattered.
    albedo: vec3f,
    anisotropy: f32,
    clearness: vec3f,
    glow: vec3f,
}

const NO_VOLUME = Volume(vec2f(0.0), vec3f(0.0), vec3f(0.0), 0.0, vec3f(1.0), vec3f(0.0));

fn volume_of(stretch: Stretch, steps: i32, offset: f32) -> Volume {
    var volume = NO_VOLUME;
    if HAS_AIR {
        let span = air_span(stretch.origin, stretch.direction, select(stretch.length, 0.0, stretch.in_water));
        let depth = air_depth(stretch.origin, stretch.direction, span, steps, offset);
        let extinction = vec3f(depth.x / max(span.y - span.x, 1e-20));
        volume = Volume(span, extinction, look.air_albedo, look.air_anisotropy, vec3f(exp(-depth.x)), air_glow(depth));
    }
    if HAS_SEA {
        if stretch.in_water {
            let length = min(stretch.length, sea.expanse);
            volume = Volume(vec2f(0.0, length), sea.extinction, sea.albedo, WATER_ANISOTROPY, water_clearness(length), vec3f(0.0));
        }
    }
    return volume;
}

// Henyey and Greenstein's density of a turn through an angle with this cosine.
fn phase(cosine: f32, anisotropy: f32) -> f32 {
    let base = 1.0 + anisotropy * (anisotropy - 2.0 * cosine);
    return (1.0 - anisotropy * anisotropy) / (4.0 * PI * base * sqrt(base));
}

// A distance within the volume, drawn as its clearest channel falls off, and the density of that.
fn draw_by_clearness(volume: Volume, u: f32) -> vec2f {
    let length = max(volume.span.y - volume.span.x, 1e-20);
    let rate = max(-largest(-volume.extinction), 0.01 / length);
    let taken = 1.0 - exp(-rate * length);
    let left = max(1.0 - u * taken, 1e-7);
    return vec2f(volume.span.x + min(-log(left) / rate, length), rate * left / taken);
}

// The share of the light at `t` that is scattered per unit of length and gets back to the stretch's origin.
fn scattered_at(stretch: Stretch, volume: Volume, t: f32, offset: f32) -> vec3f {
    var share = volume.extinction * exp(-volume.extinction * (t - volume.span.x));
    if HAS_AIR {
        let density = look.air_density * air_near(stretch.origin + stretch.direction * t).x;
        let clear = air_clearness(stretch.origin, stretch.direction, select(t, 0.0, stretch.in_water), offset);
        share = select(vec3f(density * clear), share, stretch.in_water);
    }
    return share * volume.albedo;
}

// A lamp as a ray passes it: how far along it is, how far aside, and the angles in turns between which it shines on the span.
fn passing(e: Emitter, stretch: Stretch, span: vec2f) -> vec4f {
    let offset = e.position - stretch.origin;
    let along = dot(offset, stretch.direction);
    let to_ray = along * stretch.direction - offset;
    let aside = max(length(to_ray), max(e.radius, 1e-4 * abs(along) + 1e-9));
    var angles = vec2f(turns_to(vec2f(aside, span.x - along)), turns_to(vec2f(aside, span.y - along)));
    // A spot's axis in the plane of the lamp and the ray, and how far to either side of that its cone reaches.
    let axis = vec2f(dot(e.cone.xyz, to_ray) / aside, dot(e.cone.xyz, stretch.direction));
    let wide = turns_to(vec2f(-e.cone.w, sqrt(max(dot(axis, axis) - square(e.cone.w), 0.0)))) + e.radius / (4.0 * aside);
    let lit = turns_to(axis) + vec2f(-wide, wide);
    angles = select(angles, vec2f(max(angles.x, lit.x), min(angles.y, lit.y)), wide < 0.25);
    return vec4f(along, aside, angles);
}

// Roughly what a light adds over the stretch. Under direct light, the water has a way of its own with the sun.
fn worth_along(index: i32, stretch: Stretch, volume: Volume) -> f32 {
    let e = emitter(index);
    let rate = max(-largest(-volume.extinction), 1e-20);
    let way = passing(e, stretch, volume.span);
    let nearest = clamp(way.x, volume.span.x, volume.span.y) - volume.span.x;
    let of_lamp = TAU * max(way.w - way.z, 0.0) / way.y * rate * (0.02 + exp(-rate * (nearest + way.y)));
    let of_distant = min(rate * (volume.span.y - volume.span.x), 1.0) * f32(TRACED | !stretch.in_water);
    return luminance(e.power) * select(of_lamp, of_distant, e.is_distant);
}

// The light that comes straight from the lights and is scattered along the stretch, by this many shadow rays. Each takes a
// light by its worth, and a distance: toward a lamp by equal angles (Kulla and Fajardo 2012). `sky_share` scales the sky.
fn inscatter(stretch: Stretch, volume: Volume, rays: i32, sky_share: f32) -> vec3f {
    const FIRST = select(SUN, IMAGE_SKY, SAMPLES_SKY);
    let count = opaque(look.lights);
    var total = 0.0;
    var index = FIRST;
    loop {
        total += worth_along(index, stretch, volume);
        index++;
        if index >= count {
            break;
        }
    }
    var u = random_pair();
    // Even grain would beat against the turns of the lights, and look woven.
    u.x = fract(u.x + select(0.0, 0.4 * f32(pixel_seed >> 8u) / 16777216.0, !TRACED & HAS_LAMPS));
    var on_light = random_pair();
    var sum = vec3f(0.0);
    // The light that has been reached, its worth, and the worth of it and all before it.
    index = FIRST - 1;
    var worth = 0.0;
    var so_far = 0.0;
    var ray = 0;
    let taken = select(0, rays, total * largest(volume.albedo) > 1e-20);
    #skip_if ray >= taken
    loop {
        let wanted = total * (f32(ray) + u.x) / f32(rays);
        #skip_if (so_far > wanted) | (index + 1 >= count)
        loop {
            index++;
            worth = worth_along(index, stretch, volume);
            so_far += worth;
            if (so_far > wanted) | (index + 1 >= count) {
                break;
            }
        }
        let share = saturate((so_far - wanted) / max(worth, 1e-30));
        var drawn = draw_by_clearness(volume, share);
        if HAS_LAMPS {
            let way = passing(emitter(index), stretch, volume.span);
            let angle = on_circle(mix(way.z, way.w, share));
            let t = clamp(way.x + way.y * angle.y / max(angle.x, 1e-9), volume.span.x, volume.span.y);
            let density = way.y / (TAU * max(way.w - way.z, 1e-12) * (square(way.y) + square(t - way.x)));
            drawn = select(drawn, vec2f(t, density), index >= FIRST_LAMP);
        }
        let p = stretch.origin + stretch.direction * drawn.x;
        let travelled = stretch.travelled + drawn.x;
        var e = point_of_emitter(index, p, on_light);
        let arriving = incident(e, p, stretch.in_water, false);
        let turning = phase(dot(arriving.direction, stretch.direction), volume.anisotropy);
        var light = arriving.light * (PI * turning * total / max(drawn.y * worth * f32(rays), 1e-30)) * f32(worth > 0.0);
        light *= scattered_at(stretch, volume, drawn.x, u.y);
        light *= air_before(e, arriving, p, stretch.in_water, u.y);
        if HAS_SHAFTS {
            let beam = mix(1.0, beam_pattern(p.xy + arriving.direction.xy * arriving.bend), sea.shafts);
            light *= select(1.0, max(beam, 0.0), arriving.has_crossed);
        }
        if TRACED {
            light *= light_weight(e, arriving, turning) * select(1.0, sky_share, index == IMAGE_SKY);
        }
        // Air blurs what it shows, so its rays may be blunt.
        let cone = Cone(max(view.threshold, select(0.004, 0.002, TRACED)), 0.2 * travelled);
        e.reach = select(0.0, e.reach, largest(light) > 0.0);
        sum += select(vec3f(0.0), light, is_lit(e, arriving, p, cone, select(select(48, 24, COARSE), 128, TRACED)));
        on_light = next_pair(on_light);
        ray++;
        if ray >= taken {
            break;
        }
    }
    return sum;
}

// How a ray sees lamps.
struct Sight {
    // Whether it finds those that are not shown, as a reflection does.
    finds_hidden: bool,
    // The width of the glints that stand in for small ones.
    glint_width: f32,
    // The density with which a path drew its direction, or zero if lights had no chance to draw the same.
    density: f32,
}

// The light of the lamps that the stretch passes through. They hide nothing.
fn lamp_bodies(stretch: Stretch, volume: Volume, sight: Sight) -> vec3f {
    var sum = vec3f(0.0);
    let count = opaque(look.lights);
    var index = FIRST_LAMP;
    loop {
        let e = emitter(index);
        let offset = e.position - stretch.origin;
        let distance = max(length(offset), 1e-12);
        // One that is shown is at least as wide as a pixel, and as much dimmer.
        let is_seen = is_shown(index) & (sight.density == 0.0);
        let radius = max(e.radius, select(0.0, 0.7 * view.pixel * (stretch.travelled + distance), is_seen));
        let span = ball_span(offset, radius, stretch.direction);
        let meets = (span.x > 0.0) & (span.x < min(span.y, stretch.length)) & (is_seen | sight.finds_hidden);
        var share = shine(e, -stretch.direction) / max(radius * radius, 1e-24);
        share *= select(1.0, share_as_body(e.radius / distance, sight.glint_width), sight.glint_width > 0.0);
        share *= select(1.0, weight_against(sight.density, ball_density(radius / distance)), sight.density > 0.0);
        let clear = exp(-volume.extinction * (clamp(span.x, volume.span.x, volume.span.y) - volume.span.x));
        sum += select(vec3f(0.0), e.power * share * clear, meets);
        index++;
        if index >= count {
            break;
        }
    }
    return sum;
}

// Under direct light: what the stretch adds (rgb), and the share of what is behind it that air lets through (a).
// The sky lights the air evenly, so nothing of what is behind a wall shows in the fog before it.
fn veil_over(stretch: Stretch, rays: i32, glint_width: f32) -> vec4f {
    if !HAS_VOLUME {
        return vec4f(0.0, 0.0, 0.0, 1.0);
    }
    let volume = volume_of(stretch, 8 * rays + 8, random_pair().x);
    let clear = select(volume.clearness.x, 1.0, stretch.in_water);
    var light = volume.glow;
    if HAS_AIR | HAS_SEA {
        light += inscatter(stretch, volume, rays, 0.0);
    }
    if HAS_AIR {
        let ahead = 1.5 * volume.anisotropy * stretch.direction;
        let slopes = mat3x3f(ambient.harmonics[1].rgb, ambient.harmonics[2].rgb, ambient.harmonics[3].rgb);
        let from_sky = ambient.harmonics[0].rgb + slopes * ahead;
        light += look.ambient * max(from_sky, vec3f(0.0)) * volume.albedo * (1.0 - clear);
    }
    if HAS_LAMPS {
        light += lamp_bodies(stretch, volume, Sight(glint_width > 0.0, glint_width, 0.0));
    }
    return vec4f(light, clear);
}
