// What every GLSL source can use. A source's own definition of a name comes first.

// A scene lowers each part of this to the nearest that its orbit comes to some shape.
vec4 orbitTrap = vec4(10000.0);

// The place on the palette, from 0 to 1. By custom, xyz are distances to three planes and w is a squared radius.
float shadeOfTrap(vec4 trap) {
    vec4 near = abs(trap);
    vec4 weights = vec4(0.2, 0.2, 0.2, 0.4) * step(near, vec4(9999.0));
    near.w = sqrt(near.w);
    float mean = dot(min(near, 100.0), weights) / max(dot(weights, vec4(1.0)), 0.1);
    return 1.0 - exp(-1.5 * mean);
}

// What snippets take for granted, as the pages that they come from supply it.

const float PI = 3.141592653589793;
const float M_PI = PI;
const float PI2 = 2.0 * PI;
const float TWO_PI = 2.0 * PI;
const float TAU = 2.0 * PI;

// Some estimates add to this for their colour.
float escape;

// The first frame of a wide picture, before the mouse is touched.
const vec3 iResolution = vec3(1280.0, 720.0, 1.0);
const vec4 iMouse = vec4(0.0);
const vec4 iDate = vec4(0.0);
const int iFrame = 0;
const float iFrameRate = 60.0;
const float iTimeDelta = 1.0 / 60.0;
const vec2 resolution = vec2(1280.0, 720.0);
const vec2 u_resolution = vec2(1280.0, 720.0);

// Both turn a vector on their right anticlockwise.
mat2 rotate2D(float angle) {
    vec2 x = vec2(cos(angle), sin(angle));
    return mat2(x, -x.y, x.x);
}

mat3 rotate3D(float angle, vec3 axis) {
    vec3 n = normalize(axis);
    vec3 s = sin(angle) * n;
    return mat3(cos(angle)) + (1.0 - cos(angle)) * outerProduct(n, n) + mat3(0.0, s.z, -s.y, -s.z, 0.0, s.x, s.y, -s.x, 0.0);
}

// GLSL's own functions that WGSL lacks.

mat2 inverse(mat2 m) {
    return mat2(m[1].y, -m[0].y, -m[1].x, m[0].x) / determinant(m);
}

mat3 inverse(mat3 m) {
    return transpose(mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]))) / determinant(m);
}

// The vector whose dot product with any v is the determinant of the columns v, a, b, c.
vec4 crossOfThree(vec4 a, vec4 b, vec4 c) {
    return vec4(dot(a.yzw, cross(b.yzw, c.yzw)), -dot(a.xzw, cross(b.xzw, c.xzw)),
                dot(a.xyw, cross(b.xyw, c.xyw)), -dot(a.xyz, cross(b.xyz, c.xyz)));
}

mat4 inverse(mat4 m) {
    mat4 cofactors = mat4(crossOfThree(m[1], m[2], m[3]), -crossOfThree(m[0], m[2], m[3]),
                          crossOfThree(m[0], m[1], m[3]), -crossOfThree(m[0], m[1], m[2]));
    return transpose(cofactors) / dot(m[0], cofactors[0]);
}

float modf(float x, out float whole) { whole = trunc(x); return x - whole; }
vec2 modf(vec2 x, out vec2 whole) { whole = trunc(x); return x - whole; }
vec3 modf(vec3 x, out vec3 whole) { whole = trunc(x); return x - whole; }
vec4 modf(vec4 x, out vec4 whole) { whole = trunc(x); return x - whole; }

