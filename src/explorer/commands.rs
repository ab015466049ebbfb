//! Carries out actions: opening, saving and changing what is shown.

use std::path::Path;

use egui::ViewportCommand;

use super::actions::Action;
use super::app::App;
use super::dialogs::{Answer, Dialog, Purpose};
use super::glide::Glide;
use super::moves::Move;
use crate::bookmark::library::{self, Library};
use crate::bookmark::{self, Contents, InputError, files, shipped};
use crate::export::poster::Poster;
use crate::formula::{Estimator, Formula};
use crate::param::Choice;
use crate::render::Show;
use crate::render::sampling::Samples;
use crate::scene::Scene;
use crate::scene::comparison::{Comparison, MAX_PANES};

impl App {
    pub fn perform(&mut self, action: Action, context: &egui::Context) {
        let name = self.document.scene().name.clone();
        match action {
            Action::Open => self.dialog = Some(Dialog::file(Purpose::Open, &self.last_folder, "")),
            Action::SaveAs => {
                let stem =
                    if self.document.is_comparing() { "comparison".to_owned() } else { library::file_stem(&name) };
                self.dialog = Some(Dialog::file(Purpose::SaveAs, &self.last_folder, &format!("{stem}.ron")));
            }
            Action::Save => self.dialog = Some(Dialog::Name(name, None)),
            Action::SaveTour if self.timeline.tour.stops.is_empty() => {
                self.notices.tell("The tour has no stops yet. K opens the timeline.")
            }
            Action::SaveTour => self.dialog = Some(Dialog::file(Purpose::SaveTour, &self.last_folder, "tour.ron")),
            Action::Export => self.export.ask(false),
            Action::Mutate => self.mutate.open = !self.mutate.open,
            Action::Timeline => self.timeline.open = !self.timeline.open,
            Action::Copy => {
                context.copy_text(self.text(None));
                self.notices.tell("Copied as text.");
            }
            Action::Paste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::Screenshot => self.screenshot(),
            Action::Quit if self.may_close() => context.send_viewport_cmd(ViewportCommand::Close),
            Action::Quit => {}
            Action::Undo | Action::Redo => {
                self.glide = None;
                self.document.travel(action == Action::Undo);
            }
            Action::Home => self.glide_to(Scene { camera: self.home.clone(), ..self.document.scene().clone() }),
            Action::Play => self.playing = !self.playing,
            Action::Flood => self.steering.ask(Move::Flood(self.viewport.cursor)),
            Action::Formula(index) => self.choose_formula(&Formula::all()[index]),
            Action::NextTarget => self.show.select((self.show.index() + 1) % Show::all().len()),
            Action::AddPane if !self.document.add_pane() => {
                self.notices.tell(format!("A comparison holds {MAX_PANES} panes at most."))
            }
            Action::AddPane => {}
            Action::Gallery => self.gallery.toggle(),
            Action::Instruments => self.instruments.open = !self.instruments.open,
            Action::HideUi => self.ui_hidden = !self.ui_hidden,
            Action::FullScreen => context.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full_screen(context))),
            Action::RestartGraphics => {
                self.gpu.destroy();
                self.restarts += 1;
            }
            Action::Help => self.help_open = !self.help_open,
            Action::Dismiss => self.dismiss(context),
        }
    }

    /// During an export it asks first.
    pub fn may_close(&mut self) -> bool {
        if self.export.is_running() {
            self.dialog = Some(Dialog::Quit);
        }
        !self.export.is_running()
    }

    /// Closes the topmost thing that is open.
    fn dismiss(&mut self, context: &egui::Context) {
        let closed = context.any_popup_open()
            || self.notices.dismiss()
            || [
                &mut self.help_open,
                &mut self.gallery.open,
                &mut self.mutate.open,
                &mut self.export.open,
                &mut self.editor.open,
                &mut self.ui_hidden,
            ]
            .into_iter()
            .any(std::mem::take);
        if !closed && is_full_screen(context) {
            context.send_viewport_cmd(ViewportCommand::Fullscreen(false));
        }
    }

    /// Shows `scene` in the active pane as one step of history, with the camera gliding there.
    pub fn glide_to(&mut self, scene: Scene) {
        let camera = &self.document.scene().camera;
        let from = self.glide.as_ref().map_or_else(|| camera.clone(), |glide| glide.camera(camera));
        self.glide = (from != scene.camera).then(|| Glide::from(from));
        self.document.settle();
        self.document.set_scene(scene);
        self.document.settle();
    }

    pub fn load(&mut self, scene: Scene) {
        (self.home, self.time) = (scene.camera.clone(), scene.time);
        self.notices.dismiss();
        self.glide_to(scene);
    }

    /// Alone, a formula brings its own good view. In a comparison only the shape changes.
    pub fn choose_formula(&mut self, formula: &Formula) {
        let home = shipped::home_of(formula);
        if !self.document.is_comparing() {
            return self.load(home);
        }
        let mut scene = Scene {
            name: formula.name().to_owned(),
            formula: home.formula,
            cut: home.cut,
            ..self.document.scene().clone()
        };
        if !scene.march.estimator.applies_to(&scene.formula) {
            scene.march.estimator = Estimator::Derivative;
        }
        if !self.document.comparison.linked {
            scene.camera = home.camera;
        }
        self.document.set_scene(scene);
    }

    /// On an error, what is open stays as it is.
    pub fn take(&mut self, read: Result<Contents, InputError>) {
        match read {
            Ok(Contents::Scene(scene)) => self.load(*scene),
            Ok(Contents::Comparison(comparison)) => {
                (self.home, self.time) = (comparison.panes[0].camera.clone(), comparison.panes[0].time);
                self.document.settle();
                (self.document.comparison, self.glide) = (comparison, None);
                self.document.activate(0);
            }
            Ok(Contents::Tour(tour)) => {
                self.load(tour.at(0.0));
                self.timeline.load(tour);
            }
            Ok(Contents::Imported(imported)) => {
                self.load(imported.scene);
                if !imported.notes.is_empty() {
                    self.notices.warn(format!("Imported, but:\n• {}.", imported.notes.join(".\n• ")));
                }
            }
            Err(error) => self.notices.fail(error),
        }
    }

    pub fn open_file(&mut self, file: &Path) {
        self.take(bookmark::open_any(file));
    }

    pub fn paste(&mut self, text: &str) {
        self.take(bookmark::parse_any(text, "the pasted text", Path::new(".")));
    }

    /// The text of the scene, or of the comparison if there is one.
    fn text(&self, folder: Option<&Path>) -> String {
        if !self.document.is_comparing() {
            return bookmark::to_text(&self.scene_now(0), folder);
        }
        let panes = (0..self.document.comparison.panes.len()).map(|pane| self.scene_now(pane)).collect();
        bookmark::to_text(&Comparison { panes, ..self.document.comparison.clone() }, folder)
    }

    /// Draws the active pane afresh with every sample, so that a draft is never what is saved.
    fn screenshot(&mut self) {
        let (scene, show) = (self.scene_now(self.document.active()), self.show);
        let (size, heat_top) = (self.viewport.size_of(self.document.active()), self.instruments.heat_top);
        let folder = library::screenshot_folder(&self.data_folder);
        self.notices.tell("Drawing the screenshot…");
        self.saving.push(self.jobs.run_to_the_end(async move |canvas| {
            let file = library::unused_file(&folder, &scene.name, "png")?;
            let samples = if show == Show::Picture { Samples::suiting(&scene) } else { 1.into() };
            Poster { show: (show, heat_top), ..Poster::new(size, samples) }
                .write(canvas, &scene, &file, &|_| Ok(()))
                .await?;
            Ok(format!("Saved {}", file.display()))
        }));
    }

    pub fn show_dialog(&mut self, context: &egui::Context) {
        let Some(dialog) = &mut self.dialog else { return };
        match dialog.show(context) {
            Answer::Waiting => return,
            Answer::Cancelled => {}
            Answer::Quit => context.send_viewport_cmd(ViewportCommand::Close),
            Answer::File(purpose, file) => self.use_file(purpose, &file),
            Answer::Name(name, Some(file)) => {
                self.change_library(move |_| Library::rename(&file, &name).map(|()| format!("Renamed to “{name}”.")));
            }
            Answer::Name(name, None) => {
                let name = if name.is_empty() { "Untitled".to_owned() } else { name };
                self.document.set_scene(Scene { name: name.clone(), ..self.document.scene().clone() });
                let scene = self.scene_now(self.document.active());
                self.change_library(move |library| {
                    library.add(&scene).map(|_| format!("Saved “{name}” to the gallery."))
                });
            }
        }
        self.dialog = None;
    }

    /// Writes to the library in the background, and then tells what `change` has to say.
    fn change_library(&mut self, change: impl FnOnce(&Library) -> anyhow::Result<String> + Send + 'static) {
        let library = self.gallery.library.clone();
        self.disk.run(
            move || change(&library),
            |app, outcome| {
                app.notices.report(outcome);
                app.gallery.reload();
            },
        );
    }

    fn save_over(&mut self, file: &Path, text: String, done: &'static str) {
        let (library, file) = (self.gallery.library.clone(), file.to_owned());
        self.disk.run(
            move || (library.write_over(&file, &text), file),
            move |app, (saved, file)| {
                app.replaced = saved.as_ref().ok().cloned().flatten().map(|old| (file.clone(), old));
                let way_back = if app.replaced.is_some() { ". The File menu can undo that." } else { "" };
                app.notices.report(saved.map(|_| format!("{done} {}{way_back}", file.display())));
            },
        );
    }

    /// Puts back what the last save wrote over. That can be undone in turn.
    pub fn undo_replace(&mut self) {
        if let Some((file, old)) = self.replaced.take() {
            match files::read_text(&old) {
                Ok(text) => self.save_over(&file, text, "Brought back the old"),
                Err(error) => self.notices.fail(error),
            }
        }
    }

    fn use_file(&mut self, purpose: Purpose, file: &Path) {
        self.last_folder = files::folder_of(file);
        match purpose {
            Purpose::Open => self.open_file(file),
            Purpose::SaveAs => self.save_over(file, self.text(Some(&self.last_folder)), "Saved"),
            Purpose::SaveTour => {
                self.save_over(file, bookmark::to_text(&self.timeline.tour, Some(&self.last_folder)), "Saved")
            }
            Purpose::Export => self.export.file = file.display().to_string(),
            Purpose::Image(field) => {
                let setting = format!("{field}={}", bookmark::quote(&file.to_string_lossy()));
                match bookmark::patch(&self.settings.edited(self.document.scene()), &[setting]) {
                    Ok(scene) => self.document.set_scene(scene),
                    Err(error) => self.notices.fail(error.cause),
                }
            }
        }
    }
}

fn is_full_screen(context: &egui::Context) -> bool {
    context.input(|input| input.viewport().fullscreen).unwrap_or_default()
}
