//! A Mandelbulber material as our classic one.

use glam::DVec3;

use super::super::settings::{Read, Settings};
use super::file::Fract;
use super::fractal::Built;
use super::notes::{Notes, Rank};
use super::{WHITE, palette, tint};
use crate::formula::combination::Paint;
use crate::scene::classic::{Classic, Clear};
use crate::scene::material::{Emission, Material, Model};

const GREY: [u16; 3] = [50_000; 3];
/// Past this many, reflections add little and cost much.
const MOST_BOUNCES: f64 = 4.0;

/// The keys of one material.
pub(super) struct Keys<'a> {
    pub main: &'a Settings<'a>,
    pub version: f64,
    number: u32,
}

impl<'a> Keys<'a> {
    pub fn of(fract: &'a Fract<'a>, number: u32) -> Self {
        Self { main: &fract.main, version: fract.version, number }
    }

    pub fn key(&self, name: &str) -> String {
        format!("mat{}_{name}", self.number)
    }

    pub fn number(&self, name: &str, default: f64) -> Read<f64> {
        self.main.number(&self.key(name), default)
    }

    pub fn flag(&self, name: &str, default: bool) -> Read<bool> {
        self.main.flag(&self.key(name), default)
    }

    fn colour(&self, name: &str, default: [u16; 3]) -> Read<DVec3> {
        self.main.colour(&self.key(name), default)
    }

    /// Refuses what displaces the surface, and notes what only paints it.
    pub fn look_over(&self, notes: &mut Notes) -> Read<()> {
        let has_noise = self.flag("perlin_noise_enable", false)?;
        for (name, counts) in [("use_displacement_texture", true), ("perlin_noise_displacement_enable", has_noise)] {
            if counts && self.flag(name, false)? {
                return Err(self.main.unsupported(&self.key(name), "a displaced surface"));
            }
        }
        for kind in
            ["color", "luminosity", "diffusion", "normal_map", "reflectance", "transparency", "transparency_alpha"]
        {
            (has_noise || self.flag(&format!("use_{kind}_texture"), false)?)
                .then(|| notes.add(Rank::Colour, "its textures are left out"));
        }
        let effects = [
            ("iridescence_enabled", "its iridescence is left out"),
            ("subsurface_scattering", "the light that it scatters under its surface is left out"),
            ("rough_surface", "its reflections are sharp, and not rough"),
        ];
        for (name, note) in effects {
            self.flag(name, false)?.then(|| notes.add(Rank::Detail, note));
        }
        Ok(())
    }

    /// Whether a gradient of this kind is in use.
    fn has_gradient(&self, kind: &str) -> Read<bool> {
        Ok(self.flag("use_colors_from_palette", true)?
            && self.flag(&format!("{kind}_gradient_enable"), kind == "surface")?)
    }

    /// The colour of this name, unless a gradient of this kind takes its place, and whether that is the surface's.
    fn filter(&self, kind: &str, colour: &str, notes: &mut Notes) -> Read<(DVec3, bool)> {
        let gradient = format!("{kind}_gradient");
        if !self.has_gradient(kind)? {
            return Ok((self.colour(colour, WHITE)?, false));
        }
        if kind != "specular" && palette::is_the_surfaces(self, &gradient)? {
            return Ok((DVec3::ONE, true));
        }
        notes.add(Rank::Detail, format!("its {kind} gradient is drawn as one mean colour"));
        Ok((palette::mean(self, &gradient)?, false))
    }

