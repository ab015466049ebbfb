// A cube pierced by Greek crosses, made of eight large copies of itself and twelve small ones.
//
// @credit Eric Baird, 2011
// @param width 1 0.2..1 0..1 The width of each cross's arms, as a share of the most that fits.
// @param reach 1 0.3..1 0..1 The same for their length.
// @conformal
// @cube 1
// @flush
// @iterations log(0.7 / pixel) / log(1.0 + sqrt(2.0)) - 1.0
// @slope 1
// @eye 0.85 -2.15 0.62
// @view camera.target=(0.2, -1, 0.15)
// @view camera.fov=58
// @view material.model=Ggx(roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.85,.72,.5)),(at:0.5,colour:(.7,.42,.18)),(at:1,colour:(.25,.06,.03))])
// @view material.palette.frequency=1.2
// @view material.palette.offset=0
// @view lights.key=(azimuth: -125, elevation: 30, colour: (1, 0.88, 0.72), strength: 2.8)
// @view lights.fill=(azimuth: -10, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.4)
// @view lights.back=(azimuth: 80, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.6
// @view sky=Gradient(zenith: (0.02, 0.03, 0.1), horizon: (0.45, 0.22, 0.16), ground: (0.03, 0.02, 0.05))
// @view post.vignette=0.3

fn start(p: vec3f) -> vec3f {
    nearest = sorted(abs(p)).x - 1.0;
    return p;
}

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    // The sizes of the copies at the corners and on the edges.
    let large = sqrt(2.0) - 1.0;
    let small = large * large;
    let a = sorted(abs(z));
    let hole = min(width * small - a.z, reach * (1.0 - 2.0 * small) - a.y) / dr;
    level = select(level, f32(iteration + 1), hole > nearest);
    nearest = max(nearest, hole);
    // A point in the cross goes to the nearer copy, so that the walls of the cross are pierced too.
    let on_edge = small - a.z > max(1.0 - 2.0 * small - a.y, 0.0);
    let size = select(large, small, on_edge);
    shade = mean_remembered(select(0.75, 0.0, on_edge));
    dr /= size;
    // No later hole is deep enough to matter.
    over = max(select(0.0, nearest, shortcuts), 1e-15) * dr > 1.0;
    return (a - (1.0 - size) * vec3f(1.0, 1.0, select(1.0, 0.0, on_edge))) / size;
}

fn finish(z: vec3f) -> f32 {
    return nearest;
}
