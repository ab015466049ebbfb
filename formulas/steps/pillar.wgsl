// Draws a pillar where the orbit now is, for the growth `Gathered`. Each iteration adds smaller ones.
//
// @choice axis AlongZ|AlongX The way that it stands.
// @param radius 1 0..2 -1000..1000 Its radius at the middle.
// @param reach 1 0..4 -1000..1000 Half its height.
// @param taper 0 -1..1 -1000..1000 What the radius loses for each unit from the middle.
// @choice profile Spindle|Cone|Barrel Whether it tapers toward both ends, toward one, or by the square.
// @param marks 1 0..2 -1e4..1e4 What the orbit's tally gains where this pillar is the nearest so far.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let p = select(z, z.zyx, axis == AlongX);
    let narrowed = taper * select(select(abs(p.z), p.z, profile == Cone), p.z * p.z, profile == Barrel);
    let outside = vec2f(length(p.xy) - radius + narrowed, abs(p.z) - reach);
    let d = (length(max(outside, vec2f(0.0))) + min(max(outside.x, outside.y), 0.0)) / dr;
    tally += select(0.0, marks, d < gathered);
    gathered = min(gathered, d);
    return z;
}
