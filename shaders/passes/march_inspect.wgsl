// The ray inspector. Pixel n marches the chosen ray again, with the very same code, and writes its
// nth step.

#import lib/field, lib/marching, lib/pixel, lib/primary, lib/sample

fn main(position: vec2f) -> vec4f {
    load_field();
    _ = load_sample(position);
    wanted_step = i32(position.y) * READOUT_SIDE + i32(position.x) + 1;
    _ = trace_pixel(probe.pixel, ray_through(probe.pixel), 0.0, 0);
    return recorded;
}
