//! The one material. Each model only fills in its lobes, which `shaders/lib/lobes.wgsl` reads.

use glam::{DVec2, DVec3, DVec4};

use super::formula::has_traps;
use crate::formula::combination::MAX_PARTS;
use crate::param::choice;
use crate::render::shader::Source;
use crate::render::shader::uniform::{Vectors, block};
use crate::render::shot::Shot;
use crate::scene::Scene;
use crate::scene::classic::{AmbientCube, Classic, Openness};
use crate::scene::lights::Occlusion;
use crate::scene::material::{Glass, Model, Palette, PaletteSource, Relief};

/// A palette by iterations runs once through its gradient in this many.
const ITERATIONS_PER_GRADIENT: f64 = 10.0;
/// The roughness with which mirrors and glass show lights that have no body.
const POLISH: f64 = 0.12;
/// The most times that a direct ray enters glass.
const GLASS_BOUNCES: u32 = 16;

choice! {
    /// The kind of a highlight that has no facets.
    enum Highlight {
        /// None.
        None,
        /// About the mirror direction. It takes its light from the matte lobe.
        Phong,
        /// The same about the half vector.
        BlinnPhong,
        /// About the half vector, and simply added.
        Added,
    }
}

block! {
    /// Lengths are in view distances.
    pub(super) struct MaterialBlock as material {
        /// Of the orbit trap and of the iteration count.
        palette_weights: DVec2,
        palette_offset: f64,
        /// The share of the matte lobe that goes into the highlight.
        specular: f64,
        /// A highlight at its brightest, and one that the palette tints.
        highlight: DVec3,
        shininess: f64,
        sheen: DVec3,
        sheen_shininess: f64,
        /// Light of the material's own: what reaches everything, and what creases shut out.
        fill: DVec3,
        /// How far a light's angle counts.
        shading: f64,
        ambient: DVec3,
        rise_gain: f64,
        metallic: f64,
        roughness: f64,
        ior: f64,
        aberration: f64,
        /// The metal and the roughness at the palette's far end, where they begin, and how fast they come.
        finish: DVec4,
        /// The shares that a coat mirrors and lets in, and whether the palette tints them.
        reflection: DVec3,
        tinted: f64,
        clear: DVec3,
        bounces: u32,
        /// Within a clear solid: the colour that light gives way to, how fast, and how fast the palette tints it.
        murk: DVec3,
        murk_density: f64,
        /// The share of direct light that is left in its shadow.
        shadow: DVec3,
        tint_density: f64,
        ink: DVec3,
        /// In pixels.
        outline: f64,
        emission_weights: DVec2,
        emission_offset: f64,
        emission_strength: f64,
        /// Where in its gradient it begins and ends, and how fast it fades beyond.
        emission_band: DVec3,
        wet_level: f64,
        /// Repeats per view distance, and strength.
        bump: DVec2,
        normal_map: DVec2,
        /// The eye's place in each pattern.
        bump_origin: DVec3,
        wet_height: f64,
        normal_map_origin: DVec3,
        wet_darkness: f64,
        ambient_cube: Vectors<6>,
        /// The colour and the reflectivity of each part of a combination.
        paints: Vectors<MAX_PARTS>,
    }
}

impl MaterialBlock {
    pub(super) fn of(shot: &Shot<'_>) -> Self {
        let mut block = Self::default();
        block.set_colours(shot.scene);
        block.set_lobes(shot);
        block.set_relief(shot.scene);
        block
    }

