// Every light behind one interface, for surfaces, water and air: pick a point of it, see what arrives from there, and see
// how much of that gets through. `src/render/passes/lights.rs` lays out the table.

#import lib/air, lib/angles, lib/common, lib/sea_surface, lib/sky, lib/sky_sampling, lib/underwater, lib/viewpoint, lib/waves

var light_table: texture_2d<f32>;

// The table's first rows, which are infinitely far away. The fill and the back light stand for bounced light, so they
// light surfaces only.
const FILL = 0;
const BACK = 1;
const IMAGE_SKY = 2;
const SUN = 3;
const FIRST_LAMP = 4;

struct Emitter {
    // A distant light is a unit away, wherever it is seen from.
    position: vec3f,
    radius: f32,
    // What a white matte surface returns that faces it from a unit away.
    power: vec3f,
    // How far off the fractal may be and still shade it.
    reach: f32,
    // It shines by `dot(cone, (direction, 1))`, from 0 to 1.
    cone: vec4f,
    is_distant: bool,
    is_sun: bool,
    // Whether it is the fill or the back light, which no air dims.
    is_fill: bool,
    // The density of its direction, once that has been drawn at random. It is huge where no ray could find it by chance.
    density: f32,
}

fn emitter(index: i32) -> Emitter {
    let place = textureLoad(light_table, vec2i(0, index), 0);
    let power = textureLoad(light_table, vec2i(1, index), 0);
    let cone = textureLoad(light_table, vec2i(2, index), 0);
    let position = select(-from_camera(-place.xyz), place.xyz, index < FIRST_LAMP);
    return Emitter(position, place.w, power.rgb, power.w, cone, index < FIRST_LAMP, index == SUN, index <= BACK, HUGE);
}

fn is_shown(index: i32) -> bool {
    return textureLoad(light_table, vec2i(3, index), 0).x > 0.0;
}

fn shine(e: Emitter, outward: vec3f) -> f32 {
    return smoothstep(0.0, 1.0, dot(e.cone, vec4f(outward, 1.0)));
}

// One less the cosine of the angle whose sine has this square, without cancelling.
fn versine(sine2: f32) -> f32 {
    return sine2 / (1.0 + sqrt(max(1.0 - sine2, 0.0)));
}

// The density of a direction that is drawn evenly from those toward a ball, whose angular radius has this sine.
fn ball_density(sine: f32) -> f32 {
    return 1.0 / max(TAU * versine(min(sine * sine, 1.0)), 1e-12);
}

// The light at `index` shrunk to one of its points, drawn evenly from those that `p` sees. It stays as far off as its middle
// was, and its radius becomes the way from there to its surface.
fn point_of_emitter(index: i32, p: vec3f, u: vec2f) -> Emitter {
    var e = emitter(index);
    let origin = select(p, vec3f(0.0), e.is_distant);
    let distance = max(length(e.position - origin), 1e-12);
    let sine2 = min(square(e.radius / distance), 1.0);
    let widest = versine(sine2);
    let off = u.x * widest;
    let across2 = off * (2.0 - off);
    let direction = frame_about((e.position - origin) / distance) * vec3f(sqrt(across2) * on_circle(u.y), 1.0 - off);
    let far = max(distance, e.radius);
    e.position = origin + direction * far;
    e.power *= 2.0 / (2.0 - widest);
    e.density = select(ball_density(e.radius / distance), HUGE, e.is_distant | (e.radius == 0.0) | (sine2 == 1.0));
    e.radius = far * (off + sqrt(max(sine2 - across2, 0.0)));
    if SAMPLES_SKY {
        if index == IMAGE_SKY {
            let drawn = draw_from_sky(u);
            e.position = drawn.xyz;
            e.density = drawn.w;
            e.power = sky(drawn.xyz, 0.0) / (PI * drawn.w);
        }
    }
    return e;
}

