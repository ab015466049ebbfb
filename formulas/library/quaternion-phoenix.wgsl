// The Phoenix Julia set in the quaternions, where each step remembers the one before: a ribbed urn whose section is a pair of birds.
//
// @credit After Shigehiro Ushiki, 1988
// @param constant (0.5667, 0, 0, 0) -1..1 -4..4 The quaternion added on each iteration, real part first.
// @param memory (-0.5, -0.5, -0.3, -0.5) -1..1 -2..2 How much of each part of the point before is added.
// @param slice 0 -1..1 -4..4 The fourth coordinate of the space that is drawn.
// @bailout 16
// @growth logarithmic
// Past this radius `r² − max|memory|·r − |constant| > r`, so every orbit grows.
// @bound reach()
// @eye 1.02 -2.29 0.68
// @view cut=(normal: (0, -1, 0), offset: 0)
// @view camera.target=(0.17, 0.06, 0.01)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.4)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.05,0.01,0.12)),(colour:(0.87,0.1,0.02)),(at:1,colour:(1,0.81,0.28))])
// @view material.palette.offset=0.2
// @view lights.key=(azimuth: -125, elevation: 45, strength: 2.8)
// @view lights.fill=(azimuth: -15, elevation: 4, strength: 0.55)
// @view lights.back=(azimuth: 69, elevation: 14, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.002, 0.002, 0.005), horizon: (0.014, 0.007, 0.03), ground: (0.002, 0.002, 0.004))
// @view post.vignette=0.3

var<private> before = vec4f(0.0);

fn reach() -> f32 {
    let half = 0.5 + 0.5 * max(sorted(abs(memory.xyz)).x, abs(memory.w));
    return half + sqrt(half * half + length(constant));
}

// The real axis points up, as the bird is usually drawn.
fn start(p: vec3f) -> vec4f {
    return vec4f(p.zxy, slice);
}

fn iterate(z: vec4f, unused: vec4f) -> vec4f {
    let next = vec4f(z.x * z.x - dot(z.yzw, z.yzw), 2.0 * z.x * z.yzw) + constant + memory * before;
    before = z;
    return next;
}
