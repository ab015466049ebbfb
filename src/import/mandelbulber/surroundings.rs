//! A Mandelbulber scene's background, ambient light, glow and fogs.

use std::path::{Path, PathBuf};

use glam::{DMat3, DVec3, EulerRot};

use super::super::settings::{Read, Settings};
use super::camera::aspect;
use super::file::Fract;
use super::lights::{IN_FOG, Lit};
use super::notes::{Notes, Rank};
use super::stack::angles_of;
use super::{WHITE, tint};
use crate::param::{Colour, brief};
use crate::platform::disk;
use crate::scene::camera::Camera;
use crate::scene::classic::{AmbientCube, Classic, Openness, Rise};
use crate::scene::medium::{Layer, Mist};
use crate::scene::painted::{Beams, Clinging, OrbitCloud, StepGlow};
use crate::scene::sky::{Backdrop, Layout, Sky, SunSpot, Wallpaper, Wrap};

/// Where Mandelbulber's own files may be installed.
const SHARED: [&str; 4] = [
    "/usr/share/mandelbulber2",
    "/usr/local/share/mandelbulber2",
    "/Applications/Mandelbulber2.app/Contents/MacOS",
    "C:/Program Files/Mandelbulber2",
];

/// The mean colours of Mandelbulber's usual light map toward +X, −X, +Y, −Y, +Z and −Z.
const LIGHT_MAP: [[f64; 3]; 6] = [
    [0.76, 0.43, 0.44],
    [0.76, 0.63, 0.45],
    [0.76, 0.5, 0.81],
    [0.76, 0.73, 0.39],
    [0.27, 0.35, 0.81],
    [0.89, 0.36, 0.36],
];

/// The image at the path that the file gives, or else one of that name beside the file or among Mandelbulber's own.
fn image(written: &str, folder: &Path) -> Option<PathBuf> {
    let written = written.replace('\\', "/");
    let name = written.rsplit('/').next().unwrap_or_default();
    let shared = SHARED.iter().map(|shared| Path::new(shared).join("textures").join(name));
    let mut places =
        [folder.join(&written), folder.join(name), folder.join("textures").join(name)].into_iter().chain(shared);
    places.find(|place| disk::is_file(place)).map(|place| disk::absolute(&place))
}

fn layout(main: &Settings<'_>, camera: &Camera, flip: f64) -> Read<Layout> {
    let wrap = Wrap::all()
        [main.option("textured_background_map_type", &["equirectangular", "doubleHemisphere", "flat"], 0)?];
    let number = |name: &str, default: f64| main.number(&format!("background_{name}"), default);
    let [z, x, y] = main.vector("background_rotation", [0.0; 3])?.map(f64::to_radians);
    let mirror = DMat3::from_diagonal(DVec3::ONE.with_z(flip));
    let turned = mirror * DMat3::from_euler(EulerRot::ZXY, z, x, y) * mirror;
    let (inward, span) = match wrap {
        Wrap::Sphere => (DMat3::from_rotation_z(-std::f64::consts::FRAC_PI_2) * turned, [1.0; 2]),
        Wrap::Hemispheres => (turned, [1.0; 2]),
        Wrap::Wall => (
            turned * DMat3::from_quat(camera.orientation().inverse()),
            [aspect(main)?, 1.0].map(|side| side * camera.pixel_angle(1)),
        ),
    };
    Ok(Layout {
        wrap,
        angles: angles_of(inward.transpose()),
        width: brief((span[0] * number("h_scale", 1.0)?).clamp(1e-6, 1e6)),
        height: brief((span[1] * number("v_scale", 1.0)?).clamp(1e-6, 1e6)),
        left: number("texture_offset_x", 0.0)?,
        up: number("texture_offset_y", 0.0)?,
        flipped: flip < 0.0,
        gamma: Some(number("gamma", 1.0)?.recip().clamp(0.001, 1000.0)),
    })
}

/// Images are looked for from `folder`.
pub(super) fn sky(
    fract: &Fract<'_>,
    camera: &Camera,
    sun: Option<SunSpot>,
    folder: &Path,
    notes: &mut Notes,
) -> Read<Sky> {
    let (main, flip) = (&fract.main, fract.flip()?);
    let strength = main.number("background_brightness", 1.0)?.clamp(0.0, 1000.0);
    if main.flag("textured_background", false)? {
        let written = main.text("file_background").filter(|path| !path.is_empty()).unwrap_or("background.jpg");
        if let Some(file) = image(written, folder) {
            return Ok(Sky::Wallpaper(Wallpaper { file, layout: layout(main, camera, flip)?, strength, sun }));
        }
        notes.add(
            Rank::Missing,
            format!("its background image, {written:.200}, was not found; put it beside the file, and import again"),
        );
    }
    let power = main.number("background_gamma", 1.0)?.recip().clamp(0.001, 1000.0);
    let colour = |number: u32, usual: [u16; 3]| {
        Ok(tint((strength * main.colour(&format!("background_color_{number}"), usual)?).powf(power)))
    };
    let top = colour(1, [0, 38_306, 65_535])?;
    let mut bands = if main.flag("background_3_colors_enable", true)? {
        [top, colour(2, WHITE)?, colour(3, [0, 10_000, 500])?]
    } else {
        [top; 3]
    };
    if flip < 0.0 {
        bands.reverse();
    }
    let [zenith, horizon, ground] = bands;
    Ok(Sky::Gradient(Backdrop { zenith, horizon, ground, even: true, sun }))
}

