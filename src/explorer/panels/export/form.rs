//! What an export is to be: its subject, size, samples, format and file.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::mesh::MeshForm;
use super::optics::Optics;
use crate::bookmark::library;
use crate::explorer::actions::Action;
use crate::explorer::command::{Command, Purpose, Question};
use crate::explorer::controls::{self, row};
use crate::explorer::jobs::Task;
use crate::explorer::shapes::{PAPERS, SCREENS, sized, turned};
use crate::explorer::shared::Shared;
use crate::explorer::text_fields::{line_field, one_line};
use crate::explorer::theme;
use crate::export::mp4::Encoder;
use crate::export::poster::{Format, MAX_SIDE, Poster};
use crate::export::still;
use crate::export::view::View;
use crate::files;
use crate::measure::bidi::legible;
use crate::measure::sheet::Sheet;
use crate::mesh;
use crate::param::range;
use crate::platform::IS_BROWSER;
use crate::render::schedule::Samples;

/// The largest PNG and mesh that a page makes. It holds the whole file in memory, and has one thread for it.
const PAGE_MEGAPIXELS: u64 = 72;
const PAGE_CELLS: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::explorer) enum Subject {
    Picture,
    Comparison,
    Film,
    Mesh,
}

impl Subject {
    fn is_there(self, shared: &Shared) -> bool {
        match self {
            Self::Picture | Self::Mesh => true,
            Self::Comparison => shared.document.is_comparing(),
            Self::Film => shared.document.tour().stops.len() > 1,
        }
    }
}

pub(in crate::explorer) type EncoderFinder = fn() -> anyhow::Result<&'static Encoder>;

pub(super) struct Form {
    pub subject: Subject,
    format: Format,
    is_transparent: bool,
    has_positions: bool,
    optics: Optics,
    pub mesh: MeshForm,
    /// Whether a picture or a film gets its camera as glTF beside it.
    wants_camera: bool,
    /// The number that the user has set.
    samples: Option<u32>,
    /// Whether a still takes as many samples as it needs instead.
    is_as_needed: bool,
    /// Whether a film is to be an MP4, if one can be made.
    wants_movie: bool,
    /// A comparison has the shape of the panes in the window, so only its width is chosen.
    sheet_width: u32,
    folder: PathBuf,
    /// A name in that folder, or any path. It is empty until one has been suggested.
    file: String,
    /// Whether the name is the form's own suggestion.
    is_suggested: bool,
    find_encoder: EncoderFinder,
    /// The search for ffmpeg. It is made again each time that a film is chosen, since the user may have installed it.
    encoder: Option<Task<()>>,
}

impl Form {
    pub fn new(folder: PathBuf, find_encoder: EncoderFinder) -> Self {
        Self {
            subject: Subject::Picture,
            format: Format::Png,
            is_transparent: false,
            has_positions: false,
            optics: Optics::default(),
            mesh: MeshForm::default(),
            wants_camera: false,
            samples: None,
            is_as_needed: true,
            wants_movie: true,
            sheet_width: 1920,
            folder,
            file: String::new(),
            is_suggested: true,
            find_encoder,
            encoder: None,
        }
    }

    pub fn choose(&mut self, subject: Subject) {
        if self.is_suggested || subject != self.subject {
            self.file.clear();
        }
        (self.subject, self.encoder) = (subject, None);
    }

    pub fn set_file(&mut self, file: &Path) {
        (self.folder, self.is_suggested) = (files::folder_of(file), false);
        self.file = files::name_of(file);
    }

    /// Moves on to the next free name, unless the user has chosen this one.
    pub fn note_done(&mut self) {
        if self.is_suggested {
            self.file.clear();
        }
    }

    /// Whether what is exported is a frame's view of one scene.
    pub fn is_framed(&self) -> bool {
        matches!(self.subject, Subject::Picture | Subject::Film) && self.optics.view == View::Camera
    }

    /// Where the camera goes, if it is wanted.
    pub fn camera_file(&self) -> Option<PathBuf> {
        (self.wants_camera && self.is_framed()).then(|| self.output().with_extension("camera.glb"))
    }

