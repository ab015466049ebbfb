//! Random keys, clicks and commands, from a seed.
//!
//! `MONKEY_SEEDS=100..120 cargo test random_input` tries other seeds.

use std::collections::HashSet;

use egui_kittest::kittest::{By, NodeT};

use super::*;
use crate::explorer::command::{Change, Clash, Naming, Panel, Purpose, Question};
use crate::explorer::history::Travel;
use crate::explorer::moves::Move;
use crate::explorer::panels::menu::menus;
use crate::param::{Random, validate};

const TURNS: u32 = 500;
const TEXTS: [&str; 12] = ["0", "-1", "7", "0.001", "1e30", "1e-30", "NaN", "inf", "#f80", "海 نور", " ", "\"<(,"];
const OWN_FILES: [&str; 2] = ["a.ron", "b.ron"];
const PASTES: [&str; 5] = [
    "(formula: Hybrid, lens: (), cut: ())",
    "(layout: Wipe, panes: [(formula: Menger), (formula: PseudoKleinian, water: ()), ()])",
    "(shutter: 90, stops: [(bookmark: \"deep-lace\"), (time: 1, easing: Cut), (time: 2, bookmark: \"reef\")])",
    "(camera: (eye: (9e8, 0, 0), fov: 179))",
    "(camera: ",
];

struct Monkey {
    window: Window,
    random: Random,
    /// The text of every bookmark that has been saved, less its name.
    saved: HashSet<String>,
}

