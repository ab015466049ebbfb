// A slice of the Menger sponge in four dimensions. Cut on a slant, its square tunnels become stars and triangles.
//
// @credit After Karl Menger's sponge, 1926
// @param scale 3 2..4 1.2..8 How much smaller each copy is.
// @choice keeps Edges|Faces Whether the copies line only the hypercube's edges, or its square faces too, which is denser.
// @param slice 0.5 -1.5..1.5 -2..2 The place along the fourth axis of the space that is drawn.
// @angle tilt (30, 35.26439, 45) Tilts the space that is drawn: X, then Y, then Z toward the fourth axis.
// @angle twist (0, 0, 0) The same turns, taken on each iteration.
// @bailout 100
// @conformal
// @bound 2
// @iterations log(2.0 / pixel) / log(scale) - 1.0
// @slope 0.7
// @eye 1.3 -2 1.1
// @view camera.target=(0, 0, -0.1)
// @view camera.fov=46
// @view material.model=Ggx(roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.01,.1,.14)),(at:0.5,colour:(.6,.5,.36)),(at:1,colour:(.7,.16,.02))])
// @view material.palette.frequency=3.5
// @view material.palette.offset=-1.55
// @view lights.key=(azimuth: -110, elevation: 35, colour: (1, 0.88, 0.72), strength: 2.2)
// @view lights.fill=(azimuth: -15, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 85, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=2
// @view sky=Gradient(zenith: (0.002, 0.004, 0.012), horizon: (0.02, 0.035, 0.07), ground: (0.002, 0.003, 0.006))
// @view post.vignette=0.3

fn start(p: vec3f) -> vec4f {
    return turn_four(vec4f(p, slice), tilt);
}

fn iterate(z: vec4f, unused: vec4f) -> vec4f {
    let a = abs(z);
    let three = sorted(a.xyz);
    let ordered = vec4f(max(three.x, a.w), max(three.yz, min(three.xy, vec2f(a.w))), min(three.z, a.w));
    let middle = 0.5 * (scale - 1.0);
    // The smallest parts may also fall in a middle copy, which is the mirror image of an outer one.
    let inner = abs(scale * ordered.zw - middle) - middle;
    let outer = scale * ordered.xyz - 2.0 * middle;
    shade = mean_remembered(0.4 * dot(z, z) / (1.0 + 0.15 * dot(z, z)));
    dr *= scale;
    return turn_four(vec4f(outer.xy, select(outer.z, inner.x, keeps == Faces), inner.y), twist);
}

fn finish(z: vec4f) -> f32 {
    return (max(sorted(abs(z.xyz)).x, abs(z.w)) - 1.0) / dr;
}
