//! The panels, driven by their labels.

mod composing;
mod exploring;
mod films;
mod keeping;
mod lighting;
mod making;
mod measuring;
mod monkey;
mod moving;
mod sharing;
mod slips;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use crate::bookmark::tests::scene;
use crate::bookmark::{self, Contents, shipped};
use crate::explorer::actions::{Action, KEY_MAP};
use crate::explorer::app::{App, Platform, Start};
use crate::explorer::command::Command;
use crate::explorer::document::Document;
use crate::explorer::flying::flies;
use crate::explorer::jobs::Opener;
use crate::explorer::panels::export::EncoderFinder;
use crate::export::mp4::Encoder;
use crate::files;
use crate::formula::Formula;
use crate::formula::deep::ATLAS_USES;
use crate::param::Choice;
use crate::render::Show;
use crate::render::tests::gpu;
use crate::scene::Scene;
use crate::scene::comparison::{Comparison, Layout};

struct Window {
    ui: Harness<'static, Option<App>>,
    data: tempfile::TempDir,
    setup: Setup,
}

#[derive(Clone, Copy)]
struct Setup {
    size: egui::Vec2,
    /// A small scale keeps the picture quick to draw while the panels have room.
    scale: f32,
    /// Otherwise it draws no live picture and has no device for background work, and so compiles no shader.
    draws: bool,
    find_encoder: EncoderFinder,
}

const DRAWING: Setup = Setup { size: vec2(900.0, 1500.0), scale: 0.25, draws: true, find_encoder: Encoder::best };
const BLIND: Setup = Setup { draws: false, ..DRAWING };

fn shipped(name: &str) -> Scene {
    shipped::scene(name)
}

fn sponge() -> Scene {
    scene("name: \"Sponge\", formula: Menger(iterations: 1), camera: (eye: (2, -2.7, 1.5))")
}

impl Window {
    fn open() -> Self {
        Self::with(DRAWING)
    }

    fn blind() -> Self {
        Self::with(BLIND)
    }

    fn with(setup: Setup) -> Self {
        Self::start(setup, tempfile::tempdir().unwrap())
    }

    fn start(setup: Setup, data: tempfile::TempDir) -> Self {
        let folder = data.path().to_owned();
        let start = move |context: &egui::Context| {
            let open_device: Opener = match setup.draws {
                true => || Box::pin(async { Ok(gpu()) }),
                false => || Box::pin(async { anyhow::bail!("there is none") }),
            };
            let platform =
                Platform { gpu: gpu(), open_device, find_encoder: setup.find_encoder, data_folder: folder.clone() };
            let mut app = App::new(
                context,
                platform,
                Start { contents: Contents::Scene(sponge().into()), bookmark: None, may_recover: true, link: None },
            );
            app.shared.last_folder.clone_from(&folder);
            app.set_hidden(!setup.draws);
            app
        };
        let frame = move |ui: &mut egui::Ui, app: &mut Option<App>| {
            let slow_work = || (files::SYNCS.get(), ATLAS_USES.get());
            let before = slow_work();
            app.get_or_insert_with(|| start(ui.ctx())).ui(ui);
            assert_eq!(slow_work(), before, "a painted frame synced the disk or used an atlas");
        };
        let builder = Harness::builder().with_size(setup.size).with_pixels_per_point(setup.scale).with_step_dt(0.05);
        let mut window = Self { ui: builder.build_ui_state(frame, None), data, setup };
        window.settle();
        window
    }

    /// Closes it, and opens another on the same data folder.
    fn restart(self) -> Self {
        drop(self.ui);
        Self::start(self.setup, self.data)
    }

    fn app(&self) -> &App {
        self.ui.state().as_ref().unwrap()
    }

    fn app_mut(&mut self) -> &mut App {
        self.ui.state_mut().as_mut().unwrap()
    }

    fn document(&self) -> &Document {
        &self.app().shared.document
    }

    fn scene(&self) -> Scene {
        self.document().scene().clone()
    }

