//! The explorer's state, and the order of one frame.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::actions::Action;
use super::dialogs::Dialog;
use super::document::Document;
use super::flying::{Flying, flies};
use super::glide::Glide;
use super::jobs::{Derived, Jobs, Promise};
use super::notices::Notices;
use super::panels::{self, compare::Compare, gallery::Gallery, instruments::Instruments, settings::Settings};
use super::panels::{export::Export, formula_editor::FormulaEditor, mutate::Mutate, timeline::Timeline};
use super::viewport::Viewport;
use super::{steering, theme, viewport};
use crate::bookmark::library::{self, Library};
use crate::bookmark::recovery::Recovery;
use crate::bookmark::{self, Contents};
use crate::preview::{self, Frame, Status, Worker};
use crate::render::{Gpu, Show};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::comparison::Comparison;

/// Changes closer together than this, in seconds, are one step of history.
const ONE_STEP: f64 = 0.4;

/// Asks for one painting of the window, where `request_repaint` would give two.
pub(super) fn wake(context: &egui::Context) {
    context.request_repaint_after(Duration::from_millis(1));
}

pub(super) struct App {
    pub document: Document,
    /// The camera that the scene was opened with.
    pub home: Camera,
    pub glide: Option<Glide>,
    /// The water's time. It is kept out of the document, so that it makes no history.
    pub time: f64,
    pub playing: bool,
    pub show: Show,
    pub frames_per_second: f64,
    pub ui_hidden: bool,
    pub help_open: bool,
    pub dialog: Option<Dialog>,
    pub notices: Notices,
    pub flying: Flying,
    pub viewport: Viewport,
    pub settings: Settings,
    pub gallery: Gallery,
    pub instruments: Instruments,
    pub compare: Compare,
    pub editor: FormulaEditor,
    pub mutate: Mutate,
    pub timeline: Timeline,
    /// Dropped before the jobs, so that they need not finish it.
    pub export: Export,
    /// What each pane has to show.
    pub frames: Vec<Frame>,
    pub data_folder: PathBuf,
    /// Where the last file dialog was.
    pub last_folder: PathBuf,
    /// The file that was last written over, and where its old text is kept.
    pub replaced: Option<(PathBuf, PathBuf)>,
    /// How often the user has asked for new graphics devices.
    pub restarts: u32,
    recovery: Recovery,
    pub gpu: Arc<Gpu>,
    pub worker: Worker,
    /// Dropped before the promises below, so that it finishes their work.
    pub jobs: Jobs,
    /// Screenshots on their way to disk.
    pub saving: Vec<Promise<String>>,
    prepared: Derived<Scene, ()>,
    /// When the document last changed, by egui's clock.
    changed_at: f64,
    last_frame_at: f64,
    title: String,
}

impl App {
    /// The first device draws the live picture, and the second does background work.
    pub fn new(context: &egui::Context, [gpu, spare]: [Arc<Gpu>; 2], data_folder: PathBuf, start: Contents) -> Self {
        theme::install(context);
        let comparison = match &start {
            Contents::Scene(scene) => Comparison::of(Scene::clone(scene)),
            Contents::Comparison(comparison) => comparison.clone(),
            Contents::Tour(tour) => Comparison::of(tour.at(0.0)),
            Contents::Imported(imported) => Comparison::of(imported.scene.clone()),
        };
        let woken = context.clone();
        let mut notices = Notices::default();
        notices.tell("Drag to orbit, scroll to zoom, W A S D to fly. G opens the gallery and F1 lists every key.");
        let mut app = Self {
            home: comparison.panes[0].camera.clone(),
            time: comparison.panes[0].time,
            document: Document::new(comparison),
            glide: None,
            playing: true,
            show: Show::Picture,
            frames_per_second: 30.0,
            ui_hidden: false,
            help_open: false,
            dialog: None,
            notices,
            flying: Flying::default(),
            viewport: Viewport::default(),
            settings: Settings::default(),
            gallery: Gallery::new(Library::in_data_folder(&data_folder)),
            instruments: Instruments::default(),
            compare: Compare::default(),
            editor: FormulaEditor::default(),
            mutate: Mutate::default(),
            timeline: Timeline::default(),
            export: Export::default(),
            frames: Vec::new(),
            replaced: None,
            restarts: 0,
            recovery: Recovery::new(&data_folder),
            data_folder,
            last_folder: std::env::current_dir().unwrap_or_default(),
            worker: Worker::start(Arc::clone(&gpu), move || wake(&woken)),
            gpu,
            jobs: Jobs::start(spare, context.clone()),
            saving: Vec::new(),
            prepared: Derived::default(),
            changed_at: 0.0,
            last_frame_at: 0.0,
            title: String::new(),
        };
        app.take(Ok(start));
        app
    }

