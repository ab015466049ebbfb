// The Sierpinski tetrahedron, as solid tetrahedra at the last level.
//
// @credit After Wacław Sierpiński's triangle, 1915
// @param scale 2 1.3..2.5 1.1..5 How much smaller each copy is. Under 2 the copies overlap.
// @conformal
// @cube 1
// @iterations log(1.0 / pixel) / log(scale) - 1.0
// @slope 1
// @eye 3.2 -1.2 1.4
// @view camera.fov=47
// @view material=(model: Ggx(metallic: 0.4, roughness: 0.4), palette: (gradient: Gold))
// @view sky=Gradient(zenith: (0.05, 0.02, 0.08), horizon: (0.22, 0.08, 0.12), ground: (0.02, 0.01, 0.03))

// A sum in which each iteration weighs less than the last, the next weight, and the level.
var<private> trap = vec3f(0.0, 0.5, 0.0);

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let folded = tetrahedral_fold(z);
    let next = scale * folded - (scale - 1.0);
    let past = mix(trap, vec3f(0.0, 0.5, 0.0), forgotten(dr));
    trap = vec3f(past.x + past.y * length(folded), 0.6 * past.y, past.z + 1.0 / (1.0 + 0.3 * dot(next, next)));
    dr *= scale;
    over = dr >= 1e15;
    return next;
}

fn finish(z: vec3f) -> f32 {
    shade = 1.4 * trap.x - 1.2;
    level = trap.z;
    if textbook {
        return length(z) / dr;
    }
    // How far it is outside the farthest face.
    return (max(abs(z.x + z.y) - z.z, abs(z.x - z.y) + z.z) - 1.0) * inverseSqrt(3.0) / dr;
}
