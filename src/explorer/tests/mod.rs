//! The panels, driven by their labels.

mod exploring;
mod making;
mod measuring;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use crate::bookmark::tests::scene;
use crate::bookmark::{self, Contents, files, shipped};
use crate::explorer::actions::{Action, KEY_MAP};
use crate::explorer::app::App;
use crate::explorer::flying::flies;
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
}

fn sponge() -> Scene {
    scene("name: \"Sponge\", formula: Menger(iterations: 1), camera: (eye: (2, -2.7, 1.5))")
}

impl Window {
    fn open() -> Self {
        Self::sized(vec2(900.0, 1500.0), 0.25)
    }

    /// A small scale keeps the picture quick to draw while the panels have room.
    fn sized(size: egui::Vec2, scale: f32) -> Self {
        let data = tempfile::tempdir().unwrap();
        let folder = data.path().to_owned();
        let frame = move |ui: &mut egui::Ui, app: &mut Option<App>| {
            let start = || App::new(ui.ctx(), gpu(), || Ok(gpu()), folder.clone(), Contents::Scene(sponge().into()));
            let slow_work = || (files::SYNCS.get(), ATLAS_USES.get());
            let before = slow_work();
            app.get_or_insert_with(start).ui(ui);
            assert_eq!(slow_work(), before, "a painted frame synced the disk or used an atlas");
        };
        let builder = Harness::builder().with_size(size).with_pixels_per_point(scale).with_step_dt(0.05);
        let mut window = Self { ui: builder.build_ui_state(frame, None), data };
        window.settle();
        window
    }

    fn app(&self) -> &App {
        self.ui.state().as_ref().unwrap()
    }

    fn scene(&self) -> Scene {
        self.app().document.scene().clone()
    }

    fn is_flying(&self) -> bool {
        self.app().flying.dives() || self.app().flying.sticks().is_some()
    }

    fn settle(&mut self) {
        self.ui.run_steps(25);
        self.wait_until(|window| {
            !window.app().disk.are_busy() && (window.app().steering.is_idle() || window.is_flying())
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
        self.ui.state_mut().as_mut().unwrap().open_file(&file);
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
