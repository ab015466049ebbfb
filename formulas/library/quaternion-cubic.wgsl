// A slice of the quaternion Julia set of a cubic: lobes of twisted, ribbed toffee that coil about one another.
//
// @credit After Alan Norton, 1982
// @param constant (0.2, 0.2, 0, 0.3) -1.2..1.2 -4..4 The quaternion added on each iteration, real part first.
// @param bend (-0.6, 0.7, 0, 0) -1.2..1.2 -4..4 The quaternion that multiplies the point in the cubic's first-degree term.
// @param slice 0 -1..1 -4..4 The fourth coordinate of the space that is drawn.
// @bailout 8
// @growth logarithmic
// Past this radius `r³ − |bend|·r − |constant| > r`, so every orbit grows.
// @bound sqrt(1.0 + length(bend) + length(constant))
// @eye 0.52 -2.18 1.98
// @view camera.target=(0.15, -0.1, -0.13)
// @view camera.fov=36
// @view material.model=Ggx(metallic: 0, roughness: 0.25)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(0.2,0.01,0.04)),(colour:(0.87,0.19,0.11)),(at:1,colour:(1,0.87,0.72))])
// @view material.palette.frequency=1.2
// @view lights.key=(azimuth: -173, elevation: 51, strength: 2.6)
// @view lights.fill=(azimuth: -20, elevation: 20, strength: 0.55)
// @view lights.back=(azimuth: 60, elevation: -9, colour: (1, 0.69, 0.43), strength: 2)
// @view lights.ambient=1
// @view sky=Gradient(zenith: (0.008, 0.021, 0.025), horizon: (0.045, 0.117, 0.117), ground: (0.018, 0.051, 0.05))
// @view post.vignette=0.3

fn start(p: vec3f) -> vec4f {
    return vec4f(p, slice);
}

fn iterate(z: vec4f, unused: vec4f) -> vec4f {
    let real2 = z.x * z.x;
    let imaginary2 = dot(z.yzw, z.yzw);
    let cube = vec4f(z.x * (real2 - 3.0 * imaginary2), (3.0 * real2 - imaginary2) * z.yzw);
    let bent = vec4f(bend.x * z.x - dot(bend.yzw, z.yzw), bend.x * z.yzw + z.x * bend.yzw + cross(bend.yzw, z.yzw));
    return cube + bent + constant;
}
