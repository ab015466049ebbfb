// A Mandelbox that folds across any Platonic solid, and takes its symmetry: a carved and jewelled polyhedron.
//
// @credit After Tom Lowe's Mandelbox, 2010
// @choice solid Dodecahedron|Icosahedron|Octahedron|Cube|Tetrahedron The solid that space is folded into. `Cube` gives the Mandelbox.
// @param scale -1.7 -3..3 -10..10 The factor applied after the folds.
// @param fold_limit 1 0.5..2 0.01..10 The distance from the middle of the solid to its faces.
// @param min_radius 0.5 0..1 0..10 Inside this radius the sphere fold magnifies evenly.
// @param fixed_radius 1 0.5..2 0.01..10 The radius of the sphere fold.
// @angle angles (0, 0, 0) Turns space on each iteration: about X, then about Y, then about Z.
// @require min_radius <= fixed_radius; must not exceed fixed_radius
// @bailout 100
// @growth linear
// @conformal
// @size select(7.0, 3.0, scale < 0.0) * fold_limit
// @eye 1.9 -3.3 1.7
// @view camera.target=(0.2, -0.3, 0.3)
// @view camera.fov=52
// @view material.model=Ggx(metallic: 0.4, roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.003,.008,.06)),(at:0.5,colour:(.015,.06,.28)),(at:1,colour:(.9,.5,.12))])
// @view material.palette.frequency=3
// @view material.palette.offset=-1.9
// @view lights.key=(azimuth: -125, elevation: 35, colour: (1, 0.88, 0.72), strength: 3)
// @view lights.fill=(azimuth: -10, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 80, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view sky=Gradient(zenith: (0.015, 0.018, 0.024), horizon: (0.07, 0.08, 0.1), ground: (0.012, 0.012, 0.016))
// @view post.vignette=0.3

fn closer(z: vec3f, a: vec3f, b: vec3f) -> vec3f {
    return select(b, a, dot(z, a) >= dot(z, b));
}

// Of an axis and its two images under a turn about (1, 1, 1), the one that points most nearly toward `z`.
fn closest(z: vec3f, axis: vec3f) -> vec3f {
    return closer(z, closer(z, axis, axis.yzx), axis.zxy);
}

fn tetrahedron_corner(z: vec3f) -> vec3f {
    return closer(z, vec3f(1.0), closest(z, vec3f(1.0, -1.0, -1.0)));
}

// The directions of the nearest face, edge and corner.
fn landmarks(z: vec3f) -> mat3x3f {
    let side = select(vec3f(-1.0), vec3f(1.0), z >= vec3f(0.0));
    let a = side * z;
    let axis = closest(a, vec3f(1.0, 0.0, 0.0));
    if solid == Tetrahedron {
        return mat3x3f(-tetrahedron_corner(-z), side * axis, tetrahedron_corner(z));
    }
    if solid == Cube || solid == Octahedron {
        let edge = side * closest(a, vec3f(1.0, 1.0, 0.0));
        return mat3x3f(select(side, side * axis, solid == Cube), edge, select(side * axis, side, solid == Cube));
    }
    let golden = 0.5 * (1.0 + sqrt(5.0));
    let five = side * closest(a, vec3f(1.0, 0.0, golden));
    let three = side * closer(a, vec3f(1.0), closest(a, vec3f(0.0, golden - 1.0, golden)));
    let edge = side * closer(a, axis, closest(a, 0.5 * vec3f(golden - 1.0, 1.0, golden)));
    return mat3x3f(select(three, five, solid == Dodecahedron), edge, select(five, three, solid == Dodecahedron));
}

fn along(z: vec3f, leg: vec3f) -> vec3f {
    return leg * min(dot(z, leg) / nonzero(dot(leg, leg)), fold_limit);
}

// Reflects through the solid's nearest point, as a box fold does. The path from the middle to a face, on to an edge and
// on to a corner has three legs at right angles, so that point is found by a clamp along each.
fn solid_fold(z: vec3f) -> vec3f {
    let toward = landmarks(z);
    let face = toward[0] / length(toward[0]);
    let edge = toward[1] / dot(toward[1], face);
    let corner = toward[2] / dot(toward[2], face);
    return 2.0 * (along(z, face) + along(z, edge - face) + along(z, corner - edge)) - z;
}

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let folded = solid_fold(z);
    let r2 = dot(folded, folded);
    let factor = scale * sphere_fold(r2, min_radius, fixed_radius);
    shade = mean_remembered(1.5 / (1.0 + r2));
    dr = abs(factor) * dr + 1.0;
    return factor * (rotation(angles) * folded) + c;
}