    fn set_colours(&mut self, scene: &Scene) {
        let material = &scene.material;
        // `colour_values` in `lib/traps.wgsl` says which value is where.
        let weights = |palette: &Palette, own: DVec2| {
            let by_iterations = palette.source == PaletteSource::Iterations;
            let value = if has_traps(material) { own } else { DVec2::AXES[usize::from(by_iterations)] };
            palette.frequency * value / if by_iterations { ITERATIONS_PER_GRADIENT } else { 1.0 }
        };
        (self.palette_weights, self.palette_offset) = (weights(&material.palette, DVec2::X), material.palette.offset);
        if let Some(glow) = &material.emission {
            (self.emission_weights, self.emission_offset) = (weights(&glow.palette, DVec2::Y), glow.palette.offset);
            self.emission_band = DVec3::new(glow.from, glow.to, glow.softness.max(1e-6).recip());
            self.emission_strength = glow.strength;
        }
        let paints = scene.paints().map(|paint| paint.map(|paint| paint.colour.to_vec().extend(paint.reflectivity)));
        self.paints = Vectors(paints.map(Option::unwrap_or_default).collect());
        if let Some((water, band)) = scene.water.as_ref().and_then(|water| Some((water, water.wet_band.as_ref()?))) {
            let (level, metres) = water.seen_from(&scene.camera);
            (self.wet_level, self.wet_darkness) = (level, band.darkness);
            self.wet_height = (band.height + 0.6 * water.crest()) / metres;
        }
    }

    fn set_lobes(&mut self, shot: &Shot<'_>) {
        let model = &shot.scene.material.model;
        match model {
            Model::Lambert => {}
            Model::Phong(lobe) | Model::BlinnPhong(lobe) => {
                // Each peak is such that the lobe returns about all of the light that it is given.
                let peak = (lobe.shininess + 2.0) * if matches!(model, Model::Phong(_)) { 0.5 } else { 0.125 };
                (self.specular, self.shininess) = (lobe.specular, lobe.shininess);
                self.highlight = DVec3::splat(lobe.specular * peak);
            }
            Model::Ggx(ggx) => {
                (self.metallic, self.roughness) = (ggx.metallic, ggx.roughness);
                if let Some(far) = &ggx.finish {
                    let steepness = (far.to - far.from).max(1e-6).recip();
                    self.finish = DVec4::new(far.metallic, far.roughness, far.from, steepness);
                }
            }
            Model::Toon(toon) => (self.outline, self.ink) = (toon.outline * f64::from(shot.size[1]), toon.ink.to_vec()),
            Model::Mirror(mirror) => {
                (self.metallic, self.roughness, self.bounces) = (mirror.reflectivity, POLISH, mirror.bounces);
            }
            Model::Glass(glass) => self.set_glass(glass, shot.scene),
            Model::Classic(classic) => self.set_classic(classic, shot.scene),
        }
    }

    fn set_glass(&mut self, glass: &Glass, scene: &Scene) {
        (self.reflection, self.clear, self.roughness, self.bounces) = (DVec3::ONE, DVec3::ONE, POLISH, GLASS_BOUNCES);
        (self.ior, self.aberration) = (glass.ior, glass.aberration.unwrap_or_default());
        self.tint_density = (glass.density * scene.camera.distance()).min(1e12);
        // Direct light crosses no glass. It is taken to have met four faces, and a third of a view of the mean tint.
        let mean: DVec3 = scene.material.palette.gradient.sample(16).iter().map(|colour| colour.to_vec()).sum();
        let let_in = 1.0 - ((glass.ior - 1.0) / (glass.ior + 1.0)).powi(2);
        let tint = (mean / mean.max_element().max(1e-9)).max(DVec3::splat(1e-3));
        self.shadow = let_in.powi(4) / glass.ior * tint.powf(self.tint_density / 3.0);
    }

    fn set_classic(&mut self, classic: &Classic, scene: &Scene) {
        (self.highlight, self.shininess) = (classic.highlight.to_vec(), classic.shininess);
        (self.sheen, self.sheen_shininess) = (classic.sheen.to_vec(), classic.sheen_shininess);
        (self.fill, self.ambient, self.shading) = (classic.fill.to_vec(), classic.ambient.to_vec(), classic.shading);
        match classic.openness {
            Openness::Near(ref rise) => self.rise_gain = rise.gain,
            Openness::AllAround(AmbientCube { east, west, north, south, above, below }) => {
                let sides = [east, west, north, south, above, below];
                self.ambient_cube = Vectors(sides.map(|side| side.to_vec().extend(0.0)).to_vec());
            }
            Openness::Full | Openness::TowardEye => {}
        }
        (self.reflection, self.tinted) = (classic.reflection.to_vec(), classic.tinted.into());
        (self.bounces, self.ior) = (classic.bounces, classic.ior);
        if let Some(clear) = &classic.clear {
            (self.clear, self.murk) = (clear.share.to_vec(), clear.murk.to_vec());
            self.murk_density = (clear.density * scene.camera.distance()).min(1e12);
        }
    }