// Light that would arrive if nothing but water were in its way.
struct Incident {
    // Toward it: along `direction` for `bend`, and from there along `onward` for `rest`.
    direction: vec3f,
    bend: f32,
    onward: vec3f,
    rest: f32,
    // What a white matte surface returns that faces it.
    light: vec3f,
    // The sine of the angle from its middle to its edge.
    spread: f32,
    // Whether it has met the water's surface, and whether it has crossed that.
    is_bent: bool,
    has_crossed: bool,
}

// The tangent of the angle in the air at which light crosses level water, between two points that are `apart` on the level
// and at these heights over and under it. The function is concave, so Newton's method closes in from below.
fn crossing_slope(apart: f32, over: f32, under: f32) -> f32 {
    let excess = sea.ior * sea.ior - 1.0;
    var slope = max(apart / (over + under / sea.ior), (apart - under * inverseSqrt(max(excess, 1e-9))) / over);
    for (var round = 0; round < 4; round++) {
        let per = inverseSqrt(1.0 + excess + excess * slope * slope);
        slope += (apart - slope * (over + under * per)) / (over + under * (1.0 + excess) * per * per * per);
        slope = min(slope, 1e4);
    }
    return slope;
}

// From a light on the other side of the surface, which is taken as level. `docs/light.md` derives the spreading.
fn refracted(e: Emitter, p: vec3f, in_water: bool) -> Incident {
    let offset = e.position.xy - select(p.xy, vec2f(0.0), e.is_distant);
    let apart = length(offset);
    let level = offset / max(apart, 1e-20);
    let own = max(select(p.z - water_level(), water_level() - p.z, in_water), 1e-6);
    let other = max(select(abs(e.position.z - water_level()), e.position.z, e.is_distant), 1e-6);
    let heights = select(vec2f(own, other), vec2f(other, own), in_water);
    let slope = select(crossing_slope(apart, heights.x, heights.y), apart / other, e.is_distant);
    // In the air, and in the water.
    let dry_cosine = inverseSqrt(1.0 + slope * slope);
    let sines = slope * dry_cosine * vec2f(1.0, 1.0 / sea.ior);
    let cosines = vec2f(dry_cosine, sqrt(max(1.0 - sines.y * sines.y, square(dry_cosine))));
    let paths = heights / cosines;
    let wet = paths.y / sea.ior;
    let area = (paths.x + wet) * (paths.x / cosines.x + wet * cosines.x / square(cosines.y)) * cosines.y;
    let spreading = select(max(area * select(square(sea.ior), 1.0, in_water), square(e.radius)), cosines.y / cosines.x, e.is_distant);
    let up = select(-1.0, 1.0, in_water);
    let dry_way = vec3f(level * sines.x, up * cosines.x);
    let wet_way = vec3f(level * sines.y, up * cosines.y);
    let onward = select(wet_way, dry_way, in_water);
    let share = (1.0 - reflectance(cosines.x, sea.ior)) * shine(e, -onward) / spreading;
    let lengths = select(paths, paths.yx, in_water);
    let rest = select(lengths.y - e.radius, HUGE, e.is_distant);
    let spread = min(e.radius / select(paths.x + paths.y, 1.0, e.is_distant), 1.0);
    let light = e.power * share * exp(-sea.extinction * paths.y);
    return Incident(select(dry_way, wet_way, in_water), lengths.x, onward, rest, light, spread, true, true);
}

// `p`, or its image in the water's level.
fn mirror_image(p: vec3f, mirrored: bool) -> vec3f {
    if !HAS_SEA {
        return p;
    }
    return vec3f(p.xy, select(p.z, 2.0 * water_level() - p.z, mirrored));
}

fn straight_from(e: Emitter, p: vec3f) -> Incident {
    let offset = e.position - select(p, vec3f(0.0), e.is_distant);
    let distance = max(length(offset), 1e-12);
    let toward = offset / distance;
    let light = e.power * shine(e, -toward) / square(max(distance, e.radius));
    let rest = select(distance - e.radius, HUGE, e.is_distant);
    return Incident(toward, 0.0, toward, rest, light, min(e.radius / distance, 1.0), false, false);
}

