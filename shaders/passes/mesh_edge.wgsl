// Each point is the solid end of a cell's edge, and its direction leads to air. Writes the normal where the edge leaves
// the solid, and how far along that is.

#import lib/atlas, lib/common, lib/field, lib/lattice

const HALVINGS = 6;

fn main(position: vec2f) -> vec4f {
    load_field();
    let edge = load_point(texel_number(position));
    // Each is a place along the edge, and the estimate there. At an end that has not moved it is a guess.
    var solid = vec2f(0.0, -1e-3);
    var air = vec2f(1.0, 1e-3);
    for (var round = 0; round < opaque(HALVINGS); round++) {
        let along = 0.5 * (solid.x + air.x);
        let found = vec2f(along, solid_at(edge.at + edge.direction * along));
        solid = select(found, solid, found.y > 0.0);
        air = select(air, found, found.y > 0.0);
    }
    let along = mix(solid.x, air.x, solid.y / (solid.y - air.y));
    let at = edge.at + edge.direction * along;

    pinned = largest(abs(from_eye(at)));
    var gradient = vec3f(0.0);
    for (var tap = 0; tap < opaque(4); tap++) {
        let offset = tetrahedron_corner(tap);
        gradient += offset * clamp(solid_at(at + offset * lattice.arm) / lattice.arm, -28.0, 28.0);
    }
    return answer(normalize(gradient + 1e-5 * edge.direction), along);
}
