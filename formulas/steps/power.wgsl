// The Mandelbulb's power.
//
// @param power 8 2..16 1.1..32 The exponent.
// @choice convention Cosine|Sine Whether the polar angle is measured from the Z axis or from the equator.
// @angle spin (0, 0) -180..180 -360..360 Added to the bearing and to the polar angle before they are multiplied.
// @growth logarithmic
// @magnifies min(power, 2.5)

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let raised = bulb_power(z, power, spin, convention == Sine);
    dr *= power * raised.w;
    return raised.xyz;
}
