//! Input past each stated limit, and a machine that is short of something.

use std::process::Command;

use crate::{Desk, Ran};

/// Runs the program under a shell's limits.
fn capped(desk: &Desk, limits: &str, arguments: &str) -> Ran {
    let mut shell = Command::new("bash");
    shell.args([
        "-c",
        &format!("trap '' XFSZ; ulimit {limits}; exec \"$0\" {arguments}"),
        env!("CARGO_BIN_EXE_tidemarch"),
    ]);
    Ran::of(shell.current_dir(&desk.0))
}

#[test]
fn each_limit_refuses_within_half_a_gigabyte_and_ten_seconds_of_work() {
    let desk = Desk::new();
    let lines = |count: u32, line: fn(u32) -> String| String::from_iter((1..=count).map(line));
    let calls = "fn f0(p: vec3f) -> f32 { return sin(p.x); }\n".to_owned()
        + &lines(30, |n| {
            format!(
                "fn f{n}(p: vec3f) -> f32 {{ if p.x > 9e9 {{ return f{0}(p.yzx) + f{0}(p.zxy); }} return 0.0; }}\n",
                n - 1
            )
        });
    let glsl_calls = "float f0(vec3 p) { return sin(p.x); }\n".to_owned()
        + &lines(28, |n| {
            format!("float f{n}(vec3 p) {{ if (p.x > 9e9) return f{0}(p.yzx) + f{0}(p.zxy); return 0.; }}\n", n - 1)
        });
    let constants = "const a0 = array(1.0, 2.0);\n".to_owned()
        + &lines(28, |n| format!("const a{n} = array(a{0}, a{0});\n", n - 1));
    let glsl_constants = "struct S0 { float a, b; }; const S0 a0 = S0(1., 2.);\n".to_owned()
        + &lines(28, |n| format!("struct S{n} {{ S{0} a, b; }}; const S{n} a{n} = S{n}(a{0}, a{0});\n", n - 1));
    let macros = "#define A0 sin(p.x)\n".to_owned() + &lines(30, |n| format!("#define A{n} (A{0} + A{0})\n", n - 1));
    let structs = "struct S0 { a: f32 }\n".to_owned()
        + &lines(40, |n| format!("alias A{n} = S{}; struct S{n} {{ a: A{n}, b: A{n} }}\n", n - 1));
    let files = [
        ("a.wgsl", structs + "const z = S40(); fn estimate(p: vec3f) -> f32 { return p.x; }", "4096 numbers"),
        (
            "a.wgsl",
            format!("fn estimate(p: vec3f) -> f32 {{ return f32({}1); }}", "array<f32,1>()[0]+".repeat(3000)),
            "too long",
        ),
        ("a.wgsl", calls.clone() + "fn estimate(p: vec3f) -> f32 { return f30(p); }", "operations"),
        ("a.wgsl", calls + "fn iterate(z: vec3f, c: vec3f) -> vec3f { return z * f30(z) + c; }", "operations"),
        ("a.glsl", glsl_calls + "float de(vec3 p) { return f28(p); }", "operations"),
        ("a.wgsl", constants + "fn estimate(p: vec3f) -> f32 { return p.x; }", "numbers"),
        ("a.glsl", glsl_constants + "float de(vec3 p) { S28 s = a28; return s" + &".a".repeat(29) + "; }", "a.glsl:"),
        ("a.glsl", macros + "float de(vec3 p) { return A30; }", "macro"),
        (
            "a.wgsl",
            "var<private> a: array<f32, 1024>; fn estimate(p: vec3f) -> f32 { return a[u32(p.x)]; }".to_owned(),
            "indexed like this",
        ),
        ("a.ron", " ".repeat(5 << 20), "over 4 MiB"),
        ("a.ron", "(".repeat(1 << 20), "nest 48 deep"),
        ("a.ron", format!("(name: {}1{})", "[".repeat(100_000), "]".repeat(100_000)), "nest 48 deep"),
        ("a.ron", format!("(camera: (eye: (\"0.{}\", 0, 0)))", "3".repeat(1 << 20)), "2000 digits"),
        ("a.ron", "(camera: (eye: (\"1e-999999999\", 0, 0)))".to_owned(), "2000 places"),
        ("a.ron", "(formula: Menger(iterations: 2001))".to_owned(), "0 to 2000"),
        ("a.ron", "(march: (max_steps: 20001))".to_owned(), "1 to 20000"),
        ("a.ron", format!("(formula: Hybrid(steps: [{}]))", "Add,".repeat(97)), "1 to 96"),
        ("a.ron", format!("(panes: [{}])", "(),".repeat(1 << 20)), "entries"),
        ("a.ron", format!("(stops: [{}])", "(),".repeat(1 << 20)), "entries"),
        ("a.ron", "(stops: [(time: 1e9)])".to_owned(), "0 to 36000"),
        ("a.wgsl", " ".repeat(70_000), "64 KiB"),
        ("a.wgsl", format!("fn estimate(p: vec3f) -> f32 {{ return {}1.0; }}", "- ".repeat(30_000)), "too long"),
        ("a.wgsl", "fn estimate(p: vec3f) -> f32 { var a: array<f32, 200000000>; return a[0]; }".to_owned(), "16 KiB"),
        (
            "a.wgsl",
            "fn estimate(p: vec3f) -> f32 { loop { if p.x > 1e9 { break; } } return 1.0; }".to_owned(),
            "does not end",
        ),
    ];
    for (name, text, cause) in files {
        desk.write(name, &text);
        capped(&desk, "-v 500000 -t 10", &format!("check {name}")).assert_fails(2, cause);
    }
    for (flags, cause) in [("--size 65537x1", "1 to 65536"), ("--samples 4097", "1..=4096")] {
        capped(&desk, "-v 500000 -t 10", &format!("render bulb -o a.png {flags}")).assert_fails(2, cause);
    }
    capped(&desk, "-v 500000 -t 10", "check /dev/zero").assert_fails(2, "over 4 MiB");
}

