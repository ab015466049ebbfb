// The layers of air: how much of each lies along a ray.

#import lib/common, lib/field, lib/viewpoint

const HAS_AIR = AIRS > 0;

struct Air {
    profile: u32,
    // A level and a thickness, a width, or a first iteration and a count of them.
    shape: vec2f,
    density: f32,
    reach: f32,
    albedo: vec3f,
    anisotropy: f32,
    glow: vec3f,
    thin_glow: vec3f,
}

fn unpack_air(profile: u32, shape: vec4f, scattering: vec4f, glow: vec4f, thin_glow: vec4f) -> Air {
    let first = select(shape.x + glow.w * counts_at_eye.y, over_viewpoint(shape.x), profile == PROFILE_HEIGHT);
    return Air(profile, vec2f(first, shape.y), shape.z, shape.w, scattering.rgb, scattering.a, glow.rgb, thin_glow.rgb);
}

// `index` has to be a constant, for the profiles that are not in use to cost nothing.
fn air_layer(index: i32) -> Air {
    var air: Air;
#repeat AIRS
    if index == INDEX { air = unpack_air((PROFILES >> (2 * INDEX)) & 3u, scene.medium.air_shapes[INDEX], scene.medium.air_scattering[INDEX], scene.medium.air_glows[INDEX], scene.medium.air_thin_glows[INDEX]); }
    return air;
}

// The air's density as a share of the most that it has, and how far that holds.
fn air_near(air: Air, p: vec3f) -> vec2f {
    if air.profile == PROFILE_EVEN {
        return vec2f(1.0, HUGE);
    }
    if !AIR_IS_MARCHED || air.profile == PROFILE_HEIGHT {
        return vec2f(exp(min(air.shape.x - p.z, 0.0) / air.shape.y), 0.0);
    }
    let o = sample_field(p);
    let room = max(seamless(p, o.distance), 0.0) / SLOPE;
    if air.profile == PROFILE_NEARNESS {
        return vec2f(exp(-room / air.shape.x), 0.25 * SLOPE * (room + air.shape.x));
    }
    return vec2f(square(saturate((o.level - air.shape.x) / air.shape.y)), 0.25 * room);
}

// The part of a ray's first `length` that has any air to speak of. It ends no sooner than it starts.
fn air_span(air: Air, origin: vec3f, direction: vec3f, length: f32) -> vec2f {
    var span = ball_span(-origin, air.reach, direction);
    if air.profile == PROFILE_HEIGHT {
        let to_top = (air.shape.x + 9.0 * air.shape.y - origin.z) / select(direction.z, 1e-12, abs(direction.z) < 1e-12);
        span = select(vec2f(span.x, min(span.y, to_top)), vec2f(max(span.x, to_top), span.y), direction.z <= -1e-12);
    }
    if AIR_IS_MARCHED && air.profile == PROFILE_NEARNESS {
        let near = bound_span(origin, direction, 9.0 * air.shape.x, 0.0);
        span = vec2f(max(span.x, near.x), min(span.y, near.y));
    }
    let start = clamp(span.x, 0.0, min(length, 1e9));
    return vec2f(start, clamp(span.y, start, length));
}

// The means of a layer's density and of its square between two heights, which count its thickness from its level.
fn layer_means(heights: vec2f) -> vec2f {
    let low = min(heights.x, heights.y);
    let rise = max(abs(heights.y - heights.x), 1e-3);
    let below = clamp(-low, 0.0, rise);
    let powers = vec2f(1.0, 2.0);
    return (below + exp(-powers * max(low, 0.0)) * (1.0 - exp(-powers * (rise - below))) / powers) / rise;
}

// The optical depth over `span`, and the mean of `air_near` over what is seen of it. Where that has to be marched, it takes
// at most about `steps`, and samples each at `offset` from 0 to 1.
fn air_depth(air: Air, origin: vec3f, direction: vec3f, span: vec2f, steps: i32, offset: f32) -> vec2f {
    let length = span.y - span.x;
    if air.profile == PROFILE_EVEN {
        return vec2f(air.density * length, 1.0);
    }
    if !AIR_IS_MARCHED || air.profile == PROFILE_HEIGHT {
        let means = layer_means((origin.z + direction.z * span - air.shape.x) / air.shape.y);
        return vec2f(air.density * length * means.x, means.y / max(means.x, 1e-20));
    }
    var t = span.x;
    var step = 0.25 * length / f32(steps);
    var depth = 0.0;
    var seen = 0.0;
    for (var taken = 0; (t < span.y) & (depth <= 12.0) & (taken < steps); taken++) {
        step = min(step, span.y - t);
        let near = air_near(air, origin + direction * (t + step * offset));
        let more = air.density * near.x * step;
        seen += near.x * exp(-depth) * (1.0 - exp(-more));
        depth += more;
        t += step;
        // The last few steps have to cover all that is left.
        step = max(near.y - 0.25 * step * (1.0 - offset), (span.y - t) * 2.0 / square(f32(max(steps - taken, 1))));
    }
    return vec2f(depth, seen / max(1.0 - exp(-depth), 1e-12));
}