/// Gives the material its ambient light.
pub(super) fn surround(fract: &Fract<'_>, classic: &mut Classic, sky: &Sky, notes: &mut Notes) -> Read<()> {
    let main = &fract.main;
    let strength = f64::from(main.flag("ambient_occlusion_enabled", false)?) * main.number("ambient_occlusion", 1.0)?;
    let mut ambient = strength * main.colour("ambient_occlusion_color", WHITE)?;
    classic.openness = match main.option("ambient_occlusion_mode", &["fast", "rays", "screen"], 2)? {
        _ if strength <= 0.0 => Openness::Full,
        0 => Openness::Near(Rise { gain: main.number("ambient_occlusion_fast_tune", 1.0)?.clamp(0.0, 1e5) }),
        1 => {
            if main.text("file_lightmap").is_some_and(|file| !file.is_empty() && !file.ends_with("lightmap.jpg")) {
                notes.add(Rank::Colour, "its ambient light has the usual colours, and not those of its own light map");
            }
            let [east, west, north, south, up, down] = LIGHT_MAP.map(Colour);
            let (above, below) = if fract.flip()? < 0.0 { (down, up) } else { (up, down) };
            Openness::AllAround(AmbientCube { east, west, north, south, above, below })
        }
        _ => Openness::TowardEye,
    };
    if main.flag("dof_monte_carlo", false)? && main.flag("dof_mc_global_illumination", false)? {
        notes.add(
            Rank::Light,
            "even light from the background stands in for its bounced light; `lights.transport=Traced` bounces it",
        );
        let mean = if let Sky::Gradient(sky) = sky {
            (sky.zenith.to_vec() + sky.horizon.to_vec()) / 2.0
        } else {
            DVec3::splat(0.5)
        };
        ambient += 2.0 * mean;
        if classic.openness == Openness::Full {
            classic.openness = Openness::AllAround(AmbientCube::default());
        }
    }
    (classic.ambient, classic.fill) = (tint(ambient), tint(main.colour("fill_light_color", [0; 3])?));
    Ok(())
}

fn orbit_cloud(fract: &Fract<'_>, iterations: u32, key_share: f64) -> Read<OrbitCloud> {
    let (main, version) = (&fract.main, fract.version);
    let number =
        |name: &str, default: f64| main.number(&format!("iteration_fog_{name}"), default).map(|it| it.clamp(0.0, 1e15));
    let colour = |place: u32| main.colour(&format!("iteration_fog_color_{place}"), WHITE).map(tint);
    let boost = if version < 2.125 { 100.0 } else { number("brightness_boost", 1.0)? };
    let shadows = main.flag("iteration_fog_shadows", true)?;
    Ok(OrbitCloud {
        density: brief(number("opacity", 1000.0)? / f64::from(iterations).powi(2)),
        relative: false,
        from: number("opacity_trim", 4.0)?,
        to: number("opacity_trim_high", 250.0)?,
        thin: colour(1)?,
        middle: colour(2)?,
        thick: colour(3)?,
        middle_at: number("color_1_maxiter", 8.0)?,
        thick_at: number("color_2_maxiter", 12.0)?,
        // Before version 2.28 the boost left a main light with shadows alone.
        daylight: brief(key_share * if version < 2.28 && shadows { 1.0 } else { boost }),
        lamplight: brief(IN_FOG * boost),
        shadows,
    })
}

/// `iterations` are the fractal's.
pub(super) fn medium(fract: &Fract<'_>, lit: &Lit, iterations: u32, camera: &Camera) -> Read<Vec<Layer>> {
    let main = &fract.main;
    let colour = |key: &str, usual: [u16; 3]| main.colour(key, usual).map(tint);
    let length = |key: &str, usual: f64| main.number(key, usual).map(|length| length.clamp(1e-100, 1e15));
    let glow = StepGlow {
        strength: main.number("glow_intensity", 0.2)?.min(1e15),
        faint: colour("glow_color_1", [40_984, 44_713, 49_490])?,
        full: colour("glow_color_2", [57_192, 60_888, 62_408])?,
    };
    let even = Mist {
        visibility: length("basic_fog_visibility", 20.0)?,
        colour: colour("basic_fog_color", [59_399, 61_202, 65_535])?,
    };
    let clinging = Clinging {
        density: main.number("volumetric_fog_density", 0.5)?.min(1e15),
        width: length("volumetric_fog_distance_factor", 1.0)?,
        offset: Some(length("volumetric_fog_distance_from_surface", 0.0)?)
            .filter(|offset| *offset > 1e-14)
            .unwrap_or(0.0),
        near: colour("fog_color_1", [30_000; 3])?,
        middle: colour("fog_color_2", [0, 30_000, 65_535])?,
        far: colour("fog_color_3", WHITE)?,
        middle_at: length("volumetric_fog_colour_1_distance", 1.0)?,
        far_at: length("volumetric_fog_colour_2_distance", 2.0)?,
        coat: main.number("de_factor", 1.0)?.clamp(1e-6, 1e6),
    };
    let cloud = main.flag("iteration_fog_enable", false)?.then(|| orbit_cloud(fract, iterations, lit.key_share));
    let layers = [
        (main.flag("glow_enabled", true)? && glow.strength > 0.0).then_some(Layer::StepGlow(glow)),
        main.flag("basic_fog_enabled", false)?.then_some(Layer::Mist(even)),
        (main.flag("volumetric_fog_enabled", false)? && clinging.density > 0.0).then_some(Layer::Clinging(clinging)),
        cloud.transpose()?.map(Layer::OrbitCloud),
        (lit.beams > 0.0).then_some(Layer::Beams(Beams { strength: lit.beams, reach: 1e9 })),
    ];
    Ok(layers.into_iter().flatten().map(|layer| layer.in_views(camera.distance())).collect())
}