    pub fn ui(&mut self, ui: &mut egui::Ui) {
        let context = ui.ctx().clone();
        let before = self.document.comparison.clone();
        self.frames = self.worker.frames();
        self.frames.resize_with(before.panes.len(), Frame::default);
        self.gpu = self.gpu.alive().unwrap_or_else(|_| Arc::clone(&self.gpu));
        self.take_input(&context);
        self.pass_time(&context);

        if !self.ui_hidden {
            panels::menu::show(self, ui);
            panels::status::show(self, ui);
            panels::timeline::show(self, ui);
            panels::settings::show(self, ui);
            panels::compare::show(self, ui);
            panels::instruments::show(self, ui);
        }
        let area = viewport::show(self, ui);
        panels::gallery::show(self, &context);
        panels::formula_editor::watch(self, &context);
        panels::formula_editor::show(self, &context);
        panels::mutate::show(self, &context);
        panels::export::show(self, &context);
        panels::help::show(self, &context);
        self.show_dialog(&context);
        for saved in self.saving.extract_if(.., |saving| saving.get().is_some()) {
            saved.get().cloned().into_iter().for_each(|outcome| self.notices.report(outcome));
        }
        self.notices.show(&context, area);

        self.keep_history(&context, &before);
        self.keep_safe(&context);
        self.prepare_for_sliders();
        self.set_title(&context);
    }

    /// What the active pane has to show.
    pub fn frame(&self) -> Frame {
        self.frames.get(self.document.active()).cloned().unwrap_or_default()
    }

    /// A pane's scene at the present time, as it would be saved.
    pub fn scene_now(&self, pane: usize) -> Scene {
        let scene = &self.document.comparison.panes[pane];
        Scene { time: if scene.water.is_some() { self.time } else { scene.time }, ..scene.clone() }
    }

    /// A pane's scene for the instruments. Running time would never let a measurement finish.
    pub fn scene_to_measure(&self, pane: usize) -> Scene {
        if self.playing { Scene { time: 0.0, ..self.scene_now(pane) } } else { self.scene_now(pane) }
    }

    /// Whether refining and the water should wait, so as not to disturb a measurement's timing.
    pub fn is_measuring(&self) -> bool {
        (self.instruments.open || self.document.is_comparing()) && self.jobs.are_busy()
    }

    /// Whether the panes are at rest and sharp, so that measuring may begin.
    pub fn is_calm(&self) -> bool {
        let at_rest =
            |frame: &Frame| matches!(frame.status, Status::Refining(1.., _) | Status::Converged | Status::Failed(_));
        self.document.is_settled() && self.glide.is_none() && self.frames.iter().all(at_rest)
    }

    /// The least time between two paintings of the window. Without a GPU each takes the cores from the
    /// picture, so while the camera moves there is only one for each picture.
    pub fn paint_interval(&self) -> Duration {
        let steering = self.viewport.grab.is_some()
            || self.flying.sticks().is_some()
            || self.flying.dives()
            || self.timeline.playing;
        match (self.gpu.is_software(), steering) {
            (false, _) => Duration::ZERO,
            (true, false) => Duration::from_millis(30),
            (true, true) => Duration::from_secs_f64(0.9 / self.frames_per_second),
        }
    }

    fn take_input(&mut self, context: &egui::Context) {
        let typing = context.text_edit_focused() || self.dialog.is_some();
        let (events, dropped) = context.input(|input| (input.events.clone(), input.raw.dropped_files.clone()));
        self.flying.listen(&events, typing);
        dropped.iter().for_each(|file| self.open_file(file.path()));
        for event in events.into_iter().filter(|_| !typing) {
            match event {
                egui::Event::Copy => self.perform(Action::Copy, context),
                egui::Event::Paste(text) => self.paste(&text),
                egui::Event::Key { key, physical_key, pressed: true, repeat, modifiers } => {
                    let flown = physical_key.is_some_and(flies) && !modifiers.command;
                    let repeats = |action: &Action| !repeat || matches!(action, Action::Undo | Action::Redo);
                    // Space also presses the button that has the keyboard's focus.
                    let taken = key == egui::Key::Space && context.egui_wants_keyboard_input();
                    if let Some(action) = Action::of(key, modifiers).filter(repeats).filter(|_| !flown && !taken) {
                        self.perform(action, context);
                    }
                }
                _ => {}
            }
        }
    }

