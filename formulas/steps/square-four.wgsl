// The square of a hypercomplex number, whose three imaginary units commute.
//
// @credit David Makin
// @growth logarithmic
// @magnifies 1.6

fn iterate(z: vec4f, c: vec4f) -> vec4f {
    dr *= 2.0 * length(z);
    return vec4f(z.x * z.x - dot(z.yzw, z.yzw), 2.0 * (z.x * z.yzw - z.zwy * z.wyz));
}
