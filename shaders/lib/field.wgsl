// The distance field: a formula, an estimator, a bound, a cut and limits. `src/formula/field.rs` is its twin.

#import lib/atlas, lib/common, lib/normalisation, lib/one_stage, lib/orbit, lib/traps, lib/viewpoint, lib/orbit_stats, formula

// Copies of uniforms that are read on every estimate: llvmpipe would load them each time.
var<private> eye: vec3f;
var<private> unit: f32;
var<private> per_unit: f32;
var<private> bound_radius: f32;
// From an estimate to a distance in view distances, and from a distance from the eye to the hit threshold there.
var<private> per_estimate: f32;
var<private> threshold_rate: f32;
// Whether the estimates are for a normal, and so have to be smooth.
var<private> takes_normal: bool;
// Estimates taken so far, when COUNTING.
var<private> estimates: i32;
// The iterations and the level of the eye's own orbit, beyond what they are in a wide view.
var<private> counts_at_eye: vec2f;

fn load_field() {
    eye = view.eye;
    unit = view.unit;
    per_unit = 1.0 / max(view.unit, 1e-30);
    iteration_count = opaque(view.iterations);
    bound_radius = view.bound_radius;
    per_estimate = view.gain * select(per_unit, 1.0, DEEP);
    threshold_rate = view.threshold;
    load_parameters();
    prepare();
    if COUNTS_FROM_EYE {
        let o = sample_field(vec3f(0.0));
        counts_at_eye = max(vec2f(f32(o.iterations), o.level) - 1.0, vec2f(0.0));
    }
}

// As `take_viewpoint`, and moves the field's origin there.
fn look_along(pinhole: vec3f) -> vec3f {
    let direction = take_viewpoint(pinhole);
    if LEAVES_EYE {
        eye = view.eye + viewpoint * unit;
    }
    return direction;
}

fn orbit_of(p: vec3f, count: i32, may_escape: bool) -> Orbit {
    return orbit_from(begin(p, iteration_count), 0, p, count, may_escape);
}

fn visited_next(before: State, p: vec3f, done: i32) -> State {
    let s = iterate(before, p, done, iteration_count);
    if HAS_TRAPS {
        // The sample point itself would paint the trap's own shape over everything.
        visit_traps(point_of(s, p), done == 0);
    }
    return s;
}

// Where the driver has ended a scene's loops, each round takes several iterations.
fn orbit_from(start: State, skipped: i32, p: vec3f, count: i32, may_escape: bool) -> Orbit {
    var s = start;
    var done = skipped;
    if HAS_TRAPS {
        visit_traps(point_of(s, p), true);
    }
    while (done < count) & !(s.over & may_escape) {
        s = visited_next(s, p, done);
        done++;
        #repeat EXTRA_ITERATIONS
        if (done < count) & !(s.over & may_escape) { s = visited_next(s, p, done); done++; }
    }
    return conclude(s, p, done, iteration_count);
}

// The radius's gradient by forward differences, with each orbit stopped where the middle one was.
fn radius_gradient(p: vec3f, middle: Orbit) -> f32 {
    let spacing = view.spacing * max(length(p), 1.0);
    var sum = 0.0;
    for (var axis = 0; axis < 3; axis++) {
        let offset = select(vec3f(0.0), vec3f(spacing), vec3i(axis) == vec3i(0, 1, 2));
        let beside = orbit_of(p + offset, max(middle.iterations, 1), false).radius;
        sum += square(min(beside / max(middle.radius, 1e-10), 1e6) - 1.0);
    }
    return select(max(sqrt(sum) * middle.radius / spacing, 1.0), 1.0, middle.iterations == 0);
}

fn estimate(p: vec3f, o: Orbit) -> f32 {
    if ESTIMATOR == ESTIMATOR_DERIVATIVE || ESTIMATOR == ESTIMATOR_TEXTBOOK {
        return o.distance;
    }
    if ESTIMATOR == ESTIMATOR_LOGARITHMIC {
        return power_distance(o.radius, o.derivative);
    }
    var d = select(1.0, 0.5, POWER_ESCAPE) * o.radius / max(o.derivative, 1e-20);
    if ESTIMATOR == ESTIMATOR_GRADIENT {
        let gradient = min(radius_gradient(p, o), select(HUGE, max(o.derivative, 1.0), SHEARS));
        // Where folds cancel, the gradient vanishes and says nothing of what is near.
        let outside = max(largest(abs(p)) - view.bound_half_width, 0.0);
        let most = select(0.5 * d, outside, HAS_BOUND) + 0.02;
        d = select(min(0.5 * o.radius / gradient, most), power_distance(o.radius, gradient), POWER_ESCAPE);
    }
    // A power orbit that stays has no growth to measure: it is inside.
    return select(d, 0.0, POWER_ESCAPE & !o.escaped);
}

