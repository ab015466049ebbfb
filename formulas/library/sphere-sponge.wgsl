// A solid less ever finer lattices of balls, which leaves a foam of round chambers, like pumice or bone.
//
// @credit Krzysztof Marczak (Buddhi)
// @choice outline Ball|Cube The solid that is hollowed.
// @param scale 3 1.5..4 1.2..8 How much finer each lattice is.
// @param radius 1.05 0.5..1.3 0..2 The radius of the hollows. Past 1 they break into their neighbours.
// @param cells 3 0.5..4 0.1..100 How many of the largest hollows fit across the solid.
// @param shift (0, 0, 0) -1..1 -10..10 Slides each lattice against the last.
// @angle angles (0, 0, 0) Turns space on each iteration: about X, then about Y, then about Z.
// @conformal
// @cube 1
// @iterations log(1.0 / (cells * pixel)) / log(scale) - 0.8
// @slope 0.9
// @eye 1.05 -1.4 0.8
// @view camera.fov=54
// @view material.model=Ggx(roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.85,.75,.55)),(at:0.5,colour:(.65,.2,.05)),(at:1,colour:(.02,.14,.2))])
// @view material.palette.frequency=1.2
// @view material.palette.offset=0
// @view lights.key=(azimuth: -110, elevation: 35, colour: (1, 0.88, 0.72), strength: 3.2)
// @view lights.fill=(azimuth: -10, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 85, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=1.5
// @view sky=Gradient(zenith: (0.002, 0.004, 0.012), horizon: (0.02, 0.035, 0.07), ground: (0.002, 0.003, 0.006))
// @view post.vignette=0.3

// A sum in which each iteration weighs less than the last, and the next weight.
var<private> trap = vec2f(0.0, 1.0);

fn gather(value: f32) {
    let past = mix(trap, vec2f(0.0, 1.0), forgotten(dr));
    trap = vec2f(past.x + past.y * value, 0.5 * past.y);
    shade = 0.5 * trap.x / (1.0 - trap.y);
}

fn start(p: vec3f) -> vec3f {
    nearest = select(sorted(abs(p)).x, length(p), outline == Ball) - 1.0;
    return p;
}

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let factor = select(scale, cells, iteration == 0);
    let moved = select(factor * (rotation(angles) * z) + shift, factor * z, iteration == 0);
    let within = abs(moved - 2.0 * round(0.5 * moved));
    gather(length(1.0 - within) - 0.6);
    dr *= factor;
    let hole = (radius - length(1.0 - within)) / dr;
    level = select(level, f32(iteration + 1), hole > nearest);
    nearest = max(nearest, hole);
    // No later hollow is deep enough to matter.
    over = max(select(0.0, nearest, shortcuts), 1e-15) * dr > radius;
    return within;
}

fn finish(z: vec3f) -> f32 {
    return nearest;
}
