//! Brings what was written for format 1 up to date. Nothing else knows its names or its defaults.
//!
//! An old name is understood in a file of any version, in `--set` and in a formula's `@view`. The old defaults hold only where
//! a file says `version: 1`.

use std::path::Path;

use super::Document;
use super::node::{Node, Read};
use super::read::Reader;
use crate::files::same_name;
use crate::formula::Formula;
use crate::formula::custom::Custom;
use crate::formula::hybrid::Growth;
use crate::param::{self, Param, Slot, choice, range, record, validate};
use crate::scene::air::{Air, Profile};
use crate::scene::medium::{Fog, Layer, LinearFog, Mist};
use crate::scene::painted::{Beams, Clinging, OrbitCloud, StepGlow};
use crate::scene::{FORMAT_VERSION, Scene};

/// The fields of a scene that are no more.
const RETIRED: [&str; 5] = ["post.fog", "air", "mist", "water.in_mirrors", "post.glow.reflected"];

/// Where among `names` a retired field's path lies, and that path.
pub(super) fn retired_in(names: &[&str]) -> Option<(std::ops::Range<usize>, &'static str)> {
    let places = (0..names.len()).flat_map(|start| RETIRED.map(|path| (start..start + path.split('.').count(), path)));
    let is_there = |parts: &[&str], path: &str| parts.iter().zip(path.split('.')).all(|(a, b)| same_name(a, b));
    places.into_iter().find(|(place, path)| names.get(place.clone()).is_some_and(|parts| is_there(parts, path)))
}

choice! {
    /// `post.fog`.
    enum OldFog {
        /// None.
        Off,
        /// Now `LinearFog`.
        Linear(LinearFog),
        /// Now `Fog`.
        Exponential(Fog),
    }
}

/// A layer with the defaults that it had, and with its lengths in scene units.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Old<T>(T);

impl<T: Param> Param for Old<T> {
    fn slot(&mut self) -> Slot<'_> {
        self.0.slot()
    }
}

impl Default for Old<Mist> {
    fn default() -> Self {
        Self(Mist { visibility: 20.0, ..Mist::default() })
    }
}

impl Default for Old<Clinging> {
    fn default() -> Self {
        Self(Clinging { density: 0.5, width: 1.0, middle_at: 1.0, far_at: 2.0, ..Clinging::default() })
    }
}

impl Default for Old<OrbitCloud> {
    fn default() -> Self {
        Self(OrbitCloud { density: 0.02, relative: false, from: 4.0, ..OrbitCloud::default() })
    }
}

record! {
    /// `mist`.
    struct OldMist {
        /// Now `StepGlow`.
        glow: Option<StepGlow> = Some(StepGlow::default());
        /// Now `Mist`.
        even: Option<Old<Mist>> = None;
        /// Now `Clinging`.
        clinging: Option<Old<Clinging>> = None;
        /// Now `OrbitCloud`.
        orbits: Option<Old<OrbitCloud>> = None;
        /// Now `Beams`.
        beams: f64 = 0.0, range(0.0, 1e150);
        /// Now that of `Clinging`.
        coat: f64 = 1.0, range(1e-6, 1e6);
    }
}

impl OldMist {
    fn of(layers: Vec<Layer>, view: f64) -> Option<Self> {
        let mut mist = (!layers.is_empty()).then(|| Self { glow: None, ..Self::default() })?;
        for layer in layers {
            match layer.in_views(view.recip()) {
                Layer::StepGlow(glow) => mist.glow = Some(glow),
                Layer::Mist(even) => mist.even = Some(Old(even)),
                Layer::Clinging(fog) => (mist.coat, mist.clinging) = (fog.coat, Some(Old(fog))),
                Layer::OrbitCloud(cloud) => mist.orbits = Some(Old(cloud)),
                Layer::Beams(beams) => mist.beams = beams.strength,
                Layer::Air(_) | Layer::Fog(_) | Layer::LinearFog(_) => {}
            }
        }
        Some(mist)
    }

