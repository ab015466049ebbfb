// Stands for Fragmentarium's standard includes: the names that distance estimates use from them, with the same
// meanings, signs and units. A scene's own definition of a name comes first.

const float M_2PI = 2.0 * PI;
const float M_PI2 = 0.5 * PI;
const float M_E = 2.718281828459045;
const float FLT_MAX = 3.4028234e38;
const float FLT_MIN = 1.1754944e-38;

// The camera and the ray tracer. Here they matter only where an estimate reads them.
uniform float FOV; slider[0, 0.4, 2]
uniform vec3 Eye; slider[(-50, -50, -50), (0, 0, -10), (50, 50, 50)]
uniform vec3 Target; slider[(-50, -50, -50), (0, 0, 0), (50, 50, 50)]
uniform vec3 Up; slider[(-1, -1, -1), (0, 1, 0), (1, 1, 1)]
uniform float Detail; slider[-7, -2.3, 0]
uniform float DetailAO; slider[-7, -0.5, 0]
uniform float FudgeFactor; slider[0, 1, 1]
uniform float MaxDistance; slider[0, 1000, 5000]
uniform int MaxRaySteps; slider[0, 56, 10000]
uniform float OrbitStrength; slider[0, 0, 1]
uniform vec3 BaseColor; color[1, 1, 1]
uniform vec3 SpotLightPos; slider[(-10, -10, -10), (5, 0, 0), (10, 10, 10)]
uniform bool EnableFloor; checkbox[false]
uniform vec3 FloorNormal; slider[(-1, -1, -1), (0, 0, 1), (1, 1, 1)]
uniform float FloorHeight; slider[-50, 0, 50]
float minDist = pow(10.0, Detail);
float fractionalCount = 0.0;
const int subframe = 0;

// Rodrigues' formula, with the angle in degrees. `v * m` turns v anticlockwise about the axis and `m * v` clockwise.
// The axis is taken as it comes: one that is not of unit length also stretches, and scenes rely on that.
mat3 rotationMatrix3(vec3 axis, float degrees) {
    float turn = radians(degrees);
    mat3 crossing = mat3(cross(vec3(1, 0, 0), axis), cross(vec3(0, 1, 0), axis), cross(vec3(0, 0, 1), axis));
    return mat3(cos(turn)) + sin(turn) * crossing + (1.0 - cos(turn)) * outerProduct(axis, axis);
}

mat4 rotationMatrix(vec3 axis, float degrees) {
    return mat4(rotationMatrix3(axis, degrees));
}

mat3 rotationMatrixXYZ(vec3 degrees) {
    mat3 axes = mat3(1.0);
    mat3 aboutXY = rotationMatrix3(axes[0], degrees.x) * rotationMatrix3(axes[1], degrees.y);
    return aboutXY * rotationMatrix3(axes[2], degrees.z);
}

mat4 translate(vec3 offset) {
    mat4 moved = mat4(1.0);
    moved[3].xyz = offset;
    return moved;
}

mat4 scale4(float factor) {
    return mat4(mat3(factor));
}

// Numbers from 0 to 1 that look random. The constants are the customary ones, on which a scene's shape depends.
#ifdef WANG_HASH
// Thomas Wang's hash of 32 bits.
uint wang_hash(uint key) {
    key ^= 61u ^ (key >> 16);
    key += key << 3;
    key = (key ^ (key >> 4)) * 668265261u;
    return key ^ (key >> 15);
}
uint hashOnto(uint hash, float x) { return wang_hash(hash + floatBitsToUint(x)); }
float shareOfHash(uint hash) { return ldexp(float(hash), -32); }
float rand(float x) { return shareOfHash(hashOnto(0u, x)); }
float rand(vec2 p) { return shareOfHash(hashOnto(hashOnto(0u, p.x), p.y)); }
float rand(vec3 p) { return shareOfHash(hashOnto(hashOnto(hashOnto(0u, p.x), p.y), p.z)); }
vec2 rand2(vec2 p) { return vec2(rand(p), rand(p.yx)); }
#else
// The low digits of a sine.
float lowDigits(float phase) { return fract(43758.5453 * sin(phase)); }
float rand(float x) { return lowDigits(78.233 * x); }
float rand(vec2 p) { return lowDigits(12.9898 * p.x + 78.233 * p.y); }
float rand(vec3 p) { return lowDigits(dot(vec3(12.9898, 78.233, 112.166), 0.123 * p)); }
vec2 rand2(vec2 p) { return vec2(rand(p), fract(23421.631 * cos(4.898 * p.x + 7.23 * p.y))); }
#endif

