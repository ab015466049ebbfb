// Evenly spread random numbers: pairs of Sobol's sequence, shuffled and scrambled by hashes (Burley 2020).
//
// They depend on the pixel's place in the whole picture and on the sample's number alone. So tiles agree, and the noise
// of a film stands still.

#import lib/pixel, lib/sample

var<private> pixel_seed: u32;
var<private> block_seed: u32;
var<private> pixel_grain: vec2f;
// How many pairs have been taken.
var<private> pairs_taken: u32;

fn hashed(value: u32) -> u32 {
    var h = (value ^ (value >> 16u)) * 0x7feb352du;
    h = (h ^ (h >> 15u)) * 0x846ca68bu;
    return h ^ (h >> 16u);
}

// The same for each square of pixels with a side of two to this power.
fn seed_of(position: vec2f, power: u32) -> u32 {
    let cell = vec2u(picture_pixel(position)) >> vec2u(power);
    return hashed(cell.x + (cell.y << 16u) + power * 0x68bc21ebu);
}

// It follows `load_sample`.
fn start_random(position: vec2f) {
    pixel_seed = seed_of(position, 0u);
    block_seed = seed_of(position, 2u);
    pixel_grain = vec2f(grain(position), speck(position));
}

// Each bit is flipped or not by the bits below it (Laine and Karras 2011).
fn permuted(value: u32, seed: u32) -> u32 {
    var x = value + seed;
    x ^= x * 0x6c50b47cu;
    x ^= x * 0xb82f1e52u;
    x ^= x * 0xc7afe638u;
    return x ^ (x * 0x8d22f6e6u);
}

// This sample's pair, from 0 to under 1, of the sequence that `seed` picks.
fn sobol(seed: u32) -> vec2f {
    let index = reverseBits(permuted(reverseBits(sample_number), seed));
    // The second dimension's matrix is Pascal's triangle, modulo two.
    var second = index ^ ((index >> 1u) & 0x55555555u);
    second ^= (second >> 2u) & 0x33333333u;
    second ^= (second >> 4u) & 0x0f0f0f0fu;
    second ^= (second >> 8u) & 0x00ff00ffu;
    second ^= second >> 16u;
    let other = hashed(seed);
    let bits = reverseBits(vec2u(permuted(index, other), permuted(second, other * 0x9e3779b1u + seed)));
    return vec2f(vec2i(bits >> vec2u(8u))) / 16777216.0;
}

fn random_pair() -> vec2f {
    pairs_taken++;
    if !TRACED {
        // Direct light is seen with few samples and no denoiser, so its noise is of the kind that the eye averages best.
        return fract(sobol(hashed(pairs_taken)) + pixel_grain);
    }
    return sobol(hashed(pixel_seed + pairs_taken * 0x9e3779b9u));
}

// A number that is the same for a block of 4×4 pixels. Where it decides whether some work is done, neighbours do that
// together or not at all, and none waits for the rest.
fn shared_random() -> f32 {
    pairs_taken++;
    return sobol(hashed(block_seed + pairs_taken * 0x9e3779b9u)).x;
}

// The pair that follows `pair` in Roberts's R2 sequence.
fn next_pair(pair: vec2f) -> vec2f {
    return fract(pair + vec2f(0.75487767, 0.56984029));
}
