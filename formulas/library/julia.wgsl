// A slice of a quaternion Julia set, drawn out like toffee.
//
// @credit Alan Norton, 1982; the estimate is by Hart, Sandin and Kauffman, 1989
// @param c (-0.2, 0.6, 0.2, 0.2) -1.2..1.2 -4..4 The quaternion added on each iteration, real part first.
// @param slice 0 -1..1 -4..4 The fourth coordinate of the space that is drawn.
// @param bailout 4 2..100:log 1.1..1e4 The radius at which an orbit has escaped.
// @bailout bailout
// @growth logarithmic
// Past this radius `r² − |c| > r`, so every orbit grows.
// @bound 0.5 + sqrt(0.25 + length(c))
// @iterations 4.0 + 2.0 * log(1.0 / pixel)
// @slope 0.5
// Orbits that are stopped short of the bailout give longer estimates.
// @stride select(1.6, 1.3, iterations < 6)
// @eye 0.3 -3.1 1.1
// @view formula.c=(-0.45, 0.45, 0.3, 0.3)
// @view formula.iterations=10
// @view camera.fov=40
// @view material=(model: Ggx(metallic: 0.2, roughness: 0.25), palette: (gradient: Orchid))
// @view sky=Gradient(zenith: (0.02, 0.03, 0.07), horizon: (0.1, 0.14, 0.22), ground: (0.01, 0.01, 0.03))

var<private> least = 1e30;

fn start(p: vec3f) -> vec4f {
    let z = vec4f(p, slice);
    least = dot(z, z);
    over = false;
    return z;
}

fn iterate(z: vec4f, unused: vec4f) -> vec4f {
    let next = vec4f(2.0 * z.x * z.x - dot(z, z), 2.0 * z.x * z.yzw) + c;
    dr *= 2.0 * length(z);
    least = least_remembered(least, dot(next, next), dr);
    return next;
}

fn finish(z: vec4f) -> f32 {
    let r = length(z);
    shade = 1.6 * sqrt(min(least, dot(z, z))) - 0.3;
    level = f32(iteration) - log2(max(log2(max(r, 1.0)) / log2(bailout), 1.0));
    return power_distance(r, dr);
}
