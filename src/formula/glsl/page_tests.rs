//! Snippets and whole pages, as people paste them.

use glam::dvec3;

use super::{camera_of, translate};
use crate::bookmark::patch;
use crate::formula::Formula;
use crate::formula::custom::Custom;
use crate::formula::tests::glsl_estimates;
use crate::scene::Scene;

#[track_caller]
fn assert_gives(source: &str, expected: f64) {
    let found = glsl_estimates(source, &[[1.0, 2.0, 3.0]])[0];
    assert!((found - expected).abs() < 1e-5, "{found} is not {expected}: {source}");
}

fn cautions(source: &str) -> String {
    Formula::Custom(Custom::of(source)).remarks().join("\n")
}

#[test]
fn the_usual_names_are_supplied_unless_the_source_has_its_own() {
    for (before, value, expected) in [
        ("", "(rotate2D(0.5 * PI) * p.xy).x", -2.0),
        ("", "(p.xy * rotate2D(0.5 * M_PI)).x", 2.0),
        ("", "(rotate3D(TAU / 3.0, vec3(2)) * p).x", 3.0),
        ("", "(escape += 1.0, p.y)", 2.0),
        ("", "iMouse.z + iResolution.x / iResolution.y + float(iFrame)", 16.0 / 9.0),
        ("uniform vec3 iResolution;", "iResolution.y", 720.0),
        ("#define PI 3.\nfloat rotate2D(float a) { return a; }", "rotate2D(PI)", 3.0),
        ("#infoIt's a ball\n#groupShape\n", "p.z", 3.0),
    ] {
        assert_gives(&format!("{before} float de(vec3 p) {{ return {value}; }}"), expected);
    }
}

#[test]
fn a_power_of_a_negative_number_is_a_number() {
    for (power, expected) in [(4.0, 16.0), (3.0, -8.0), (5.0, -32.0), (0.5, 2_f64.sqrt()), (-1.0, -0.5)] {
        assert_gives(
            &format!("uniform float N = {power:?}; float de(vec3 p) {{ return pow(-p, vec3(N)).y; }}"),
            expected,
        );
        assert_gives(&format!("float de(vec3 p) {{ return pow(-p.y, {power:?}); }}"), expected);
    }
}

#[test]
fn the_estimate_is_found_whatever_it_is_called_and_takes_and_gives() {
    let normal = "vec3 n(vec3 p) { return normalize(vec3(world(p + 1.), world(p + 2.), world(p + 3.)) - ball(p)); }";
    assert_gives(
        &format!("float ball(vec3 p) {{ return p.x; }} float world(vec3 p) {{ return 5. * ball(p); }} {normal}"),
        5.0,
    );
    let march =
        "void mainImage(out vec4 c, vec2 f) { for (int i = 0; i < 9; i++) c.x += noise(c.xyz) + far(c.xyz).x; }";
    assert_gives(&format!("float noise(vec3 p) {{ return 0.; }} vec2 far(vec3 p) {{ return p.zy; }} {march}"), 3.0);
    assert_gives("float part(vec3 p) { return p.y; } float whole(vec3 p) { return 2. * part(p); }", 4.0);
    assert_gives("struct Hit { int id; float shine; float dist; }; Hit map(vec3 p) { return Hit(1, 9., p.z); }", 3.0);
    assert_gives("float map(vec3 p, out vec4 trap, float time) { trap = p.xyzx; return p.x + time; }", 1.0);
}

#[test]
fn a_flat_picture_is_not_taken_for_a_shape() {
    for picture in [
        "vec3 color(vec2 at) { return at.xyx; }",
        "void mainImage(out vec4 c, vec2 f) { c = f.xyxy; }",
        "vec3 safeNormalize(vec3 c) { return normalize(c + luma(c)); }",
    ] {
        let refusal = translate(&format!("float luma(vec3 c) {{ return c.g; }} {picture}")).err().unwrap();
        assert!(refusal.cause.contains("no distance estimate"), "{}", refusal.cause);
    }
}

#[test]
fn the_distance_is_the_part_that_the_page_marches_by() {
    for (ty, value, step, after, expected) in [
        ("vec4", "vec4(p.xxy, p.z)", "float d = map(c.xyz).w; t += d;", "c = vec4(map(c.xyz).rgb, 1);", 3.0),
        ("vec2", "p.xy", "vec2 h = map(c.xyz); if (h.y < .01) break; t += h.y;", "", 2.0),
        ("vec2", "p.xy", "vec2 h; h = map(c.xyz); float d = h.x; c.w = h.y; t += d;", "t = map(c.xyz).y;", 1.0),
        ("Hit", "Hit(p.x, p.z)", "Hit h = map(c.xyz); t += 0.5 * h.gap;", "", 3.0),
    ] {
        let page = format!(
            "void mainImage(out vec4 c, vec2 f) {{ for (float t = 0.; t < 9.;) {{ {step} }} float t; {after} }}"
        );
        assert_gives(
            &format!("struct Hit {{ float id, gap; }}; {ty} map(vec3 p) {{ return {value}; }} {page}"),
            expected,
        );
    }
}

