//! What a source means, and what is refused and where.

use super::{is_glsl, translate};
use crate::formula::source::{Kind, Program};
use crate::formula::tests::glsl_estimates;
use crate::param::Random;

fn at_123(source: &str) -> f64 {
    glsl_estimates(source, &[[1.0, 2.0, 3.0]])[0]
}

#[track_caller]
fn refuses(source: &str, line: usize, words: &str) {
    let mistake = translate(source).err().or_else(|| Program::of(source).err()).expect("it was accepted");
    assert!(mistake.line == line && mistake.cause.contains(words), "{mistake:?}");
}

#[test]
fn glsl_is_told_from_wgsl() {
    for source in
        ["float de(vec3 p) { return", "#include \"x.frag\"", "uniform Foo", "vec2 fn(vec3 p);", "#info a fn b"]
    {
        assert!(is_glsl(source), "{source}");
    }
    for source in ["", "// float de(vec3 p)\nfn estimate(p: vec3f)", "/* /* */ float x */ fn f() {}", "var x: bool;"] {
        assert!(!is_glsl(source), "{source}");
    }
}

const SCENE: &str = "#info Not /* a comment\r
#include \"DE-Raytracer.frag\"\r
#vertex\r
float Size;\r
#endvertex\r
#group Shape\r
// How large\r
uniform float Size; slider[-1,0.3,4e1] Locked\r
uniform int Rounds;slider[0,3,9];\r
uniform bool On; checkbox[true]\r
#group More\r
uniform vec2 Shift; slider[(-1,-5),(0.5,-2),(7,1)]\r
uniform vec4 Tint; color[0,0.7,2,0.1,0.2,0.3]\r
uniform float Unread; slider[0,0,1]\r
uniform vec3 Given = vec3(0.1, -2, 3);\r
uniform sampler2D picture; file[a-1.jpg]\r
uniform float time; uniform vec3 Eye;\r
vec3 baseColor(vec3 p, vec3 n) { return texture2D(picture, p.xy).xyz @; }\r
float DE(vec3 p) { orbitTrap = min(orbitTrap, p.xyzx);\r
  return On ? Size + float(Rounds) + Shift.y + Tint.w + Given.z + Eye.z + time : 0.0; }\r
