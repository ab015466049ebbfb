// The limit set of a Kleinian group in the Maskit slice: spirals of balls between a floor and a ceiling.
//
// The solid is every point whose orbit leaves the slab between the two. The usual estimate divides the last point's room
// in the slab by the product of `max(1, s)`; it is kept as the `Textbook` estimator. That product grows without end on an
// orbit that cycles, until empty space looks solid. So the estimate here divides by the true magnification, the product
// of `s`, and takes the least value along the orbit. Both are zero on the same surface.
//
// @credit Jos Leys, 2017
// @param trace (1.95859103, 0.01127856) -0.2..2.1 -1..2.4 The trace of the generator, real part first. The real part is the ceiling's height.
// Below this the curve that parts the two generators' domains no longer levels off.
// @require trace.x >= 1.5; the real part must be at least 1.5
// @conformal
// @iterations 6.0 + 2.0 * log(1.0 / pixel)
// @size 1
// @slope 0.5
// @eye 0.3 -1.25 0.62
// @view formula.trace=(1.9, 0.13)
// @view cut=(offset: 0.912)
// @view camera.target=(-0.1,0,0.55)
// @view camera.fov=48
// @view march.far=17
// @view material=(model: Ggx(roughness: 0.3), palette: (gradient: Coral))
// @view lights=(key: (azimuth: -30, elevation: 24, colour: (1.0, 0.8, 0.6), strength: 3.4), ambient: 0.6)
// @view sky=Gradient(zenith: (0.03, 0.2, 0.32), horizon: (1.1, 0.6, 0.42), ground: (0.05, 0.15, 0.2))
// @view post.vignette=0.2
// @view medium=[LinearFog(start: 1.0, end: 12.0)]

var<private> last = vec3f(1e9);
var<private> stretch = 1.0;

fn room(z: vec3f) -> f32 {
    return min(min(z.y, trace.x - z.y), 0.3);
}

// The group's slab lies across its Y axis, which is the scene's Z.
fn start(p: vec3f) -> vec3f {
    let z = vec3f(p.x, p.z, -p.y);
    nearest = 0.5 * room(z);
    return z;
}

fn iterate(given: vec3f, unused: vec3f) -> vec3f {
    let a = trace.x;
    let b = trace.y;
    // Either side of a cell's wall or of the parting leads to the same surface, so the eye's side serves for all.
    let cell = floor(0.5 * vec2f(rough(given.x + b / a * given.y), rough(given.z)) + 0.5);
    var z = vec3f(given.x - 2.0 * cell.x, given.y, given.z - 2.0 * cell.y);
    let u = rough(z.x) + 0.5 * b;
    let swing = sign(b) * 0.25 * (2.0 * a - 1.95);
    let parting = 0.5 * a + select(swing, -swing, u < 0.0) * (1.0 - exp((15.0 * (1.95 - a) - 7.2) * abs(u)));
    z = select(z, vec3f(-b, a, 0.0) - z, rough(z.y) >= parting);
    let magnify = 1.0 / max(dot(z, z), 1e-12);
    z = vec3f(magnify * z.x - b, a - magnify * z.y, -magnify * z.z);
    dr = capped(dr * magnify);
    stretch = capped(stretch * max(magnify, 1.0));

    let d = room(z) / (2.0 * max(dr, 1.0));
    // An image met again is not a new one, whatever rounding says.
    let is_new = (d < 0.9 * nearest) & ((nearest > 0.0) | precise_orbit);
    nearest = select(min(d, nearest), select(nearest, d, is_new), precise_orbit);
    nearest_dr = select(nearest_dr, dr, is_new);
    level = select(level, f32(iteration + 1), is_new);
    // An orbit that only goes there and back has nothing more to find.
    over = ((dot(z - last, z - last) < 1e-10) | (d < 0.0)) & !textbook;
    last = given;
    return z;
}

fn finish(z: vec3f) -> f32 {
    shade = 0.1 * doublings(nearest_dr);
    return select(nearest, room(z) / max(stretch, 2.0), textbook);
}
