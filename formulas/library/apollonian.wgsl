// A lattice of inversions that packs every gap with smaller spheres: endless halls of bubbles and filigree.
//
// @credit After the circles of Apollonius of Perga, in the form that Inigo Quilez made known
// @param size 1.2 0.8..1.6 0.1..4 The squared radius of the inversion.
// @param cell (1, 1, 1) 0.6..1.4 0.1..10 Half the width of a cell of the lattice on each axis.
// @choice seed Rods|Plane The shape that is repeated. Rods give rings of wire, and a plane gives shells.
// @param thickness 0.02 0..0.3 0..2 Thickens that shape.
// @conformal
// @iterations 2.0 + log(1.0 / pixel)
// @size 1
// @slope 0.3
// @eye 0.9 -1.1 0.7
// @view camera.target=(0, 0, 0.8)
// @view camera.fov=62
// @view material.model=Ggx(metallic: 0.6, roughness: 0.45)
// @view material.palette.gradient=Custom(stops:[(at:0,colour:(.5,.12,.03)),(at:0.5,colour:(.95,.55,.18)),(at:1,colour:(1,.85,.6))])
// @view material.palette.frequency=1
// @view material.palette.offset=0
// @view lights.key=(azimuth: -105, elevation: 35, colour: (1, 0.88, 0.72), strength: 3)
// @view lights.fill=(azimuth: -5, elevation: 10, colour: (0.5, 0.68, 1), strength: 0.6)
// @view lights.back=(azimuth: 90, elevation: 25, colour: (1, 0.85, 0.75), strength: 1)
// @view lights.ambient=0.8
// @view lights.shadows.reach=0.3
// @view sky=Gradient(zenith: (0.002, 0.008, 0.012), horizon: (0.015, 0.07, 0.08), ground: (0.002, 0.006, 0.008))
// @view medium=[LinearFog(start: 0.7, end: 4)]
// @view post.vignette=0.3

var<private> least = 4.0;

fn iterate(z: vec3f, unused: vec3f) -> vec3f {
    let folded = abs(z - 2.0 * cell * round(z / (2.0 * cell)));
    let r2 = dot(folded, folded);
    let magnify = size / max(r2, 1e-12);
    least = least_remembered(least, r2, dr);
    dr = capped(dr * magnify);
    return magnify * folded;
}

fn finish(z: vec3f) -> f32 {
    shade = sqrt(least);
    level = doublings(dr);
    let d = select(length(sorted(z).yz), z.z, seed == Plane);
    return 0.3 * (d - thickness) / dr;
}
