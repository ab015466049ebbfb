//! The explorer as a whole, and the order of one frame.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::actions::Action;
use super::autosave::Autosave;
use super::command::{Command, Panel};
use super::document::{Document, Work};
use super::errands::Errands;
use super::flying::{Flying, flies};
use super::jobs::{Jobs, Opener, Task};
use super::live::{Live, Manner};
use super::moves::Move;
use super::opening::Arrivals;
use super::panels::export::EncoderFinder;
use super::panels::{self, Panels};
use super::preferences::{Geometry, Preferences, REMEMBERED};
use super::shared::Shared;
use super::steering::Steering;
use super::surveys::Surveys;
use super::thumbnails::Thumbnails;
use super::{gestures, theme};
use crate::bookmark::link::Link;
use crate::bookmark::recent::Recent;
use crate::bookmark::{Contents, shipped};
use crate::files::InputError;
use crate::preview::Status;
use crate::render::Gpu;
use crate::scene::Scene;
use crate::scene::comparison::Comparison;

/// Changes closer together than this, in seconds, are one step of history.
const ONE_STEP: f64 = 0.4;

/// What the explorer opens with.
pub(crate) struct Start {
    pub contents: Contents,
    /// The user's bookmark that it is from.
    pub bookmark: Option<PathBuf>,
    /// Whether a view that a crash left behind comes first.
    pub may_recover: bool,
    /// A link whose code the user is to be asked about.
    pub link: Option<Link>,
}

impl Start {
    /// The start scene, unless a view has been left behind.
    pub fn usual() -> Self {
        let scene = shipped::scene(shipped::START);
        Self { contents: Contents::Scene(scene.into()), bookmark: None, may_recover: true, link: None }
    }

    pub fn of_link(link: &str) -> Result<Self, InputError> {
        let link = Link::read(link)?;
        Ok(match link.code.is_empty() {
            true => Self { contents: link.open()?, bookmark: None, may_recover: false, link: None },
            false => Self { link: Some(link), ..Self::usual() },
        })
    }
}

/// What the explorer takes from the machine.
pub(super) struct Platform {
    /// Draws the live picture.
    pub gpu: Arc<Gpu>,
    /// Opens the devices for background work.
    pub open_device: Opener,
    pub find_encoder: EncoderFinder,
    pub data_folder: PathBuf,
}

pub(super) struct App {
    /// Dropped before the jobs, so that they need not finish an export.
    pub panels: Panels,
    pub flying: Flying,
    pub steering: Steering,
    /// While a pane is traced: whether the water was playing before that.
    was_playing: Option<bool>,
    /// The scene that it began with, until that has been fitted to the window.
    pub unfitted: Option<Scene>,
    /// Dropped before the autosave, whose last write it finishes, and before the screenshots, which it finishes too.
    pub shared: Shared,
    pub autosave: Autosave,
    pub arrivals: Arrivals,
    pub screenshots: Vec<Task<String>>,
    pub geometry: Geometry,
    pub context: egui::Context,
    /// The document as it was last seen, and since when by egui's clock.
    seen: (Work, f64),
    last_frame_at: f64,
    title: String,
}

impl App {
    pub fn new(context: &egui::Context, platform: Platform, start: Start) -> Self {
        theme::install(context);
        gestures::install(context);
        // egui would close the window by itself, and ask nothing during an export.
        context.options_mut(|options| options.quit_shortcuts.clear());
        let Platform { gpu, open_device, find_encoder, data_folder } = platform;
        let read = Preferences::read(&data_folder);
        let preferences = read.clone().unwrap_or_default();
        context.set_zoom_factor(preferences.zoom as f32);
        let opened = match &start.contents {
            Contents::Comparison(comparison) => comparison.clone(),
            Contents::Tour(tour) => Comparison::of(tour.at(0.0)),
            scene => Comparison::of(scene.cover().clone()),
        };
        let autosave = Autosave::new(&data_folder, &opened, preferences.clone());
        let shared = Shared {
            document: Document::new(opened),
            time: 0.0,
            is_playing: true,
            open: preferences.open.iter().copied().filter(|panel| REMEMBERED.contains(panel)).collect(),
            is_ui_hidden: false,
            export_size: preferences.export_size.map(|side| side as u32),
            mesh_box: None,
            is_framed: false,
            is_calm: false,
            last_folder: std::env::current_dir().unwrap_or_default(),
            last_views: Recent::in_data_folder(&data_folder).views(),
            data_folder,
            live: Live::start(gpu, preferences.frames_per_second, context),
            surveys: Surveys::default(),
            disk: Errands::start(context),
            jobs: Jobs::start(open_device, context),
            thumbnails: Thumbnails::default(),
            commands: RefCell::default(),
        };
        let mut app = Self {
            panels: Panels::new(&preferences, &shared.data_folder, find_encoder),
            flying: Flying::default(),
            was_playing: None,
            unfitted: None,
            steering: Steering::start(context),
            seen: (shared.document.work().clone(), 0.0),
            shared,
            autosave,
            arrivals: Arrivals::default(),
            screenshots: Vec::new(),
            geometry: preferences.window,
            context: context.clone(),
            last_frame_at: 0.0,
            title: String::new(),
        };
        app.begin_with(start);
        if let Err(error) = read {
            app.run(Command::Warn(format!("The window is laid out afresh, since {error}")));
        }
        app
    }

