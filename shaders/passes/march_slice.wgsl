// The estimate, as the marcher steps by it, over a square of a plane.

#import lib/field

fn main(position: vec2f) -> vec4f {
    load_field();
    let across = position / f32(READOUT_SIDE) - 0.5;
    let d = sample_field(probe.centre + probe.right * across.x - probe.up * across.y).distance;
    return vec4f(d * view.step_factor, 0.0, 0.0, 0.0);
}
