// A level's share of the bloom, with those of all the smaller levels.

#import lib/bloom

var own_level: texture_2d<f32>;

fn main(position: vec2f) -> vec4f {
    let shares = post.bloom_shares[rung.level];
    let own = textureLoad(own_level, vec2i(position), 0).rgb;
    let place = on_level(position, f32(level_size(rung.level).x), rung.level + 1, 0.5);
    return vec4f(shares.x * own + shares.y * spread_at(place, rung.level + 1), 0.0);
}
