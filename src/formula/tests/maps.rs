//! What is derived from a user's `iterate`: its recording, its derivative and its big-number orbit.

use glam::{DMat3, DVec3, dvec3};

use super::{ESCAPING, assert_near};
use crate::formula::custom::Custom;
use crate::formula::deep::{Big, Real};
use crate::formula::instance::Instance;
use crate::formula::shape::Sampling;
use crate::formula::{Drawing, Formula};
use crate::param::Random;

fn map(head: &str, body: &str) -> Formula {
    let custom = Custom::of(&format!("{head}\nfn iterate(z: vec3f, c: vec3f) -> vec3f {{\n{body}\n}}"));
    custom.program().unwrap_or_else(|mistake| panic!("{body}: {mistake}"));
    Formula::Custom(custom)
}

fn points() -> impl Iterator<Item = DVec3> {
    let mut random = Random::new(7);
    (0..40).map(move |_| DVec3::from([(); 3].map(|()| random.signed())))
}

#[test]
fn the_two_growths_give_the_estimates_that_the_manual_names() {
    let p = dvec3(0.0, 0.0, 1.5);
    // 1.5 goes to 4.5 and then to 10.5, with derivatives 3 and 7.
    for body in ["dr = 2.0 * dr + 1.0; return 2.0 * z + c;", "return 2.0 * z + c;"] {
        assert_near(map("// @bailout 10", body).shape().orbit(p, 9, ESCAPING).distance, 10.5 / 7.0);
    }
    let squared = map("// @bailout 2", "return z * length(z);").shape().orbit(p, 9, ESCAPING);
    assert_near(squared.derivative, 3.0);
    assert_near(squared.distance, 0.5 * 2.25 * 2.25_f64.ln() / squared.derivative);
    assert_eq!(map("// @bailout 1", "return z;").shape().orbit(p, 9, ESCAPING).iterations, 0);
}

#[test]
fn a_recording_gives_what_running_the_source_gives_whatever_its_branches() {
    let helpers = "// @whole n 3 1..9\nvar<private> last: vec3f;\nstruct Pair { a: f32, b: vec2f }\n\
        fn pick(v: vec3f) -> f32 { for (var i = 0; i < 3; i++) { if v[i] > 0.3 { return f32(i); } if v[i] < -0.5 { break; } } return -1.0; }\n\
        fn flip(v: ptr<function, vec3f>) { if (*v).x < 0.0 { *v = -(*v).yxz; return; } (*v).z += 0.1; }";
    let bodies = [
        "w.x += pick(z) * 0.3; flip(&w);",
        "for (var i = 0; i < n; i++) { if w.x > w.y { w = w.yzx; continue; } w.z -= 0.2; if w.z < -0.4 { break; } w.y *= 0.7; }",
        "var k = 0; while length(w) < 1.5 && k < 5 { w *= 1.3; k++; } w.x += 0.1 * f32(k);",
        "switch i32(floor(2.0 * z.x)) { case 0, -1: { if z.y > 0.0 { break; } w = w.zxy; } default: { w.y += 0.3; } case 1: { return -z; } }",
        "var a = array(0.1, 0.2, 0.3); a[iteration % 3] += z.y; w[(iteration + 1) & 1] += a[u32(abs(z.x) * 2.0) % 3u];",
        "w += 0.3 * last; last = z; var pair = Pair(z.x, z.yz); if z.z > 0.0 || pair.a > 0.5 { pair.b.y = 0.2; } w.z = pair.b.y;",
        "var i = 0; loop { if w.y > 0.9 { return w; } w.y += 0.3; continuing { i++; break if i > 3 || w.x > w.y; } }",
    ];
    for body in bodies {
        let formula = map(helpers, &format!("var w = z; dr = 1.5 * dr + 1.0; {body} return 1.2 * w + 0.2 * c;"));
        let Formula::Custom(custom) = &formula else { panic!() };
        assert_eq!(formula.lack_of_deep_zoom(), None, "{body}");
        let (shape, instance) = (formula.shape(), Instance::with_defaults(&custom.program().unwrap()));
        for p in points() {
            let (recorded, run) = (shape.orbit(p, 5, ESCAPING).distance, instance.estimate(p, 5, 0.0).unwrap());
            let mut walk = shape.deep_steps().unwrap().walk(&p.to_array().map(|part| Big::new(&part.into(), 1e-9)), 5);
            let judge = &|margin: f64, _| margin > 0.0;
            let stage = (0..5).fold(walk.begin(judge), |stage, _| walk.advance(&stage, judge));
            let exact = walk.conclude(&stage, judge).1;
            assert!(
                (recorded - run).abs() < 1e-12 && (exact - run).abs() < 1e-10,
                "{body}: {recorded}, {exact} and {run}"
            );
        }
    }
}