#preset Default\r
Size = 2 {\r
#endpreset";

#[test]
fn a_scene_gives_its_parameters_and_notes() {
    let scene = translate(SCENE).unwrap();
    let names: Vec<&str> = scene.uniforms.iter().map(|uniform| &*uniform.name).collect();
    assert_eq!(names, ["Eye", "Size", "Rounds", "On", "Shift", "Tint", "Given"]);
    let [_, size, rounds, on, shift, tint, given] = &scene.uniforms[..] else { unreachable!() };
    assert_eq!((&*size.help, size.spec.group, size.line, size.spec.slider), ("How large", "Shape", 8, [-1.0, 40.0]));
    assert_eq!([&rounds.kind, &on.kind, &shift.kind], [&Kind::Whole, &Kind::Switch, &Kind::Real]);
    assert_eq!((shift.spec.group, &*shift.default, shift.spec.slider), ("More", &[0.5, -2.0][..], [-5.0, 7.0]));
    assert_eq!((&*tint.default, &*given.default), (&[0.1, 0.2, 0.3, 0.7][..], &[0.1, -2.0, 3.0][..]));
    assert!(scene.reads_time);
    assert_eq!(scene.notes, ["Its own colouring, in `baseColor`, is left out.", "The texture `picture` is left out."]);
    assert!((at_123(SCENE) + 5.0).abs() < 1e-6);
    assert!(scene.wgsl.contains("shade = "));
}

#[test]
fn the_hosts_names_are_in_both_forms_whatever_the_source_calls_its_own() {
    let source = "uniform float iterations = 2., fn = 3., a__1 = 1.; float shade = 4., time = 5.;
        float prepare(float let) { return let; }\nfloat estimate(vec3 var) { return var.z; }
        vec2 map(vec3 loop) { return vec2(iterations * fn * a__1 + shade + time + prepare(estimate(loop)), 9); }";
    assert_eq!(at_123(source), 18.0);
    let done = translate(source).unwrap();
    assert!(!done.reads_time && !done.wgsl.contains('@') && !done.wgsl.contains(" shade = "));
    for module in [&done.module, &naga::front::wgsl::parse_str(&done.wgsl).unwrap()] {
        let variables = done.uniforms.iter().map(|uniform| &*uniform.variable);
        for name in variables.chain(["shade", "iterations", "time"]) {
            assert!(module.global_variables.iter().any(|(_, global)| global.name.as_deref() == Some(name)), "{name}");
        }
        for name in ["prepare", "estimate"] {
            assert!(module.functions.iter().any(|(_, function)| function.name.as_deref() == Some(name)), "{name}");
        }
    }
    let named = |function: &naga::Function| function.name.as_ref().is_some_and(|name| name.ends_with("xestimate"));
    let (_, own) = done.module.functions.iter().find(|(_, function)| named(function)).unwrap();
    assert!(own.body.span_iter().all(|(_, span)| done.place(*span)[0] == 3));
}

#[test]
fn what_glsl_leaves_open_has_one_answer() {
    for (body, answer) in [
        ("float sum = 0.; for (int i = 0; i < 3; i++) { float fresh; fresh += 1.; sum += fresh; } return sum;", 3.0),
        ("if (p.x > 5.) return 1.;", 0.0),
        ("return pow(-p.y, 3.) + iTime;", -8.0),
        ("return p.x > 5. ? 1. / 0. + sqrt(-1.) + float(1 / 0) + mod(1., 0.) : clamp(p.x, 3., 2.);", 2.0),
        ("return min(1e300, p.z) + float(-2147483648 + 0x7FFFFFFF);", 2.0),
    ] {
        assert_eq!(at_123(&format!("float de(vec3 p) {{ {body} }}")), answer, "{body}");
    }
}

#[test]
fn the_prelude_keeps_fragmentariums_conventions_and_gives_way() {
    let with = |own: &str, value: &str| {
        at_123(&format!("#include \"MathUtils.frag\"\n{own} float DE(vec3 p) {{ return {value}; }}"))
    };
    for (value, answer) in [
        ("(p * rotationMatrix3(vec3(0, 0, 1), 90.)).x", -2.0),
        ("(rotationMatrixXYZ(vec3(90, 0, 90)) * p).z", 1.0),
        ("(translate(vec3(5)) * scale4(2.) * rotationMatrix(vec3(0, 0, 1), 90.) * vec4(p, 1)).x", 9.0),
        ("cSin(p.xy).y", 1.959_601),
        ("cCos(p.xy).y", -3.051_898),
        ("cTan(p.xy).x", 0.033_813),
        ("cSqrt(cDiv(cSqr(p.xy), vec2(4, 0))).y", 1.0),
    ] {
        assert!((with("", value) - answer).abs() < 1e-5, "{value}");
    }
    assert_eq!(with("float PI = 3.; float rand(float x) { return x; }", "PI + rand(4.)"), 7.0);
    assert_eq!(with("#replace \"ONE\" \"1.\"\n", "ONE"), 1.0);
}

#[test]
fn mistakes_are_named_at_their_lines() {
    for (body, words) in [
        ("return q.x;", "`q` is not declared"),
        ("return p;", "a `vec3`, where a `float`"),
        ("return p.w;", "has no `.w`"),
        ("return p[3];", "has no part 3"),
        ("float x = 1.\nreturn x;", "expected `;`"),
        ("return texture(iChannel0, p.xy).x;", "needs a texture"),
        ("return gl_FragCoord.x;", "a pixel of the screen"),
        ("return dot(p, p.xy);", "no `dot` that takes `(vec3, vec2)`"),
        ("return (p * mat2(1)).x;", "`*` does not work on a `vec3` and a `mat2`"),
        ("return de(p);", "calling itself"),
        ("iTime = 1.; return 1.;", "`uniform`"),
        ("p.xx = p.yz; return 1.;", "twice"),
        ("float a[9999]; return 1.;", "2048 numbers"),
        ("discard;", "`discard`"),
        ("#include \"mine.frag\"\n", "`mine.frag`"),
        ("#if 1\n", "no `#endif`"),
    ] {
        refuses(&format!("#define A \\\n 1\nfloat de(vec3 p) {{ /*\n*/ {body}\n}}"), 4, words);
    }
    refuses("float a = 1.\nfloat b = 2.;\nfloat de(vec3 p) { return b; }", 1, "expected `;`");
    refuses("\nfloat a = 1.\nfloat de(vec3 p) { return 1.; }", 2, "expected `;`");
    refuses("\nvoid f() {\nfloat de(vec3 p) { return 1.; }", 2, "never closed");
    refuses("\nuniform float a; slider[1,2]\nfloat de(vec3 p) { return a; }", 2, "least, default and most");
    refuses("\nstruct S { S s; };\nfloat de(vec3 p) { S s; return 1.; }", 2, "hold itself");
    refuses("\nfloat map(vec2 p) { return 1.; }", 2, "a `vec3` first");
    refuses("void main() {}", 1, "no distance estimate");
}

#[test]
fn size_and_depth_are_bounded() {
    let de = |before: &str, body: &str| format!("{before} float de(vec3 p) {{ {body} return p.x; }}");
    for (opener, closer) in [("(", ")"), ("- ", ""), ("sin(", ")"), ("p.x = ", ""), ("true ? 1. : ", ""), ("", ".x")] {
        let nested = |depth| de("", &format!("{}p.x{};", opener.repeat(depth), closer.repeat(depth)));
        assert_eq!(at_123(&nested(40)), 1.0);
        refuses(&nested(5000), 1, "48 deep");
    }
    for (opener, closer) in [("{", "}"), ("if (p.x < 0.) {} else ", ""), ("do {", "} while (false);")] {
        let nested = |depth| de("", &format!("{};{}", opener.repeat(depth), closer.repeat(depth)));
        assert_eq!(at_123(&nested(40)), 1.0);
        refuses(&nested(5000), 1, "48 deep");
    }
    assert_eq!(at_123(&de("", &format!("p.x = 0.{};", "+p.y".repeat(1000)))), 2000.0);
    let ladder = |rung: &dyn Fn(usize) -> String| (1..40).map(rung).collect::<String>();
    refuses(&de(&ladder(&|n| format!("#define M{n} M{0} M{0}\n", n - 1)), "M39"), 40, "too much text");
    let calls = |times| ladder(&|n| format!("void f{n}() {{ {} }}", format!("f{}();", n - 1).repeat(times)));
    refuses(&de(&format!("void f0() {{}} {}", calls(2)), "f25();"), 1, "use a loop");
    refuses(&de(&format!("void f0() {{}} {}", calls(1)), "f39();"), 1, "32 deep");
    let sized = |n: usize| format!("float a{n}[{}a{}.length(){}];", "abs(".repeat(42), n - 1, ")".repeat(42));
    refuses(&de(&ladder(&sized), "a39;"), 1, "6 deep");
    refuses(&de("", &"{ float a[2000]; }".repeat(200)), 1, "than a GPU can compile");
    refuses(&de("", &"p;".repeat(40_000)), 1, "64 KiB");
    refuses(&" ".repeat(300_000), 1, "256 KiB");
}

/// Each has its own `de`, and is right in GLSL 4.3.
const PROGRAMS: [&str; 9] = [
    "uniform float size = 1.5; uniform bool on = true; float twice = 2. * size; vec3 both = vec3(twice, size, 1);
     mat2 turn; void init() { turn = mat2(vec4(cos(twice), sin(twice), -sin(twice), cos(twice))); };
     float de(vec3 p) { p.xz *= turn; p.zy = turn * p.yz; return on ? dot(p, both) : 0.; }",
    "float count = 0.; bool bump(float by) { count += by; return by > 1.; }
     float de(vec3 p) { if (p.x > 0. && bump(1.) || p.y > 0. && bump(2.) || bump(4.)) count += 8.;
       p.z > 0. ? bump(16.) : bump(32.); return count + float(p.x > 0. ^^ p.y > 0.); }",
    "void swap(inout float a, inout float b) { float t = a; a = b; b = t; }
     float g = 1.; void late(out vec2 v, const in float x) { v = vec2(x, 2); }
     void set(inout float x) { x = 5.; x += g; }
     float de(vec3 p) { swap(p.x, p.z); late(p.zy, p.y); set(g); p.zyx.xy += 1.; p.yx[0] *= 2.; mat3 m = mat3(2);
       m[0].y = p.x; m[2].xz = p.yz; swap(m[1][1], p[int(p.x > 0.)]); return dot(m * p, vec3(1, 2, 3)) + g; }",
    "float de(vec3 p) { float s = 0.; int i = 0; do { if (++i == 2) continue; s += i; } while (i < 2 + p.x * 2);
       for (int j = 0, k = 5; j < k; j++, k--) { float s = s + 1.; if (j == 1) continue; p.y += s; }
       while (i-- > -3) switch (i) { case 0: s += 1.; case 1: s *= 2.; break; default: s -= .5; case -2: continue; }
       return s + p.y + i; }",
    "float de(vec3 p) { return dot(mod(p, .7), mod(-p, vec3(1, -2, 3))) + atan(p.y, p.x) + atan(p.z) + dot(p.x, p.y)
       + normalize(p.z) + smoothstep(1., -1., p.x) + mix(p, p.yzx, .3).x + mix(p, -p, lessThan(p, p.zxy)).y + 7 / 2
       + step(0, p).z + max(p, 0).x + pow(2, p.x) + inversesqrt(4.) + sign(p.y) * round(p.x) + fract(p.z) + 1e-1f
       + reflect(p, p.zxy).x + faceforward(p, p.yzx, p.zzy).y + refract(p, normalize(p.yzx), .5).x + distance(p.x, 2)
       + float(isnan(p.x)) + float(any(not(equal(ivec3(p), ivec3(0))))) + modf(p.x * 3., p.y) + float(p == p.xyx); }",
    "float de(vec3 p) { mat3 m = mat3(p, p.zxy * 2., 1, 2, 9) + mat3(8); mat4 n = mat4(m); n[3] += p.xyzx * .1;
       n[0].w = .2;
       mat2x3 w = outerProduct(p, p.xy); m *= -m / 9. - 1.; m = matrixCompMult(m, transpose(m)) / 50.;
       return (inverse(n) * vec4(p, 1)).y * 9. + (p * inverse(mat3(n))).x * 9. + inverse(mat2(n))[1].x * 9.
         + (p * w).y + (w * p.zy).z + (m * p).x + determinant(mat2(m)) + float(m == m) + float(m != mat3(n)); }",
    "const int N = 2, M = N * 2 - 1; struct Ball { vec3 at; float r[N]; } spare; const float K[] = float[](1., 2., 4.);
     float size(Ball b) { b.r[0] += 1.; return b.r[0] * b.r[1]; } float size(int n) { return 10.; }
     float size(float x) { return x; }
     vec4 de(vec3 p) { Ball all[M]; for (int i = 0; i < K.length(); i++) all[i] = Ball(p * K[i], float[2](i, p.y));
       int i = 0; all[i++].r[1] += 3.; spare = all[i]; vec2 pair[2] = { p.xy, { 1, 2 } };
       return vec4(size(all[0]) + size(i) + size(spare.at.z) + pair[1].y + float(spare == all[1]), p); }",
    "float de(vec3 p) { uvec2 h = uvec2(ivec2(p.xy * 99.)) * 0x9E3779B9u; h ^= h >> 15; h.x += -h.y << 3u;
       int n = int(p.z * 50.);
       return float(h.x % 97u) + float(~n & 017) + float(n / 7)
         + float(n >> 2) + float(floatBitsToUint(p.x) >> 28) + abs(n); }",
    "#define SQUARE(x) ((x) * (x))\n#define JOIN(a, b) a ## b\n#define NONE() 1.\n#define CALL SQUARE\n#define TWO (2.)
     #if defined(JOIN) && !defined OTHER && 3 / 2 == 1\n#define K 3.\n#elif 1\n#define K 4.\n#else\n#error no\n#endif
     float de(vec3 p) { float ab = p.y;\n#define ab (ab + 1.)
       return CALL(SQUARE(p.x +\n K)) + JOIN(a, b) + NONE() * TWO; }",
];

