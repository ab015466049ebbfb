// A Menger sponge whose folds are rounded, like carved and polished bone.
//
// @credit After Karl Menger's sponge, 1926, and Knighty's kaleidoscopic IFS, 2010
// @param scale 3 2..4 1.2..8 How much smaller each copy is.
// @param softness 0.07 0.001..0.2 0.0001..1 The width over which each fold bends.
// @param corner (1, 1, 0.73) 0..1.5 -10..10 The point that the copies shrink toward.
// @angle angles (0, 6, 0) Turns space on each iteration: about X, then about Y, then about Z.
// @bailout 100
// @size 1.7
// @iterations log(2.0 / pixel) / log(scale)
// @eye 1.15 -1.55 0.85
// @view camera.target=(0, 0, 0.15)
// @view camera.fov=52
// @view material.model=Ggx(roughness: 0.3)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.25,.07,.03)),(at:0.5,colour:(.7,.5,.3)),(at:1,colour:(.88,.82,.7))])
// @view material.palette.frequency=2.5
// @view material.palette.offset=-0.7
// @view lights.key=(azimuth: -110, elevation: 35, colour: (1, 0.88, 0.72), strength: 2)
// @view lights.fill=(azimuth: -10, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 85, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.006, 0.002, 0.01), horizon: (0.06, 0.015, 0.03), ground: (0.006, 0.002, 0.005))
// @view post.vignette=0.3

fn soft_abs(x: f32) -> f32 {
    return length(vec2f(x, softness));
}

// The larger and then the smaller.
fn soft_order(a: f32, b: f32) -> vec2f {
    let gap = soft_abs(a - b);
    return 0.5 * (a + b + vec2f(gap, -gap));
}

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let first = soft_order(soft_abs(z.x), soft_abs(z.y));
    let top = soft_order(first.x, soft_abs(z.z));
    let rest = soft_order(first.y, top.y);
    let folded = rotation(angles) * vec3f(top.x, rest);
    let shift = (scale - 1.0) * corner;
    let middle = 0.5 * shift.z;
    shade = mean_remembered(0.4 * dot(z, z) / (1.0 + 0.15 * dot(z, z)));
    // A bend only squeezes, so this is the most that any direction is stretched.
    dr *= scale;
    return vec3f(scale * folded.xy - shift.xy, soft_abs(scale * folded.z - middle) - middle);
}

fn finish(z: vec3f) -> f32 {
    return (length(max(abs(z) - 0.6, vec3f(0.0))) - 0.5) / dr;
}