impl Monkey {
    fn one_of<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.random.below(all.len())].clone()
    }

    fn point_in(&mut self, area: egui::Rect) -> Pos2 {
        area.lerp_inside([(); 2].map(|()| self.random.between(0.0, 1.0) as f32))
    }

    /// The place of any control that is on the screen.
    fn control(&mut self) -> egui::Rect {
        let screen = egui::Rect::from_min_size(Pos2::ZERO, self.window.setup.size);
        let is_control =
            By::new().predicate(|node| !matches!(node.role(), Role::Label | Role::TextRun | Role::GenericContainer));
        let nodes = self.window.ui.query_all(is_control).filter(|node| node.accesskit_node().bounding_box().is_some());
        let places: Vec<_> = nodes.map(|node| node.rect()).filter(|place| screen.contains(place.center())).collect();
        self.one_of(&places)
    }

    fn drag(&mut self, button: PointerButton, from: Pos2, to: Pos2) {
        let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        let events = [Event::PointerMoved(from), press(from, true), Event::PointerMoved(to), press(to, false)];
        events.into_iter().for_each(|event| self.window.ui.event(event));
    }

    /// Opens a menu and clicks one of its items, with nothing in the way.
    fn choose_from_menu(&mut self, menu: &str, action: Action) {
        while self.window.app().panels.dialogs.question().is_some() || self.window.ui.ctx.any_popup_open() {
            self.window.ui.key_press(Key::Escape);
            self.window.ui.run_steps(2);
        }
        self.window.app_mut().shared.is_ui_hidden = false;
        // A pointer that rests on another menu would open that one.
        self.window.ui.event(Event::PointerGone);
        self.window.ui.run_steps(2);
        self.window.ui.get_all_by_role_and_label(Role::Button, menu).next().unwrap().click_accesskit();
        self.window.ui.run_steps(2);
        let keys = action.shortcuts().first().map(|keys| self.window.ui.ctx.format_shortcut(keys)).unwrap_or_default();
        let label = format!("{} {keys}", action.label());
        self.window
            .ui
            .get_all_by_role(Role::Button)
            .find(|item| item.accesskit_node().label().is_some_and(|own| own.trim() == label.trim()))
            .unwrap()
            .click();
    }

    /// A click in a file dialog could lead out of the test's folder, so it is answered for.
    fn answer_file_dialog(&mut self) {
        // This alone is meant to lose something.
        if matches!(self.window.app().panels.dialogs.question(), Some(Question::ForgetFormers)) {
            self.window.app_mut().panels.dialogs = Default::default();
        }
        let Some(Question::File(purpose, ..)) = self.window.app().panels.dialogs.question().cloned() else { return };
        let name = match purpose {
            Purpose::Export => "out.png",
            Purpose::Pack(_) => "all.tidemarch",
            _ => self.one_of(&OWN_FILES),
        };
        let file = self.window.data.path().join(name);
        self.window.app_mut().panels.dialogs = Default::default();
        self.window.app_mut().run(Command::UseFile(purpose, file));
    }

    /// Types into a number of the active pane, and then clicks on another pane's picture or at `elsewhere`.
    fn leave_half_typed(&mut self, elsewhere: Pos2) {
        let fields: Vec<_> =
            self.window.ui.query_all_by_role(Role::SpinButton).map(|field| field.rect().center()).collect();
        let field = self.one_of(&[&fields[..], &[elsewhere]].concat());
        self.drag(PointerButton::Primary, field, field);
        self.window.ui.event(Event::Text("0.75".to_owned()));
        self.window.ui.run_steps(2);
        let (before, is_typing) = (self.window.document().clone(), self.window.ui.ctx.text_edit_focused());
        let tabs = self.window.ui.query_all_by_role(Role::Button).filter(|tab| {
            tab.accesskit_node()
                .label()
                .is_some_and(|label| ["A", "B", "C", "D"].contains(&label.split(':').next().unwrap()))
        });
        let tabs: Vec<Pos2> = tabs.map(|tab| tab.rect().center()).collect();
        let at = if tabs.is_empty() { elsewhere } else { self.one_of(&tabs) };
        self.drag(PointerButton::Primary, at, at);
        self.window.ui.run_steps(4);
        let after = self.window.document();
        if is_typing && after.active() != before.active() && after.panes().len() == before.panes().len() {
            // Linked panes follow a camera.
            let apart =
                |document: &Document| Scene { camera: Default::default(), ..document.panes()[after.active()].clone() };
            assert!(tabs.is_empty() || apart(after) == apart(&before), "what was typed went to another pane");
        }
    }

    fn double_click_in_the_gallery(&mut self) {
        self.window.app_mut().run(Command::Open(Panel::Gallery, true));
        self.window.settle();
        let labels = ["Update", "Delete", "Rename", "Restore", "Undo", "Undo delete"];
        let found = labels.iter().flat_map(|label| self.window.ui.query_all_by_label(label));
        let lists = self.window.ui.query_all_by_label_contains("Deleted and replaced (");
        let buttons: Vec<Pos2> = found.chain(lists).map(|button| button.rect().center()).collect();
        let (at, count) =
            (self.one_of(&[&buttons[..], &[Pos2::ZERO]].concat()), self.window.app().shared.library().entries().len());
        self.window.double_click(at);
        assert!(
            self.window.app().shared.library().entries().len().abs_diff(count) <= 1,
            "a double click counted twice"
        );
        self.window.app_mut().run(Command::Open(Panel::Gallery, false));
    }

    /// Whatever has been saved is still there, or in the gallery's list of what was deleted or replaced.
    fn check_saved(&mut self, what: &str) {
        let folder = self.window.app().shared.library().folder;
        let files = [folder.join("deleted"), folder].into_iter().flat_map(|folder| folder.read_dir()).flatten();
        let own = OWN_FILES.map(|name| self.window.data.path().join(name)).into_iter().filter(|file| file.exists());
        let texts =
            files.map(|file| file.unwrap().path()).filter(|file| files::has_extension(file, &["ron"])).chain(own);
        let nameless = |text: String| text.lines().filter(|line| !line.starts_with("    name: ")).collect();
        let now: HashSet<String> = texts.map(|file| nameless(std::fs::read_to_string(file).unwrap())).collect();
        let lost = Vec::from_iter(self.saved.difference(&now));
        assert!(
            lost.is_empty(),
            "{what} lost {lost:#?}, and has {:#?} anew",
            Vec::from_iter(now.difference(&self.saved))
        );
        self.saved = now;
    }

    /// Closes the window and opens another, which offers the view that was left and can read all that was saved.
    fn reload(mut self) -> Self {
        let left = self.window.app().shared.comparison_now();
        self.window = self.window.restart();
        // The tests share one device, which restarting would destroy.
        self.window.app_mut().shared.live.gpu = crate::host::best_gpu().unwrap();
        let (shared, is_unchanged) = (&self.window.app().shared, left == Comparison::of(sponge()));
        assert!(is_unchanged || shared.last_views[0].view == left);
        let formers = shared.library().formers().into_iter().map(|former| former.entry);
        shared.library().entries().into_iter().chain(formers).for_each(|entry| drop(entry.contents.unwrap()));
        self.check_saved("a reload");
        self
    }

    /// Does one thing, and says what.
    fn act(&mut self) -> String {
        let (control, screen) = (self.control(), egui::Rect::from_min_size(Pos2::ZERO, self.window.setup.size));
        let (at, anywhere, text) = (self.point_in(control), self.point_in(screen), self.one_of(&TEXTS));
        let kind = self.random.below(26);
        match kind {
            0..7 => self.drag(PointerButton::Primary, at, at),
            7..10 => {
                let button = self.one_of(&[PointerButton::Primary, PointerButton::Primary, PointerButton::Secondary]);
                let from = self.one_of(&[at, at, anywhere]);
                let to = self.point_in(screen);
                self.drag(button, from, to);
            }
            10..12 => {
                self.drag(PointerButton::Primary, at, at);
                self.window.ui.event(Event::Text(text.to_owned()));
                self.window.ui.key_press(Key::Enter);
            }
            12..15 => {
                let (.., modifiers, keys) = self.one_of(KEY_MAP);
                self.window.ui.key_press_modifiers(modifiers, keys[0]);
            }
            15..17 => {
                let key = self.one_of(Key::ALL);
                self.window.ui.key_press(key);
            }
            17 => {
                let (unit, phase, source) =
                    (egui::MouseWheelUnit::Point, egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
                let delta = vec2(0.0, self.one_of(&[-400.0, -60.0, 60.0, 400.0]));
                self.window.ui.event(Event::PointerMoved(anywhere));
                self.window.ui.event(Event::MouseWheel { unit, delta, phase, source, modifiers: Modifiers::NONE });
            }
            20 => self.window.double_click(at),
            21 | 22 => self.leave_half_typed(at),
            23 => {
                let (naming, clash) =
                    (Naming { name: self.one_of(&["A", "B"]).to_owned(), renamed: None }, Clash::KeepBoth);
                self.window.app_mut().run(Command::Bookmark(Change::Name(naming, clash)));
            }
            24 | 25 => self.double_click_in_the_gallery(),
            18 => {
                let pasted = self.one_of(&PASTES);
                self.window.ui.event(Event::Paste(pasted.to_owned()));
            }
            _ => {
                let (scene, share) =
                    (shipped::ALL[self.random.below(shipped::ALL.len())].scene(), self.random.between(0.0, 1.0));
                let mut commands = vec![
                    Command::Load(scene.into(), None),
                    Command::Move(Move::Dive { cursor: None, boost: 4.0, seconds: 0.15 }),
                    Command::Seek(5.0 * share),
                    Command::FreeIterations,
                    Command::SetExportSize([1 + (share * 9000.0) as u32, 20]),
                ];
                let chosen = commands.swap_remove(self.random.below(commands.len()));
                self.window.app_mut().run(chosen);
            }
        }
        format!("kind {kind} at {at}")
    }

    /// Checks what `act` leaves.
    fn check(&mut self, seed: u64, act: impl FnOnce(&mut Self) -> String) {
        self.window.app_mut().shared.document.settle();
        let before = self.window.document().work().clone();
        let what = format!("seed {seed}, {}", act(self));
        self.window.ui.run_steps(2);
        self.answer_file_dialog();
        while self.window.app().shared.disk.are_busy() || !self.window.app().steering.is_idle() {
            self.window.ui.step();
        }

        self.check_saved(&what);
        let document = self.window.document().clone();
        let (mut comparison, mut tour) = (document.comparison().clone(), (**document.tour()).clone());
        assert_eq!(validate(&mut comparison), Ok(()), "{what}");
        assert!(tour.stops.is_empty() || validate(&mut tour).is_ok(), "{what}");
        assert_eq!(validate(&mut self.window.app().preferences()), Ok(()), "{what}");
        assert_eq!(
            bookmark::parse(&bookmark::to_text(&comparison, None), "", Path::new(".")).as_ref(),
            Ok(&comparison),
            "{what}"
        );
        // If it was itself an undo, the way back is a redo.
        let leads_back = |[there, back]: [Travel; 2]| {
            let mut trial = document.clone();
            let steps = (0..4).find(|_| {
                *trial.work() == before || {
                    trial.travel(there);
                    false
                }
            });
            (0..steps.unwrap_or_default()).for_each(|_| trial.travel(back));
            steps.is_some() && trial.work() == document.work()
        };
        assert!(
            leads_back([Travel::Undo, Travel::Redo]) || leads_back([Travel::Redo, Travel::Undo]),
            "{what} cannot be undone"
        );
    }
}

