// Projects the surroundings onto nine spherical harmonics, one a pixel, already convolved with the
// cosine lobe. A tenth pixel has the mean of the sky that the camera faces.

#import lib/common, lib/sky

const IS_IMAGE = (SKY == SKY_CUBEMAP) | (SKY == SKY_EQUIRECT) | (SKY == SKY_WALLPAPER);
// The procedural skies are smooth, and need fewer than an image. Heaped clouds are marched, one direction after another, so
// they get the fewest, and their roughest steps.
const DIRECTIONS = select(select(256, 1024, IS_IMAGE), 96, SKY == SKY_PHYSICAL);

fn main(position: vec2f) -> vec4f {
    let index = min(i32(position.x), SKY_AHEAD - 1);
    let is_ahead = HAS_FOG & (i32(position.x) == SKY_AHEAD);
    // Each harmonic's squared constant times 4π, times the cosine lobe's factor for its band.
    var weights = array(1.0, 2.0, 2.0, 2.0, 3.75, 3.75, 3.75, 0.3125, 0.9375);
    // An image is read at about eight texels a face, so that a small sun falls between no two samples.
    let levels = f32(textureNumLevels(sky_cube) - 1u);
    let blur = select(f32(SKY == SKY_PHYSICAL), saturate(1.0 - 3.0 / max(levels, 1.0)), IS_IMAGE);
    var sum = vec4f(0.0);
    for (var at = 0; at < DIRECTIONS; at++) {
        let z = 1.0 - (2.0 * f32(at) + 1.0) / f32(DIRECTIONS);
        let around = TAU * fract(f32(at) * 0.618034);
        let direction = vec3f(sqrt(1.0 - z * z) * vec2f(cos(around), sin(around)), z);
        let weight = select(harmonic(index, direction), exp(10.0 * (dot(direction, view.forward) - 1.0)), is_ahead);
        let toward = select(direction, over_the_sea(direction), is_ahead);
        sum += weight * vec4f(surroundings(toward, select(blur, 1.0, is_ahead & !IS_IMAGE)), 1.0);
    }
    return vec4f(sum.rgb * select(weights[index] / f32(DIRECTIONS), 1.0 / max(sum.a, 1e-9), is_ahead), 0.0);
}
