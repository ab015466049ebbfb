//! Puts a scene's formula into a shader, and its numbers into a uniform block.

use glam::DVec4;

use crate::formula::deep::{INNERMOST, SHELLS};
use crate::formula::{Drawing, Escape, Estimator, MAX_UNIFORMS};
use crate::render::driver::DriverQuirks;
use crate::render::shader::Source;
use crate::render::shader::uniform::Vectors;
use crate::render::shot::{Shot, Show};
use crate::scene::march::Strategy;
use crate::scene::material::{Material, PaletteSource};
use crate::scene::medium::Layer;
use crate::scene::orbit_colour::Gauge;
use crate::scene::trap_light::Filament;

pub(super) const MAX_PARAMETERS: usize = MAX_UNIFORMS / 4;

/// Whether the closest approach is shown, and so has to be right for rays that pass far off.
pub(super) fn keeps_closest(shot: &Shot<'_>) -> bool {
    shot.scene.post.glow.is_some() || shot.show == Show::ClosestApproach
}

/// What picks the colours of the palette, and of the emission.
pub(super) fn colour_sources(material: &Material) -> [&PaletteSource; 2] {
    material.palettes().map(|palette| &palette.source)
}

/// Whether either is a trap that shaders have to follow for themselves.
pub(super) fn has_traps(material: &Material) -> bool {
    colour_sources(material).iter().any(|source| !matches!(source, PaletteSource::Trap | PaletteSource::Iterations))
}

/// What `lib/field` needs, and the numbers that it loads.
pub(super) fn field_source(shot: &Shot<'_>, quirks: DriverQuirks) -> (Source, Vectors<MAX_PARAMETERS>) {
    let scene = shot.scene;
    let (shape, is_deep) = (scene.formula.shape(), scene.is_deep());
    let (orbit_colour, trap_light) = (scene.material.orbit_colour(), scene.lights.trap_light.as_ref());
    let extra_rounds = [0, 0, 3, 15, 63][quirks.patience as usize];
    let code = shape.code(Drawing {
        extra_rounds,
        time: scene.time,
        textbook: scene.march.estimator == Estimator::Textbook,
        // Angles round too roughly for the little that a deep view's points differ by.
        shortcuts: (scene.march.strategy != Strategy::Plain || is_deep) && !shot.is_flexible(),
        is_deep,
        normalises: scene.march.strategy == Strategy::Auto,
        is_followed: orbit_colour.is_some() || trap_light.is_some(),
    });
    let vector = |parts: &[f64]| DVec4::from([0, 1, 2, 3].map(|part| parts.get(part).copied().unwrap_or_default()));
    let values: Vec<DVec4> = code.uniforms.chunks(4).map(vector).collect();
    let declared: String = (0..values.len()).map(|index| format!("var<private> value_{index}: vec4f;\n")).collect();
    let loads: String = (0..values.len()).map(|index| format!("value_{index} = view.parameters[{index}]; ")).collect();
    let has_traps = has_traps(&scene.material);
    let sources = if has_traps { colour_sources(&scene.material) } else { [&PaletteSource::Trap; 2] };
    let mut source = Source::new("lib/field")
        .flag("HAS_TRAPS", has_traps)
        .choice("PALETTE_SOURCE", sources[0])
        .choice("EMISSION_SOURCE", sources[1])
        .choice("GAUGE", &orbit_colour.map_or(Gauge::Radius, |colour| colour.gauge))
        .choice("FILAMENT", &trap_light.map_or(Filament::Point, |light| light.filament))
        .unsigned(
            "PAINTED_PARTS",
            scene.paints().zip(0..).map(|(paint, part)| u32::from(paint.is_some()) << part).sum(),
        )
        .module("formula", format!("{declared}fn load_parameters() {{ {loads}}}\n{}", code.text))
        .flag("DEEP", is_deep)
        .flag("AFFINE", is_deep && shape.is_affine())
        .flag("MANY_PARTS", is_deep && shape.deep_parts() > 4)
        .real("INNERMOST", INNERMOST)
        .whole("SHELLS", SHELLS as u32)
        .flag("KEEP_CLOSEST", keeps_closest(shot))
        .flag("POWER_ESCAPE", shape.escape() == Some(Escape::Power))
        .flag("HAS_BALL", shape.bound().radius.is_some())
        .flag("HAS_BOUND", shape.bound().half_width.is_some() && !is_deep)
        .flag("COUNTS_FROM_EYE", scene.medium.iter().any(Layer::counts_from_eye))
        .flag("GUESSES_ROOM", shape.guesses_room())
        .flag("SHEARS", scene.march.estimator == Estimator::Gradient && shape.shears())
        .whole("EXTRA_ITERATIONS", extra_rounds)
        .flag("HAS_CUT", scene.cut.is_some())
        .flag("HAS_LIMITS", scene.limits.is_some())
        .flag("WITHIN_ONLY", scene.march.within_only)
        .flag("GROWS", scene.march.grow > 0.0)
        .real("SLOPE", shape.slope())
        .choice("ESTIMATOR", &scene.march.estimator)
        .choice("NORMALS", &scene.march.normals);
    source.is_users = shape.is_users;
    (if code.is_staged { source.module("lib/one_stage", String::new()) } else { source }, Vectors(values))
}
