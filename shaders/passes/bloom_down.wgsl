// The next level of the pyramid, through a binomial filter.

#import lib/bloom

fn main(position: vec2f) -> vec4f {
    let middle = vec2i(on_level(position, f32(level_size(rung.level).x), rung.level - 1, 2.0) - 0.5);
    var sum = vec3f(0.0);
    for (var tap = 0; tap < 16; tap++) {
        let offset = vec2i(tap & 3, tap >> 2u) - 1;
        let weights = select(vec2f(0.125), vec2f(0.375), (offset >> vec2u(1u)) == vec2i(0));
        sum += weights.x * weights.y * spread_texel(middle + offset, rung.level - 1);
    }
    return vec4f(sum, 0.0);
}
