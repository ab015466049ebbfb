//! A Fragmentarium scene: its GLSL as a formula, a preset as the view, and its keyframes as a tour.

use std::path::Path;

use glam::DVec3;

use super::settings::{Read, Settings, linear};
use super::{Imported, fragmentarium_classics};
use crate::files::InputError;
use crate::formula::Formula;
use crate::formula::custom::{Custom, Setting};
use crate::formula::source::Kind;
use crate::formula::{custom_file, glsl};
use crate::param::Numbers;
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::framing::FIRST_EYE;
use crate::scene::gradient::{self, Gradient};
use crate::scene::sky::Sky;
use crate::scene::tour::{MAX_STOPS, Stop, Tour};

/// A keyframe does not say when it is.
const SECONDS_A_KEYFRAME: f64 = 2.0;

/// A key, its value and its line.
type Line<'a> = (&'a str, &'a str, usize);

struct File<'a> {
    text: &'a str,
    origin: &'a str,
    presets: Vec<(&'a str, Vec<Line<'a>>)>,
    code: Option<Custom>,
}

impl<'a> File<'a> {
    fn read(text: &'a str, origin: &'a str) -> Read<Self> {
        let (mut file, mut is_open) = (Self { text, origin, presets: Vec::new(), code: None }, false);
        let mut has_code = false;
        for (row, line) in text.lines().map(str::trim).zip(1..).filter(|(row, _)| !row.starts_with("//")) {
            let (word, rest) = row.split_once(char::is_whitespace).unwrap_or((row, ""));
            if word.eq_ignore_ascii_case("#preset") {
                file.presets.push((rest.trim(), Vec::new()));
            }
            is_open = word.eq_ignore_ascii_case("#preset") || (is_open && !word.eq_ignore_ascii_case("#endpreset"));
            match file.presets.last_mut().filter(|_| is_open) {
                Some((_, lines)) => lines.extend(row.split_once('=').map(|(key, value)| (key.trim(), value, line))),
                None => {
                    has_code |= row.contains('{')
                        || (row.starts_with("#include") && !row.contains("Raytracer") && !row.contains("MathUtils"));
                }
            }
        }
        file.code =
            has_code.then(|| custom_file::with_text(&Custom::default(), text, Path::new(origin))).transpose()?;
        Ok(file)
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.presets.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))
    }

    /// A preset lies over `Default`, and that over the sliders' own defaults.
    fn settings(&self, preset: Option<usize>) -> Settings<'a> {
        let layers = [preset, self.find("Default")].into_iter().flatten().map(|index| &self.presets[index].1);
        let mut lines: Vec<Line<'a>> = Vec::new();
        for layer in layers {
            let given: std::collections::HashSet<&str> = lines.iter().map(|(key, ..)| *key).collect();
            lines.extend(layer.iter().filter(|(key, ..)| !given.contains(key)));
        }
        let mut settings = Settings::new(self.text, self.origin, true);
        for (key, default, line) in self.code.is_none().then(|| glsl::widget_defaults(self.text)).into_iter().flatten()
        {
            if lines.iter().all(|(given, ..)| *given != key) {
                let numbers: Vec<String> = default.iter().map(f64::to_string).collect();
                settings.add_renamed(&key, key.clone(), numbers.join(" "), line);
            }
        }
        lines.into_iter().for_each(|(key, value, line)| settings.add(key, value, line));
        settings
    }

    fn scene(&self, settings: &Settings<'_>, notes: &mut Vec<String>) -> Read<Scene> {
        let formula = match &self.code {
            Some(code) => Formula::Custom(with_values(code, settings, notes)?),
            None => {
                let (formula, name) = fragmentarium_classics::formula(self.text, self.origin, settings)?;
                notes.push(format!("it has no code, and is drawn as Fragmentarium's own {name}"));
                formula
            }
        };
        let camera = Camera {
            wide: None,
            eye: settings.point("Eye", [0.0, 0.0, -10.0])?,
            target: settings.point("Target", [0.0; 3])?,
            up: Some(settings.vector("Up", [0.0; 3])?).filter(|up| *up != [0.0; 3]).unwrap_or([0.0, 1.0, 0.0]),
            fov: (2.0 * settings.number("FOV", 0.4)?.atan().to_degrees()).max(0.1),
        };
        let mut scene = Scene { formula, camera, ..Scene::default() };
        scene.march.step_factor = settings.number("FudgeFactor", 1.0)?.clamp(0.1, 1.0);
        // Its scenes have no one way up, so the light goes with the camera and the sky is even.
        scene.lights.follow_camera = true;
        scene.sky = Sky::Uniform(linear(settings.vector("BackgroundColor", [0.6, 0.6, 0.45])?));
        // Most of its scenes are lit with no shadows at all, and long ones would leave their insides black.
        scene.lights.shadows.iter_mut().filter(|_| self.code.is_some()).for_each(|shadows| shadows.reach = 0.15);
        if let Some(gradient) = gradient(settings)?.filter(|_| self.code.is_some()) {
            scene.material.palette.gradient = gradient;
        }
        // With no view of its own, it is seen as any formula is, unless Fragmentarium's first view shows it.
        let is_page = !self.text.contains("#include");
        if self.code.is_some() && settings.text("Eye").is_none() && (is_page || !scene.shows_its_shape()) {
            let mut bare =
                Scene { formula: scene.formula, march: scene.march, material: scene.material, ..Scene::default() };
            bare.camera.eye = FIRST_EYE.into();
            return Ok(bare.at_first_sight());
        }
        Ok(scene)
    }
}