#[test]
fn what_a_page_sets_before_it_draws_has_that_value() {
    let page = |body: &str| {
        format!(
            "float size, late = 7.; mat2 spin;
            void place(float by) {{ spin = mat2(by); }}
            float map(vec3 p, float more) {{ return size + (spin * p.xy).y + more + late; }}
            vec3 render(vec3 rd, float t) {{ float d = 0.; for (int i = 0; i < 9; i++) d += map(rd * d, 2. * t); late = 0.; return rd; }}
            void mainImage(out vec4 colour, in vec2 at) {{ vec2 uv = at / iResolution.xy; {body} }}"
        )
    };
    let plain = page("float t = iTime + 100.; size = 10.; place(0.5); colour.rgb = render(vec3(uv, 1), t);");
    let smoothed = page(
        "for (int m = 1; m < 3; m++) { float t = 100. * float(m); uv += 1.; size = 10.; place(0.5); colour.rgb += render(vec3(uv, 1), t); }",
    );
    for source in [&plain, &smoothed] {
        assert_gives(source, 218.0);
        assert!(!cautions(source).contains("size") && !cautions(source).contains("more"), "{}", cautions(source));
    }
    assert!(translate(&plain).unwrap().reads_time && !translate(&smoothed).unwrap().reads_time);
    for body in [
        "size = uv.x;",
        "size = 2.; if (uv.x > 0.5) size = 1.;",
        "size = texture(iChannel0, vec2(0)).x;",
        "size = dFdx(1.);",
    ] {
        let source = page(&format!("{body} render(vec3(1), uv.y);"));
        assert!(
            cautions(&source).contains("line 1: `size` is set by") && cautions(&source).contains("`more`"),
            "{body}"
        );
    }
}

#[test]
fn a_vertex_shader_gives_its_constants_and_nothing_of_a_pixel() {
    let scene = |value: &str| {
        format!(
            "#vertex\nvarying float reach;\nvoid init() {{ reach = {value}; }}\n#endvertex\nvarying float reach;\nfloat DE(vec3 p) {{ return reach; }}"
        )
    };
    assert_gives(&scene("0.4 * 2."), 0.8);
    assert!(translate(&scene("gl_Vertex.x")).err().unwrap().cause.contains("belongs to a pixel"));
    let by_parts = |second: &str| {
        format!(
            "#vertex\nuniform int P; slider[0,5,9]\nvarying vec2 v;\nvoid init() {{ v.x = float(P); v.y = {second}; }}\n#endvertex
            uniform int P;\nvarying vec2 v;\nfloat DE(vec3 p) {{ return v.x + v.y + float(P); }}"
        )
    };
    assert_gives(&by_parts("0.5"), 10.5);
    assert!(translate(&by_parts("gl_Vertex.x")).err().unwrap().cause.contains("belongs to a pixel"));
}

#[test]
fn a_pages_own_camera_is_its_ray_through_the_middle() {
    let page = "float map(vec3 p) { return p.y; }
        float march(vec3 ro, vec3 rd) { float t = 0.1; for (int i = 0; i < 9; i++) t += map(ro + t * rd); return t; }
        void mainImage(out vec4 c, vec2 f) { vec2 uv = 2. * f - iResolution.xy; c.x = march(vec3(1, 2, 3. + iTime), vec3(uv, -1)); }";
    assert_eq!(camera_of(page), Some([dvec3(1.0, 2.0, 3.0), dvec3(0.0, 0.0, -1.0)]));
    assert_eq!(camera_of("float map(vec3 p) { return p.y; }"), None);
}

#[test]
fn constants_become_sliders_and_keep_the_shape() {
    let source = "#define SCALE 2.\n#define COUNT 2\n#define GLOW 3.\nconst vec3 SHIFT = vec3(1, -2, .5);\nconst float TWICE = 2. * SCALE;
        // @param p the point\nfloat de(vec3 p) { float list[COUNT], gap = 0.25, sum = 1.; sum += gap; return TWICE * p.x + SHIFT.y + sum; }";
    let with = Custom::of(source).with_sliders().unwrap();
    let names: Vec<String> =
        Custom::of(&with).program().unwrap().declared.parameters.iter().map(|of| of.name.clone()).collect();
    assert_eq!(names, ["SCALE", "SHIFT", "gap"]);
    [source, &with].into_iter().for_each(|source| assert_gives(source, 3.25));
    let scene = Scene { formula: Formula::Custom(Custom::of(&with)), ..Scene::default() };
    let moved = patch(
        &scene,
        &["formula.SCALE=3", "formula.gap=0.5", "formula.SHIFT=(0,1,0)", "camera.eye=(1,2,3)", "march.strategy=Plain"],
    )
    .unwrap();
    assert_eq!(moved.field(100).distance(glam::DVec3::ZERO), 8.5);
    assert_eq!(Custom::of(&with).with_sliders(), None);
}