#[test]
fn the_deepest_calls_that_a_formula_has_room_for_overflow_no_threads_stack() {
    let desk = Desk::new();
    let calls: String =
        (1..=1250).map(|n| format!("fn g{n}(p:F)->F{{if p>-9{{return g{}(p);}}return 1;}}\n", n - 1)).collect();
    let ends = "alias F=f32; fn g0(p:F)->F{return p;} fn estimate(p:vec3f)->F{return g1250(-p.y);}";
    desk.write("a.wgsl", &(calls + ends));
    desk.succeed("dive a.wgsl --to 1 -o a.ron");
}

#[test]
fn a_table_may_be_far_longer_than_an_expression() {
    let (desk, table) = (Desk::new(), "vec3f(0.1, -0.2, 0.3),".repeat(300));
    desk.write(
        "a.wgsl",
        &format!("const T = array({table}); fn estimate(p: vec3f) -> f32 {{ return length(p - T[u32(p.x > 0)]); }}"),
    );
    desk.succeed("check a.wgsl");
}

#[test]
fn a_disk_that_fills_leaves_the_old_file_whole() {
    let desk = Desk::new();
    desk.write("old.ron", "(time: 1)");
    capped(&desk, "-f 1", "dive menger --to 1e-9 --tour 5 -o old.ron --set formula.iterations=None")
        .assert_fails(1, "cannot write old.ron");
    assert_eq!(std::fs::read_to_string(desk.path("old.ron")).unwrap(), "(time: 1)");
    assert_eq!(desk.0.path().read_dir().unwrap().count(), 1);
}

#[test]
fn gl_and_a_gpu_with_nothing_optional_draw_the_same_pictures() {
    let desk = Desk::new();
    for scene in ["island", "deep-temple", "pagoda"] {
        let draw = |variable: &str, value: &str| {
            let ran = Ran::of(
                desk.command(&format!("render {scene} -o a.png --size 96X54 --samples 2")).env(variable, value),
            );
            assert_eq!(ran.code, 0, "{}", ran.errors);
            desk.picture("a.png")
        };
        let usual = draw("WGPU_BACKEND", "vulkan");
        for other in [draw("WGPU_BACKEND", "gl"), draw("TIDEMARCH_BASIC_GPU", "1")] {
            let gap = usual.iter().zip(other.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>()
                / usual.len() as f64;
            assert!(gap < 2.0, "{scene} differs by {gap}");
        }
    }
}
