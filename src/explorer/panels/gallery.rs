//! The gallery of the user's bookmarks and the shipped ones.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Ui, vec2};

use crate::bookmark::files;
use crate::bookmark::library::{Entry, Library};
use crate::bookmark::shipped::{self, Kind};
use crate::explorer::actions::Action;
use crate::explorer::app::App;
use crate::explorer::dialogs::Dialog;
use crate::explorer::jobs::{Jobs, Promise};
use crate::explorer::theme;
use crate::explorer::viewport::Shown;
use crate::export::{png_file, still::Still};
use crate::render::{Canvas, Picture};
use crate::scene::Scene;

const THUMBNAIL: [u32; 2] = [320, 180];
/// The narrowest that a card gets, in points.
const CARD_WIDTH: f32 = 176.0;

/// What the user asked of a card.
enum Wish {
    Load(Box<Scene>),
    Explain(String),
    Rename(String, PathBuf),
    Delete(PathBuf),
    Restore(PathBuf),
    Save,
}

pub(in crate::explorer) struct Gallery {
    pub open: bool,
    pub library: Library,
    entries: Vec<Entry>,
    /// Only names that hold this are shown.
    search: String,
    /// Where the bookmark that was last deleted went.
    deleted: Option<PathBuf>,
    thumbnails: HashMap<PathBuf, (Promise<Arc<Picture>>, Shown)>,
    shipped: Vec<(Kind, Scene, Option<Arc<Picture>>, Shown)>,
}

impl Gallery {
    pub fn new(library: Library) -> Self {
        Self {
            open: false,
            library,
            entries: Vec::new(),
            search: String::new(),
            deleted: None,
            thumbnails: HashMap::new(),
            shipped: Vec::new(),
        }
    }

    pub fn toggle(&mut self) {
        self.open = !self.open;
        self.reload();
    }

    /// Reads the folder again, since another window or an editor may have changed it.
    pub fn reload(&mut self) {
        self.thumbnails.clear();
        self.entries = if self.open { self.library.entries() } else { Vec::new() };
        if self.open && self.shipped.is_empty() {
            let card = |shipped: &shipped::Shipped| {
                (shipped.kind, shipped.scene(), decode(shipped.thumbnail), Shown::default())
            };
            self.shipped = shipped::ALL.iter().map(card).collect();
        }
    }

    fn cards(&mut self, ui: &mut Ui, jobs: &Jobs) -> Option<Wish> {
        let mut wish = None;
        ui.horizontal(|ui| {
            ui.heading("Your bookmarks").on_hover_text(self.library.folder.display().to_string());
            if ui.button("Save this view…").clicked() {
                wish = Some(Wish::Save);
            }
            if let Some(deleted) = self.deleted.as_ref().filter(|_| ui.button("Undo delete").clicked()) {
                wish = Some(Wish::Restore(deleted.clone()));
            }
            let label = ui.label("Find");
            ui.add(egui::TextEdit::singleline(&mut self.search).desired_width(160.0)).labelled_by(label.id);
        });
        let search = self.search.trim().to_lowercase();
        let is_wanted = |name: &str| name.to_lowercase().contains(&search);
        if self.entries.is_empty() {
            ui.weak("Views that you save appear here.");
        }
        grid(ui, self.entries.iter().filter(|entry| is_wanted(&entry.name())), |ui, entry| {
            let visible = ui.is_rect_visible(egui::Rect::from_min_size(ui.cursor().min, vec2(CARD_WIDTH, CARD_WIDTH)));
            let texture = entry.scene.as_ref().ok().filter(|_| visible).and_then(|scene| {
                let start = || (thumbnail_job(jobs, &entry.file, scene), Shown::default());
                let (promise, shown) = self.thumbnails.entry(entry.file.clone()).or_insert_with(start);
                Some(shown.texture(ui.ctx(), promise.get()?.as_ref().ok()?))
            });
            if card(ui, &entry.name(), texture, if entry.scene.is_ok() { "Drawing…" } else { "Cannot be read" }) {
                wish = Some(
                    entry
                        .scene
                        .clone()
                        .map_or_else(|error| Wish::Explain(error.to_string()), |scene| Wish::Load(scene.into())),
                );
            }
            ui.horizontal(|ui| {
                if ui.add_enabled(entry.scene.is_ok(), egui::Button::new("Rename").small()).clicked() {
                    wish = Some(Wish::Rename(entry.name(), entry.file.clone()));
                }
                if ui.small_button("Delete").clicked() {
                    wish = Some(Wish::Delete(entry.file.clone()));
                }
            });
        });
        for (kind, heading) in [(Kind::Showpiece, "Showpieces"), (Kind::Standard, "Standard views")] {
            ui.add_space(8.0);
            ui.heading(heading);
            let wanted = self.shipped.iter_mut().filter(|(of, scene, ..)| *of == kind && is_wanted(&scene.name));
            grid(ui, wanted, |ui, (_, scene, picture, shown)| {
                let texture = picture.as_ref().map(|picture| shown.texture(ui.ctx(), picture));
                if card(ui, &scene.name, texture, "") {
                    wish = Some(Wish::Load(scene.clone().into()));
                }
            });
        }
        wish
    }
}