    fn pass_time(&mut self, context: &egui::Context) {
        let now = context.input(|input| input.time);
        // After a pause with nothing to paint, the first frame must not leap.
        let seconds = (now - std::mem::replace(&mut self.last_frame_at, now)).min(0.15);
        let drawing = !matches!(self.frame().status, Status::Compiling | Status::Failed(_));
        let water_moves = self.playing && self.document.comparison.panes.iter().any(|pane| pane.water.is_some());
        if water_moves && drawing && !self.is_measuring() {
            self.time += seconds;
        }
        if self.frame().status != Status::Compiling {
            self.glide = self.glide.take().and_then(|glide| glide.after(seconds));
        }
        if drawing {
            panels::timeline::play(self, context, seconds);
        }
        let flew = steering::fly(self, context, seconds) | steering::dive(self, context, seconds);
        // Each new picture asks for the next frame; this only keeps things going if none comes.
        if flew || self.glide.is_some() || (water_moves && drawing) {
            context.request_repaint_after(Duration::from_millis(if flew { 80 } else { 250 }));
        }
    }

    fn keep_history(&mut self, context: &egui::Context, before: &Comparison) {
        let (now, held) = context.input(|input| (input.time, input.pointer.any_down()));
        if self.document.comparison != *before {
            self.changed_at = now;
        }
        if self.document.is_settled() || held {
            return;
        }
        match ONE_STEP - (now - self.changed_at) {
            left if left > 0.0 => context.request_repaint_after_secs(left as f32),
            _ => self.document.settle(),
        }
    }

    /// Keeps what is open on disk, at most a second behind.
    fn keep_safe(&mut self, context: &egui::Context) {
        match self.recovery.keep(&self.document.comparison, &self.timeline.tour) {
            Ok(false) => {}
            Ok(true) => context.request_repaint_after(Recovery::EVERY),
            Err(error) => self.notices.tell(format!("This view would not survive a crash: {error:#}")),
        }
    }

    /// Opens what a window that did not close properly had open.
    pub fn recover(&mut self) {
        let Some(left) = self.recovery.adopt() else { return };
        if let Some(tour) = left.tour {
            self.timeline.load(tour);
        }
        self.take(left.view.map(Contents::Comparison));
        self.notices.tell("Tidemarch did not close properly, so this is where you were.");
    }

    /// Compiles, in the background, the shaders that flight, a slider or a dive could call for.
    fn prepare_for_sliders(&mut self) {
        let (scene, status) = (self.document.scene(), self.frame().status);
        // A GPU leaves cores free for compiling, so a zoom need not rest first.
        let may = matches!(status, Status::Refining(1.., _) | Status::Converged)
            || (status == Status::Moving && !self.gpu.is_software());
        if !may || !self.gpu.compiles_aside() || self.jobs.are_busy() || preview::is_prepared(&self.gpu, scene) {
            return;
        }
        let gpu = Arc::clone(&self.gpu);
        self.prepared.get(scene.clone(), Some(&self.jobs), move |canvas, scene| preview::prepare(&gpu, canvas, &scene));
    }

    fn set_title(&mut self, context: &egui::Context) {
        let name = &self.document.scene().name;
        let title = if name.is_empty() {
            "Tidemarch".to_owned()
        } else {
            format!("{} - Tidemarch", name.replace(char::is_control, " "))
        };
        if title != self.title {
            context.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl Drop for App {
    fn drop(&mut self) {
        let tour = Some(&self.timeline.tour).filter(|tour| !tour.stops.is_empty());
        let saved = tour.map_or(Ok(()), |tour| bookmark::save(tour, &library::last_tour(&self.data_folder)));
        if let Err(error) = saved.and(self.editor.keep_typing(&self.data_folder, Duration::ZERO)) {
            log::warn!("{error:#}");
        }
    }
}