    fn set_relief(&mut self, Scene { material, camera, .. }: &Scene) {
        let place = |relief: &Relief| {
            let origin = camera.eye.0.each_ref().map(|part| part.cycles(relief.size.recip()));
            (DVec2::new((camera.distance() / relief.size).min(1e9), relief.strength), DVec3::from(origin))
        };
        (self.bump, self.bump_origin) = material.bump.as_ref().map(place).unwrap_or_default();
        let normal_map = material.normal_map.as_ref().map(|map| place(&map.relief));
        (self.normal_map, self.normal_map_origin) = normal_map.unwrap_or_default();
    }
}

/// Whether the fill and the back light cast shadows under direct light.
pub(super) fn shades_fill(Scene { material, lights, .. }: &Scene) -> bool {
    material.classic().is_some() && lights.fill.strength + lights.back.strength > 0.0
}

/// Says which lobes there are, so that the others cost nothing.
pub(super) fn with_material(source: Source, shot: &Shot<'_>) -> Source {
    let scene @ Scene { material, lights, water, .. } = shot.scene;
    let (model, classic) = (&material.model, material.classic());
    let (is_glass, is_polished) =
        (matches!(model, Model::Glass(_)), matches!(model, Model::Mirror(_) | Model::Glass(_)));
    let coat = classic.filter(|_| scene.bounces_rays());
    let highlight = match model {
        Model::Phong(_) => Highlight::Phong,
        Model::BlinnPhong(_) => Highlight::BlinnPhong,
        Model::Classic(_) => Highlight::Added,
        _ => Highlight::None,
    };
    source
        .choice("HIGHLIGHT", &highlight)
        .flag("HAS_MICROFACETS", is_polished || matches!(model, Model::Ggx(_)))
        .flag("HAS_FINISH", matches!(model, Model::Ggx(ggx) if ggx.finish.is_some()))
        .flag("IS_POLISHED", is_polished)
        .flag("IS_BANDED", matches!(model, Model::Toon(_)))
        .flag("BOUNCES", scene.bounces_rays())
        .flag("HAS_COAT", is_glass || coat.is_some())
        .flag("HAS_FRESNEL", is_glass || coat.is_some_and(|coat| coat.fresnel))
        .flag("IS_CLEAR", is_glass || coat.is_some_and(|coat| coat.clear.is_some()))
        .flag("PAINT_MIRRORS", coat.is_some())
        .flag("HAS_ABERRATION", matches!(model, Model::Glass(glass) if glass.aberration.is_some()))
        .flag("HAS_CLEAR_SHADOW", is_glass && shot.tracing().is_none())
        .choice("OPENNESS", classic.map_or(&Openness::Full, |classic| &classic.openness))
        .choice("OCCLUSION", classic.map_or(&lights.occlusion, |_| &Occlusion::Off))
        .flag("SHADOWS_FADE", classic.is_some_and(|classic| classic.shadows_fade))
        .flag("SHADES_FILL", shades_fill(scene))
        .flag("PALETTE_WRAPS", material.palette.wraps)
        .flag("EMISSION_WRAPS", material.palettes()[1].wraps)
        .flag("HAS_EMISSION", material.emission.is_some())
        .flag("HAS_TRAP_LIGHT", lights.trap_light.is_some())
        .flag("HAS_WET_BAND", water.as_ref().is_some_and(|water| water.wet_band.is_some()))
        .flag("HAS_BUMP", material.bump.is_some())
        .flag("HAS_NORMAL_MAP", material.normal_map.is_some())
}
