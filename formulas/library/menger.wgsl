// The Menger sponge: a cube less ever finer crosses.
//
// @credit Karl Menger, 1926
// @conformal
// @cube 1
// @flush
// Holes of level n are `2/3^n` wide; the last level drawn is one to three pixels wide.
// @iterations log(2.0 / pixel) / log(3.0) - 1.0
// @slope 1
// @eye 2 -2.7 1.5
// @view camera.fov=52
// @view material=(model: Ggx(roughness: 0.5), palette: (gradient: Sandstone))
// @view sky=Gradient(zenith: (0.02, 0.05, 0.1), horizon: (0.1, 0.22, 0.3), ground: (0.01, 0.03, 0.05))

var<private> trap = vec2f(0.0, 0.5);

// Each part of the point is how far it is from the middle of its cell.
fn start(p: vec3f) -> vec3f {
    let outside = abs(p) - 1.0;
    nearest = sorted(outside).x;
    // Beside an edge the true distance has no series, so deep zoom does with the faces'.
    if precise_orbit {
        return abs(outside);
    }
    nearest = length(max(outside, vec3f(0.0))) + min(nearest, 0.0);
    return abs(2.0 * fract(0.5 * p) - 1.0);
}

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let past = mix(trap, vec2f(0.0, 0.5), forgotten(dr));
    trap = vec2f(past.x + past.y * dot(z, z), 0.5 * past.y);
    let r = abs(1.0 - 3.0 * z) - 1.0;
    dr *= 3.0;
    let hole = sorted(r).y / dr;
    let is_deeper = hole > nearest;
    level = select(level, f32(iteration + 1), is_deeper);
    nearest = select(nearest, hole, is_deeper);
    // The next level's holes reach at most a third of this size, and none matters past 1e-15.
    over = max(select(0.0, 3.0 * nearest, shortcuts), 1e-15) * dr > 1.0;
    return abs(r);
}

fn finish(z: vec3f) -> f32 {
    shade = 0.82 + 0.16 * (trap.x - 1.2) - 0.13 * level * (1.0 - 0.07 * min(level, 7.0));
    return nearest;
}
