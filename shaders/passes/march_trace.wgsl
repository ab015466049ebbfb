// Finds the surface. Writes a `Hit`, and the pixel's class.

#import lib/common, lib/field, lib/hit, lib/pixel, lib/primary, lib/sample, lib/span, output

fn main(texel: vec2f) -> Output {
    load_field();
    let position = load_sample(texel);
    let direction = look_along(ray_through(position));
    // A ray that the driver has ended goes on from the last place that it was sure of. Any other stays as it is.
    var earlier = Hit(0.0, CUT_SHORT, 0u, 0u, HUGE);
    if RESUMES {
        earlier = hit_at(vec2i(texel));
    }
    let ray = trace_pixel(position, direction, select(HUGE, earlier.t, has(earlier, CUT_SHORT)), i32(earlier.steps));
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
    var hit = Hit(t, flags, u32(ray.iterations), u32(ray.steps), min(ray.closest, earlier.closest));
    if MAY_RUN_OUT {
        let ran_out = !loops_still_run();
        hit.flags |= select(0u, CUT_SHORT, ran_out);
        hit.t = select(t, sure_of, ran_out);
    }
    let stays = !has(earlier, CUT_SHORT);
    return Output(select(pack_hit(hit), pack_hit(earlier), stays), select(pixel_class, earlier.flags & (SOLID | WET | COVERED), stays));
}
