// The Mandelbulb's power.
//
// @param power 8 2..16 1..32 The exponent.
// @choice convention Cosine|Sine|Folded Whether the polar angle is measured from the Z axis, from the equator, or from the nearer pole.
// @angle spin (0, 0) -180..180 -360..360 Added to the bearing and to the polar angle before they are multiplied.
// @growth logarithmic
// @magnifies min(power, 2.5)

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    var angles = spin;
    if convention == Folded {
        let polar = atan2(length(z.xy), z.z);
        angles.y = min(spin.y, PI - 2.0 * polar - spin.y);
    }
    let raised = bulb_power(z, power, angles, convention == Sine);
    dr *= power * raised.w;
    return raised.xyz;
}
