// Slides each point along its normal on to the surface. Writes where it ends, and 1 if the surface is there.

#import lib/common, lib/field, lib/lattice

// In cells: the farthest that a point moves, and how near to the surface is near enough.
const REACH = 0.5;
const NEAR = 0.02;

fn main(position: vec2f) -> vec4f {
    load_field();
    let point = load_point(texel_number(position));
    let near = max(NEAR, 0.5 * lattice.arm);
    // The last place on each side, and the estimate there. An estimate of zero says that there is none yet.
    var solid = vec2f(0.0);
    var air = vec2f(0.0);
    var along = 0.0;
    var is_there = false;
    var is_stuck = false;
    for (var round = 0; !is_there & !is_stuck & (round < opaque(10)); round++) {
        let d = solid_at(point.at + point.direction * along);
        solid = select(vec2f(along, d), solid, d > 0.0);
        air = select(air, vec2f(along, d), d > 0.0);
        let is_between = (solid.y < 0.0) & (air.y > 0.0);
        is_there = (abs(d) < 0.5 * near) | (is_between & (abs(air.x - solid.x) < near));
        let between = mix(solid.x, air.x, clamp(solid.y / min(solid.y - air.y, -1e-20), 0.15, 0.85));
        let onward = clamp(along - d * (1.6 + f32(round)), -REACH, REACH);
        is_stuck = !is_between & (onward == along);
        along = select(select(onward, between, is_between), along, is_there);
    }
    return answer(point.at + point.direction * along, f32(is_there));
}
