// A formula as its map: `iterate` takes a point to the next one, and all the rest is worked out.
// `c` is the starting point, or the Julia constant. It zooms to 1e-50, and can be a step of a hybrid.
//
// @param scale -1.7 -3..3 How much each iteration magnifies.
// @param wave 0.12 0..0.5 How far a sine bends the folds.
// @angle twist 6 -45..45 How far each iteration turns.
// @bailout 100
// @growth linear
// @eye 4.2 -5.6 3

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    var next = box_fold(z, vec3f(1.0));
    next *= sphere_fold(dot(next, next), 0.5, 1.0);
    next += wave * sin(next.yzx);
    return scale * vec3f(turn(next.xy, twist), next.z) + c;
}
