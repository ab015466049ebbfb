// Reflects what lies outside a solid through that solid's nearest point, as a box fold does for a cube.
//
// @choice solid Dodecahedron|Icosahedron|Octahedron|Cube|Tetrahedron|Prism The solid. A prism stands on the Z axis, with a face toward +X.
// @whole sides 6 3..12 3..360 The sides of a prism.
// @param limit 1 0.5..2 0.01..1000 The distance from the middle of the solid to its faces.
// @param marks (0.03, 0.05, 0.07) 0..1 -1e4..1e4 What a fold through a face, an edge and a corner adds to the orbit's tally.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    var legs = solid_legs_(z, solid);
    if solid == Prism {
        let width = TAU / f32(sides);
        let face = turn(vec2f(1.0, 0.0), width * round(atan2(z.y, z.x) / width));
        let side = vec2f(-face.y, face.x) * tan(0.5 * width);
        let to_edge = select(-side, side, dot(z.xy, side) > 0.0);
        legs = mat3x3f(vec3f(face, 0.0), vec3f(to_edge, 0.0), vec3f(0.0, 0.0, select(-1.0, 1.0, z.z > 0.0)));
    }
    let passed = f32(leg_share_(z, legs[0]) > limit) + f32(leg_share_(z, legs[1]) > limit) + f32(leg_share_(z, legs[2]) > limit);
    tally += dot(marks, vec3f(vec3f(passed) == vec3f(1.0, 2.0, 3.0)));
    return solid_fold_(z, legs, limit);
}