pub(in crate::explorer) fn show(app: &mut App, context: &egui::Context) {
    let size = (context.content_rect().size() - vec2(60.0, 130.0)).clamp(vec2(200.0, 80.0), vec2(1160.0, 900.0));
    let mut open = app.gallery.open;
    let window = egui::Window::new("Bookmarks").open(&mut open).collapsible(false).fixed_size(size);
    let shown = window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(context, |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| app.gallery.cards(ui, &app.jobs)).inner
    });
    app.gallery.open = open;
    let Some(wish) = shown.and_then(|shown| shown.inner?) else { return };
    match wish {
        Wish::Load(scene) => {
            app.gallery.open = false;
            app.load(*scene);
        }
        Wish::Explain(error) => app.notices.fail(error),
        Wish::Save => app.perform(Action::Save, context),
        Wish::Rename(name, file) => app.dialog = Some(Dialog::Name(name, Some(file))),
        Wish::Delete(file) => {
            let moved = app.gallery.library.delete(&file);
            app.gallery.deleted = moved.as_ref().ok().cloned();
            app.notices.report(moved.map(|moved| format!("Moved to {}", moved.display())));
            app.gallery.reload();
        }
        Wish::Restore(file) => {
            app.notices.report(app.gallery.library.restore(&file).map(|_| "The bookmark is back.".to_owned()));
            app.gallery.deleted = None;
            app.gallery.reload();
        }
    }
}

/// Lays cards out in as many columns as fit.
fn grid<T>(ui: &mut Ui, items: impl Iterator<Item = T>, mut card: impl FnMut(&mut Ui, T)) {
    let count = ((ui.available_width() / (CARD_WIDTH + 6.0)) as usize).max(1);
    let mut items = items.peekable();
    while items.peek().is_some() {
        ui.columns(count, |columns| columns.iter_mut().zip(items.by_ref()).for_each(|(ui, item)| card(ui, item)));
    }
}

/// Says whether it was clicked.
pub(super) fn card(ui: &mut Ui, name: &str, texture: Option<egui::TextureId>, otherwise: &str) -> bool {
    let width = ui.available_width();
    let (rect, response) = ui.allocate_exact_size(vec2(width, width * 9.0 / 16.0), egui::Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Button, true, format!("Load {name}")));
    ui.painter().rect_filled(rect, 5.0, ui.visuals().extreme_bg_color);
    match texture {
        Some(texture) => egui::Image::new((texture, rect.size())).corner_radius(5.0).paint_at(ui, rect),
        None => drop(ui.place(rect, egui::Label::new(egui::RichText::new(otherwise).weak()))),
    }
    if response.hovered() || response.has_focus() {
        ui.painter().rect_stroke(rect, 5.0, (2.0, theme::ACCENT), egui::StrokeKind::Inside);
    }
    ui.add(egui::Label::new(name.replace(char::is_control, " ")).truncate());
    response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked()
}

fn decode(bytes: &[u8]) -> Option<Arc<Picture>> {
    let image = image::load_from_memory(bytes).ok()?.into_rgba8();
    let size = [image.width(), image.height()];
    (size == THUMBNAIL).then(|| Arc::new(Picture { size, pixels: image.pixels().map(|pixel| pixel.0).collect() }))
}

/// Reads a bookmark's thumbnail, or draws and keeps it if it is missing or older than the bookmark.
fn thumbnail_job(jobs: &Jobs, file: &Path, scene: &Scene) -> Promise<Arc<Picture>> {
    let (file, thumbnail, scene) = (file.to_owned(), Library::thumbnail(file), scene.clone());
    jobs.run(async move |canvas: &mut Canvas| {
        let changed = |file: &Path| file.metadata().and_then(|metadata| metadata.modified()).ok();
        let kept = std::fs::read(&thumbnail).ok().filter(|_| changed(&thumbnail) >= changed(&file));
        if let Some(picture) = kept.and_then(|bytes| decode(&bytes)) {
            return Ok(picture);
        }
        let picture = Still::new(&scene, THUMBNAIL, 4).picture(canvas).await?;
        // A folder that cannot be written only means drawing it again next time.
        if file.exists() {
            files::write_atomically(&thumbnail, &png_file::encode(&picture, &[])?).ok();
        }
        Ok(Arc::new(picture))
    })
}