fn depth_of_air(air: Air, origin: vec3f, direction: vec3f, length: f32, offset: f32) -> f32 {
    return air_depth(air, origin, direction, air_span(air, origin, direction, length), 16, offset).x;
}

// The share of light that comes through the first `length` of a ray.
fn air_transmittance(origin: vec3f, direction: vec3f, length: f32, offset: f32) -> f32 {
    if !HAS_AIR {
        return 1.0;
    }
    var depth = 0.0;
#repeat AIRS
    depth += depth_of_air(air_layer(INDEX), origin, direction, length, offset);
    return exp(-depth);
}

// The share of the sun's light that the air lets through to `p`.
fn sun_through_air(p: vec3f) -> f32 {
    return air_transmittance(p, scene.lights.key_direction, HUGE, 0.5);
}

// The share of each channel that the air scatters in a unit of length at `p`.
fn air_scattering(p: vec3f) -> vec3f {
    var sum = vec3f(0.0);
#repeat AIRS
    { let air = air_layer(INDEX); sum += air.albedo * (air.density * air_near(air, p).x); }
    return sum;
}

// Air over a part of a ray, taken as even there.
struct Slab {
    span: vec2f,
    depth: f32,
    // The light of a depth of it that hides everything.
    glow: vec3f,
    albedo: vec3f,
    anisotropy: f32,
}

fn slab_of(air: Air, origin: vec3f, direction: vec3f, length: f32, steps: i32, offset: f32) -> Slab {
    let span = air_span(air, origin, direction, length);
    let depth = air_depth(air, origin, direction, span, steps, offset);
    return Slab(span, depth.x, mix(air.thin_glow, air.glow, saturate(depth.y)), air.albedo, air.anisotropy);
}

// Half of what a slab hides lies before this distance.
fn median_of(slab: Slab) -> f32 {
    let depth = max(slab.depth, 0.01);
    return mix(slab.span.x, slab.span.y, -log(0.5 + 0.5 * exp(-depth)) / depth);
}

var<private> slabs: array<Slab, max(AIRS, 1)>;

// Roughly the share of a slab's light that gets past the other `slabs`, times its opacity.
fn weight_among_slabs(slab: Slab) -> f32 {
    let t = median_of(slab);
    var depth = 0.0;
#repeat AIRS
    depth += slabs[INDEX].depth * saturate((t - slabs[INDEX].span.x) / max(slabs[INDEX].span.y - slabs[INDEX].span.x, 1e-20));
    let opacity = 1.0 - exp(-slab.depth);
    return exp(-depth) * opacity / (1.0 - 0.5 * opacity) + 1e-20;
}

// `sum`, whose parts weigh `total`, with one more slab.
fn with_slab(sum: Slab, slab: Slab, total: ptr<function, f32>) -> Slab {
    let weight = weight_among_slabs(slab);
    *total += weight;
    let share = weight / *total;
    let both = vec2f(min(sum.span.x, slab.span.x), max(sum.span.y, slab.span.y));
    let span = select(select(both, slab.span, sum.depth <= 0.0), sum.span, slab.depth <= 0.0);
    let anisotropy = mix(sum.anisotropy, slab.anisotropy, share);
    return Slab(span, sum.depth + slab.depth, mix(sum.glow, slab.glow, share), mix(sum.albedo, slab.albedo, share), anisotropy);
}

// All the air over the first `length` of a ray.
fn air_over(origin: vec3f, direction: vec3f, length: f32, steps: i32, offset: f32) -> Slab {
#repeat AIRS
    slabs[INDEX] = slab_of(air_layer(INDEX), origin, direction, length, steps, offset);
    if AIRS <= 1 {
        return slabs[0];
    }
    var sum: Slab;
    var total = 0.0;
#repeat AIRS
    sum = with_slab(sum, slabs[INDEX], &total);
    return sum;
}