#[test]
fn the_derivative_of_every_function_is_that_of_its_differences() {
    let bodies = [
        "sin(z.yzx) * cos(z) + tan(0.5 * z)",
        "exp(z) / (2.0 + z.zxy) - log(2.0 + z) + log2(3.0 + z.yzx) + exp2(z.zxy)",
        "pow(abs(z) + 0.1, 1.5 + z.yzx) + sqrt(2.0 + z) + inverseSqrt(2.0 + z.zyx)",
        "vec3f(atan2(z.y, z.x), acos(0.9 * z.z), asin(0.9 * z.x)) + atan(z) + tanh(z) + sinh(z.yzx) - cosh(z)",
        "clamp(z, vec3f(-0.5), z.yzx + 1.0) + fract(2.0 * z) + smoothstep(vec3f(-1.0), vec3f(1.0), z) + z % 0.7",
        "normalize(z) + cross(z, z.yzx) + reflect(z, normalize(z.zxy + 2.0)) + mix(z, z.zyx, z.x) * distance(z, z.yzx)",
    ];
    for body in bodies {
        // Far out it is no power, so the whole Jacobian is followed.
        let shape = map("", &format!("if length(z) > 9.0 {{ return z; }} return 2.0 * ({body});")).shape();
        let steps = shape.deep_steps().unwrap();
        let next = |p: DVec3| {
            let mut orbit = steps.in_floats(p, 1);
            orbit.advance();
            orbit.point().truncate()
        };
        for p in points() {
            let jacobian = DMat3::from_cols_array_2d(
                &DVec3::AXES.map(|axis| ((next(p + 1e-7 * axis) - next(p - 1e-7 * axis)) / 2e-7).into()),
            );
            let gram = jacobian.transpose() * jacobian;
            let stretch = ((gram * gram).diagonal().element_sum() / gram.diagonal().element_sum()).sqrt().max(1.0);
            let derived = shape.orbit(p, 1, Sampling::default()).derivative;
            assert!((derived / stretch - 1.0).abs() < 1e-5, "{body} at {p}: {derived} against {stretch}");
        }
    }
}

#[test]
fn the_box_and_the_bulb_are_given_the_derivative_that_one_would_write() {
    let maps = [
        (
            "Mandelbox",
            map("", "let f = box_fold(z, vec3f(1.0)); return -1.5 * sphere_fold(dot(f, f), 0.5, 1.0) * f + c;"),
        ),
        (
            "Mandelbulb",
            map(
                "// @bailout 2",
                "let t = 8.0 * acos(z.z / length(z)); let f = 8.0 * atan2(z.y, z.x);\n\
            return pow(length(z), 8.0) * vec3f(sin(t) * cos(f), sin(t) * sin(f), cos(t)) + c;",
            ),
        ),
    ];
    for ((name, derived), p) in maps.iter().flat_map(|map| points().map(move |p| (map, p))) {
        let [derived, written] =
            [derived, &Formula::called(name)].map(|formula| formula.shape().orbit(1.1 * p, 8, ESCAPING));
        assert!((derived.distance / written.distance - 1.0).abs() < 1e-6, "{name}: {derived:?} against {written:?}");
    }
}

