//! What shaders need to know of the classic material, the mist and the trap light.

use glam::{DVec2, DVec4};

use super::formula::paints;
use super::light::Look;
use crate::param::Colour;
use crate::render::shader::Source;
use crate::render::shader::uniform::Vectors;
use crate::scene::Scene;
use crate::scene::classic::{AmbientCube, Openness};
use crate::scene::lights::Shadows;
use crate::scene::mist::Mist;

/// A glow of strength one hides about all after this many steps.
const GLOW_STEPS: f64 = 512.0;

fn beside(colour: Colour, number: f64) -> DVec4 {
    colour.to_vec().extend(number)
}

impl Look {
    pub(super) fn set_classic(&mut self, scene: &Scene) {
        let paint =
            paints(scene).map(|paint| paint.map_or(DVec4::ZERO, |paint| beside(paint.colour, paint.reflectivity)));
        (self.paints, self.picture_height) = (Vectors(paint.collect()), scene.camera.pixel_angle(1));
        if let Some(light) = &scene.lights.trap_light {
            self.filament_light = light.colour.to_vec() * light.strength;
            self.filament_halo = (light.colour.to_vec() * light.halo * scene.camera.distance()).extend(light.sharpness);
        }
        let Some(classic) = scene.material.classic() else { return };
        // Lamps cast shadows even where the key light casts none.
        if scene.lights.shadows.is_none() {
            (self.shadow_steps, self.shadow_sharpness) = (Shadows::default().steps, Shadows::default().sharpness);
        }
        self.highlight = beside(classic.highlight, classic.shininess);
        self.sheen = beside(classic.sheen, classic.sheen_shininess);
        self.flat_light = beside(classic.fill, classic.shading);
        self.surround =
            beside(classic.ambient, if let Openness::Near(rise) = &classic.openness { rise.gain } else { 0.0 });
        if let Openness::AllAround(AmbientCube { east, west, north, south, above, below }) = classic.openness {
            self.ambient_cube =
                Vectors([east, west, north, south, above, below].map(|side| beside(side, 0.0)).to_vec());
        }
        self.reflection = beside(classic.reflection, classic.tinted.into());
        (self.bounces, self.glass_ior) = (classic.bounces, classic.ior);
        self.clearness.w = classic.shadows_fade.into();
        if let Some(clear) = &classic.clear {
            self.clearness = beside(clear.share, self.clearness.w);
            self.murk = beside(clear.murk, clear.density * scene.camera.distance());
        }
    }

    pub(super) fn set_mist(&mut self, scene: &Scene) {
        let (Some(mist), unit) = (&scene.mist, scene.camera.distance()) else { return };
        if let Some(glow) = &mist.glow {
            (self.faint_glow, self.full_glow) =
                (beside(glow.faint, glow.strength / GLOW_STEPS), beside(glow.full, 0.0));
        }
        self.full_glow.w = mist.coat;
        if let Some(even) = &mist.even {
            self.even_mist = beside(even.colour, (unit / even.visibility).min(1e12));
        }
        if let Some(fog) = &mist.clinging {
            let [middle, far] = [fog.middle_at, fog.far_at].map(|distance| (unit / distance).min(1e12));
            let colours = [beside(fog.near, fog.density.min(1e9)), beside(fog.middle, middle), beside(fog.far, far)];
            self.clinging_colours = Vectors(colours.to_vec());
            self.clinging_shape = DVec2::new((fog.width / unit).clamp(1e-12, 1e12), (fog.offset / unit).min(1e12));
        }
        if let Some(fog) = &mist.orbits {
            let colours =
                [beside(fog.thin, fog.from), beside(fog.middle, fog.middle_at), beside(fog.thick, fog.thick_at)];
            self.orbit_mist_colours = Vectors(colours.to_vec());
            self.orbit_mist = DVec4::new((fog.density * unit).min(1e12), fog.to, fog.daylight, fog.lamplight);
        }
    }
}

/// Supplies what `lib/classic` and `lib/mist` need.
pub(super) fn with_classic(source: Source, scene: &Scene) -> Source {
    let (classic, mist) = (scene.material.classic(), scene.mist.as_ref());
    let has = |layer: fn(&Mist) -> bool| mist.is_some_and(layer);
    let mirrors =
        |colour: Colour| colour.0 != [0.0; 3] || paints(scene).flatten().any(|paint| paint.reflectivity > 0.0);
    source
        .choice("OPENNESS", classic.map_or(&Openness::Full, |classic| &classic.openness))
        .flag("BOUNCES", classic.is_some_and(|it| it.bounces > 0 && (mirrors(it.reflection) || it.clear.is_some())))
        .flag("IS_CLEAR", classic.is_some_and(|classic| classic.clear.is_some()))
        .flag("HAS_FRESNEL", classic.is_some_and(|classic| classic.fresnel))
        .flag("HAS_TRAP_LIGHT", scene.lights.trap_light.is_some())
        .flag("HAS_MIST", mist.is_some())
        .flag("MIST_CLINGS", has(|mist| mist.clinging.is_some()))
        .flag("HAS_ORBIT_MIST", has(|mist| mist.orbits.is_some()))
        .flag("ORBIT_MIST_IS_SHADED", has(|mist| mist.orbits.as_ref().is_some_and(|fog| fog.shadows)))
        .flag("MIST_IS_LIT", scene.has_lit_mist())
        .flag("HAS_AURAS", scene.lights.lamps.iter().any(|lamp| lamp.aura.is_some()))
}
