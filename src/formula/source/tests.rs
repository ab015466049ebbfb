use glam::dvec3;

use super::Program;
use crate::formula::custom::EXAMPLES;
use crate::formula::instance::Instance;

fn result(source: &str) -> f64 {
    Instance::new(&Program::of(source).unwrap(), vec![vec![5.0]], None).estimate(dvec3(1.0, 2.0, 3.0), 7, 0.0).unwrap()
}

fn mistake(source: &str) -> String {
    Program::of(source).err().unwrap().to_string()
}

#[test]
fn the_cpu_gives_answers_worked_out_by_hand() {
    let bodies = [
        ("return dot(p.zyx, vec3f(vec2f(1, 10), 100)) + k + f32(iterations);", 135.0),
        ("let m = mat2x2f(p.xy, vec2f(3, 4)); return (m * p.xy).y + (p.xy * m).y + (m * m)[1].x;", 36.0),
        (
            "var a = array(1.0, 2.0); for (var i = 0; i < 9; i++) { if i == 2 { continue; } a[i % 2] += 1.0; if i > 4 { break; } } return a[0] * a[1];",
            15.0,
        ),
        ("var z = p; twice(&z); z.y = -z.y; return z.x + z.y + z.z;", 4.0),
        ("let n = u32(p.z) * 0xffffffffu; return f32((n >> 28u) ^ 1u) + f32(i32(-p.z) / 2);", 13.0),
        ("switch i32(p.y) { case 1, 2: { return select(3.0, 4.0, all(p > vec3f(0))); } default: {} } return 0.0;", 4.0),
        ("return fract(-p.x / 4) + clamp(p.z, 0, 2) + mix(p, p * 3, 0.5).y + length(cross(p, p));", 6.75),
        (
            "return determinant(mat3x3f(p, vec3f(0, 1, 4), vec3f(5, 6, 0))) + refract(-p.zyx / p.x, vec3f(0, 0, 1), 1.0).x;",
            -2.0,
        ),
    ];
    for (body, expected) in bodies {
        let helpers = "// @param k 1 0..9\nfn twice(z: ptr<function, vec3f>) { *z *= 2.0; }";
        assert_eq!(result(&format!("{helpers} fn estimate(p: vec3f) -> f32 {{ {body} }}")), expected, "{body}");
    }
}

#[test]
fn mistakes_are_placed_in_the_users_own_lines() {
    let body = |body: &str| mistake(&format!("// A note.\nfn estimate(p: vec3f) -> f32 {{\n    {body}\n}}"));
    assert!(body("return lenght(p);").starts_with("line 3, column 12"));
    assert!(body("return p * 2.0;").starts_with("line 3, column 12: The `return` expression does not match"));
    assert!(body("return view.eye.x;").starts_with("line 3, column 12"));
    assert!(
        body("var x = 1.0; while x > 0.0 { x += 1.0; } return x;").contains("line 3, column 18: this does not end")
    );
    assert!(body("return sqrt(-1.0 - dot(p, p));").contains("NaN"));
    assert!(
        body("return p.x * iterations;").contains("`f32(…)`") && body("p = abs(p); return 1.0;").contains("var w = z")
    );
    assert!(body("discard;").contains("may not use `discard`"));
    assert!(mistake("@group(0) @binding(9) var<uniform> x: f32;").contains("no bindings"));
    assert!(mistake("/* */ @fragment fn main() {}").starts_with("line 1, column 7"));
    assert!(mistake("fn distance_to(p: vec3f) -> f32 { return 1.0; }").contains("fn estimate"));
    assert!(mistake("\n// @param a 1,5 0..2").starts_with("line 2, column 4"));
    assert!(mistake("\n\n// @param loop 1 0..2\nfn estimate(p: vec3f) -> f32 { return 1.0; }").starts_with("line 3"));
    assert!(mistake("// @bound 1\n// @bound 2").starts_with("line 2, column 4: `@bound` is given twice"));
    assert!(mistake(&"(".repeat(60_000)).contains("nest"));
}

#[test]
fn every_example_compiles_and_explains_its_parameters() {
    for (name, source) in EXAMPLES {
        let parameters = &Program::of(source).unwrap_or_else(|mistake| panic!("{name}: {mistake}")).declared.parameters;
        assert!(!parameters.is_empty() && parameters.iter().all(|parameter| !parameter.help.is_empty()), "{name}");
    }
}

#[test]
fn mistakes_in_a_map_are_placed_too() {
    let map = "fn iterate(z: vec3f, c: vec3f) -> vec3f { return 2.0 * z + c; }";
    assert!(
        mistake("\nfn iterate(z: vec3f) -> vec3f { return z; }")
            .starts_with("line 2, column 4: write it as `fn iterate(")
    );
    assert!(
        mistake(&format!("{map}\nfn finish(z: vec4f) -> f32 {{ return 1.0; }}"))
            .starts_with("line 2, column 4: write it as `fn finish(z: vec3f)")
    );
    assert!(
        mistake("fn iterate(z: vec3f, c: vec3f) -> vec3f {\n    return z * scal;\n}").starts_with("line 2, column 16")
    );
    assert!(
        mistake("fn iterate(z: vec3f, c: vec3f) -> vec3f {\n    loop { dr += 0.5; }\n    return z;\n}")
            .starts_with("line 2, column 5: this does not end")
    );
    assert!(mistake(&format!("\n\n// @bailout radius\n{map}")).starts_with("line 3"));
    assert!(mistake(&format!("// @bailuot 4\n{map}")).contains("did you mean `@bailout`?"));
    assert!(mistake(&format!("// @growth fast\n{map}")).contains("@growth logarithmic"));
    assert!(mistake(&format!("// @whole n 1.5 0..2\n{map}")).contains("whole default"));
    assert!(mistake(&format!("// @bound 1.0) @group(0) (\n// @size x) @a\n{map}")).contains("no attributes"));
}

#[test]
fn an_estimate_may_use_the_names_that_a_map_is_given() {
    let source = "// @param k 1 0..9 Help.\n\
        const PI = 3.0; var<private> dr = 2.0; fn iterate(x: f32) -> f32 { return x; } fn start() {} const time = 1.0;\n\
        fn estimate(p: vec3f) -> f32 { return iterate(PI * dr) * time + k; }";
    assert_eq!(result(source), 11.0);
}
