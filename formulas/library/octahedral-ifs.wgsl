// Six copies of itself at the corners of an octahedron: Sierpinski's pyramids, which a turn makes into pagodas and crystals.
//
// @credit Knighty, 2010
// @param scale 2 1.3..2.5 1.1..8 How much smaller each copy is. Under 2 the copies overlap.
// @param shift (0, 0, 0) -1..1 -10..10 Moves the corner that the copies shrink toward.
// @angle angles (0, 0, 0) Turns each copy about its own middle: about X, then about Y, then about Z.
// @angle lean (0, 0, 0) Turns space between the fold and the scaling, which swings the copies out of line.
// @require length(shift + corner()) > 0.0; must not move the corner to the origin
// @bailout 100
// @conformal
// @bound length(corner() + shift)
// @iterations log(2.0 / pixel) / log(scale) - 1.0
// @slope 0.9
// @eye 1 -1.2 0.45
// @view formula.angles=(0, -8, 0)
// @view formula.shift=(0, 0.19, 0)
// @view camera.target=(0, 0, 0.2)
// @view camera.fov=52
// @view material.model=Ggx(metallic: 0.3, roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.08,.005,.01)),(at:0.5,colour:(.55,.08,.02)),(at:1,colour:(.95,.6,.2))])
// @view material.palette.frequency=1.2
// @view material.palette.offset=-0.25
// @view lights.key=(azimuth: -105, elevation: 35, colour: (1, 0.88, 0.72), strength: 2.8)
// @view lights.fill=(azimuth: -5, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 90, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.1, 0.2, 0.32), horizon: (0.5, 0.56, 0.58), ground: (0.1, 0.14, 0.17))
// @view post.vignette=0.3

fn corner() -> vec3f {
    return vec3f(1.0, 0.0, 0.0);
}

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let folded = rotation(lean) * sorted(abs(z));
    let next = rotation(angles) * (scale * folded - (scale - 1.0) * (corner() + shift));
    shade = mean_remembered(1.8 * min(dot(z, z), 1.0) - 0.3);
    dr *= scale;
    return next;
}

// How far it is outside the nearest face of a solid whose corners lie on the bound.
fn finish(z: vec3f) -> f32 {
    let face = vec3f(inverseSqrt(3.0));
    return dot(sorted(abs(z)) - length(corner() + shift) * corner(), face) / dr;
}
