// Counts, in each block of pixels, those whose loops the driver ended early in any pass.

#import lib/guides, lib/hit, lib/targets

fn main(position: vec2f) -> vec4u {
    let corner = vec2i(position) * BLOCK;
    var count = 0u;
    for (var index = 0; index < BLOCK * BLOCK; index++) {
        let pixel = corner + vec2i(index % BLOCK, index / BLOCK);
        let inside = min(pixel, vec2i(samples.size) - 1);
        let hit = hit_at(inside);
        let in_light = has(hit, SOLID) & !has(hit, COVERED) & (textureLoad(lit, inside, 0).w < 0.0);
        let in_water = has(hit, WET) & (water_light_at(inside).w < 0.0);
        var in_shading = in_light | in_water | (transfer_at(inside).a < 0.0);
        if TRACED {
            in_shading = guides_at(inside).was_cut_short;
        }
        count += u32(all(pixel == inside) & (has(hit, CUT_SHORT) | in_shading));
    }
    return vec4u(count);
}
