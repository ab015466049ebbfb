//! The side panel that edits the active pane's scene.

use std::path::Path;

use crate::bookmark::Document;
use crate::explorer::actions::Action;
use crate::explorer::command::{Command, Panel, Purpose, Question};
use crate::explorer::controls::{self, Controls};
use crate::explorer::moves::Move;
use crate::explorer::shared::Shared;
use crate::explorer::{starters, theme};
use crate::formula::Formula;
use crate::param::{self, Choice, Fault, choice, validate};
use crate::scene::Scene;
use crate::scene::images::Images;

/// The paths of the gradients, which have an editor of their own.
const PAINT: &str = "material.palette.gradient";
const GLOW: &str = "material.emission.palette.gradient";

choice! {
    #[derive(Copy)]
    enum Tab {
        /// The formula, and how rays find it.
        Shape,
        /// The view and the lens.
        Camera,
        /// The surface and its colours.
        Material,
        /// Lamps, the sun, shadows and path tracing.
        Light,
        /// The sea.
        Water,
        /// What surrounds the scene, and the air and fog in it.
        Sky,
        /// Glow, bloom, exposure, white balance and contrast.
        Post,
    }
}

impl Tab {
    /// The scene's fields that it shows.
    fn fields(self) -> &'static [&'static str] {
        match self {
            Self::Shape => &["name", "formula", "cut", "limits", "march"],
            Self::Camera => &["camera", "lens"],
            Self::Material => &["material"],
            Self::Light => &["lights"],
            Self::Water => &["water"],
            Self::Sky => &["sky", "medium"],
            Self::Post => &["post"],
        }
    }

    fn reset(self, scene: &mut Scene) {
        let base = Scene::default();
        match self {
            Self::Shape => {
                match &mut scene.formula {
                    Formula::Custom(custom) => {
                        (custom.values, custom.iterations, custom.julia) = (Vec::new(), None, None)
                    }
                    formula => formula.select(formula.index()),
                }
                (scene.cut, scene.limits, scene.march) = (None, None, base.march);
            }
            Self::Camera => (scene.camera, scene.lens) = (base.camera, None),
            Self::Material => scene.material = base.material,
            Self::Light => scene.lights = base.lights,
            Self::Water => super::water::reset(scene),
            Self::Sky => (scene.sky, scene.medium) = (base.sky, Vec::new()),
            Self::Post => scene.post = base.post,
        }
    }
}

/// An edit that cannot be drawn yet, such as a sky whose image is still to be chosen.
struct Refused {
    /// The scene that is kept meanwhile.
    kept: Scene,
    edited: Scene,
    fault: Fault,
}

pub(in crate::explorer) struct Settings {
    pub tab: Tab,
    refused: Option<Refused>,
}

impl Settings {
    pub fn new(tab: Tab) -> Self {
        Self { tab, refused: None }
    }

    /// What the controls show for `scene`.
    pub fn edited(&self, scene: &Scene) -> Scene {
        self.refused.as_ref().filter(|refused| refused.kept == *scene).map_or(scene, |refused| &refused.edited).clone()
    }

