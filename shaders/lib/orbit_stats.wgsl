// What is gathered along a whole orbit: the measures that colour it, or its nearness to the trap light. A formula's `revisit`
// shows each point to `visit`, until that has seen enough.

#import lib/atlas, lib/common

struct OrbitStats {
    start: vec3f,
    // The last point and its derivative.
    last: vec4f,
    least: f32,
    tally: f32,
    count: i32,
    // The sum of the inverse squares of the distances from the trap light.
    nearness: f32,
}

// An orbit is followed no farther out than this, where its square is still a float.
const FARTHEST_VISIT = 1e15;

var<private> visited: OrbitStats;
var<private> seeks_light: bool;
var<private> is_visit_over: bool;
// In a deep view, floats serve for the iterations that the atlas skips, and then the orbit goes on from the atlas's point.
var<private> visited_skip: Skip;
var<private> skipped_tally: f32;

fn start_visits(z: vec3f) {
    visited = OrbitStats(z, vec4f(z, 1.0), 100.0, 0.0, 0, 0.0);
    skipped_tally = 0.0;
    is_visit_over = opaque(0) != 0;
}

fn resumes_at(done: i32) -> bool {
    let is_due = (done == visited_skip.done) & (visited_skip.dr != 0.0) & !visited_skip.ended;
    skipped_tally = select(skipped_tally, visited.tally, is_due);
    return is_due;
}

fn gauged(z: vec3f) -> f32 {
    switch GAUGE {
        case GAUGE_DOT: { return abs(dot(z, visited.start)); }
        case GAUGE_SHELL: { return abs(distance(z, visited.start) - view.gauge.w); }
        case GAUGE_CROSS: { return -largest(-abs(z)); }
        case GAUGE_ALONG: { return abs(dot(z, view.gauge.xyz)); }
        default: { return length(z); }
    }
}

// The square of the distance from the trap light, in its ranges.
fn from_filament(z: vec3f) -> f32 {
    let p = (z - view.filament_centre.xyz) * mat3x3f(view.filament_x, view.filament_y, view.filament_z);
    let size = view.filament_centre.w;
    let past = abs(p.yz) - size;
    switch FILAMENT {
        case FILAMENT_LINE: { return dot(p.yz, p.yz); }
        case FILAMENT_RING: { return square(length(p.yz) - size) + p.x * p.x; }
        case FILAMENT_SQUARE: { return square(max(past.x, past.y)) + p.x * p.x; }
        case FILAMENT_GLOBE: {
            let from_rings = sqrt(max(dot(p, p) - p * p, vec3f(0.0))) - size;
            return -largest(-from_rings * from_rings - p * p);
        }
        case FILAMENT_CUBE: {
            // Along the axis where the point is deepest, the nearest edge runs past it.
            let out = abs(p) - size;
            return max(dot(out, out) - square(max(largest(-out), 0.0)), 0.0);
        }
        default: { return dot(p, p); }
    }
}

// `z` is the point after the iteration `done`, with its derivative. Where the trap `is_blind`, so is the bailout.
fn visit(z: vec4f, tally: f32, is_blind: bool, done: i32, count: i32) {
    var goes_on: bool;
    if seeks_light {
        let distance2 = from_filament(z.xyz);
        goes_on = distance2 < 1e4;
        visited.nearness += select(0.0, 1.0 / max(distance2, 1e-12), (done >= view.filament_from) & (distance2 < HUGE));
    } else {
        goes_on = length(z.xyz) <= select(view.orbit_rules.z, FARTHEST_VISIT, is_blind);
        let value = gauged(z.xyz);
        visited.least = select(visited.least, value, (value < visited.least) & !is_blind);
        visited.tally = skipped_tally + tally;
        visited.last = z;
        visited.count = done;
    }
    is_visit_over = !goes_on | (done + 1 >= count);
}

// The place in the gradient of an orbit that has been followed for its colour.
fn weighed(v: OrbitStats) -> f32 {
    let radius = min(length(v.last.xyz), 1e19);
    let tally = v.tally / mix(1.0, f32(max(v.count, 1)), view.orbit_rules.y);
    let measures = vec4f(v.least, tally, min(radius / max(abs(v.last.w), 1e-30), 20.0), radius);
    let of_start = dot(vec4f(abs(v.start), length(v.start)), view.start_weights);
    return abs(dot(measures, view.orbit_weights) + of_start + f32(v.count) * view.orbit_rules.x);
}
