// Fits the light that falls on the pixels around as a linear function of their normals, openness, albedo and depth, by
// weighted least squares (after Moon et al. 2014). Writes what the fit gives at this pixel, times its albedo.
//
// A plain blur has to leave out neighbours that face another way, and on a fractal that is all of them. A fit learns from them.

#import lib/common, lib/means

var survey: texture_2d<f32>;

// The taps fill a disc of this radius, and lie ever farther apart until the last are twice as far out.
const RADIUS = 5;
// Keeps the slopes near zero along features that hardly vary.
const RIDGE = 0.015;
// A pixel with over this many times the light of the one being fitted counts as a firefly.
const FIREFLY = 6.0;

fn outer(a: vec3f, b: vec3f) -> mat3x3f {
    return mat3x3f(a * b.x, a * b.y, a * b.z);
}

// Of a symmetric matrix, with the ridge added to it.
fn ridged_inverse(plain: mat3x3f) -> mat3x3f {
    let m = plain + mat3x3f(RIDGE, 0.0, 0.0, 0.0, RIDGE, 0.0, 0.0, 0.0, RIDGE);
    return mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * (1.0 / max(determinant(m), 1e-7));
}

fn main(position: vec2f) -> vec4f {
    let own = pixel_at(vec2i(position));
    let guess = textureLoad(survey, vec2i(position), 0).xy;
    // Weighted sums of the features, which come in two threes and are zero at this pixel, of the light, and of their products.
    var total = 0.0;
    var a = vec3f(0.0);
    var b = vec3f(0.0);
    var light = vec3f(0.0);
    var aa = mat3x3f();
    var ab = mat3x3f();
    var bb = mat3x3f();
    var light_a = mat3x3f();
    var light_b = mat3x3f();
    for (var row = -RADIUS; row <= opaque(RADIUS); row++) {
        let half_width = i32(sqrt(f32(RADIUS * RADIUS + RADIUS - row * row)));
        for (var column = -half_width; column <= half_width; column++) {
            let place = vec2f(vec2i(column, row)) / f32(RADIUS);
            let at = within_tile(vec2i(position) + vec2i(round(place * f32(RADIUS) * (1.0 + dot(place, place)))));
            let other = pixel_at(at);
            let other_guess = textureLoad(survey, at, 0).xy;
            let turned = other.normal - own.normal;
            let deeper = 3.0 * (other.depth - own.depth);
            let darker = luminance(own.albedo) / luminance(other.albedo);
            let unlike = square(other_guess.x - guess.x) / (6.0 * (guess.y + other_guess.y) + 1e-20);
            var weight = exp(-1.4 * dot(place, place) - 0.7 * dot(turned, turned) - abs(deeper) - unlike) / square(max(darker, 1.0));
            // The outer taps have gaps between them, so a firefly there would print their pattern around itself.
            let glare = luminance(other.noisy) / (luminance(other.albedo) * FIREFLY * guess.x + 1e-20);
            weight /= select(1.0, max(glare, 1.0), dot(place, place) > 0.2);
            let rest = vec3f(2.0 * (other.openness - own.openness), min(darker - 1.0, 3.0), deeper);
            let falling = weight * other.noisy / other.albedo;
            total += weight;
            a += weight * turned;
            b += weight * rest;
            light += falling;
            aa += outer(weight * turned, turned);
            ab += outer(weight * turned, rest);
            bb += outer(weight * rest, rest);
            light_a += outer(falling, turned);
            light_b += outer(falling, rest);
        }
    }
    let per = 1.0 / total;
    a *= per;
    b *= per;
    light *= per;
    // The covariance's inverse times the mean features, by way of its Schur complement.
    let mixed = ab * per - outer(a, b);
    let of_b = ridged_inverse(bb * per - outer(b, b));
    let through_b = mixed * of_b;
    let slope_a = ridged_inverse(aa * per - outer(a, a) - through_b * transpose(mixed)) * (a - through_b * b);
    let slope_b = of_b * (b - slope_a * mixed);
    let fitted = light - (light_a * per - outer(light, a)) * slope_a - (light_b * per - outer(light, b)) * slope_b;
    return vec4f(max(fitted, vec3f(0.0)) * own.albedo, 0.0);
}
