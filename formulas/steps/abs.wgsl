// Takes absolute values.
//
// @switch x true Whether X is folded.
// @switch y true Whether Y is folded.
// @switch z true Whether Z is folded.
// @conformal
// @magnifies 1

fn iterate(point: vec3f, c: vec3f) -> vec3f {
    // An axis that is not folded has a floor so low that it is never met.
    return max(point, select(vec3f(-1e30), -point, vec3(x, y, z)));
}
