// The sea as mirrors and glass see it under direct light: its waves, its foam and its floor, and the fractal in it and on it.

#import lib/common, lib/field, lib/marching, lib/material, lib/medium, lib/ripples, lib/sea_floor, lib/sea_surface, lib/segment
#import lib/sky, lib/surface, lib/traps, lib/underwater, lib/waves

// The light along a ray that meets no fractal before the water's surface. What the two rays from there meet is lit roughly.
fn sea_light(origin: vec3f, direction: vec3f, travelled: f32, in_water: bool) -> vec3f {
    let side = select(1.0, -1.0, in_water);
    let crossing = cross_surface(origin, direction, vec2f(0.0, sea.expanse), side, travelled);
    let met = crossing.found;
    let t = select(0.0, crossing.t, met);
    let p = origin + direction * t;
    let sheet = sheet_at(p, crossing.rest, direction, min(travelled + t, 1e6));
    let n = facing_normal(sheet, direction, side);
    let ratio = select(sea.ior, 1.0 / sea.ior, in_water);
    let mirrored_share = select(1.0, reflectance(saturate(-dot(n, direction)), ratio), met);
    let mirrored = select(direction, heading(reflect(direction, n), side), met);
    let bent = select(mirrored, heading(refract(direction, n, 1.0 / ratio), -side), mirrored_share < 1.0);
    let dry = select(mirrored, bent, in_water);
    let wet = select(bent, mirrored, in_water);

    // For the ray in air and the one in water: how far it goes, and the colour of the fractal there.
    var lengths = vec2f(HUGE, min(floor_at(p, wet), sea.expanse));
    var colours = mat2x4f();
    for (var leg = 0; leg < opaque(2); leg++) {
        let is_wet = leg == 1;
        let way = select(dry, wet, is_wet);
        let ray = march_secondary(p, way, select(HUGE, 0.0, met), select(lengths.x, lengths.y, is_wet), 2.0 * (travelled + t), true);
        let end = p + way * select(0.0, ray.t, ray.hit);
        let colour = vec4f(0.5 * palette_colour(Surface(end, UP, colour_values(sample_field(end)), travelled)), f32(ray.hit));
        colours = mat2x4f(select(colour, colours[0], is_wet), colour);
        lengths = select(lengths, vec2f(ray.t), vec2(ray.hit & !is_wet, ray.hit & is_wet));
    }
    let sun = sun_through_air(p);
    let end = p + wet * lengths.y;
    let under = water_above(end, travelled + t + lengths.y);
    var from_below = colours[1].rgb * colours[1].a * daylight(sun) * under.sky_filter;
    if HAS_FLOOR {
        if (colours[1].a == 0.0) & (lengths.y < sea.expanse) & (met | in_water) {
            from_below = floor_light(end, travelled + t + lengths.y, under);
        }
    }
    from_below = through_water(from_below, p, wet, lengths.y, sun);
    let above = Segment(p, dry, select(0.0, lengths.x, met), false, travelled + t);
    var from_above = mix(sky(dry, select(0.0, saturate(1.5 * sqrt(sheet.variance)), met)), colours[0].rgb * daylight(sun), colours[0].a);
    from_above = seen_through(integrate_medium(above, direct_effort(false, 1), Sight()).transfer, from_above);

    var colour = mix(from_below, from_above, select(mirrored_share, 1.0 - mirrored_share, in_water));
    if HAS_GLINT {
        colour += select(vec3f(0.0), glint(sheet, n, direction, bent, 1.0) * sun, met & !in_water);
    }
    if HAS_FOAM {
        colour = mix(colour, foam_light(sheet, sun), select(0.0, FOAM_COVER * sheet.foam, met));
    }
    return select(colour, through_water(colour, origin, direction, t, sun), in_water & met);
}