#[test]
fn a_wave_or_a_shear_adds_nothing_to_the_derivative_and_an_uneven_scale_does() {
    let folded = |step: &str, kept: &str| {
        map("", &format!("var f = box_fold(z, vec3f(1.0)); {kept} {step} return -2.0 * f + c;"))
    };
    for (step, stretch) in [("f.x += 0.2 * sin(3.0 * f.y);", 2.0), ("f.x += 0.3 * f.y;", 2.0), ("f.z *= 1.5;", 3.0)] {
        let [derived, written] = ["", &format!("dr = {stretch:?} * dr + 1.0;")].map(|kept| folded(step, kept));
        for p in points() {
            let [derived, written] = [&derived, &written].map(|map| map.shape().orbit(3.0 * p, 30, ESCAPING).distance);
            // The direction that is stretched most takes some iterations to prevail.
            let tolerance = if stretch == 2.0 { 1e-6 } else { 0.5 };
            assert!((derived / written - 1.0).abs() < tolerance, "{step} {derived} against {written}");
        }
    }
}

#[test]
fn a_parameter_that_is_never_read_is_pointed_out() {
    let remarks = map("// @param c (0, 0, 1) -1..1\n// @param k 1 0..2", "return k * z + c;").remarks();
    assert!(
        matches!(&remarks[..], [only] if only.starts_with("line 1: the parameter `c` is never read")),
        "{remarks:?}"
    );
}

#[test]
fn numbers_reach_deep_zoom_as_the_decimals_that_they_are_written_as() {
    let head = "// @param k 0.3 0..1\n// @angle a 30\nconst THIRD = 1.0 / 3.0;\nconst SHIFT: vec2f = vec2f(0.123456789012, THIRD);";
    let shape = map(
        head,
        "const near = 0.1 * 3; return vec3f(z.x * SHIFT.y + near - k, z.y + SHIFT.x, sin(a) + cos(TAU / 6.0) * z.z);",
    )
    .shape();
    let big = |text: &str| Big::new(&text.parse().unwrap(), 1e-30);
    let mut walk = shape.deep_steps().unwrap().walk(&["3", "-0.123456789012", "-1"].map(big), 1);
    let judge = &|margin: f64, _| margin > 0.0;
    let start = walk.begin(judge);
    for (part, expected) in walk.advance(&start, judge).parts.iter().zip(["1", "0", "0"]) {
        assert!(part.minus(&big(expected)).value().abs() < 1e-50, "{}", part.value());
    }
}

#[test]
fn what_keeps_a_map_from_deep_zoom_is_told_with_its_line_and_it_still_has_an_estimate() {
    let cases = [
        (
            "",
            "var w = z;\nwhile length(w) < 2.0 { w = 1.5 * w + 0.1; }\nreturn w + c;",
            "line 4: this loop has no fixed limit",
        ),
        ("", "let h = bitcast<u32>(z.x) >> 31u;\nreturn 2.0 * z + f32(h);", "line 3: this works on the bits"),
        ("", "dr *= 2.0; return 2.0 * z + 0.1 / dr;", "line 2: the next point depends on `dr`"),
        (
            "\nvar<private> size = 1.0;\nfn finish(z: vec3f) -> f32 { return length(z) * size; }",
            "size /= 2.0; return 2.0 * z;",
            "line 2: the estimate reads `size`",
        ),
    ];
    for (head, body, told) in cases {
        let formula = map(head, body);
        let lack = formula.remarks().concat();
        assert!(lack.contains(told), "{lack}");
        assert!((0.1..3.0).contains(&formula.shape().orbit(dvec3(0.3, 0.4, 0.5), 12, ESCAPING).distance), "{body}");
    }
}

#[test]
fn a_formulas_own_names_take_the_place_of_ours() {
    let head = "// @param level 2 0..9\n// @param julia 1 0..9\nconst PI = 3.0;\nvar<private> over = 0.5;\nfn unit(x: f32) -> f32 { return x * over; }";
    let formula = map(head, "let dr = PI; return z * level * unit(dr) * julia;");
    let orbit = formula.shape().orbit(DVec3::X, 2, ESCAPING);
    assert!(orbit.radius == 9.0 && (orbit.derivative - 9.0).abs() < 1e-9);
}

#[test]
fn a_slider_changes_the_numbers_of_a_shader_and_not_its_text() {
    for name in ["Mandelbox", "Julia", "MaskitKleinian", "Hybrid", "Combination"] {
        let [a, b] = [1, 2].map(|seed| Formula::called(name).mutated(0.2, seed).shape().code(Drawing::default()));
        assert!(a.text == b.text && a.uniforms != b.uniforms, "{name}");
    }
}
