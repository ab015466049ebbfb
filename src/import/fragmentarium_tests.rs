use std::path::Path;

use glam::DVec3;

use super::{Imported, import};

/// Imports `scene/a.frag`, among these files.
fn imported(files: &[(&str, &str)], preset: Option<&str>) -> Result<Imported, String> {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let file = root.path().join(name);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, text).unwrap();
    }
    import(&root.path().join("scene/a.frag"), preset).map_err(|error| error.to_string())
}

const BALL: &str = "#info Mandelbulb
#define providesInit
#include \"DE-Raytracer.frag\"
#include \"size.frag\"
#group Ball
uniform vec2 Shift; slider[(-1,-1),(0,0),(1,1)]
uniform bool Twice; checkbox[false]
uniform float time;
float radius;
void init() { radius = (Twice ? 2.0 : 1.0) * Size + time; }
float DE(vec3 p) { orbitTrap = min(orbitTrap, abs(vec4(p, 1.0))); return length(p) - radius + Shift.y; }
#preset Default
Eye = 0,-9,0
Up = 0,0,1
Size = 1.5
#endpreset
#preset KeyFrame.010
Eye = 9,0,0
Twice = true
#endpreset
#preset KeyFrame.002
Shift = 0,0.25,7
#endpreset";
const SIZE: (&str, &str) = ("scene/size.frag", "uniform float Size; slider[0,0.5,1]\n");

#[test]
fn a_scenes_own_code_is_run_with_its_presets_its_includes_and_the_time() {
    let files = [("scene/a.frag", BALL), SIZE];
    let clearance = |scene: &crate::scene::Scene| scene.field(90).distance(DVec3::ZERO);
    let Imported { scene, tour, notes } = imported(&files, None).unwrap();
    assert_eq!([clearance(&scene), clearance(&crate::scene::Scene { time: 2.0, ..scene.clone() })], [7.5, 5.5]);
    assert_eq!(clearance(&imported(&files, Some("keyframe.010")).unwrap().scene), 6.0);
    let stops = tour.unwrap().stops;
    assert_eq!(
        stops.iter().map(|stop| [stop.time, clearance(&stop.scene)]).collect::<Vec<_>>(),
        [[0.0, 7.75], [2.0, 6.0]]
    );
    assert!(notes.concat().contains("2 keyframes"));
    // The bookmark needs none of the files, which are gone by now.
    let saved: crate::scene::Scene =
        crate::bookmark::parse(&crate::bookmark::to_text(&scene, None), "a.ron", Path::new(".")).unwrap();
    assert_eq!(clearance(&saved), 7.5);
}

#[test]
fn a_mistake_is_shown_in_the_file_and_on_the_line_that_has_it() {
    let error = |scene: &str, size: &str| {
        imported(&[("scene/a.frag", scene), (SIZE.0, size), ("secret.frag", SIZE.1)], None).err().unwrap()
    };
    assert!(error(&BALL.replace("- radius", "- radios"), SIZE.1).contains("a.frag:11:"));
    assert!(error(BALL, "\n\nfloat Size = missing;").contains("size.frag:3:"));
    assert!(error(&BALL.replace("size.frag", "../secret.frag"), "").contains("a.frag:4:"));
    assert!(error(&BALL.replace("Size = 1.5", "Size = big"), SIZE.1).contains("a.frag:15:1: Size: expected a number"));
    assert!(
        error("float DE(vec3 p) {\n float d = 1.0;\n while (d > 0.0) d += 1.0;\n return d; }", "")
            .contains("a.frag:3:")
    );
}

#[test]
fn with_no_code_a_preset_lies_over_default_and_that_over_the_sliders() {
    let text = "#info Mandelbulb\nuniform float Power; slider[0,5,16]\nuniform float DerivativeBias; slider[0,1,2]\n\
        #preset Default\nUp = 0,0,1\nIterations = 13\n#endpreset\n#preset Other\nEye = 2,2,0\n#endpreset";
    let scene = imported(&[("scene/a.frag", text)], Some("Other")).unwrap().scene;
    assert_eq!(
        scene.formula,
        crate::bookmark::tests::scene("formula: Mandelbulb(power: 5, iterations: 13, bailout: 5)").formula
    );
    assert!(scene.camera.up == [0.0, 0.0, 1.0] && scene.camera.eye == [2.0, 2.0, 0.0].into());
}
