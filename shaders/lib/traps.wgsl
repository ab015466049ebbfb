// Orbit traps of the user's choosing: one for the palette, and one for the emission.

#import lib/orbit

// How near the last orbit came to each.
var<private> trapped: vec2f;

// `place` is the trap's centre and radius.
fn trap_distance(source: u32, place: vec4f, direction: vec3f, z: vec3f) -> f32 {
    let offset = z - place.xyz;
    let along = dot(offset, direction);
    let across = offset - select(0.0, along, source == PALETTE_SOURCE_AXIS) * direction;
    return select(abs(length(across) - place.w), abs(along), source == PALETTE_SOURCE_PLANE);
}

// Notes a point of the orbit, whose fourth part is its derivative. As with the formulas' own traps, a small view forgets
// the iterations that are the same all over it.
fn visit_traps(z: vec4f, is_first: bool) {
    let now = vec2f(
        trap_distance(PALETTE_SOURCE, view.palette_trap, view.palette_trap_direction, z.xyz),
        trap_distance(EMISSION_SOURCE, view.emission_trap, view.emission_trap_direction, z.xyz),
    );
    let forgotten = select(view.forgetting * saturate(1.25 - z.w * (2.5 * remoteness)), 1.0, is_first);
    trapped = mix(min(trapped, now), min(now, vec2f(1e3)), forgotten);
}

fn chosen_value(source: u32, o: Orbit, distance: f32) -> f32 {
    return select(select(tamed(distance), o.level, source == PALETTE_SOURCE_ITERATIONS), o.trap, source == PALETTE_SOURCE_TRAP);
}

// The two numbers of the last orbit that colours are picked by: its trap and its level, or else, where either palette has
// a trap of its own, one for each palette.
fn colour_values(o: Orbit) -> vec2f {
    if !HAS_TRAPS {
        return vec2f(o.trap, o.level);
    }
    return vec2f(chosen_value(PALETTE_SOURCE, o, trapped.x), chosen_value(EMISSION_SOURCE, o, trapped.y));
}