    fn run(&mut self, command: Command) {
        self.app_mut().run(command);
        self.settle();
    }

    /// Opens a scene, and waits until the camera has got there.
    fn load(&mut self, scene: Scene) {
        self.run(Command::Load(scene.into(), None));
        self.wait_until(|window| window.app().steering.glide.is_none());
    }

    fn type_and_enter(&mut self, text: &str) {
        self.send(Event::Text(text.to_owned()));
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Types over what is in a field.
    fn fill(&mut self, role: Role, label: &str, text: &str) {
        self.ui.get_all_by_role_and_label(role, label).next().unwrap().click();
        self.settle();
        self.press(Modifiers::COMMAND, Key::A);
        self.type_and_enter(text);
    }

    fn place_of(&self, label: &str) -> egui::Rect {
        self.ui.get_all_by_label(label).last().unwrap().rect()
    }

    fn settle(&mut self) {
        self.ui.run_steps(25);
        self.wait_until(|window| {
            !window.app().shared.disk.are_busy() && (window.app().steering.is_idle() || window.app().flying.is_active())
        });
        self.ui.run_steps(2);
    }

    fn click(&mut self, label: &str) {
        self.ui.get_all_by_label(label).last().unwrap().click();
        self.settle();
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn choose(&mut self, list: &str, item: &str) {
        self.ui.get_by_role_and_label(Role::ComboBox, list).click();
        self.settle();
        self.click(item);
    }

    fn slide(&mut self, label: &str, value: f64) {
        self.ui.get_all_by_role_and_label(Role::Slider, label).next().unwrap().set_value_accesskit(value);
        self.settle();
    }

    fn send(&mut self, event: Event) {
        self.ui.event(event);
        self.settle();
    }

    fn drag(&mut self, button: PointerButton, from: Pos2, to: Pos2) {
        let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        for event in [
            Event::PointerMoved(from),
            press(from, true),
            Event::PointerMoved(from.lerp(to, 0.5)),
            Event::PointerMoved(to),
            press(to, false),
        ] {
            self.ui.event(event);
        }
        self.settle();
    }

    /// Both clicks are within half a second, and a few frames apart.
    fn double_click(&mut self, at: Pos2) {
        for pressed in [true, false, true, false] {
            self.ui.input_mut().events.push(Event::PointerMoved(at));
            self.ui.event(Event::PointerButton {
                pos: at,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
            self.ui.step();
            // What the first has done is on the screen by the second.
            while self.app().shared.disk.are_busy() {
                let done = self.app().shared.disk.next_done();
                done.into_iter().flatten().for_each(|command| self.app_mut().run(command));
            }
            self.ui.step();
        }
    }

    fn drop_files(&mut self, files: &[PathBuf]) {
        let dropped = files.iter().map(|file| Arc::new(Dropped(file.clone())) as _);
        self.ui.input_mut().dropped_files.extend(dropped);
        self.settle();
    }

    fn middle(&self) -> Pos2 {
        self.ui.get_by_label("Viewport").rect().center()
    }

    fn shows(&self, text: &str) -> usize {
        self.ui.query_all_by_label_contains(text).count()
    }

    /// Waits for work in the background. The limit only ends a hang.
    #[track_caller]
    fn wait_for(&mut self, text: &str, count: usize) {
        let limit = Instant::now() + Duration::from_secs(300);
        while self.shows(text) < count {
            assert!(Instant::now() < limit, "never saw {text}");
            std::thread::sleep(Duration::from_millis(20));
            self.ui.step();
        }
    }

    fn open_file(&mut self, name: &str, text: &str) -> PathBuf {
        let file = self.data.path().join(name);
        std::fs::write(&file, text).unwrap();
        self.app_mut().open_file(&file);
        self.settle();
        file
    }

    /// As [`Self::wait_for`].
    #[track_caller]
    fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        let limit = Instant::now() + Duration::from_secs(300);
        while !done(self) {
            assert!(Instant::now() < limit, "it never happened");
            std::thread::sleep(Duration::from_millis(20));
            self.ui.step();
        }
    }
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}