    pub fn ui(&mut self, ui: &mut egui::Ui) {
        theme::suit_the_screen(&self.context);
        self.fit_the_start();
        self.shared.live.collect();
        while let Some(commands) = self.shared.disk.next_done() {
            commands.into_iter().for_each(|command| self.run(command));
        }
        let saved = self.screenshots.extract_if(.., |saving| saving.get().is_some());
        for outcome in saved.filter_map(|saved| saved.get().cloned()) {
            self.shared.send(outcome.map_or_else(Command::Fail, Command::Tell));
        }
        self.take_input();
        self.hold_water_for_tracing();
        self.pass_time();
        self.shared.is_calm = self.shared.document.is_settled()
            && self.steering.glide.is_none()
            && self.steering.is_idle()
            && self.shared.live.is_sharp();

        let docked = if self.shared.is_ui_hidden { &[][..] } else { &panels::DOCKED };
        for show in docked.iter().chain(&panels::ALWAYS) {
            let is_exporting = self.shared.is_open(Panel::Export);
            self.shared.is_framed =
                if is_exporting { self.panels.export.is_framed() } else { self.shared.is_open(Panel::Frame) };
            show(&mut self.panels, &self.shared, ui);
            // The panels that have been drawn have yet to show the change. After a move, its picture asks for that.
            if self.shared.commands.borrow().iter().any(|sent| !matches!(sent, Command::Stage(_) | Command::Move(_))) {
                super::wake(&self.context);
            }
            self.run_queued();
        }
        self.request_pictures();
        self.shared.thumbnails.tidy(&self.context);
        self.keep_history();
        self.keep_safe();
        self.set_title();
    }

    /// The least time between two paintings of the window. Without a GPU each takes the cores from the
    /// picture, so while the camera moves there is only one for each picture.
    pub fn paint_interval(&self) -> Duration {
        let is_steered =
            self.panels.viewport.is_dragged() || self.flying.is_active() || self.panels.timeline.is_playing();
        let live = &self.shared.live;
        match (live.gpu.is_software(), is_steered) {
            // The display sets the pace, unless a lower one was asked for.
            (false, _) => Duration::from_secs_f64(0.75 / live.frames_per_second()),
            (true, false) => Duration::from_millis(30),
            (true, true) => Duration::from_secs_f64(0.9 / live.frames_per_second()),
        }
    }

    /// A window that cannot be seen draws nothing. Exports go on.
    pub fn set_hidden(&mut self, is_hidden: bool) {
        self.shared.live.set_hidden(is_hidden);
        // No frame may come for a long time.
        if is_hidden {
            self.autosave.write(&self.shared, self.preferences());
        }
    }

    /// Keeps all that the next window should have.
    pub fn leave(&mut self) {
        self.panels.editor.keep_typing(&self.shared, Duration::ZERO);
        self.autosave.close(&self.shared, self.preferences());
    }

    pub fn preferences(&self) -> Preferences {
        let Self { shared, panels, .. } = self;
        Preferences {
            window: self.geometry.clone(),
            zoom: (f64::from(self.context.zoom_factor()) * 100.0).round() / 100.0,
            frames_per_second: shared.live.chosen_rate,
            open: REMEMBERED.into_iter().filter(|panel| shared.is_open(*panel)).collect(),
            tab: panels.settings.tab,
            side_panel_width: panels.side.width.round().into(),
            instrument: panels.instruments.instrument,
            instruments_height: panels.instruments.height.round().into(),
            export_size: shared.export_size.map(f64::from),
            guides: panels.framing.guides,
            ..Preferences::default()
        }
    }

    fn take_input(&mut self) {
        let context = self.context.clone();
        let is_typing = context.text_edit_focused() || self.panels.dialogs.question().is_some();
        let (events, dropped) = context.input(|input| (input.events.clone(), input.raw.dropped_files.clone()));
        // Letters that are typed in an open list look for an item of it.
        let is_choosing = egui::Popup::is_any_open(&context);
        self.flying.listen(&events, is_typing || is_choosing);
        self.arrivals.files.extend(dropped.iter().map(|file| file.path().to_owned()));
        self.take_arrivals();
        for event in events.into_iter().filter(|_| !is_typing) {
            match event {
                egui::Event::Copy => self.perform(Action::Copy),
                egui::Event::Paste(text) => self.paste(&text),
                egui::Event::Key { key, physical_key, pressed: true, repeat, modifiers } => {
                    let flown = physical_key.is_some_and(flies) && !modifiers.command;
                    let repeats = |action: &Action| !repeat || matches!(action, Action::Undo | Action::Redo);
                    // Space also presses the button that has the keyboard's focus.
                    let taken = (key == egui::Key::Space && context.egui_wants_keyboard_input())
                        || (is_choosing && !modifiers.command);
                    if let Some(action) = Action::of(key, modifiers).filter(repeats).filter(|_| !flown && !taken) {
                        self.perform(action);
                    }
                }
                _ => {}
            }
        }
    }

