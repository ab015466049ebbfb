use glam::DVec3;

use super::{Imported, from_text, import};
use crate::bookmark::tests::scene;
use crate::formula::Formula;

fn formula(text: &str) -> Formula {
    scene(&format!("formula: {text}")).formula
}

#[test]
fn a_fragmentarium_preset_keeps_its_view_and_its_formula() {
    let presets = "#preset Near\nPower = 3\n#endpreset\n#preset Default\nFOV = 1\nEye = 0,0,-3\nTarget = 0,0,1\n\
        Up = 0,1,0\nPower = 7\nIterations = 11 Locked\nGlow = 1,1,1,0.2\n#endpreset";
    let read = |code: &str, preset| from_text(&[code, presets].concat(), "a.frag", preset);
    let Imported { scene, notes, .. } =
        read("#info Mandelbulb DE\nuniform float Power; slider[0,8,16]\n", None).unwrap();
    assert_eq!(scene.formula, formula("Mandelbulb(power: 7, iterations: 11, bailout: 5)"));
    assert!(scene.camera.fov == 90.0 && scene.camera.basis().right == -DVec3::X);
    assert!(["Near", "Glow"].iter().all(|word| notes.concat().contains(word)));
    assert_eq!(
        read("", Some("near")).unwrap().scene.formula,
        formula("Mandelbulb(power: 3, iterations: 11, bailout: 5)")
    );
    assert!(read("#info Burning ship\n", None).err().unwrap().cause.contains("“Burning ship”"));
    assert!(read("#info Mandelbulb\nuniform float Twist;\n", None).err().unwrap().cause.contains("Twist"));
}

#[test]
fn files_of_programs_that_are_not_supported_are_named() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes, cause) in [
        ("a.m3p", &b"\x2c\0\0\0\xff"[..], "Mandelbulb3D file"),
        ("b.fract", b"Mandelbulb3Dv18{\n", "Mandelbulb3D file"),
        ("c.fract", b"Mandelbulber 1.21;\nformula 8;\n", "Mandelbulber 1.x"),
    ] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        assert!(import(&folder.path().join(name), None).err().unwrap().cause.contains(cause), "{name}");
    }
}
