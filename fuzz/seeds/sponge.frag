#info A turned sponge
#include "MathUtils.frag"
#define TWICE(x) (2.0 * (x))
#group Shape
uniform float Scale; slider[0,3,4]
uniform int Iterations; slider[0,6,20]
uniform vec3 Offset; slider[(0,0,0),(1,1,1),(2,2,2)]
uniform bool Mirrored; checkbox[true]
struct Hit { float d; vec2 uv; };
const float steps[2] = float[2](0.5, 1.5);
mat3 turn;
void init() { turn = rotationMatrix3(vec3(0, 0, 1), 9.); }
void fold(inout vec3 p) { p = abs(p); if (p.x < p.y) p.xy = p.yx; }
float DE(vec3 p) {
    int i = 0;
    Hit hit = Hit(1.0, vec2(0));
    for (; i < Iterations && dot(p, p) < 100.0; i++) {
        if (Mirrored) fold(p);
        p = turn * p * Scale - TWICE(Offset);
        switch (i % 2) { case 0: hit.d *= Scale; break; default: hit.d *= Scale + steps[1] * 0.0; }
        orbitTrap = min(orbitTrap, vec4(abs(p), dot(p, p)));
    }
    return length(p) / hit.d;
}
#preset Default
FOV = 0.4
Eye = -3,0.1,-1
Target = 0,0,0
Up = 0,1,0
Scale = 3 Locked
X = 1,0,0,0.5
#endpreset
#preset KeyFrame.001
Eye = -2,0.1,-1
#endpreset
