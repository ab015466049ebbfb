//! Carries out commands and actions.

use egui::ViewportCommand;

use super::actions::Action;
use super::app::App;
use super::command::{Change, Command, Naming, Packed, Panel, Purpose, Question};
use super::history::Travel;
use super::moves::Move;
use super::panels::export::Subject;
use crate::bookmark::{library, link, pack};
use crate::formula::Formula;
use crate::formula::custom::Custom;
use crate::param::Choice;
use crate::platform::{self, disk, page_address};
use crate::render::Show;
use crate::scene::Scene;
use crate::scene::comparison::MAX_PANES;

/// What Escape closes, topmost first.
const DISMISSED: [Panel; 7] =
    [Panel::Help, Panel::Library, Panel::Gallery, Panel::Mutate, Panel::Export, Panel::Editor, Panel::Frame];

impl App {
    pub fn run_queued(&mut self) {
        self.shared.commands.take().into_iter().for_each(|command| self.run(command));
    }

    pub fn run(&mut self, command: Command) {
        let Self { shared, panels, steering, .. } = self;
        let document = &mut shared.document;
        match command {
            Command::Do(action) => self.perform(action),
            Command::Open(panel, is_open) => self.open_panel(panel, is_open),

            Command::Copy { text, news } => {
                platform::copy(&self.context, text, news.to_owned())
                    .into_iter()
                    .for_each(|news| panels.notices.tell(news));
            }
            Command::Tell(news) => panels.notices.tell(news),
            Command::Warn(warning) => panels.notices.warn(warning),
            Command::Fail(error) => panels.notices.fail(error),
            Command::Offer(news, label, command) => panels.notices.offer(news, label, *command),
            Command::DismissError => drop(panels.notices.dismiss_error()),
            Command::Ask(question) => panels.dialogs.ask(question),

            Command::Edit(scene) => document.set_scene(*scene),
            Command::Step(scene) => steering.glide_through(document, |document| document.set_scene(*scene)),
            Command::Load(contents, bookmark) => self.open(contents, bookmark),
            Command::Resume(comparison) => self.load_comparison(comparison, None),
            Command::OpenLink(link) => self.open_link(&link),
            Command::ChooseFormula(formula) => self.choose_formula(&formula),
            Command::Reload(pane, formula) => document.set_formula(pane, formula),
            Command::FormulaKept(file, source) => match &document.scene().formula {
                Formula::Custom(custom) if custom.text() == source => {
                    let kept = Custom { file: Some(file), source, ..custom.clone() };
                    document.set_formula(document.active(), Formula::Custom(kept));
                }
                _ => panels.notices.tell(format!("Saved {}", file.display())),
            },
            Command::FreeIterations => {
                let mut scene = document.scene().clone();
                scene.formula.set_iterations(None);
                self.run(Command::Step(scene.into()));
            }
            Command::Move(next) => {
                panels.timeline.stop();
                steering.ask(next);
                self.steer();
            }
            Command::HoldDive => self.flying.is_dive_held = true,

            Command::Activate(pane) if pane == document.active() => {}
            Command::Activate(pane) => {
                steering.let_go();
                document.activate(pane);
            }
            Command::ClosePane => {
                steering.let_go();
                document.close_pane();
            }
            Command::Arrange(layout) => document.set_layout(layout),
            Command::Link(is_linked) => document.set_linked(is_linked),

            Command::Stage(staging) => shared.live.staging = staging,
            Command::Show(show) => shared.live.show = show,
            Command::SetHeatTop(steps) => shared.live.heat_top = steps,
            Command::SetFrameRate(rate) => shared.live.chosen_rate = Some(rate),
            Command::SetTime(time) => (shared.time, shared.is_playing) = (time, false),
            Command::SetExportSize(size) => shared.export_size = size,
            Command::SetMeshBox(region) => shared.mesh_box = region,
            Command::Inspect(share) => panels.instruments.pixel = Some(share),

            Command::EditTour { tour, continues } => document.edit_tour(tour, continues),
            Command::TravelInTour(travel) => document.travel_in_tour(travel),
            Command::Seek(_) if document.tour().stops.is_empty() => {}
            Command::Seek(time) => {
                let scene = document.tour().at(time);
                steering.let_go();
                shared.time = scene.time;
                // The water's time is the window's own, and would otherwise count as an edit of the scene.
                document.set_scene(Scene { time: document.scene().time, ..scene });
            }

            Command::UseFile(purpose, file) => self.use_file(purpose, &file),
            Command::Bookmark(change) => {
                // An offer to undo the change before this one may no longer hold.
                panels.notices.dismiss_offer();
                super::bookmarks::change(shared, change);
            }
            Command::Listed(entries, formers) => (panels.gallery.entries, panels.gallery.formers) = (entries, formers),
            Command::Saved(contents, file) => {
                shared.thumbnails.keep(&shared.jobs, contents.cover(), &file);
                document.note_saved(&contents, &file);
            }
            Command::Recalled(views) => shared.last_views = views,
            Command::Moved(from, to) => document.note_moved(&from, to.as_deref()),
            Command::Close => self.context.send_viewport_cmd(ViewportCommand::Close),
        }
    }

    /// Makes the moves that are waiting.
    pub fn steer(&mut self) {
        let news = self.steering.carry_out(&mut self.shared.document, self.shared.live.size());
        news.into_iter().for_each(|news| self.run(news));
    }