    fn layers(self, view: f64) -> impl Iterator<Item = Layer> {
        let layers = [
            self.glow.map(Layer::StepGlow),
            self.even.map(|Old(even)| Layer::Mist(even)),
            self.clinging.map(|Old(fog)| Layer::Clinging(Clinging { coat: self.coat, ..fog })),
            self.orbits.map(|Old(cloud)| Layer::OrbitCloud(cloud)),
            (self.beams > 0.0).then_some(Layer::Beams(Beams { strength: self.beams, reach: 1e9 })),
        ];
        layers.into_iter().flatten().map(move |layer| layer.in_views(view))
    }
}

/// Lets `edit` see the retired field at `path` as the scene would have had it, and takes over what that leaves.
pub(super) fn edit<E>(
    scene: &mut Scene,
    path: &str,
    edit: impl FnOnce(&mut dyn Param) -> Result<(), E>,
) -> Result<(), E> {
    let (view, medium) = (scene.camera.distance(), &mut scene.medium);
    let mut take = |is_wanted: fn(&Layer) -> bool| medium.extract_if(.., |layer| is_wanted(layer)).collect::<Vec<_>>();
    match path {
        "post.fog" => {
            let mut fog = match take(|layer| matches!(layer, Layer::Fog(_) | Layer::LinearFog(_))).pop() {
                Some(Layer::Fog(fog)) => OldFog::Exponential(fog),
                Some(Layer::LinearFog(fog)) => OldFog::Linear(fog),
                _ => OldFog::Off,
            };
            edit(&mut fog)?;
            match fog {
                OldFog::Off => {}
                OldFog::Linear(fog) => medium.push(Layer::LinearFog(fog)),
                OldFog::Exponential(fog) => medium.push(Layer::Fog(fog)),
            }
        }
        "air" => {
            let mut air = take(|layer| matches!(layer, Layer::Air(_))).iter_mut().find_map(Layer::air).cloned();
            let was_relative = air.clone().is_some_and(|air| Layer::Air(air).counts_from_eye());
            edit(&mut air)?;
            if let Some(Air { profile: Profile::Iterations(band), .. }) = &mut air {
                band.relative &= was_relative;
            }
            medium.extend(air.map(Layer::Air));
        }
        "mist" => {
            let mut mist = OldMist::of(take(|layer| layer.is_painted() || matches!(layer, Layer::Mist(_))), view);
            edit(&mut mist)?;
            medium.extend(mist.into_iter().flat_map(|mist| mist.layers(view)));
        }
        // What these two turned on now always holds.
        _ => edit(&mut false)?,
    }
    Ok(())
}

/// An emission that `is_new` and is `given` a start and no end runs to the end of its gradient, as it once did by default.
pub(super) fn open_emission(scene: &mut Scene, given: impl Fn(&str) -> bool, is_new: bool) {
    if let Some(glow) = scene.material.emission.as_mut().filter(|_| !given("material.emission.to"))
        && (is_new && given("material.emission.from") || glow.to < glow.from)
    {
        glow.to = 1.0;
    }
}

/// In a whole estimate that did not compile otherwise, all but three declarations were plain comments.
fn defuse(custom: &mut Custom) {
    let plain = |line: &str| {
        let mut words = line.trim().strip_prefix("//").unwrap_or_default().split_whitespace();
        // Whatever followed the numbers of a bound was a remark, and of a parameter its help.
        let with_gap = |at: usize| {
            let all: Vec<&str> = line.trim()[2..].split_whitespace().collect();
            let (numbers, rest) = all.split_at(at.min(all.len()));
            format!(
                "// {} {}\n",
                numbers.join(" "),
                if rest.is_empty() { String::new() } else { format!("({})", rest.join(" ")) }
            )
        };
        match words.next().and_then(|word| word.strip_prefix('@')) {
            None | Some("eye") => line.to_owned(),
            Some("bound") => with_gap(2),
            Some("param") if words.nth(3).is_some_and(|help| help.contains("..")) => with_gap(4),
            Some("param") => line.to_owned(),
            Some(_) => line.replacen('@', "", 1),
        }
    };
    let defused = Custom { source: custom.source.split_inclusive('\n').map(plain).collect(), ..custom.clone() };
    if defused != *custom && custom.program().is_err() && defused.program().is_ok_and(|it| !it.is_iterated_map()) {
        *custom = defused;
    }
}

