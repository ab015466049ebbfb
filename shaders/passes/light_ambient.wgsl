// Projects the surroundings onto nine spherical harmonics, one a pixel, already convolved with the
// cosine lobe.

#import lib/common, lib/sky
#constants SKY

const IS_IMAGE = (SKY == SKY_CUBEMAP) | (SKY == SKY_EQUIRECT) | (SKY == SKY_WALLPAPER);
// The procedural skies are smooth, and need fewer than an image. Heaped clouds are marched, one direction after another, so
// they get the fewest, and their roughest steps.
const DIRECTIONS = select(select(256, 1024, IS_IMAGE), 96, SKY == SKY_PHYSICAL);

fn main(position: vec2f) -> vec4f {
    let index = i32(position.x);
    // Each harmonic's squared constant times 4π, times the cosine lobe's factor for its band.
    var weights = array(1.0, 2.0, 2.0, 2.0, 3.75, 3.75, 3.75, 0.3125, 0.9375);
    // An image is read at about eight texels a face, so that a small sun falls between no two samples.
    let levels = f32(textureNumLevels(sky_cube) - 1u);
    let blur = select(f32(SKY == SKY_PHYSICAL), saturate(1.0 - 3.0 / max(levels, 1.0)), IS_IMAGE);
    var sum = vec3f(0.0);
    for (var at = 0; at < DIRECTIONS; at++) {
        let z = 1.0 - (2.0 * f32(at) + 1.0) / f32(DIRECTIONS);
        let around = TAU * fract(f32(at) * 0.618034);
        let direction = vec3f(sqrt(1.0 - z * z) * vec2f(cos(around), sin(around)), z);
        sum += surroundings(direction, blur) * harmonic(index, direction);
    }
    return vec4f(sum * weights[index] / f32(DIRECTIONS), 0.0);
}
