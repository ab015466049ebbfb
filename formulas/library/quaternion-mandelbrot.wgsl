// The Mandelbrot set of the quaternions: the flat set turned on a lathe, with rings for bulbs. A seed pulls the rings out of true.
//
// @credit After Benoit Mandelbrot and Alan Norton
// @param seed (0, 0, 0, 0) -0.7..0.7 -2..2 The quaternion that the orbit starts from, real part first.
// @param slice 0 -1..1 -4..4 The fourth coordinate of the space that is drawn.
// @bailout 16
// @growth logarithmic
// Past this radius the first square already outgrows what is added to it.
// @bound max(2.0, length(vec4f(julia, slice))) + 2.0 * dot(seed, seed)
// @size 1.5
// @eye -2.3 -3.29 1.52
// @view formula.seed=(0.3, 0.4, 0, 0)
// @view camera.target=(-0.44, 0.2, -0.08)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0.6, roughness: 0.35)
// @view material.palette.gradient=Gold
// @view material.palette.offset=0.3
// @view lights.key=(azimuth: -170, elevation: 56, strength: 3)
// @view lights.fill=(azimuth: -63, elevation: 8, strength: 0.55)
// @view lights.back=(azimuth: 22, elevation: 9, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1.5
// @view sky=Gradient(zenith: (0.005, 0.009, 0.014), horizon: (0.045, 0.072, 0.098), ground: (0.004, 0.005, 0.007))
// @view post.vignette=0.3

fn square(q: vec4f) -> vec4f {
    return vec4f(q.x * q.x - dot(q.yzw, q.yzw), 2.0 * q.x * q.yzw);
}

fn start(p: vec3f) -> vec4f {
    return vec4f(p, slice);
}

fn iterate(z: vec4f, c: vec4f) -> vec4f {
    let q = z + select(vec4f(0.0), square(seed), iteration == 0);
    dr = 2.0 * length(q) * dr + 1.0;
    return square(q) + c;
}
