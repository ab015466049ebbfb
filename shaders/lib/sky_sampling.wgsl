// Draws directions from an image sky by its brightness. `src/render/texture/sky_odds.rs` makes the table.

#import lib/common

// For each cell of a cube's faces: the chance of it or an earlier one, and its own chance. A row holds a row of cells of
// all six faces.
var sky_odds: texture_2d<f32>;

fn cell_odds(cell: i32) -> vec2f {
    return textureLoad(sky_odds, vec2i(cell % (6 * SKY_CELLS), cell / (6 * SKY_CELLS)), 0).xy;
}

// The density of a direction through `place` on a face, in a cell of this chance.
fn face_density(chance: f32, place: vec2f) -> f32 {
    let stretch = 1.0 + dot(place, place);
    return chance * 0.25 * f32(SKY_CELLS * SKY_CELLS) * stretch * sqrt(stretch);
}

// A direction, and its density. Faces come in pairs along X, Y and Z, with the next two axes across them.
fn draw_from_sky(u: vec2f) -> vec4f {
    var range = vec2i(0, 6 * SKY_CELLS * SKY_CELLS - 1);
    for (var round = 0; round < opaque(15); round++) {
        let middle = (range.x + range.y) >> 1u;
        range = select(vec2i(min(middle + 1, range.y), range.y), vec2i(range.x, middle), cell_odds(middle).x > u.x);
    }
    let odds = cell_odds(range.x);
    let face = range.x % (6 * SKY_CELLS) / SKY_CELLS;
    let within = vec2f(saturate((odds.x - u.x) / odds.y), u.y);
    let place = (vec2f(vec2i(range.x % SKY_CELLS, range.x / (6 * SKY_CELLS))) + within) * (2.0 / f32(SKY_CELLS)) - 1.0;
    let on_face = normalize(vec3f(select(1.0, -1.0, (face & 1) == 1), place));
    let direction = select(select(on_face.yzx, on_face.zxy, face < 4), on_face, face < 2);
    return vec4f(turn(direction.xy, scene.sky.turn * vec2f(1.0, -1.0)), direction.z, face_density(odds.y, place));
}

fn sky_density(toward: vec3f) -> f32 {
    let direction = vec3f(turn(toward.xy, scene.sky.turn), toward.z);
    let size = abs(direction);
    let axis = select(select(2, 1, size.y >= size.z), 0, size.x >= max(size.y, size.z));
    let on_face = select(select(direction.zxy, direction.yzx, axis == 1), direction, axis == 0);
    let place = on_face.yz / abs(on_face.x);
    let cell = clamp(vec2i((place + 1.0) * (0.5 * f32(SKY_CELLS))), vec2i(0), vec2i(SKY_CELLS - 1));
    return face_density(cell_odds((6 * cell.y + 2 * axis + i32(on_face.x < 0.0)) * SKY_CELLS + cell.x).y, place);
}
