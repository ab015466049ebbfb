// A ball seen through repeated inversions and box folds. Each iteration adds a shell of cells.
//
// @credit After Felix Klein's groups of inversions
// @param fold (0.92436, 0.90756, 0.92436) 0.3..1.5 0.01..10 Half the width of the box fold on each axis.
// @conformal
// With folds much under the default it has no limit set, and each added iteration draws other balls.
// @converges all(fold >= vec3f(0.9))
// @iterations 1.0 + log(1.0 / pixel)
// @size 1
// @slope 1
// @eye 0.85 -0.85 0.86

var<private> least = 4.0;

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let magnify = 1.0 / clamp(dot(z, z), 0.25, 1.0);
    least = least_remembered(least, dot(z, z), dr);
    dr = capped(dr * magnify);
    return box_fold(z * magnify, fold);
}

fn finish(z: vec3f) -> f32 {
    shade = sqrt(least);
    level = doublings(dr);
    return (length(z) - 0.5) / dr;
}
