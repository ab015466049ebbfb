// Puts water over the fractal, adds glow and fog, and folds the sample into the running mean.
// Writes (linear light, coverage); or, for a draft that is to be resolved, (colour as shown, one over
// the distance, negated on water).

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    let hit = textureLoad(hits, pixel, 0);
    var colour = textureLoad(lit, pixel, 0).rgb;
    var t = hit.x;
    var side = 0.0;
    if WITH_WATER {
        let crossing = textureLoad(crossings, pixel, 0);
        side = select(0.0, crossing.w, has(hit, WET));
        colour = select(colour, textureLoad(wetted, pixel, 0).rgb, side != 0.0);
        t = select(t, crossing.x, side != 0.0);
    }
    if (t < HUGE) & (side >= 0.0) {
        colour = fogged(colour, ray_through(position.xy), post.fog, vec2f(0.0, t));
    }
    if DEEP {
        // What is about to pass the horizon fades, so that nothing pops as the view shrinks.
        let fading = select(0.0, smoothstep(0.2 * HORIZON, HORIZON, t), (t < HUGE) & (side == 0.0));
        colour = mix(colour, sky(ray_through(position.xy), 0.0), fading);
    }
    var coverage = f32(!TRANSPARENT | (t < HUGE) | (side != 0.0));
    colour *= coverage;
    if HAS_GLOW {
        let open = select(!has(hit, SOLID), side > 0.0, side != 0.0);
        let halo = exp(-post.glow_falloff * max(hit.z - view.threshold, 0.0)) * f32(open);
        colour += post.glow * halo;
        coverage = max(coverage, halo);
    }
    if DEVELOPED {
        return vec4f(developed(colour, position.xy), select(1.0, -1.0, side != 0.0) * clamp(1.0 / t, 1e-4, 6e4));
    }
    var sample = vec4f(colour, coverage);
    if DRY_ONLY {
        sample = select(sample, vec4f(0.0), has(hit, WET));
    }
    if !AVERAGING {
        return sample;
    }
    return mix(textureLoad(history, pixel, 0), sample, post.weight);
}