    pub fn show(&mut self, shared: &Shared, ui: &mut egui::Ui) {
        ui.add_space(4.0);
        let is_tight = ui.available_width() < 350.0;
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            ui.spacing_mut().button_padding.x = if is_tight { 4.0 } else { 6.0 };
            for tab in Tab::all() {
                ui.selectable_value(&mut self.tab, tab, tab.name()).on_hover_text(tab.variants()[tab.index()].help);
            }
        });
        ui.separator();
        self.refused.take_if(|refused| refused.kept != *shared.document.scene());
        // Below the controls, so that it never moves one from under the pointer.
        if let Some(refused) = &self.refused {
            let text = format!("Not applied. {}.", refused.fault);
            egui::Panel::bottom("refused").show(ui, |ui| ui.colored_label(theme::WARNING, text));
        }
        egui::ScrollArea::both().id_salt(self.tab.index()).auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width().max(280.0));
            self.edit(shared, ui);
        });
    }

    fn edit(&mut self, shared: &Shared, ui: &mut egui::Ui) {
        let (tab, before) = (self.tab, self.edited(shared.document.scene()));
        let (mut scene, mut controls) =
            (before.clone(), Controls { view: Some(before.camera.distance()), ..Controls::default() });
        match tab {
            Tab::Material => super::gradient::show(ui, PAINT, &mut scene.material.palette.gradient, &mut controls),
            Tab::Water => super::water::show(shared, ui, &mut scene, &mut controls),
            Tab::Shape => {
                controls.skipped.extend(scene.formula.idle_fields("formula"));
                head_of_shape(shared, ui, &mut scene.formula, &mut controls);
            }
            _ => {}
        }
        controls.skipped.push(GLOW.to_owned());
        // The camera is reset to the one that the scene opened with, unless that was of another shape.
        let opened = &shared.document.origin().scene;
        let camera = if opened.formula.index() == scene.formula.index() { &opened.camera } else { &scene.camera };
        let mut base = Scene { name: scene.name.clone(), camera: camera.clone(), ..Scene::default() };
        let fields = param::fields(&mut scene).into_iter().zip(param::fields(&mut base));
        for (field, base) in fields.filter(|(field, _)| tab.fields().contains(&field.name)) {
            // A tab of one group needs no heading for it.
            if let param::Slot::Optional(base) = base.value.slot() {
                base.switch(tab == Tab::Water);
            }
            if tab.fields()[0] == field.name && ![Tab::Shape, Tab::Sky].contains(&tab) {
                controls.fields(ui, field.name, field.value, base.value);
            } else {
                controls.field(ui, "", field, base.value);
            }
        }
        ui.separator();
        if let Some(glow) = scene.material.emission.as_mut().filter(|_| tab == Tab::Material) {
            ui.strong("The emission's gradient");
            super::gradient::show(ui, GLOW, &mut glow.palette.gradient, &mut controls);
        }
        ui.horizontal_wrapped(|ui| foot(shared, ui, tab, &mut scene));

        if scene.formula.index() != before.formula.index() {
            shared.send(Command::ChooseFormula(scene.formula));
        } else if scene.lights.lamps.len() > before.lights.lamps.len() {
            // The list's own new lamp would be at the origin, which is likely to be inside the solid.
            shared.send(Command::Move(Move::PlaceLamp(None)));
        } else if scene != before {
            starters::fit_what_is_new(&before, &mut scene);
            self.apply(shared, scene);
        }
        controls.refused.into_iter().for_each(|refused| shared.send(Command::Tell(refused)));
        if let Some(field) = controls.browse {
            shared.send(Command::Ask(Question::File(Purpose::Image(field), shared.last_folder.clone(), String::new())));
        }
    }

    fn apply(&mut self, shared: &Shared, mut edited: Scene) {
        let (kept, images) = (shared.document.scene().clone(), Images::of(&edited));
        let checked = edited
            .gather(Path::new("."))
            .and_then(|()| validate(&mut edited))
            .and_then(|()| if images == Images::of(&kept) { Ok(()) } else { images.check() });
        self.refused = None;
        match checked {
            Ok(()) => shared.send(Command::Edit(edited.into())),
            Err(fault) => self.refused = Some(Refused { kept, edited, fault }),
        }
    }
}

/// The way to the library, and the parameters of the user's own formulas.
fn head_of_shape(shared: &Shared, ui: &mut egui::Ui, formula: &mut Formula, controls: &mut Controls) {
    let is_custom = matches!(formula, Formula::Custom(_));
    ui.horizontal_wrapped(|ui| {
        let library = Action::Toggle(Panel::Library);
        shared.on_click(ui.button(library.label()), Command::Do(library));
        if is_custom && ui.button("Edit the formula…").clicked() {
            shared.send(Command::Open(Panel::Editor, true));
        }
    });
    for (path, custom) in formula.customs("formula") {
        if let [_, list, index, ..] = path.split('.').collect::<Vec<_>>()[..] {
            let number = index.parse::<usize>().unwrap_or_default() + 1;
            ui.strong(format!("Your formula in {} {number}", list.trim_end_matches('s')));
        }
        controls.formula_sliders(ui, &path, custom);
        controls.skipped.extend(is_custom.then(|| param::join(&path, "file")));
        let is_a_map = custom.program().is_ok_and(|program| program.is_iterated_map());
        controls.skipped.extend((!is_a_map).then(|| param::join(&path, "julia")));
        let is_glsl = custom.program().is_ok_and(|program| program.is_glsl());
        controls.skipped.extend(is_glsl.then(|| param::join(&path, "iterations")));
    }
    ui.separator();
}

fn foot(shared: &Shared, ui: &mut egui::Ui, tab: Tab, scene: &mut Scene) {
    if ui.button("Reset to default").on_hover_text("Resets everything on this tab.").clicked() {
        tab.reset(scene);
    }
    if tab == Tab::Camera {
        let home = ui.button(Action::Home.label()).on_hover_text("The view that this scene opened with.");
        shared.on_click(home, Command::Do(Action::Home));
    }
    if [Tab::Shape, Tab::Camera].contains(&tab) {
        let frame = ui
            .button(Action::FrameShape.label())
            .on_hover_text("Shows all of it, or a roomy spot of an endless one (O).");
        shared.on_click(frame, Command::Do(Action::FrameShape));
    }
    let is_automatic = tab == Tab::Shape && scene.formula.iterations().is_none();
    if let Some(iterations) = shared.live.frame(shared.document.active()).iterations.filter(|_| is_automatic) {
        ui.weak(format!("{} at {iterations} iterations", controls::title(scene.formula.name())));
    }
    if let Some(lack) = shared.document.scene().formula.lack_of_deep_zoom().filter(|_| tab == Tab::Shape) {
        ui.end_row();
        ui.weak(format!("{}{}.", lack[..1].to_uppercase(), &lack[1..]));
    }
}
