//! Where the keys of older versions belong now. Values whose meaning has changed are dealt with where they are read.

use super::catalogue::spelled;
use super::file::MAX_SLOTS;

/// The newest version whose keys are known.
pub(super) const NEWEST: f64 = 2.35;

/// The main section's keys that were numbered by formula, before each formula's own section took them.
const MOVED: [&str; 9] = [
    "formula",
    "formula_iterations",
    "formula_weight",
    "formula_start_iteration",
    "formula_stop_iteration",
    "formula_maxiter",
    "fractal_enable",
    "dont_add_c_constant",
    "check_for_bailout",
];

/// The keys of the one material that there was up to version 2.07.
const OF_MATERIAL: [&str; 7] =
    ["shading", "specular", "transparency_", "fresnel_reflectance", "coloring_", "surface_color_", "fractal_coloring_"];

/// The version before which a part of a key had another name, that name, and its later one. They apply in order.
const RENAMED: [(f64, &str, &str); 24] = [
    (2.02, "aux_light_predefined", "aux_light"),
    (2.02, "volumetric_light_intensity_0", "main_light_volumetric_intensity"),
    (2.02, "volumetric_light_enabled_0", "main_light_volumetric_enabled"),
    (2.02, "volumetric_light_intensity", "aux_light_volumetric_intensity"),
    (2.02, "volumetric_light_enabled", "aux_light_volumetric_enabled"),
    (2.12, "gpu_", "opencl_"),
    (2.19, "luminosity_color_thesame", "luminosity_gradient_enable"),
    (2.19, "reflections_color_thesame", "reflectance_gradient_enable"),
    (2.19, "transparency_color_thesame", "transparency_gradient_enable"),
    (2.25, "main_light_visibility_size", "light1_size"),
    (2.25, "main_light_colour", "light1_color"),
    (2.25, "main_light_enable", "light1_enabled"),
    (2.25, "main_light_position_relative", "light1_relative_position"),
    (2.25, "main_light_volumetric_intensity", "light1_volumetric_visibility"),
    (2.25, "main_light_volumetric_enabled", "light1_volumetric"),
    (2.25, "main_light_", "light1_"),
    (2.25, "penetrating_lights", "light1_penetrating"),
    (2.25, "shadows_enabled", "light1_cast_shadows"),
    (2.25, "shadows_cone_angle", "light1_soft_shadow_cone"),
    (2.25, "aux_light_colour", "aux_light_color"),
    (2.25, "aux_light_volumetric_intensity", "aux_light_volumetric_visibility"),
    (2.25, "aux_light_volumetric_enabled", "aux_light_volumetric"),
    (2.08, "fractal_color_", "mat1_use_colors_from_palette_"),
    (2.08, "^reflect_", "^mat1_reflectance_"),
];

/// A key, and the formula whose section it is in.
pub(super) struct Place {
    pub slot: Option<usize>,
    pub key: String,
}

/// Keys of the main section are given in lower case.
pub(super) fn place_of(version: f64, slot: Option<usize>, written: &str) -> Place {
    if slot.is_some() {
        return Place { slot, key: spelled(written).to_owned() };
    }
    // With a mark at each end, a row of the table can name a whole key.
    let renames = RENAMED.iter().filter(|(before, ..)| version < *before);
    let key = renames.fold(format!("^{}_", written.to_lowercase()), |key, (_, old, new)| key.replace(old, new));
    let key = &key[1..key.len() - 1];
    let numbered = key.rsplit_once('_').and_then(|(stem, number)| Some((stem, number.parse::<usize>().ok()?)));
    match numbered {
        Some((stem, number @ 1..=MAX_SLOTS)) if MOVED.contains(&stem) => {
            Place { slot: Some(number - 1), key: stem.to_owned() }
        }
        // The main light became the first, so the others each moved up by one.
        Some((stem, number @ 1..=4)) if let Some(name) = stem.strip_prefix("aux_light_") => {
            Place { slot, key: format!("light{}_{name}", number + 1) }
        }
        _ if version < 2.08 && OF_MATERIAL.iter().any(|start| key.starts_with(start)) => {
            Place { slot, key: format!("mat1_{key}") }
        }
        _ => Place { slot, key: key.to_owned() },
    }
}
