// Vaults and arches without end: a simple shape seen through box folds and inversions.
//
// @credit Knighty, 2011, after Theli-at
// @param fold (0.92436, 0.90756, 0.92436) 0.3..1.5 0.01..10 Half the width of the box fold on each axis.
// @param size 1 0.5..2 0.01..10 The squared radius of the inversion.
// @param offset (0, 0, 0) -0.5..0.5 -10..10 Added after each inversion.
// @choice seed Plane|Disc The shape that the folds repeat. A plane gives closed vaults, and a disc open lacework.
// @param height 0 -1..1 -10..10 The height of that shape.
// @param radius 0.92784 0.1..2 0..100 The radius of the `Disc`.
// @conformal
// @iterations 3.0 + log(1.0 / pixel)
// @size 1
// @slope 0.5
// @eye 0.85 -0.85 0.7
// @view camera.target=(0.3,0,0.5)
// @view march.step_factor=0.7
// @view material=(model: Ggx(metallic: 0.3, roughness: 0.4), palette: (gradient: Gold))
// @view lights=(key: (azimuth: -20, elevation: 20, strength: 3), ambient: 0.7, shadows: (reach: 0.3))
// @view sky=Gradient(zenith: (0.1, 0.16, 0.3), horizon: (0.1, 0.22, 0.32), ground: (0.1, 0.1, 0.14))
// @view post.vignette=0.3
// @view medium=[LinearFog(start: 0.8, end: 4.5)]

var<private> least = 4.0;

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let folded = box_fold(z, fold);
    let r2 = dot(folded, folded);
    let magnify = max(size / max(r2, 1e-12), 1.0);
    let next = magnify * folded + offset;
    least = least_remembered(least, r2, dr);
    dr = capped(dr * magnify);
    // A point that stays where it is will do so for ever.
    over = shortcuts & all(next == z) & (magnify == 1.0);
    return next;
}

fn finish(z: vec3f) -> f32 {
    shade = sqrt(least);
    level = doublings(dr);
    var d = abs(z.z - height);
    if seed == Disc {
        d = max(d, length(z.xy) - radius);
    }
    return 0.5 * d / dr;
}
