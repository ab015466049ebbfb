// Turns space. Among folds, this makes a kaleidoscopic IFS.
//
// @angle angles (0, 0, 10) About X, then about Y, then about Z.
// @param centre (0, 0, 0) -2..2 -1000..1000 The point that stays.
// @conformal
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    let turned = rotation(angles);
    return turned * z + (centre - turned * centre);
}
