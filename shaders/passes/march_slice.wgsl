// The estimate, as the marcher steps by it, over a square of a plane.

#import lib/field
#uniforms view, probe
#constants READOUT_SIDE

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    load_field(position);
    let across = position.xy / f32(READOUT_SIDE) - 0.5;
    let d = sample_field(probe.centre + probe.right * across.x - probe.up * across.y).distance;
    return vec4f(d * view.step_factor, 0.0, 0.0, 0.0);
}
