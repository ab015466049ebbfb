// What the medium does to a ray. Every kind of ray asks `integrate_medium`: the eye's, the water's, a mirror's and a path.

#import lib/air, lib/angles, lib/common, lib/field, lib/fog, lib/lights, lib/marching, lib/painted, lib/random, lib/receiver
#import lib/segment, lib/sky, lib/underwater, lib/visibility

const WATER_ANISOTROPY = 0.55;

// The air or the water over a segment, as far as it scatters light.
struct Volume {
    span: vec2f,
    // For air these are means.
    extinction: vec3f,
    // The share of the light that is taken from a ray which is scattered.
    albedo: vec3f,
    anisotropy: f32,
    transmittance: vec3f,
    // The share of what it scatters that the other layers let through.
    visibility: f32,
}

// Henyey and Greenstein's density of a turn through an angle with this cosine.
fn phase(cosine: f32, anisotropy: f32) -> f32 {
    let base = 1.0 + anisotropy * (anisotropy - 2.0 * cosine);
    return (1.0 - anisotropy * anisotropy) / (4.0 * PI * base * sqrt(base));
}

// A distance within the volume, drawn as its clearest channel falls off, and the density of that.
fn draw_distance(volume: Volume, u: f32) -> vec2f {
    let length = max(volume.span.y - volume.span.x, 1e-20);
    let rate = max(-largest(-volume.extinction), 0.01 / length);
    let taken = 1.0 - exp(-rate * length);
    let left = max(1.0 - u * taken, 1e-7);
    return vec2f(volume.span.x + min(-log(left) / rate, length), rate * left / taken);
}

// The share of the light at `t` that is scattered per unit of length and gets back to the segment's origin.
fn scattered_at(segment: Segment, volume: Volume, t: f32, offset: f32) -> vec3f {
    var share = volume.extinction * exp(-volume.extinction * (t - volume.span.x));
    share *= volume.albedo;
    if HAS_AIR {
        let clear = air_transmittance(segment.origin, segment.direction, select(t, 0.0, segment.in_water), offset);
        share = select(air_scattering(segment.origin + segment.direction * t) * clear, share, segment.in_water);
    }
    return share * volume.visibility;
}

// A lamp as a ray passes it: how far along it is, how far aside, and the angles in turns between which it shines on the span.
fn passing(e: Emitter, segment: Segment, span: vec2f) -> vec4f {
    let offset = e.position - segment.origin;
    let along = dot(offset, segment.direction);
    let to_ray = along * segment.direction - offset;
    let aside = max(length(to_ray), max(e.radius, 1e-4 * abs(along) + 1e-9));
    var angles = vec2f(turns_to(vec2f(aside, span.x - along)), turns_to(vec2f(aside, span.y - along)));
    // A spot's axis in the plane of the lamp and the ray, and how far to either side of that its cone reaches.
    let axis = vec2f(dot(e.cone.xyz, to_ray) / aside, dot(e.cone.xyz, segment.direction));
    let wide = turns_to(vec2f(-e.cone.w, sqrt(max(dot(axis, axis) - square(e.cone.w), 0.0)))) + e.radius / (4.0 * aside);
    let lit = turns_to(axis) + vec2f(-wide, wide);
    angles = select(angles, vec2f(max(angles.x, lit.x), min(angles.y, lit.y)), wide < 0.25);
    return vec4f(along, aside, angles);
}

// Roughly what a light adds over the segment. Under direct light, the water has a way of its own with the sun.
fn worth_along(index: i32, segment: Segment, volume: Volume) -> f32 {
    let e = emitter(index);
    let rate = max(-largest(-volume.extinction), 1e-20);
    let way = passing(e, segment, volume.span);
    let nearest = clamp(way.x, volume.span.x, volume.span.y) - volume.span.x;
    let of_lamp = TAU * max(way.w - way.z, 0.0) / way.y * rate * (0.02 + exp(-rate * (nearest + way.y)));
    let of_distant = min(rate * (volume.span.y - volume.span.x), 1.0) * f32(TRACED | !segment.in_water);
    return luminance(e.power) * select(of_lamp, of_distant, e.is_distant);
}