    /// A still's name or a mesh's ends as its format says.
    pub fn output(&self) -> PathBuf {
        let extension = match self.subject {
            Subject::Mesh => self.mesh.format.extension(),
            Subject::Picture if self.format == Format::Exr => "exr",
            _ => "png",
        };
        let file = self.folder.join(self.file.trim());
        match () {
            _ if self.subject == Subject::Film || files::has_extension(&file, &[extension]) => file,
            _ if files::has_extension(&file, &["png", "exr", "stl", "3mf", "ply", "glb"]) => {
                file.with_extension(extension)
            }
            _ => file.with_added_extension(extension),
        }
    }

    /// What a page has no ffmpeg, no disk or too few threads for.
    fn need_of_a_desktop(&self, shared: &Shared) -> Option<String> {
        let pixels: u64 = self.poster(shared).file_size().map(u64::from).iter().product();
        let (kind, most) =
            if self.format == Format::Exr { ("An EXR", PAGE_MEGAPIXELS / 8) } else { ("A PNG", PAGE_MEGAPIXELS) };
        match self.subject {
            _ if !IS_BROWSER => None,
            Subject::Film => Some("A film, as an MP4 or as frames,".to_owned()),
            Subject::Mesh => {
                (self.mesh.meshing(shared).resolution > PAGE_CELLS).then(|| format!("A resolution over {PAGE_CELLS}"))
            }
            _ => (pixels > most * 1_000_000).then(|| format!("{kind} of over {most} megapixels")),
        }
    }

    fn is_movie(&self) -> bool {
        self.subject == Subject::Film && files::has_extension(&self.output(), &["mp4"])
    }

    /// Whether an MP4 can be made, once that is known.
    fn encoder(&self) -> Option<&Result<(), String>> {
        self.encoder.as_ref()?.get()
    }

    /// Unless one has been set, the number that suits the scenes.
    fn sample_count(&self, shared: &Shared) -> u32 {
        let of_film = || if self.subject == Subject::Film { shared.document.tour().samples() } else { None };
        self.samples.or_else(of_film).unwrap_or(shared.document.scene().samples())
    }

    pub fn poster(&self, shared: &Shared) -> Poster {
        let samples = if self.is_as_needed { Samples::AsNeeded } else { self.sample_count(shared).into() };
        let staging = &shared.live.staging;
        if self.subject == Subject::Comparison {
            return Poster::new(Sheet::size_like(self.sheet_width, staging.aspect, &staging.arrangement), samples);
        }
        Poster {
            format: self.format,
            transparent: self.is_transparent,
            positions: self.has_positions && self.format == Format::Exr,
            view: self.optics.view,
            stereo: self.optics.stereo(),
            ..Poster::new(self.optics.size(shared.export_size), samples)
        }
    }

    /// Why it cannot be started.
    pub fn obstacle(&self, shared: &Shared) -> Option<String> {
        let is_too_large = self.poster(shared).size.iter().any(|side| *side > still::MAX_SIDE);
        Some(match self.encoder() {
            _ if let Some(cause) = self.need_of_a_desktop(shared) => format!("{cause} needs the desktop program."),
            _ if self.file.trim().is_empty() => "It needs a name.".to_owned(),
            _ if self.subject == Subject::Mesh => return None,
            _ if let Some(cause) = self.poster(shared).fault() => format!("Change the format: {cause}."),
            _ if self.subject == Subject::Comparison && is_too_large => {
                format!("A comparison has at most {} pixels a side.", still::MAX_SIDE)
            }
            _ if !self.is_movie() => return None,
            _ if self.format == Format::Exr => "EXR frames need a folder.".to_owned(),
            None => "Looking for ffmpeg…".to_owned(),
            Some(Err(_)) => "No MP4 can be made here. Give a folder's name.".to_owned(),
            Some(Ok(())) => return None,
        })
    }