    /// Its highlights, reflections and transparency. The lights fill in the rest.
    fn classic(&self, notes: &mut Notes) -> Read<Classic> {
        // Version 2.15 changed these defaults, and kept the old ones for a material that an older file mentions.
        let is_old = self.version < 2.15 && self.main.keys().any(|key| key.starts_with(&self.key("")));
        let (strength, width) = if is_old { (1.0, 1.0) } else { (5.0, 0.05) };
        let shine = self.filter("specular", "specular_color", notes)?.0;
        let lobe = |switch: &str, is_usual: bool, key: &str, usual: f64| {
            Ok(tint(shine * f64::from(self.flag(switch, is_usual)?) * self.number(key, usual)?))
        };
        let shininess =
            |key: &str, usual: f64| Ok(crate::param::brief((30.0 / self.number(key, usual)?.abs()).clamp(1e-3, 1e7)));
        let (mirrored, tints_mirror) = self.filter("reflectance", "reflections_color", notes)?;
        let (passed, tints_glass) = self.filter("transparency", "transparency_color", notes)?;
        let (reflectance, transparency) =
            (self.number("reflectance", 0.0)?, self.number("transparency_of_surface", 0.0)?);
        let clear = Clear {
            share: tint((passed * transparency).min(DVec3::ONE)),
            density: self.number("transparency_of_interior", 1.0)?.clamp(1e-12, 1.0).recip() - 1.0,
            murk: tint(self.colour("transparency_interior_color", WHITE)?),
        };
        let bounces = self.main.number("reflections_max", 5.0)?.clamp(0.0, MOST_BOUNCES) as u32;
        let bounces = if self.main.flag("raytraced_reflections", false)? { bounces } else { 0 };
        let is_clear = transparency > 0.0 && bounces > 0;
        is_clear.then(|| {
            notes.add(Rank::Light, "light passes through its transparent parts more simply, with no reflections inside")
        });
        Ok(Classic {
            shading: self.number("shading", 1.0)?.clamp(0.0, 1000.0),
            highlight: lobe("specular_plastic_enable", true, "specular", strength)?,
            shininess: shininess("specular_width", width)?,
            sheen: lobe("metallic", !is_old, "specular_metallic", 2.0)?,
            sheen_shininess: shininess("specular_metallic_width", 1.0)?,
            reflection: tint(mirrored * reflectance),
            tinted: if is_clear && reflectance <= 0.0 { tints_glass } else { tints_mirror },
            clear: is_clear.then_some(clear),
            fresnel: self.flag("fresnel_reflectance", false)?,
            ior: self.number("transparency_index_of_refraction", 1.5)?.clamp(0.01, 100.0),
            bounces,
            ..Classic::default()
        })
    }

    /// With no `fractal`, it has one colour.
    pub fn material(&self, fractal: Option<&Built>, notes: &mut Notes) -> Read<Material> {
        let mut palette = |kind: &str, gradient: &str, colour: &str, usual: [u16; 3]| match fractal {
            Some(fractal) if self.has_gradient(kind)? => palette::palette(self, gradient, fractal, notes),
            _ => self.colour(colour, usual).map(palette::plain),
        };
        let surface = palette("surface", "surface_color_gradient", "surface_color", GREY)?;
        let strength = self.number("luminosity", 0.0)?.min(10_000.0);
        let glow = (strength > 0.0).then(|| palette("luminosity", "luminosity_gradient", "luminosity_color", WHITE));
        let emission =
            glow.transpose()?.map(|palette| Emission { palette, strength, from: 0.0, to: 1.0, softness: 0.0 });
        Ok(Material { palette: surface, emission, model: Model::Classic(self.classic(notes)?), ..Material::default() })
    }
}

/// The surface of the solid whose keys begin with `start`. Up to version 2.07 it had no material, and keys of its own.
pub(super) fn paint(fract: &Fract<'_>, material: u32, start: &str, notes: &mut Notes) -> Read<Paint> {
    let (main, keys) = (&fract.main, Keys::of(fract, material));
    if keys.number("luminosity", 0.0)? > 0.0 || keys.number("transparency_of_surface", 0.0)? > 0.0 {
        notes
            .add(Rank::Missing, "its solids keep their colour and reflection, but neither shine nor let light through");
    }
    let (colour, reflectivity) = if fract.version < 2.08 {
        (main.colour(&format!("{start}color"), [32_000; 3])?, main.number(&format!("{start}reflection"), 0.0)?)
    } else {
        keys.look_over(notes)?;
        (keys.colour("surface_color", GREY)?, keys.number("reflectance", 0.0)?)
    };
    let reflectivity = f64::from(main.flag("raytraced_reflections", false)?) * reflectivity.clamp(0.0, 1.0);
    Ok(Paint { colour: tint(colour.min(DVec3::ONE)), reflectivity })
}
