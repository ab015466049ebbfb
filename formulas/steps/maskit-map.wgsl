// The generators of a Kleinian group in the Maskit slice, on a slab across the Y axis. It suits the growth `Slab`.
//
// @credit Jos Leys, 2017
// @param trace (1.95, 0.05) -0.2..2.1 -100..100 The trace of the generator, real part first. The real part is the slab's height.
// @param cell (1, 1, 1) 0.5..1.5 0.001..100 Half the width of a tile along X, its share of the slab's height, and half its width along Z.
// @require trace.x > 0.0; the real part must be above 0
// @conformal

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let size = cell * vec3f(2.0, trace.x, 2.0);
    let tiled = z - size * floor((z + cell - vec3f(0.0, 1.0, 0.0)) / size);
    let corner = vec3f(-trace.y, trace.x, 0.0);
    let wave = sign(trace.y) * sin(PI * (tiled.x + 0.5 * trace.y) / cell.x);
    let nearer = select(tiled, corner - tiled, tiled.y / trace.x - 0.5 >= 0.2 * wave);
    let magnify = 1.0 / nonzero(dot(nearer, nearer));
    dr = capped(dr * magnify);
    return corner + magnify * nearer * vec3f(1.0, -1.0, -1.0);
}