    /// Falls back on what can be exported, and suggests a name once the kind of file is known.
    fn complete(&mut self, shared: &Shared, is_typing: bool) {
        if !self.subject.is_there(shared) {
            self.choose(Subject::Picture);
        }
        if self.subject == Subject::Film {
            let find = self.find_encoder;
            self.encoder.get_or_insert_with(|| shared.jobs.read(move || find().map(drop)));
        }
        let (scene, tour) = (shared.document.scene(), shared.document.tour());
        let (name, extension) = match (self.subject, self.encoder()) {
            _ if !self.file.is_empty() || is_typing => return,
            (Subject::Picture, _) => (scene.name.as_str(), "png"),
            (Subject::Mesh, _) => (scene.name.as_str(), self.mesh.format.extension()),
            (Subject::Comparison, _) => ("comparison", "png"),
            (Subject::Film, None) => return,
            (Subject::Film, Some(found)) => {
                (tour.stops[0].scene.name.as_str(), if found.is_ok() && self.wants_movie { "mp4" } else { "frames" })
            }
        };
        let file = library::unused_file(&self.folder, name, extension);
        self.set_file(&file.unwrap_or_else(|_| self.folder.join(format!("view.{extension}"))));
        self.is_suggested = true;
    }

    pub fn show(&mut self, shared: &Shared, ui: &mut Ui) {
        self.complete(shared, ui.ctx().text_edit_focused());
        ui.horizontal(|ui| {
            for subject in [Subject::Picture, Subject::Comparison, Subject::Film, Subject::Mesh] {
                let button = egui::Button::selectable(subject == self.subject, format!("{subject:?}"));
                if ui.add_enabled(subject.is_there(shared), button).clicked() && subject != self.subject {
                    self.choose(subject);
                }
            }
        });
        match self.subject {
            Subject::Film if IS_BROWSER => {
                return shared.on_click(ui.button(Action::SaveTour.label()), Command::Do(Action::SaveTour));
            }
            Subject::Mesh => self.mesh(shared, ui),
            Subject::Comparison => {
                self.sheet_size(shared, ui);
                self.samples(shared, ui);
            }
            Subject::Picture | Subject::Film => {
                self.size(shared, ui);
                self.samples(shared, ui);
                self.format(shared, ui);
            }
        }
        if self.subject == Subject::Film {
            self.film(shared, ui);
        }
        ui.horizontal(|ui| {
            let label = ui.label(if self.subject == Subject::Film && !self.is_movie() { "Folder" } else { "File" });
            let field = line_field(&mut self.file).desired_width(ui.available_width() - 84.0);
            let field = ui.add(field.layouter(&mut one_line)).labelled_by(label.id);
            self.is_suggested &= !field.changed();
            if !IS_BROWSER && ui.button("Browse").clicked() {
                let output = self.output();
                let name = files::name_of(&output);
                shared.send(Command::Ask(Question::File(Purpose::Export, files::folder_of(&output), name)));
            }
        });
        let folder = legible(&format!("in {}", files::folder_of(&self.output()).display()));
        let folder = if IS_BROWSER { "in your downloads" } else { &folder };
        ui.add(egui::Label::new(egui::RichText::new(folder).weak()).truncate());
    }

    /// The format and the ending of the name follow each other.
    fn mesh(&mut self, shared: &Shared, ui: &mut Ui) {
        let named = mesh::files::Format::of(Path::new(self.file.trim())).ok();
        self.mesh.format = named.unwrap_or(self.mesh.format);
        self.mesh.show(shared, ui);
        if named.is_some_and(|named| named != self.mesh.format) {
            let renamed = Path::new(self.file.trim()).with_extension(self.mesh.format.extension());
            self.file = if self.is_suggested { String::new() } else { renamed.display().to_string() };
        }
    }

    fn sheet_size(&mut self, shared: &Shared, ui: &mut Ui) {
        let [_, height] = self.poster(shared).size;
        row(ui, "width", "In pixels. The height follows from the panes in the window.", |ui, _| {
            let width =
                egui::DragValue::new(&mut self.sheet_width).range(64..=still::MAX_SIDE).update_while_editing(false);
            let width = ui.add_sized([62.0, 20.0], width);
            ui.weak(format!("× {height}"));
            vec![width]
        });
        ui.horizontal(|ui| {
            for (name, height) in SCREENS {
                ui.selectable_value(&mut self.sheet_width, height * 16 / 9, name);
            }
        });
    }

