// Where X is positive, raises a negative Y or Z to 0. It draws a fold's edges out into walls.
//
// @magnifies 1

fn iterate(z: vec3f, c: vec3f) -> vec3f {
    dr *= 1.0;
    return vec3f(z.x, select(z.yz, max(z.yz, vec2f(0.0)), z.x > 0.0));
}
