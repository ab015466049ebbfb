//! The explorer's state, and the order of one frame.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::actions::Action;
use super::autosave::Autosave;
use super::dialogs::Dialog;
use super::document::Document;
use super::errands::Errands;
use super::flying::{Flying, flies};
use super::glide::Glide;
use super::jobs::{Jobs, Opener, Promise};
use super::notices::Notices;
use super::panels::{self, compare::Compare, gallery::Gallery, instruments::Instruments, settings::Settings};
use super::panels::{export::Export, formula_editor::FormulaEditor, mutate::Mutate, timeline::Timeline};
use super::steering::Steering;
use super::viewport::Viewport;
use super::{steering, theme, viewport};
use crate::bookmark::library::{self, Library};
use crate::bookmark::{self, Contents};
use crate::desktop::wait;
use crate::preview::{Delivery, Frame, Status, Worker};
use crate::render::{Gpu, Show};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::comparison::Comparison;

/// Changes closer together than this, in seconds, are one step of history.
const ONE_STEP: f64 = 0.4;

pub(super) const FRAME_RATES: RangeInclusive<f64> = 5.0..=500.0;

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
    /// Whether the user has set that, so that it no longer follows the display.
    pub is_rate_chosen: bool,
    pub delivery: Delivery,
    pub ui_hidden: bool,
    pub help_open: bool,
    pub dialog: Option<Dialog>,
    pub notices: Notices,
    pub flying: Flying,
    pub steering: Steering,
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
    /// Writes to disk. Dropped before the autosave, whose last write it finishes.
    pub disk: Errands<Self>,
    autosave: Autosave,
    pub gpu: Arc<Gpu>,
    pub worker: Worker,
    /// Dropped before the promises below, so that it finishes their work.
    pub jobs: Jobs,
    /// Screenshots on their way to disk.
    pub saving: Vec<Promise<String>>,
    /// When the document last changed, by egui's clock.
    changed_at: f64,
    last_frame_at: f64,
    title: String,
}

impl App {
    /// `gpu` draws the live picture, and `spare` opens the device for background work.
    pub fn new(context: &egui::Context, gpu: Arc<Gpu>, spare: Opener, data_folder: PathBuf, start: Contents) -> Self {
        theme::install(context);
        let comparison = match &start {
            Contents::Scene(scene) => Comparison::of(Scene::clone(scene)),
            Contents::Comparison(comparison) => comparison.clone(),
            Contents::Tour(tour) => Comparison::of(tour.at(0.0)),
            Contents::Imported(imported) => Comparison::of(imported.scene.clone()),
        };
        let waker = || {
            let context = context.clone();
            move || wake(&context)
        };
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
            is_rate_chosen: false,
            delivery: Delivery::Copy,
            ui_hidden: false,
            help_open: false,
            dialog: None,
            notices,
            flying: Flying::default(),
            steering: Steering::new(Errands::start(waker())),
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
            disk: Errands::start(waker()),
            autosave: Autosave::new(&data_folder),
            data_folder,
            last_folder: std::env::current_dir().unwrap_or_default(),
            worker: Worker::start(Arc::clone(&gpu), waker()),
            gpu,
            jobs: Jobs::start(spare, context.clone()),
            saving: Vec::new(),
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
        while let Some(follow_up) = self.disk.next_done() {
            follow_up(self);
        }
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
        self.document.is_settled() && self.glide.is_none() && self.steering.is_idle() && self.frames.iter().all(at_rest)
    }

    /// The least time between two paintings of the window. Without a GPU each takes the cores from the
    /// picture, so while the camera moves there is only one for each picture.
    pub fn paint_interval(&self) -> Duration {
        let steering = self.viewport.drag.is_some()
            || self.flying.sticks().is_some()
            || self.flying.dives()
            || self.timeline.playing;
        match (self.gpu.is_software(), steering) {
            // The display sets the pace, unless a lower one was asked for.
            (false, _) => Duration::from_secs_f64(0.75 / self.frames_per_second),
            (true, false) => Duration::from_millis(30),
            (true, true) => Duration::from_secs_f64(0.9 / self.frames_per_second),
        }
    }

    /// If no device can be had, the panes say so.
    pub fn replace_lost_device(&mut self) {
        self.gpu = wait(Arc::clone(&self.gpu).alive()).unwrap_or_else(|_| Arc::clone(&self.gpu));
    }

    /// On a GPU, the frame rate is the display's until the user sets another.
    pub fn follow_display(&mut self, hertz: f64) {
        if !self.is_rate_chosen && !self.gpu.is_software() {
            self.frames_per_second = hertz.round().clamp(*FRAME_RATES.start(), *FRAME_RATES.end());
            log::info!("aiming for {} frames a second", self.frames_per_second);
        }
    }

    /// A window that cannot be seen draws nothing. Exports go on.
    pub fn set_hidden(&mut self, is_hidden: bool) {
        self.worker.set_paused(is_hidden);
        // No frame may come for a long time.
        if is_hidden && self.autosave.due_in(&self.document.comparison, &self.timeline.tour).is_some() {
            self.save_for_recovery();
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
        steering::carry_out(self);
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

    fn keep_safe(&mut self, context: &egui::Context) {
        match self.autosave.due_in(&self.document.comparison, &self.timeline.tour) {
            // A slow disk gets one write at a time, and its end asks for another frame.
            Some(Duration::ZERO) if !self.disk.are_busy() => self.save_for_recovery(),
            Some(Duration::ZERO) | None => {}
            Some(wait) => context.request_repaint_after(wait),
        }
    }

    fn save_for_recovery(&mut self) {
        self.disk.run(self.autosave.writing(&self.document.comparison, &self.timeline.tour), |app, written| {
            written.unwrap_or_else(|error| app.notices.tell(format!("This view would not survive a crash: {error:#}")));
        });
    }

    /// Opens what a window that did not close properly had open.
    pub fn recover(&mut self) {
        let Some(left) = self.autosave.adopt() else { return };
        if let Some(tour) = left.tour {
            self.timeline.load(tour);
        }
        self.take(left.view.map(Contents::Comparison));
        self.notices.tell("Tidemarch did not close properly, so this is where you were.");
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
        let typed = self.editor.typing_to_keep(&self.data_folder, Duration::ZERO);
        // After the writes that are still queued.
        typed
            .into_iter()
            .for_each(|write| self.disk.run(|| write().inspect_err(|error| log::warn!("{error:#}")), |_, _| {}));
        if let Err(error) = saved {
            log::warn!("{error:#}");
        }
    }
}