fn with_values(code: &Custom, settings: &Settings<'_>, notes: &mut Vec<String>) -> Read<Custom> {
    let (mut custom, program) = (code.clone(), code.program().map_err(|mistake| settings.refuse("", mistake))?);
    notes.extend(
        program.translation().iter().flat_map(|glsl| &glsl.notes).map(|note| note.trim_end_matches('.').to_owned()),
    );
    custom.values.clear();
    for parameter in &program.declared.parameters {
        let value = match parameter.kind {
            Kind::Switch => vec![settings.flag(&parameter.name, parameter.default[0] != 0.0)?.into()],
            _ => settings.numbers(&parameter.name, &parameter.default)?,
        };
        custom.values.push(Setting { name: parameter.name.clone(), value: Numbers(value) });
    }
    custom.list_values();
    Ok(custom)
}

/// The colours of the four orbit traps, each over the base colour.
fn gradient(settings: &Settings<'_>) -> Read<Option<Gradient>> {
    if settings.text("OrbitStrength").is_none() {
        return Ok(None);
    }
    let base = DVec3::from(settings.vector("BaseColor", [1.0; 3])?);
    // Its own sum of four traps gives stronger colours than a plain mix would.
    let strength = settings.number("OrbitStrength", 0.0)?.clamp(0.0, 1.0).sqrt();
    let stop = |(key, at): (&str, f64)| {
        let colour = DVec3::from_slice(&settings.numbers(key, &[0.5, 0.6, 0.6])?);
        Ok(gradient::Stop { at, colour: linear((0.8 * base.lerp(colour, strength)).to_array()) })
    };
    let stops = [("X", 0.1), ("Y", 0.37), ("Z", 0.63), ("R", 0.9)].into_iter().map(stop).collect::<Read<_>>()?;
    Ok(Some(Gradient::Custom(gradient::Stops { stops, straight: false })))
}

/// The preset called `wanted`; or else `Default`, or the first.
pub(super) fn scene(text: &str, origin: &str, wanted: Option<&str>) -> Read<Imported> {
    let file = File::read(text, origin)?;
    let preset = file.find(wanted.unwrap_or("Default")).or((wanted.is_none() && !file.presets.is_empty()).then_some(0));
    let is_keyframe = |index: &usize| file.presets[*index].0.to_lowercase().starts_with("keyframe");
    let (mut keyframes, mut others): (Vec<usize>, Vec<usize>) = (0..file.presets.len()).partition(is_keyframe);
    let names = |indices: &[usize]| indices.iter().map(|index| file.presets[*index].0).collect::<Vec<_>>().join(", ");
    if preset.is_none() && wanted.is_some() {
        return Err(InputError::whole(
            origin,
            format!("it has no such preset, only: {}", names(&[others, keyframes].concat())),
        ));
    }
    let (settings, mut notes) = (file.settings(preset), Vec::new());
    let scene = file.scene(&settings, &mut notes)?;
    others.retain(|index| Some(*index) != preset);
    notes
        .extend((!others.is_empty()).then(|| format!("`import --preset` takes its other presets: {}", names(&others))));

    keyframes
        .sort_by_key(|index| file.presets[*index].0.trim_matches(|c: char| !c.is_ascii_digit()).parse::<u64>().ok());
    let stop = |(number, index): (usize, &usize)| {
        let scene = file.scene(&file.settings(Some(*index)), &mut Vec::new())?;
        Ok(Stop { time: number as f64 * SECONDS_A_KEYFRAME, scene, ..Stop::default() })
    };
    let stops: Vec<Stop> = keyframes.iter().take(MAX_STOPS).enumerate().map(stop).collect::<Read<_>>()?;
    notes.extend((stops.len() > 1).then(|| {
        format!("its {} keyframes are a tour, which `animate` draws and `import --tour` writes", stops.len())
    }));
    notes.extend(settings.flag("EnableFloor", false)?.then(|| "its floor is left out".to_owned()));
    // With its own code running, all that is left is the ray tracer's.
    let is_lit_anew = file.code.is_some() && settings.unused().next().is_some();
    let of_light =
        is_lit_anew.then(|| "its lights, glow, fog and tone are left out, so it is lit in our way".to_owned());
    notes.extend(settings.repeats().chain(of_light.or_else(|| settings.left_behind())));
    Ok(Imported { scene, notes, tour: (!stops.is_empty()).then(|| Tour { stops, ..Tour::default() }) })
}
