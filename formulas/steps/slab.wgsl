// A box fold between two walls at any angle.
//
// @param upper (1, 0, 0) -1..1 -1000..1000 The way that the first wall faces. What lies past it is folded back.
// @param lower (-1, 0, 0) -1..1 -1000..1000 The same for the second wall, which folds only what the first has not.
// @param limit 1 -2..2 -1000..1000 The distance of each wall from the origin.
// @param marks 0.05 0..1 -1e4..1e4 What a fold adds to the orbit's tally.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let first = unit(upper);
    tally += select(0.0, marks, max(dot(z, first), dot(z, unit(lower))) > limit);
    if dot(z, first) > limit {
        return z - (dot(z, first) - limit) * (first * (2.0 / dot(first, first)));
    }
    return plane_fold(z, -unit(lower), -limit);
}