// Complex numbers, real part first, with the principal branch of the logarithm.
vec2 cAdd(vec2 z, vec2 w) { return z + w; }
vec2 cAdd(vec2 z, float x) { return z + vec2(x, 0); }
vec2 cAdd(float x, vec2 z) { return z + vec2(x, 0); }
vec2 cSub(vec2 z, vec2 w) { return z - w; }
vec2 cSub(vec2 z, float x) { return z - vec2(x, 0); }
vec2 cSub(float x, vec2 z) { return vec2(x, 0) - z; }
vec2 cConj(vec2 z) { return z * vec2(1, -1); }
float cNorm(vec2 z) { return z.x * z.x + z.y * z.y; }
float cAbs(vec2 z) { return sqrt(cNorm(z)); }
float cArg(vec2 z) { return atan(z.y, z.x); }
vec2 cMul(vec2 z, vec2 w) { return z.x * w + z.y * vec2(-w.y, w.x); }
vec2 cSqr(vec2 z) { return cMul(z, z); }
vec2 cInverse(vec2 z) { return cConj(z) / cNorm(z); }
vec2 cDiv(vec2 z, vec2 w) { return cMul(z, cInverse(w)); }
vec2 cExp(vec2 z) { return vec2(cos(z.y), sin(z.y)) * exp(z.x); }
vec2 cLog(vec2 z) { return vec2(0.5 * log(cNorm(z)), cArg(z)); }
vec2 cPow(vec2 z, float power) { return cExp(power * cLog(z)); }
vec2 cPow(vec2 z, vec2 power) { return cExp(cMul(power, cLog(z))); }
vec2 cSqrt(vec2 z) { return cPow(z, 0.5); }
vec2 cSinh(vec2 z) { return vec2(sinh(z.x) * cos(z.y), cosh(z.x) * sin(z.y)); }
vec2 cCosh(vec2 z) { return vec2(cosh(z.x) * cos(z.y), sinh(z.x) * sin(z.y)); }
vec2 cTanh(vec2 z) { return cDiv(cSinh(z), cCosh(z)); }
vec2 cSin(vec2 z) { return cSinh(z.yx).yx; }
vec2 cCos(vec2 z) { return cConj(cCosh(z.yx)); }
vec2 cTan(vec2 z) { return cTanh(z.yx).yx; }

// Distances to simple shapes about the origin, by Inigo Quilez's methods and under his names.
float maxcomp(vec3 v) { return max(max(v.x, v.y), v.z); }
float sdSphere(vec3 p, float radius) { return length(p) - radius; }
float udBox(vec3 p, vec3 corner) { return distance(p, clamp(p, -corner, corner)); }
float udRoundBox(vec3 p, vec3 corner, float radius) { return udBox(p, corner) - radius; }
float sdTorus(vec3 p, vec2 radii) { return distance(vec2(length(p.xz), p.y), vec2(radii.x, 0)) - radii.y; }
float sdCylinder(vec3 p, vec3 circle) { return distance(p.xz, circle.xy) - circle.z; }
float sdCone(vec3 p, vec2 normal) { return normal.x * length(p.xy) + normal.y * p.z; }
float sdPlane(vec3 p, vec4 plane) { return dot(vec4(p, 1), plane); }
