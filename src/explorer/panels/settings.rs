//! The side panel that edits the active pane's scene.

use crate::explorer::actions::Action;
use crate::explorer::app::App;
use crate::explorer::controls::{self, Controls};
use crate::explorer::dialogs::{Dialog, Purpose};
use crate::explorer::theme;
use crate::formula::Formula;
use crate::param::{self, Choice, Fault, validate};
use crate::scene::Scene;
use crate::scene::images::Images;

const WIDTH: f32 = 372.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Tab {
    #[default]
    Shape,
    Camera,
    Material,
    Light,
    Water,
    Sky,
    Post,
}

impl Tab {
    const ALL: [Self; 7] = [Self::Shape, Self::Camera, Self::Material, Self::Light, Self::Water, Self::Sky, Self::Post];

    /// The scene's fields that it shows.
    fn fields(self) -> &'static [&'static str] {
        match self {
            Self::Shape => &["name", "formula", "cut", "march"],
            Self::Camera => &["camera", "lens"],
            Self::Material => &["material"],
            Self::Light => &["lights"],
            Self::Water => &["water"],
            Self::Sky => &["sky"],
            Self::Post => &["post"],
        }
    }

    fn reset(self, scene: &mut Scene) {
        let base = Scene::default();
        match self {
            Self::Shape => {
                match &mut scene.formula {
                    Formula::Custom(custom) => (custom.values, custom.iterations) = (Vec::new(), None),
                    formula => formula.select(formula.index()),
                }
                (scene.cut, scene.march) = (base.cut, base.march);
            }
            Self::Camera => (scene.camera, scene.lens) = (base.camera, None),
            Self::Material => scene.material = base.material,
            Self::Light => scene.lights = base.lights,
            Self::Water => super::water::reset(scene),
            Self::Sky => scene.sky = base.sky,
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

#[derive(Default)]
pub(in crate::explorer) struct Settings {
    tab: Tab,
    refused: Option<Refused>,
}

impl Settings {
    /// What the controls show for `scene`.
    pub fn edited(&self, scene: &Scene) -> Scene {
        self.refused.as_ref().filter(|refused| refused.kept == *scene).map_or(scene, |refused| &refused.edited).clone()
    }
}

pub(in crate::explorer) fn show(app: &mut App, ui: &mut egui::Ui) {
    // A narrow window keeps most of its width for the picture.
    let most = (0.55 * ui.available_width()).min(560.0);
    // It has a width of its own, so that the usual one comes back with the room for it.
    let id = if most < WIDTH { "narrow settings" } else { "settings" };
    egui::Panel::right(id).default_size(WIDTH).size_range(most.min(300.0)..=most).show(ui, |ui| {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            ui.spacing_mut().button_padding.x = 6.0;
            for tab in Tab::ALL {
                ui.selectable_value(&mut app.settings.tab, tab, format!("{tab:?}"));
            }
        });
        ui.separator();
        app.settings.refused.take_if(|refused| refused.kept != *app.document.scene());
        // Below the controls, so that it never moves one from under the pointer.
        if let Some(refused) = &app.settings.refused {
            let text = format!("Not applied. {}.", refused.fault);
            egui::Panel::bottom("refused").show(ui, |ui| ui.colored_label(theme::WARNING, text));
        }
        egui::ScrollArea::both().id_salt(app.settings.tab as usize).auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width().max(280.0));
            edit(app, ui);
        });
    });
}

fn edit(app: &mut App, ui: &mut egui::Ui) {
    let (tab, before) = (app.settings.tab, app.settings.edited(app.document.scene()));
    let mut scene = before.clone();
    let mut controls = Controls::default();
    let mut action = None;
    match tab {
        Tab::Material => super::gradient::show(ui, &mut scene.material.palette.gradient, &mut controls),
        Tab::Water => action = super::water::show(app, ui, &mut scene, &mut controls),
        Tab::Shape if let Formula::Custom(custom) = &mut scene.formula => {
            app.editor.open |= super::formula_editor::sliders(ui, custom, &mut controls);
            ui.separator();
        }
        _ => {}
    }
    let mut base = Scene { name: scene.name.clone(), camera: app.home.clone(), ..Scene::default() };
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
    ui.horizontal(|ui| {
        if ui.button("Reset to default").on_hover_text("Resets everything on this tab.").clicked() {
            tab.reset(&mut scene);
        }
        if tab == Tab::Camera
            && ui.button(Action::Home.label()).on_hover_text("The view that this scene opened with.").clicked()
        {
            action = Some(Action::Home);
        }
        let is_automatic = tab == Tab::Shape && scene.formula.iterations().is_none();
        if let Some(iterations) = app.frame().iterations.filter(|_| is_automatic) {
            ui.weak(format!("{} at {iterations} iterations", controls::title(scene.formula.name())));
        }
    });

    if scene.formula.index() != before.formula.index() {
        app.choose_formula(&scene.formula);
    } else if scene != before {
        apply(app, scene);
    }
    if let Some(refused) = controls.refused {
        app.notices.fail(refused);
    }
    if let Some(field) = controls.browse {
        app.dialog = Some(Dialog::file(Purpose::Image(field), &app.last_folder, ""));
    }
    if let Some(action) = action {
        app.perform(action, ui.ctx());
    }
}

fn apply(app: &mut App, mut edited: Scene) {
    let (kept, images) = (app.document.scene().clone(), Images::of(&edited));
    let checked =
        validate(&mut edited).and_then(|()| if images == Images::of(&kept) { Ok(()) } else { images.check() });
    app.settings.refused = match checked {
        Ok(()) => {
            app.document.set_scene(edited);
            None
        }
        Err(fault) => Some(Refused { kept, edited, fault }),
    };
}
