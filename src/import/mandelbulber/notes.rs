//! What will look different, and what is refused because it is not understood.

use super::super::settings::Read;
use super::file::Fract;
use super::versions::NEWEST;

/// How much a difference shows, from the most to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// Anything may be wrong.
    Version,
    /// A layer of the picture is missing.
    Missing,
    Surface,
    Light,
    Colour,
    Detail,
}

#[derive(Default)]
pub(super) struct Notes(Vec<(Rank, String)>);

impl Notes {
    pub fn add(&mut self, rank: Rank, note: impl Into<String>) {
        let note = (rank, note.into());
        if !self.0.contains(&note) {
            self.0.push(note);
        }
    }

    pub fn in_order(mut self) -> Vec<String> {
        self.0.sort_by_key(|(rank, _)| *rank);
        self.0.into_iter().map(|(_, note)| note).collect()
    }
}

/// Switches for what we leave out.
const LEFT_OUT: [(&str, Rank, &str); 13] = [
    ("clouds_enable", Rank::Missing, "its clouds are left out"),
    ("nebula_mode", Rank::Missing, "it is drawn as a solid, and not as a nebula"),
    ("stereo_enabled", Rank::Missing, "it is drawn for one eye, and not in stereo"),
    ("env_mapping_enable", Rank::Light, "the image that its surface mirrors is left out"),
    ("distance_fog_shadows", Rank::Light, "its distance fog shines by itself, with no shadows in it"),
    ("basic_fog_cast_shadows", Rank::Light, "its basic fog shines by itself, with no shadows in it"),
    ("fake_lights_color_2_enabled", Rank::Colour, "its orbit trap light has only its first colour"),
    ("fake_lights_relative_center", Rank::Light, "its orbit trap light has a fixed centre"),
    ("slow_shading", Rank::Detail, "its non-DE shading is left out, so the surface looks less grainy"),
    ("hdr_blur_enabled", Rank::Detail, "its blur of bright light is left out; `post.bloom` gives one"),
    ("post_chromatic_aberration_enabled", Rank::Detail, "its colour fringes are left out"),
    ("dof_mc_ca_enable", Rank::Detail, "its colour fringes are left out"),
    ("mc_fog_illumination", Rank::Light, "its fog takes no bounced light"),
];

/// The same for numbers that are not 0.
const LEFT_OUT_NUMBERS: [(&str, Rank, &str); 7] = [
    ("sweet_spot_horizontal_angle", Rank::Missing, "it looks at its target, and not at its sweet spot"),
    ("sweet_spot_vertical_angle", Rank::Missing, "it looks at its target, and not at its sweet spot"),
    ("rayleigh_scattering_blue", Rank::Colour, "its fog does not redden the light"),
    ("rayleigh_scattering_red", Rank::Colour, "its fog does not redden the light"),
    ("basic_fog_primitive", Rank::Missing, "its fog fills all of space, and not one solid"),
    ("distance_fog_primitive", Rank::Missing, "its fog fills all of space, and not one solid"),
    ("iteration_fog_primitive", Rank::Missing, "its fog fills all of space, and not one solid"),
];

/// How the keys begin that never change the shape: those of the picture, the light and the program itself.
const NOT_OF_SHAPE: &str = "\
    all_lights ambient_occlusion anim antialiasing ao_light aux_light background basic_fog brightness camera clouds \
    coloring_ contrast description distance_fog dof_ env_mapping fake_lights file_ fill_light flight fog_color \
    fractal_color frame fresnel gamma glow gpu_ hdr image_ iteration_fog keyframe light main_light mat mc_ mesh_ \
    nebula netrender ocl_ opencl penetrating_lights post_ random_lights rayleigh raytraced reflect saturation \
    shading shadows_ slow_shading smoothness specular ssao_ stereo surface_color sweet_spot target \
    textured_background tile transparency_ volumetric voxel";

/// The keys of the shape that count only under some switch, and so may be left unread; with a number after them or not.
const DORMANT: &str = "abs_max_marching_step abs_min_marching_step all_primitives_invisible_alpha all_primitives_position \
    all_primitives_rotation analityc_de_mode bailout boolean_operator boolean_operators box_folding box_folding_limit \
    box_folding_value c_add de_thresh delta_de_function delta_de_method deltade_relative_delta detail_level detail_size_max \
    detail_size_min formula_material_id formula_position formula_repeat formula_rotation formula_scale fractal_constant_factor \
    hybrid_fractal_enable initial_waxis julia_c julia_mode limit_max limit_min limit_outer_bounding linear_de_mode \
    linear_de_offset max_raymarching_steps n objects_tree_enable rel_max_marching_step rel_min_marching_step repeat_from \
    smooth_de_combine_distance smooth_de_combine_enable spherical_folding spherical_folding_inner spherical_folding_outer \
    use_default_bailout iteration_threshold_mode";

/// The names of a node's keys.
const OF_NODE: &str = "definition position rotation scale repeat material enabled detail_level_multiplier julia_mode julia_c \
    fractal_constant_factor initial_waxis smooth_de_combine_enable smooth_de_combine_distance formula_maxiter formula_stop_iteration";

fn is_understood(key: &str) -> bool {
    let stem = key.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('_');
    let lists = |list: &str, name: &str| list.split_whitespace().any(|known| known == name);
    // A solid's keys are looked over if it is switched on.
    let of_solid = key.strip_prefix("primitive_").and_then(|rest| rest.split('_').next());
    NOT_OF_SHAPE.split_whitespace().any(|start| key.starts_with(start))
        || lists(DORMANT, stem)
        || of_solid.is_some_and(|kind| super::objects::SOLIDS.contains(&kind))
        || key.strip_prefix("node_").and_then(|rest| rest.split_once('_')).is_some_and(|(_, name)| lists(OF_NODE, name))
}

/// Refuses a key that nothing has read and that may change the shape, and notes the effects that are left out.
pub(super) fn look_over(fract: &Fract<'_>, notes: &mut Notes) -> Read<()> {
    let main = &fract.main;
    if main.number("minn", 1.0)? > 1.0 {
        return Err(main.unsupported("minn", "a least count of iterations"));
    }
    for (key, rank, note) in LEFT_OUT {
        main.flag(key, false)?.then(|| notes.add(rank, note));
    }
    for (key, rank, note) in LEFT_OUT_NUMBERS {
        (main.number(key, 0.0)? != 0.0).then(|| notes.add(rank, note));
    }
    if let Some(key) = main.unused().find(|key| !is_understood(key)) {
        return Err(main.refuse(key, "this setting is not known, and may change the shape"));
    }
    if fract.version > NEWEST {
        notes.add(
            Rank::Version,
            format!(
                "version {:.2} is newer than {NEWEST}, the last that we know; compare the picture with Mandelbulber's",
                fract.version
            ),
        );
    }
    if let [first, more @ ..] = &fract.scripted[..] {
        let others = if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
        notes.add(Rank::Surface, format!("the script of {first:.60}{others} is left out, and the saved value stands"));
    }
    if let Some(repeat) = fract.slots.iter().chain([main]).flat_map(|settings| settings.repeats()).next() {
        notes.add(Rank::Detail, repeat);
    }
    Ok(())
}