#[cfg(target_os = "linux")]
#[test]
fn estimates_agree_with_mesas_compiler() {
    let mut random = Random::new(1);
    let points: Vec<[f64; 3]> = (0..24).map(|_| [0; 3].map(|_| random.below(4096) as f64 / 1024.0 - 2.0)).collect();
    for source in PROGRAMS {
        let init = if source.contains("void init") { "init();" } else { "" };
        let main = format!("uniform vec3 probe; out vec4 seen; void main() {{ {init} seen = vec4(de(probe)); }}");
        let theirs = super::mesa::draw(&format!("#version 430\n{source}\n{main}"), &[], &points).expect(source);
        for (ours, theirs) in glsl_estimates(source, &points).into_iter().zip(theirs) {
            assert!((ours - theirs).abs() <= 1e-4 * (1.0 + theirs.abs()), "{ours} is not {theirs} in\n{source}");
        }
    }
}

#[test]
fn damaged_sources_are_translated_or_refused_in_our_own_words() {
    let mut random = Random::new(2);
    for round in 0..600 {
        let mut words: Vec<&str> =
            PROGRAMS.get(round % 10).unwrap_or(&SCENE).split_inclusive([' ', '(', ',', '.']).collect();
        let [a, b] = [0; 2].map(|_| random.below(words.len()));
        words[a] = ["", "é", words[b], words[b]][random.below(4)];
        let source = words.concat();
        if let Err(mistake) = translate(&source) {
            let is_placed = (1..=source.lines().count()).contains(&mistake.line);
            assert!(is_placed && !mistake.cause.contains("cannot be translated"), "{mistake:?} in\n{source}");
        }
    }
}