// What arrives at `p` from `e`: straight or through the water's surface, or else `mirrored` in that.
fn incident(e: Emitter, p: vec3f, in_water: bool, mirrored: bool) -> Incident {
    var arriving = straight_from(e, mirror_image(p, mirrored));
    let toward = arriving.direction;
    let rest = arriving.rest;
    if !HAS_SEA {
        return arriving;
    }
    if mirrored {
        arriving.direction.z = -toward.z;
        arriving.bend = min(abs(p.z - water_level()) / max(abs(toward.z), 1e-6), rest);
        arriving.rest -= arriving.bend;
        arriving.light *= reflectance(abs(toward.z), select(sea.ior, 1.0 / sea.ior, in_water));
        arriving.is_bent = true;
    }
    arriving.light *= exp(-sea.extinction * select(0.0, select(rest + e.radius, 1.0, e.is_distant), in_water));
    let is_across = ((e.position.z < water_level()) & !e.is_distant) != in_water;
    if is_across {
        arriving = refracted(e, p, in_water);
    }
    arriving.light *= f32(!((e.is_distant & (e.position.z <= 0.0)) | (is_across & mirrored)));
    return arriving;
}

// The share of the light that the air lets through.
fn air_before(e: Emitter, arriving: Incident, p: vec3f, in_water: bool, offset: f32) -> f32 {
    if !HAS_AIR {
        return 1.0;
    }
    let starts_dry = arriving.has_crossed & !in_water;
    let length = select(arriving.rest + select(arriving.bend, 0.0, arriving.has_crossed), arriving.bend, starts_dry);
    let is_dry = (!in_water | arriving.has_crossed) & !e.is_fill;
    let origin = p + arriving.direction * select(arriving.bend, 0.0, starts_dry);
    return air_transmittance(origin, select(arriving.onward, arriving.direction, starts_dry), select(0.0, length, is_dry), offset);
}

// The same, times how much the waves gather it.
fn filtered(e: Emitter, arriving: Incident, p: vec3f, in_water: bool, travelled: f32, offset: f32) -> f32 {
    var share = air_before(e, arriving, p, in_water, offset);
    if HAS_SEA {
        // Reflection turns light more than refraction does. From near by, light spreads before it gathers.
        let lever = arriving.bend / (1.0 + arriving.bend / max(arriving.rest, 1e-9)) * select(3.0, 1.0, arriving.has_crossed);
        // The sun is made wide for the sake of its shadows, which must not blur its caustics away.
        let entry = select(vec3f(p.xy + arriving.direction.xy * arriving.bend, lever), sun_entry(p), e.is_sun & arriving.has_crossed);
        share *= select(1.0, caustics(entry, travelled), arriving.is_bent);
    }
    return share;
}

// The power heuristic (Veach 1997): the weight of a direction that was drawn with the first density.
fn weight_against(own: f32, other: f32) -> f32 {
    return 1.0 / (1.0 + square(min(other / max(own, 1e-20), 1e9)));
}

// What the density of a direction in the air is multiplied by, for that direction under level water.
fn narrowing(dry: vec3f, wet: vec3f) -> f32 {
    return square(sea.ior) * abs(wet.z) / max(abs(dry.z), 1e-6);
}

// The weight of a direction that was drawn from a light, where a path would have drawn it with the density `own`. A path
// that has met the water's surface or crossed glass finds the sky, but no lamp. `unblocked` came past the fractal.
fn mis_weight(e: Emitter, arriving: Incident, unblocked: vec3f, own: f32) -> f32 {
    var density = select(e.density, HUGE, any(unblocked < vec3f(1.0)));
    if HAS_SEA {
        let under_water = min(density, 1e20) * narrowing(arriving.onward, arriving.direction);
        density = select(density, select(HUGE, under_water, e.is_distant), arriving.is_bent);
    }
    return weight_against(density, own);
}