// The orbit at `q` with the field's own distance, in view distances. `distance` is the estimator's.
fn measured(q: vec3f, ended: Orbit, distance: f32) -> Orbit {
    if COUNTING {
        estimates++;
    }
    var o = ended;
    var d = distance * per_estimate;
    if GROWS {
        d -= view.grow;
    }
    if HAS_BALL {
        // The logarithmic estimate overshoots from afar, so the bounding ball stands in.
        let outside = length(eye + q * unit) - bound_radius;
        d = select(d, outside * per_unit, outside > 1.0);
    }
    if HAS_LIMITS {
        d = max(d, largest(max(view.limits_min - from_camera(q), from_camera(q) - view.limits_max)));
    }
    if HAS_CUT {
        d = max(d, dot(view.cut, vec4f(from_camera(q), 1.0)));
    }
    if WITHIN_ONLY {
        d = select(max(d, 1.01 * hit_threshold(length(q))), d, (d <= 0.0) | takes_normal);
    }
    o.distance = d;
    return o;
}

// The orbit at `q`, with its distance in view distances.
fn sample_field(q: vec3f) -> Orbit {
    return sample_field_at(q, eye + q * unit);
}

// The same, where `p` is that point in scene units.
fn sample_field_at(q: vec3f, p: vec3f) -> Orbit {
    if !DEEP {
        remoteness = length(q) * unit;
        threshold_there = threshold_rate * remoteness;
        let o = orbit_of(p, iteration_count, true);
        return measured(q, o, estimate(p, o));
    }
    let skip = skip_at(from_camera(q));
    derivative_unit = max(view.initial_dr, 1e-6 * skip.dr);
    doublings_so_far = log2(derivative_unit) + view.doublings;
    remoteness = length(q) * derivative_unit;
    var s = resume(skip);
    if skip.dr == 0.0 {
        s = begin(p, iteration_count);
    }
    let o = orbit_from(s, skip.done, p, select(iteration_count, 0, skip.ended), true);
    let d = select(estimate(p, o) / derivative_unit, skip.parts0.w, skip.ended);
    // Only water sends samples past the last shell, where no patch holds.
    return measured(q, o, select(d, length(q), largest(abs(q)) > INNERMOST * f32(1u << u32(SHELLS - 1))));
}

// Goes over the orbit at `q` once more: for the trap light, or else for its colour.
fn orbit_stats_at(q: vec3f, for_light: bool) -> OrbitStats {
    seeks_light = for_light;
    if DEEP {
        visited_skip = skip_at(from_camera(q));
    }
    revisit(eye + q * unit, opaque(select(view.orbit_iterations, view.filament_iterations, for_light)));
    return visited;
}

// An estimate `d` at `q`, without the jump where the bounding ball takes over, which would show in
// glow and shadows.
fn seamless(q: vec3f, d: f32) -> f32 {
    let room = select(d, max(d, likely_room * per_unit), GUESSES_ROOM);
    return select(room, max(room, (length(eye + q * unit) - bound_radius) * per_unit), HAS_BALL);
}

// The distance that shading goes by.
fn clearance(q: vec3f) -> f32 {
    return seamless(q, sample_field(q).distance);
}

// The stretch of a ray inside the bound, widened by `margin` plus `flare` per unit travelled.
// It ends before it starts if the ray passes by.
fn bound_span(origin: vec3f, direction: vec3f, margin: f32, flare: f32) -> vec2f {
    if !HAS_BOUND {
        return vec2f(f32(opaque(0)), HUGE);
    }
    let p = eye * per_unit + origin;
    let half_width = view.bound_half_width * per_unit;
    let along = -dot(p, direction);
    let wider = margin + flare * (max(along, 0.0) + select(1.74, 1.0, HAS_BALL) * half_width);
    if HAS_BALL {
        let span = ball_span(-p, half_width + wider, direction);
        return vec2f(max(span.x, 0.0), span.y);
    }
    let inverse = 1.0 / select(direction, vec3f(1e-12), abs(direction) < vec3f(1e-12));
    let reach = abs(inverse) * (half_width + wider);
    return vec2f(max(largest(-p * inverse - reach), 0.0), -largest(p * inverse - reach));
}

// The hit threshold after a path of this length, kept above f32's rounding.
fn hit_threshold(travelled: f32) -> f32 {
    return max(view.threshold * travelled, view.rounding);
}