    pub fn perform(&mut self, action: Action) {
        let Self { shared, panels, context, .. } = self;
        let (document, name) = (&shared.document, shared.document.name());
        let ask_for =
            |purpose: Purpose, name: String| Command::Ask(Question::File(purpose, shared.last_folder.clone(), name));
        let toggle = |panel: Panel| Command::Open(panel, !shared.is_open(panel));
        let mut export = |subject: Subject| {
            panels.export.choose(subject);
            Command::Open(Panel::Export, true)
        };
        let command = match action {
            Action::Open => ask_for(Purpose::Open, String::new()),
            Action::SaveAs if document.is_comparing() => ask_for(Purpose::SaveAs, "comparison.ron".to_owned()),
            Action::SaveAs => ask_for(Purpose::SaveAs, format!("{}.ron", library::file_stem(&name))),
            Action::Update
                if let Some(file) = document.origin().bookmark.clone().filter(|file| disk::is_file(file)) =>
            {
                Command::Bookmark(Change::Update(file))
            }
            Action::Save | Action::Update => Command::Ask(Question::Name(Naming { name, renamed: None })),
            Action::SaveTour if !document.tour().stops.is_empty() => ask_for(Purpose::SaveTour, "tour.ron".to_owned()),
            Action::ExportFilm if document.tour().stops.len() > 1 => export(Subject::Film),
            Action::Pack(packed) if packed != Packed::Tour || !document.tour().stops.is_empty() => {
                let name = match packed {
                    Packed::View => &name,
                    Packed::Tour => "tour",
                    Packed::Gallery => "gallery",
                };
                ask_for(Purpose::Pack(packed), format!("{}.{}", library::file_stem(name), pack::EXTENSION))
            }
            Action::SaveTour | Action::ExportFilm | Action::Pack(_) => {
                Command::Tell("The tour needs more stops. K opens the timeline.".to_owned())
            }
            Action::ExportMesh => export(Subject::Mesh),
            Action::Export if document.is_comparing() && !shared.is_open(Panel::Frame) => export(Subject::Comparison),
            Action::Export => export(Subject::Picture),
            Action::Toggle(panel) => toggle(panel),
            Action::SidePanel if shared.is_open(Panel::Export) => {
                shared.open.remove(&Panel::Export);
                Command::Open(Panel::Settings, false)
            }
            Action::SidePanel => toggle(Panel::Settings),
            Action::Copy => Command::Copy { text: shared.text(None), news: "Copied as text." },
            Action::CopyLink => link::write(&page_address(), shared.comparison_now())
                .map_or_else(Command::fail, |text| Command::Copy { text, news: "Copied a link to this view." }),
            Action::Home => {
                super::autosave::keep_deep_place(shared);
                Command::Step(document.at_home().into())
            }
            Action::FrameShape => {
                let [width, height] = shared.live.size().map(f64::from);
                super::autosave::keep_deep_place(shared);
                match document.scene().framing(width / height) {
                    Some(camera) => Command::Step(Scene { camera, ..document.scene().clone() }.into()),
                    None => Command::Tell(
                        "No surface was found to frame. The shape may be empty, or fill all of space.".to_owned(),
                    ),
                }
            }
            Action::Flood => Command::Move(Move::Flood(panels.viewport.cursor())),
            Action::Lamp => Command::Move(Move::PlaceLamp(panels.viewport.cursor())),
            Action::Formula(index) => Command::ChooseFormula(Formula::all().swap_remove(index)),
            Action::NextTarget => Command::Show(Show::all()[(shared.live.show.index() + 1) % Show::all().len()]),
            Action::Quit if panels.export.progress().is_some() => Command::Ask(Question::Quit),
            Action::Quit => Command::Close,
            Action::AddPane if shared.document.add_pane() => return,
            Action::AddPane => Command::Tell(format!("A comparison holds {MAX_PANES} panes at most.")),
            Action::Paste => return context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::FullScreen => {
                return context.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full_screen(context)));
            }
            Action::Screenshot => return self.screenshot(),
            Action::Undo => return self.travel(Travel::Undo),
            Action::Redo => return self.travel(Travel::Redo),
            Action::Play => return shared.is_playing = !shared.is_playing,
            Action::HideUi => return shared.is_ui_hidden = !shared.is_ui_hidden,
            Action::RestartGraphics => {
                shared.live.gpu.destroy();
                return shared.live.restarts += 1;
            }
            Action::Dismiss => return self.dismiss(),
        };
        self.run(command);
    }

    fn travel(&mut self, travel: Travel) {
        self.steering.let_go();
        self.panels.timeline.stop();
        self.shared.document.travel(travel);
    }

    fn open_panel(&mut self, panel: Panel, is_open: bool) {
        if !is_open {
            self.shared.open.remove(&panel);
            return;
        }
        // A phone has room for one of them beside the picture.
        let docked = [Panel::Settings, Panel::Instruments, Panel::Timeline, Panel::Export];
        if docked.contains(&panel) && super::is_phone(&self.context) {
            self.shared.open.retain(|open| !docked.contains(open));
        }
        self.shared.open.insert(panel);
        match panel {
            // Another window or an editor may have changed the folder.
            Panel::Gallery => super::bookmarks::list(&self.shared),
            Panel::Settings | Panel::Export | Panel::Instruments | Panel::Timeline => self.shared.is_ui_hidden = false,
            _ => {}
        }
    }

    /// Closes the topmost thing that is open.
    fn dismiss(&mut self) {
        let Self { shared, panels, context, .. } = self;
        let has_closed = egui::Popup::is_any_open(context)
            || panels.notices.dismiss_error()
            || DISMISSED.iter().any(|panel| shared.open.remove(panel))
            || std::mem::take(&mut shared.is_ui_hidden)
            || panels.notices.dismiss_offer();
        if !has_closed && is_full_screen(context) {
            context.send_viewport_cmd(ViewportCommand::Fullscreen(false));
        }
    }
}

fn is_full_screen(context: &egui::Context) -> bool {
    context.input(|input| input.viewport().fullscreen).unwrap_or_default()
}