// The light that comes straight from the lights and is scattered along the segment, by this many shadow rays. Each takes a
// light by its worth, and a distance: toward a lamp by equal angles (Kulla and Fajardo 2012).
fn inscatter(segment: Segment, volume: Volume, rays: i32) -> vec3f {
    const FIRST = select(SUN, IMAGE_SKY, SAMPLES_SKY);
    let count = opaque(scene.lights.count);
    var total = 0.0;
    for (var index = FIRST; index < count; index++) {
        total += worth_along(index, segment, volume);
    }
    var u = random_pair();
    // Even grain would beat against the turns of the lights, and look woven.
    u.x = fract(u.x + select(0.0, 0.4 * f32(pixel_seed >> 8u) / 16777216.0, !TRACED & HAS_LAMPS));
    var on_light = random_pair();
    var sum = vec3f(0.0);
    // The light that has been reached, its worth, and the worth of it and all before it.
    var index = FIRST - 1;
    var worth = 0.0;
    var so_far = 0.0;
    let taken = select(0, rays, total * largest(volume.albedo) > 1e-20);
    for (var ray = 0; ray < taken; ray++) {
        let wanted = total * (f32(ray) + u.x) / f32(rays);
        while (so_far <= wanted) & (index + 1 < count) {
            index++;
            worth = worth_along(index, segment, volume);
            so_far += worth;
        }
        let share = saturate((so_far - wanted) / max(worth, 1e-30));
        var drawn = draw_distance(volume, share);
        if HAS_LAMPS {
            let way = passing(emitter(index), segment, volume.span);
            let angle = on_circle(mix(way.z, way.w, share));
            let t = clamp(way.x + way.y * angle.y / max(angle.x, 1e-9), volume.span.x, volume.span.y);
            let density = way.y / (TAU * max(way.w - way.z, 1e-12) * (square(way.y) + square(t - way.x)));
            drawn = select(drawn, vec2f(t, density), index >= FIRST_LAMP);
        }
        let p = segment.origin + segment.direction * drawn.x;
        let travelled = segment.travelled + drawn.x;
        var e = point_of_emitter(index, p, on_light);
        let arriving = incident(e, p, segment.in_water, false);
        let turning = phase(dot(arriving.direction, segment.direction), volume.anisotropy);
        var light = arriving.light * (PI * turning * total / max(drawn.y * worth * f32(rays), 1e-30)) * f32(worth > 0.0);
        light *= scattered_at(segment, volume, drawn.x, u.y);
        light *= air_before(e, arriving, p, segment.in_water, u.y);
        if HAS_SHAFTS {
            let beam = mix(1.0, beam_pattern(p.xy + arriving.direction.xy * arriving.bend), sea.shafts);
            light *= select(1.0, max(beam, 0.0), arriving.has_crossed);
        }
        // Air blurs what it shows, so its rays may be blunt.
        let cone = Cone(max(view.threshold, select(0.004, 0.002, TRACED)), 0.2 * travelled);
        e.reach = select(0.0, e.reach, largest(light) > 0.0);
        let unblocked = transmittance_to(e, arriving, p, cone, select(select(48, 24, COARSE), 128, TRACED));
        if TRACED {
            light *= mis_weight(e, arriving, unblocked, turning) * select(1.0, scene.lights.ambient, index == IMAGE_SKY);
        }
        sum += select(vec3f(0.0), light * unblocked, largest(unblocked) > 0.0);
        on_light = next_pair(on_light);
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

// The light of the lamps that the segment passes through. They hide nothing.
fn lamp_bodies(segment: Segment, volume: Volume, sight: Sight) -> vec3f {
    var sum = vec3f(0.0);
    let count = opaque(scene.lights.count);
    for (var index = FIRST_LAMP; index < count; index++) {
        let e = emitter(index);
        let offset = e.position - segment.origin;
        let distance = max(length(offset), 1e-12);
        // One that is shown is at least as wide as a pixel, and as much dimmer.
        let is_seen = is_shown(index) & (sight.density == 0.0);
        let radius = max(e.radius, select(0.0, 0.7 * view.pixel * (segment.travelled + distance), is_seen));
        let span = ball_span(offset, radius, segment.direction);
        let meets = (span.x > 0.0) & (span.x < min(span.y, segment.length)) & (is_seen | sight.finds_hidden);
        var share = shine(e, -segment.direction) / max(radius * radius, 1e-24);
        share *= select(1.0, share_as_body(e.radius / distance, sight.glint_width), sight.glint_width > 0.0);
        share *= select(1.0, weight_against(sight.density, ball_density(radius / distance)), sight.density > 0.0);
        let clear = exp(-volume.extinction * (clamp(span.x, volume.span.x, volume.span.y) - volume.span.x));
        sum += select(vec3f(0.0), e.power * share * clear, meets);
    }
    return sum;
}

// The sky's light on the air under direct light. It is even, so nothing of what is behind a wall shows in the air before it.
fn skylight_on(air: Slab, direction: vec3f) -> vec3f {
    let slopes = mat3x3f(ambient.harmonics[1].rgb, ambient.harmonics[2].rgb, ambient.harmonics[3].rgb);
    return scene.lights.ambient * max(ambient.harmonics[0].rgb + slopes * (1.5 * air.anisotropy * direction), vec3f(0.0));
}

// Roughly the share of a segment's light that is scattered. Air that has to be marched is taken to scatter much.
fn scattering_guess(segment: Segment) -> f32 {
    var share = 1.0;
    if !AIR_IS_MARCHED {
        share = 1.0 - air_transmittance(segment.origin, segment.direction, segment.length, 0.5);
    }
    if HAS_SEA {
        share = select(share, largest(sea.albedo * (1.0 - water_transmittance(min(segment.length, sea.expanse)))), segment.in_water);
    }
    return share;
}

// How much work a segment is worth.
struct Effort {
    // Whether it starts at the eye, or counts as if it did.
    is_first: bool,
    // The shadow rays that it sends, and the most steps through air that has to be marched.
    rays: i32,
    air_steps: i32,
}

fn direct_effort(is_first: bool, rays: i32) -> Effort {
    return Effort(is_first, rays, 8 * rays + 8);
}

struct Integral {
    // It leaves out what the water itself absorbs.
    transfer: Transfer,
    // The light that shadow rays found, and the lamps' own bodies. A path weighs them itself, so only under direct light
    // are they part of the transfer.
    scattered: vec3f,
    bodies: vec3f,
    volume: Volume,
}

fn integrate_medium(segment: Segment, effort: Effort, sight: Sight) -> Integral {
    var air: Slab;
    if HAS_AIR {
        let length = select(segment.length, 0.0, segment.in_water);
        air = air_over(segment.origin, segment.direction, length, effort.air_steps, random_pair().x);
    }
    let clear = select(1.0, exp(-air.depth), HAS_AIR);
    let painted = painted_over(segment, vec2f(select(0.0, median_of(air), HAS_AIR), clear), effort.is_first);
    let extinction = vec3f(air.depth / max(air.span.y - air.span.x, 1e-20));
    var volume = Volume(air.span, extinction, air.albedo, air.anisotropy, vec3f(clear), painted.before_air);
    if HAS_SEA & SCATTERS {
        if segment.in_water {
            let length = min(segment.length, sea.expanse);
            volume = Volume(vec2f(0.0, length), sea.extinction, sea.albedo, WATER_ANISOTROPY, water_transmittance(length), 1.0);
        }
    }
    var sum = Integral(over(painted.transfer, fog_over(segment)), vec3f(0.0), vec3f(0.0), volume);
    if HAS_AIR {
        let lit = select(skylight_on(air, segment.direction) * air.albedo, vec3f(0.0), TRACED);
        sum.transfer.light += (air.glow + lit) * ((1.0 - clear) * volume.visibility);
    }
    if SCATTERS {
        sum.scattered = inscatter(segment, volume, effort.rays);
    }
    if HAS_BODIES {
        sum.bodies = lamp_bodies(segment, volume, sight) * volume.visibility;
    }
    sum.transfer.light += select(sum.scattered + sum.bodies, vec3f(0.0), TRACED);
    sum.transfer.halo += largest(sum.bodies);
    return sum;
}