/// A hybrid at `path` that was `given` no growth had the linear one.
fn take_old_growth(formula: &mut Formula, path: &str, given: &impl Fn(&str) -> bool) {
    match formula {
        Formula::Hybrid(hybrid) if !given(&format!("{path}.growth")) => hybrid.growth = Growth::Linear,
        Formula::Combination(combination) => {
            for (index, part) in combination.parts.iter_mut().enumerate() {
                take_old_growth(&mut part.shape.0, &format!("{path}.parts.{index}.shape"), given);
            }
        }
        _ => {}
    }
}

/// Gives a scene of version 1 the defaults of that, wherever it has not `given` a value.
fn take_old_defaults(scene: &mut Scene, given: impl Fn(&str) -> bool, has_mist: bool) {
    if let Some(glow) = &mut scene.material.emission {
        let fields = [("strength", &mut glow.strength, 3.0), ("from", &mut glow.from, 0.75), ("to", &mut glow.to, 1.0)];
        for (name, value, default) in fields.into_iter().chain([("softness", &mut glow.softness, 0.1)]) {
            *value = if given(&format!("material.emission.{name}")) { *value } else { default };
        }
    }
    take_old_growth(&mut scene.formula, "formula", &given);
    // Halos showed only in mist.
    if !has_mist {
        scene.lights.trap_light.iter_mut().for_each(|light| light.halo = 0.0);
        scene.lights.lamps.iter_mut().for_each(|lamp| lamp.aura = None);
    }
}

/// Finishes a document that `reader` has filled from `root`. Code is compiled only if its paths start from a `folder`.
pub(super) fn upgrade<'a, T: Document>(
    document: &mut T,
    reader: &mut Reader<'a>,
    root: Node<'a>,
    folder: Option<&Path>,
) -> Read<'a, ()> {
    let mut outer = FORMAT_VERSION;
    if let Some(Slot::Count(version)) = param::fields(document).first_mut().map(|field| field.value.slot())
        && *version == 1
    {
        outer = std::mem::replace(version, FORMAT_VERSION);
    }
    for (prefix, scene) in document.scenes() {
        let own: Vec<_> = reader.retired.extract_if(.., |member| member.scene == prefix).collect();
        // Old names add to the layers that the file lists, and change none of them.
        let listed = std::mem::take(&mut scene.medium);
        for member in &own {
            let path = param::join(&prefix, member.path);
            edit(scene, member.path, |value| {
                reader.fill(value, member.value, &path)?;
                validate(value).map_err(|fault| reader.place(&fault.under(&path), root))
            })?;
        }
        scene.medium.splice(..0, listed);
        let given = |path: &str| reader.has_read(&param::join(&prefix, path));
        let has_mist = own.iter().any(|member| member.path == "mist" && !same_name(member.value.0, "None"));
        if has_mist && !given("lights.trap_light.halo") {
            scene.lights.trap_light.iter_mut().for_each(|light| light.halo = 1.0);
        }
        if (if !prefix.is_empty() && given("version") { scene.version } else { outer }) == 1 {
            take_old_defaults(scene, given, has_mist);
            scene.formula.customs("").into_iter().filter(|_| folder.is_some()).for_each(|(_, custom)| defuse(custom));
            scene.version = FORMAT_VERSION;
        } else {
            open_emission(scene, given, !given("version") && !reader.has_read("version"));
        }
    }
    reader.retired.pop().map_or(Ok(()), |stray| Err(stray.unknown))
}
