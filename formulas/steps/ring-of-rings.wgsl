// A ring that is threaded with smaller copies of itself.
//
// @credit Msltoe
// @param radius 1 0.5..2 -100..100 The radius of the ring.
// @param tube 0.1 0..0.5 -100..100 The radius of its tube.
// @param factor 3 1.5..5 -100..100 How much smaller each copy is.
// @param count 9 3..16 0.01..1000 How many copies there are.

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let bearing = round(atan2(z.y, z.x) * (count / TAU)) * (TAU / count);
    tally += bearing;
    let from_core = vec2f(length(z.xy) - radius, z.z);
    let outside = dot(from_core, from_core) - tube * tube;
    let across = turn(z.xy, -bearing);
    // A point by the tube is thrown far out, and faster the nearer it is, so the tube's skin is solid.
    let thrown = z / select(outside, 1e-9, abs(outside) < 1e-9);
    return select(thrown, factor * vec3f(across.x - radius, z.z, across.y), outside > 0.03);
}
