// Magnifies space about a point.
//
// @param factor 2 -3..4 -100..100 How much it magnifies.
// @param centre (0, 0, 0) -2..2 -1000..1000 The point that stays.
// @switch sponge false Points nearer to Z = 0 than to the centre's height scale about that level instead. After a Menger fold, this fills in the sponge's edges.
// @conformal
// @magnifies abs(factor)

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    var shift = (factor - 1.0) * centre;
    if sponge {
        shift.z = select(shift.z, 0.0, factor * z.z <= 0.5 * shift.z);
    }
    dr *= abs(factor);
    return factor * z - shift;
}
