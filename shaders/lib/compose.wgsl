// Puts water over the fractal, and adds the medium and the glow.

#import lib/common, lib/fog, lib/glow, lib/guides, lib/hit, lib/pixel, lib/segment, lib/sky, lib/targets

struct Composed {
    light: vec3f,
    coverage: f32,
    // The share of the traced light that the horizon and the rim of a dome leave.
    kept: f32,
    // The distance to the first surface, and whether that is water.
    t: f32,
    on_water: bool,
    // Whether water could hide it at some time.
    may_be_wet: bool,
}

// The sample that the passes left at `texel`, which belongs to the pixel at `position`.
fn compose(texel: vec2i, position: vec2f) -> Composed {
    let hit = hit_at(texel);
    let crossing = crossing_at(texel, hit).x;
    let on_water = crossing != 0.0;
    var colour = select(textureLoad(lit, texel, 0).rgb, water_light_at(texel).rgb, on_water);
    let t = select(hit.t, abs(crossing), on_water);
    var kept = 1.0;
    if DEEP {
        // What is about to pass the horizon fades, so that nothing pops as the view shrinks.
        let fading = select(0.0, smoothstep(0.2 * HORIZON, HORIZON, t), (t < HUGE) & !on_water);
        colour = mix(colour, sky(ray_through(position), 0.0), fading);
        kept *= 1.0 - fading;
    }
    var coverage = f32(!TRANSPARENT | (t < HUGE) | on_water);
    if TRACED {
        // Paths have been through the medium, and have left the sky out.
        coverage = max(coverage, select(0.0, guides_at(texel).coverage, TRANSPARENT));
    } else {
        var transfer = Transfer(transfer_at(texel).rgb, max(transfer_at(texel).a, 0.0), 0.0);
        if !HAS_MEDIUM_PASS {
            // This is all that `integrate_medium` would come to.
            let segment = Segment(vec3f(0.0), ray_through(position), t, crossing < 0.0, 0.0);
            transfer = over(mist_over(t), fog_over(segment));
        }
        colour = seen_through(transfer, colour * coverage);
        coverage = max(coverage, coverage_of(transfer));
    }
    if HAS_GLOW {
        let open = select(!has(hit, SOLID), crossing > 0.0, on_water);
        let share = halo(hit.closest, post.glow_falloff) * f32(open);
        colour += post.glow * share;
        coverage = max(coverage, share);
    }
    if DOME {
        let is_inside = f32(length(position + view.shift + jitter) * view.pixel < 0.5 * PI);
        colour *= is_inside;
        kept *= is_inside;
        coverage *= select(1.0, is_inside, TRANSPARENT);
    }
    return Composed(colour, coverage, kept, t, on_water, has(hit, WET));
}
