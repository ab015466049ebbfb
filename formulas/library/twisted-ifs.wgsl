// A kaleidoscopic IFS with few mirrors, a small scale and a strong turn, which curls into fronds, horns and spirals.
//
// @credit After Knighty's kaleidoscopic IFS, 2010
// @param scale 1.3 1.15..2 1.05..4 How much smaller each copy is.
// @param centre (1, 0.5, 0.2) -1.5..1.5 -10..10 The point that the copies shrink toward.
// @angle angles (20, 30, 10) Turns space on each iteration: about X, then about Y, then about Z.
// @choice mirrors Two|One Whether X and Y are mirrored, or only X.
// @param thickness 0.6 0.1..1 0..1 The size of the beads that the last iteration draws.
// @require dot(centre, centre) > 0.0; must not be the origin
// @bailout 1000.0 * max(length(centre), 1.0)
// @conformal
// @bound length(centre)
// @iterations log(length(centre) / pixel) / log(scale)
// @slope 0.9
// @eye 1.05 -1.42 0.84
// @view camera.target=(-0.06, -0.04, 0.12)
// @view camera.fov=36
// @view material.model=Ggx(roughness: 0.6)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.01,.06,.08)),(at:0.5,colour:(.04,.3,.28)),(at:1,colour:(.95,.55,.15))])
// @view material.palette.frequency=1.6
// @view material.palette.offset=-0.25
// @view lights.key=(azimuth: -105, elevation: 35, colour: (1, 0.88, 0.72), strength: 2.2)
// @view lights.fill=(azimuth: -5, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 90, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.5
// @view sky=Gradient(zenith: (0.55, 0.6, 0.68), horizon: (0.8, 0.74, 0.64), ground: (0.35, 0.3, 0.26))
// @view post.vignette=0.3

// A sum in which each iteration weighs less than the last, and the next weight.
var<private> trap = vec2f(0.0, 1.0);

fn gather(value: f32) {
    let past = mix(trap, vec2f(0.0, 1.0), forgotten(dr));
    trap = vec2f(past.x + past.y * value, 0.9 * past.y);
    shade = 0.1 * trap.x / (1.0 - trap.y);
}

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let folded = vec3f(abs(z.x), select(abs(z.y), z.y, mirrors == One), z.z);
    gather(1.3 * min(length(z) / nonzero(length(centre)), 1.0));
    dr *= scale;
    return rotation(angles) * (scale * folded - (scale - 1.0) * centre);
}

fn finish(z: vec3f) -> f32 {
    return (length(z) - thickness * length(centre)) / dr;
}