    fn size(&self, shared: &Shared, ui: &mut Ui) {
        let mut size = shared.export_size;
        row(ui, "size", "In pixels. The export frame has this shape.", |ui, _| {
            for (side, name) in size.iter_mut().zip(["Width", "Height"]) {
                let value = egui::DragValue::new(side).range(1..=MAX_SIDE).update_while_editing(false);
                let value = ui.add_sized([62.0, 20.0], value);
                value.widget_info(|| egui::WidgetInfo::labeled(egui::Role::SpinButton, true, name));
            }
            Vec::new()
        });
        let (known, is_upright) = (size, size[1] > size[0]);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let screens = SCREENS.map(|(name, shorter)| (name, sized(known, shorter)));
            let papers = PAPERS.map(|(name, paper)| (name, if is_upright { turned(paper) } else { paper }));
            let papers = papers.into_iter().filter(|_| self.subject != Subject::Film);
            for (name, usual) in screens.into_iter().chain(papers) {
                ui.selectable_value(&mut size, usual, name).on_hover_text(format!("{} × {}", usual[0], usual[1]));
            }
        });
        if size != shared.export_size {
            shared.send(Command::SetExportSize(size));
        }
    }

    fn samples(&mut self, shared: &Shared, ui: &mut Ui) {
        row(ui, "samples", "For each pixel. More give smoother edges and blur.", |ui, width| {
            // Faded, the slider still works, and moving it chooses an exact number.
            ui.set_opacity(if self.is_as_needed { 0.35 } else { 1.0 });
            let mut count = f64::from(self.sample_count(shared));
            let slider = controls::number(ui, &mut count, range(1.0, 4096.0).slider(1.0, 1024.0).log(), true, width);
            if slider.changed() {
                (self.samples, self.is_as_needed) = (Some(count as u32), false);
            }
            vec![slider]
        });
        let help = "Takes more samples where the picture is noisy and fewer where it is smooth, as the window does.";
        ui.checkbox(&mut self.is_as_needed, "As needed").on_hover_text(help);
    }

    fn format(&mut self, shared: &Shared, ui: &mut Ui) {
        controls::choice_row(ui, "format", "What each picture is stored as.", &mut self.format);
        ui.horizontal_wrapped(|ui| {
            ui.checkbox(&mut self.is_transparent, "Clear sky");
            if self.format == Format::Exr {
                ui.checkbox(&mut self.has_positions, "Position pass");
            }
            let help = "Also writes the camera as NAME.camera.glb, for Blender and other programs.";
            ui.add_enabled(self.is_framed(), egui::Checkbox::new(&mut self.wants_camera, "Camera as glTF"))
                .on_hover_text(help);
        });
        self.optics.show(ui);
        let size @ [width, height] = self.poster(shared).file_size();
        if size != shared.export_size {
            ui.weak(format!("The file is {width} × {height}."));
        }
    }

    fn film(&mut self, shared: &Shared, ui: &mut Ui) {
        let (tour, is_movie) = (shared.document.tour(), self.is_movie());
        let can_encode = matches!(self.encoder(), Some(Ok(())));
        ui.horizontal(|ui| {
            for (name, wants_movie) in [("MP4", true), ("Numbered frames", false)] {
                let button = egui::RadioButton::new(is_movie == wants_movie && !self.file.is_empty(), name);
                if ui.add_enabled(can_encode || !wants_movie, button).clicked() && is_movie != wants_movie {
                    self.wants_movie = wants_movie;
                    let renamed = Path::new(&self.file).with_extension(if wants_movie { "mp4" } else { "" });
                    self.file = if self.is_suggested { String::new() } else { renamed.display().to_string() };
                }
            }
        });
        if let Some(Err(cause)) = self.encoder() {
            ui.colored_label(theme::WARNING, format!("No MP4: {cause}."));
        }
        let blur =
            if tour.shutter > 0.0 { format!(", with a shutter of {:.0}°", tour.shutter) } else { String::new() };
        ui.weak(format!("{} frames, {:.1} s{blur}", tour.frames(), tour.seconds()));
        if let Some(caution) = tour.caution() {
            ui.colored_label(theme::WARNING, format!("In this tour, {caution}."));
        }
    }
}
