// The normal and the colour's source at a hit.

#import lib/atlas, lib/common, lib/field, lib/orbit, lib/traps, lib/viewpoint, lib/orbit_stats

// Which of the two colour values come from a whole orbit.
const OF_ORBIT = vec2(PALETTE_SOURCE == PALETTE_SOURCE_ORBIT, EMISSION_SOURCE == EMISSION_SOURCE_ORBIT);
const HAS_ORBIT_COLOUR = (PALETTE_SOURCE == PALETTE_SOURCE_ORBIT) | (EMISSION_SOURCE == EMISSION_SOURCE_ORBIT);
// A painted part of a combination has this for its first colour value, times one more than its number.
const PAINTED = -1e10;

// A point on the fractal.
struct Surface {
    position: vec3f,
    normal: vec3f,
    // What `colour_values` gave.
    values: vec2f,
    // The path from the eye, which sets how wide a pixel is here.
    travelled: f32,
}

// The direction of one of a normal's estimates. Each of its parts is −1, 0 or 1.
fn tap_direction(tap: i32) -> vec3f {
    if NORMALS == NORMALS_CENTRAL {
        return select(vec3f(0.0), vec3f(f32((tap & 1) * 2 - 1)), vec3i(tap >> 1u) == vec3i(0, 1, 2));
    }
    return tetrahedron_corner(tap);
}

// The colour values where a picture of the standard height would end the ray, whose estimate at `s` is `distance`.
// The third part is how much farther along the ray that is.
// A finer threshold ends a ray on later iterations, which have other traps, so colour would change with the size.
fn standard_colour(s: Surface, direction: vec3f, distance: f32) -> vec3f {
    let shell = max(view.colour_threshold * s.travelled, view.rounding);
    // Rays meet a surface at a slant, so the estimate changes more slowly along one than along the normal.
    let back = -1.4 / SLOPE * direction;
    let own_iterations = iteration_count;
    iteration_count = opaque(view.colour_iterations);
    var along = shell - max(distance, 0.0);
    var colour = vec3f(s.values, 0.0);
    var nearest = HUGE;
    for (var steps = opaque(view.colour_steps); (steps > 0) & (nearest >= 0.2 * shell); steps--) {
        let o = sample_field(s.position + back * along);
        let short_by = shell - max(o.distance, 0.0);
        colour = select(colour, vec3f(colour_values(o), -1.4 / SLOPE * along), abs(short_by) < nearest);
        nearest = min(nearest, abs(short_by));
        along += short_by;
    }
    iteration_count = own_iterations;
    return colour;
}

// The normal comes from estimates spaced by the hit threshold. Averaging their traps filters the colour. Only a
// surface that `is_seen` is worth the estimates that give it the standard colour.
fn surface_at(position: vec3f, direction: vec3f, travelled: f32, is_seen: bool) -> Surface {
    let taps = select(4, 6, NORMALS == NORMALS_CENTRAL);
    var arm = hit_threshold(travelled) * select(0.57735027, 1.0, NORMALS == NORMALS_CENTRAL);
    var arm_in_scene = arm * unit;
    var centre = eye + position * unit;
    if !DEEP {
        // In a small view the taps are only a few floats apart. Rounded each in its own way they would tilt the
        // normal, and draw rings on smooth surfaces. On a common grid they are exact.
        let grid = bitcast<f32>(bitcast<u32>(largest(abs(centre)) + 2.0 * arm_in_scene + 1e-20) & 0x7f800000u) / 8388608.0;
        centre = round(centre * (1.0 / grid)) * grid;
        arm_in_scene = max(round(arm_in_scene / grid), 2.0) * grid;
        arm = arm_in_scene * per_unit;
    }
    pinned = largest(abs(from_camera(position)));
    takes_normal = true;
    let per_arm = 1.0 / arm;
    var gradient = vec3f(0.0);
    // The colour values and the estimate in arms.
    var sum = vec3f(0.0);
    for (var tap = 0; tap < taps; tap++) {
        let offset = tap_direction(tap);
        let o = sample_field_at(position + offset * arm, centre + offset * arm_in_scene);
        let d = clamp(o.distance * per_arm, -28.0, 1e4);
        gradient += offset * d;
        sum += vec3f(colour_values(o), d);
    }
    pinned = 0.0;
    takes_normal = false;
    let mean = sum / f32(taps);
    // Where the field is flat, the surface faces the ray.
    var s = Surface(position, normalize(gradient - 3e-5 * direction), mean.xy, travelled);
    let part = u32(nearest_part);
    var coloured = position;
    if SEEKS_COLOUR {
        if is_seen {
            let found = standard_colour(s, direction, mean.z * arm);
            s.values = found.xy;
            coloured += direction * found.z;
        }
    }
    if HAS_ORBIT_COLOUR {
        s.values = select(s.values, vec2f(tamed(weighed(orbit_stats_at(coloured, false)))), OF_ORBIT);
    }
    if PAINTED_PARTS != 0u {
        s.values.x = select(s.values.x, PAINTED * f32(part + 1u), ((PAINTED_PARTS >> part) & 1u) == 1u);
    }
    return s;
}