#[test]
fn random_input_finds_no_panic_no_invalid_scene_and_nothing_that_cannot_be_had_back() {
    let seeds = std::env::var("MONKEY_SEEDS").unwrap_or("1..3".to_owned());
    let (first, last) = seeds.split_once("..").unwrap();
    for seed in first.parse::<u64>().unwrap()..last.parse().unwrap() {
        let size = [vec2(800.0, 500.0), vec2(1920.0, 1080.0)][seed as usize % 2];
        let window = Window::with(Setup { size, scale: 1.0, ..BLIND });
        let mut monkey = Monkey { window, random: Random::new(seed), saved: HashSet::new() };
        let mut items: Vec<_> = menus()
            .into_iter()
            .flat_map(|(menu, actions)| actions.into_iter().map(move |action| (menu, action)))
            .collect();
        let every = TURNS / items.len() as u32;
        for turn in 0..TURNS {
            if turn % (TURNS / 4) == 0 {
                monkey = monkey.reload();
            }
            monkey.check(seed, Monkey::act);
            if turn % every == 0 && !items.is_empty() {
                let (menu, action) = items.swap_remove(monkey.random.below(items.len()));
                monkey.check(seed, |monkey| {
                    monkey.choose_from_menu(menu, action);
                    format!("{action:?}")
                });
            }
        }
        assert!(items.is_empty() && monkey.reload().saved.len() > 5);
    }
}
