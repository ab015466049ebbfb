// Finds the surface. Writes a `Hit`, and the pixel's class.

#import lib/common, lib/field, lib/hit, lib/pixel, lib/primary, lib/sample, lib/span, output

fn main(texel: vec2f) -> Output {
    load_field();
    let position = load_sample(texel);
    let direction = look_along(ray_through(position));
    let ray = trace_pixel(position, direction);
    // An exhausted ray is next to the surface, so shading it there leaves no hole.
    let solid = ray.hit | ray.exhausted;
    let t = select(HUGE, ray.t, solid);

    var flags = select(0u, SOLID, solid);
    if OVER_WATER {
        let reaches_crests = (view.eye_side <= 0.0) | (direction.z * t <= view.slab.y);
        let covered = (view.eye_side < 0.0) | (!solid & (drowned_at(direction, 0.0) < HUGE));
        flags |= select(0u, WET, reaches_crests | covered) | select(0u, COVERED, covered);
    }
    let pixel_class = flags;
    flags |= select(0u, EXHAUSTED, ray.exhausted);
    if MAY_RUN_OUT {
        flags |= select(CUT_SHORT, 0u, loops_still_run());
    }
    return Output(pack_hit(Hit(t, flags, u32(ray.iterations), u32(ray.steps), ray.closest)), pixel_class);
}