    fn pass_time(&mut self) {
        let (now, is_boosted) = self.context.input(|input| (input.time, input.modifiers.shift));
        // After a pause with nothing to paint, the first frame must not leap.
        let seconds = (now - std::mem::replace(&mut self.last_frame_at, now)).min(0.15);
        let (active, shared) = (self.shared.document.active(), &mut self.shared);
        let is_compiling = shared.live.is_compiling(active);
        let is_drawing = !is_compiling && !matches!(shared.live.frame(active).status, Status::Failed(_));
        let water_moves =
            is_drawing && shared.is_playing && shared.document.panes().iter().any(|pane| pane.water.is_some());
        if water_moves && !shared.jobs.is_timing() {
            shared.time = (shared.time + seconds).min(1e7);
        }
        // A glide does not wait for shaders: where it passes through the solid, nothing asks for them.
        self.steering.glide = self.steering.glide.take().and_then(|glide| glide.after(seconds));
        // Diving on unseen would end in a jump.
        let moves = self.flying.moves(self.panels.viewport.cursor(), is_boosted, seconds);
        moves
            .filter(|next| !is_compiling || matches!(next, Move::Fly { .. }))
            .for_each(|next| shared.send(Command::Move(next)));
        if is_drawing {
            self.panels.timeline.play(shared, &self.context, seconds);
        }
        self.run_queued();
        self.steer();
        if !self.flying.dives() {
            self.steering.end_dive();
        }
        // Each new picture asks for the next frame; this only keeps things going if none comes.
        if self.flying.is_active() || self.steering.glide.is_some() || water_moves {
            self.context.request_repaint_after(Duration::from_millis(if self.flying.is_active() { 80 } else { 250 }));
        }
    }

    /// Traced light needs water that holds still, so it pauses the water for as long as it is chosen.
    fn hold_water_for_tracing(&mut self) {
        let shared = &mut self.shared;
        if shared.document.panes().iter().all(|pane| pane.lights.tracing().is_none()) {
            shared.is_playing |= self.was_playing.take().unwrap_or_default();
        } else if self.was_playing.is_none() {
            self.was_playing = Some(std::mem::take(&mut shared.is_playing));
        }
    }

    fn request_pictures(&mut self) {
        self.hold_water_for_tracing();
        let Self { shared, steering, .. } = self;
        let (mut shown, active) = (shared.document.comparison().clone(), shared.document.active());
        if steering.glide.is_some() {
            shown.panes[active] = steering.shown(&shared.document);
            shown.follow(active);
        }
        if let Some(region) = shared.mesh_box.as_ref().filter(|_| self.panels.export.shows_only_the_box(shared)) {
            shown.panes[active].limits = Some(region.within(shown.panes[active].limits.as_ref()));
        }
        let is_on_a_control = self.context.dragged_id().is_some() && !self.panels.viewport.is_dragged();
        let manner = Manner {
            time: shared.time,
            export_height: shared.export_size[1],
            is_playing: shared.is_playing,
            is_held: is_on_a_control || shared.jobs.is_timing(),
            is_passing: steering.glide.is_some(),
        };
        shared.live.request(shown.panes, active, manner);
    }

    fn keep_history(&mut self) {
        let (now, is_held) = self.context.input(|input| (input.time, input.pointer.any_down()));
        let document = &mut self.shared.document;
        if self.seen.0 != *document.work() {
            self.seen = (document.work().clone(), now);
        }
        if document.is_settled() || is_held {
            return;
        }
        match ONE_STEP - (now - self.seen.1) {
            left if left > 0.0 => self.context.request_repaint_after_secs(left as f32),
            _ => document.settle(),
        }
    }

    fn keep_safe(&mut self) {
        let preferences = self.preferences();
        match self.autosave.due_in(&self.shared, &preferences) {
            // A slow disk gets one write at a time, and its end asks for another frame.
            Some(Duration::ZERO) if !self.shared.disk.are_busy() => self.autosave.write(&self.shared, preferences),
            Some(Duration::ZERO) | None => {}
            Some(wait) => self.context.request_repaint_after(wait),
        }
    }

    fn set_title(&mut self) {
        let name = self.shared.document.scene().name.replace(char::is_control, " ");
        let title = if name.is_empty() { "Tidemarch".to_owned() } else { format!("{name} - Tidemarch") };
        if title != self.title {
            self.context.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.leave();
    }
}
