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
// @eye 0.2 -1.52 0.1
// @view formula.fold=(0.22, 0.22, 0.22)
// @view formula.iterations=4
// @view camera.fov=66
// @view material=(model: Ggx(metallic: 0.6, roughness: 0.33), palette: (gradient: Lapis))
// @view lights=(key: (azimuth: -145, elevation: 28, strength: 3.2), ambient: 0.5, shadows: (reach: 0.12))
// @view sky=Gradient(zenith: (0.3, 0.36, 0.42), horizon: (1.15, 1.0, 0.78), ground: (0.4, 0.27, 0.15))
// @view post.vignette=0.35
// @view medium=[LinearFog(start: 1.0, end: 2.5)]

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
