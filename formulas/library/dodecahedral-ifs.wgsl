// Twenty copies of itself at the corners of a dodecahedron: a cage of pentagons and rosettes.
//
// @credit Knighty, 2010
// @param scale 3 1.5..4 1.1..8 How much smaller each copy is. Under 3.618 the copies overlap.
// @param shift (0, 0, 0) -1..1 -10..10 Moves the corner that the copies shrink toward.
// @angle angles (0, 0, 0) Turns each copy about its own middle: about X, then about Y, then about Z.
// @angle lean (0, 0, 0) Turns space between the fold and the scaling, which swings the copies out of line.
// @require length(shift + corner()) > 0.0; must not move the corner to the origin
// @bailout 100
// @conformal
// @bound length(corner() + shift)
// @iterations log(2.0 / pixel) / log(scale) - 1.0
// @slope 0.9
// @eye 0 -1.22 0.754
// @view camera.fov=66
// @view material.model=Ggx(metallic: 0.4, roughness: 0.45)
// @view material.palette=(gradient: Verdigris, frequency: 1.2, offset: -0.08)
// @view lights.key=(azimuth: -145, elevation: 50, colour: (1, 0.88, 0.72), strength: 2.8)
// @view lights.fill=(azimuth: -45, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 50, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.006, 0.002, 0.01), horizon: (0.06, 0.015, 0.03), ground: (0.006, 0.002, 0.005))
// @view post.vignette=0.3

fn corner() -> vec3f {
    let golden = 0.5 * (1.0 + sqrt(5.0));
    return normalize(vec3f(0.0, golden - 1.0, golden));
}

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let folded = rotation(lean) * icosahedral_fold(z);
    let next = rotation(angles) * (scale * folded - (scale - 1.0) * (corner() + shift));
    shade = mean_remembered(1.6 * min(dot(z, z), 1.0) - 0.5);
    dr *= scale;
    return next;
}

// How far it is outside the nearest face of a solid whose corners lie on the bound.
fn finish(z: vec3f) -> f32 {
    let golden = 0.5 * (1.0 + sqrt(5.0));
    let face = normalize(vec3f(1.0, 0.0, golden));
    return dot(icosahedral_fold(z) - length(corner() + shift) * corner(), face) / dr;
}
