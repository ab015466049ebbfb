//! The middle of the window: asks for each pane's picture, and paints what has arrived.

use std::sync::Arc;

use egui::{Color32, Rect, pos2};
use glam::DVec2;

use super::app::App;
use super::panels::{compare, instruments};
use super::{screen, steering, theme};
use crate::measure::panes::{Place, arrange, even_wipes};
use crate::preview::{Delivery, Request, Status};
use crate::render::Picture;
use crate::scene::Scene;
use crate::scene::comparison::Layout;

/// A picture and what it shows, in words.
pub(super) type Captioned = (Arc<Picture>, String);

/// A small picture as egui holds it, uploaded again only when it changes.
#[derive(Default)]
pub(super) struct Shown(Option<(Arc<Picture>, egui::TextureHandle)>);

impl Shown {
    pub fn texture(&mut self, context: &egui::Context, picture: &Arc<Picture>) -> egui::TextureId {
        let image = || {
            egui::ColorImage::new(
                picture.size.map(|side| side as usize),
                bytemuck::cast_slice(&picture.pixels).to_vec(),
            )
        };
        let load = || (Arc::clone(picture), context.load_texture("picture", image(), egui::TextureOptions::LINEAR));
        let (known, texture) = self.0.get_or_insert_with(load);
        if !Arc::ptr_eq(known, picture) {
            *known = Arc::clone(picture);
            texture.set(image(), egui::TextureOptions::LINEAR);
        }
        texture.id()
    }

    pub fn paint(&mut self, painter: &egui::Painter, picture: &Arc<Picture>, rect: Rect) {
        let all = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        painter.image(self.texture(painter.ctx(), picture), rect, all, Color32::WHITE);
    }
}

#[derive(Default)]
pub(super) struct Viewport {
    /// Where the pointer last was, while it drags the camera.
    pub drag: Option<egui::Pos2>,
    /// The pixel of the active pane that the pointer is over.
    pub cursor: Option<DVec2>,
    /// The edges between wiped panes, as shares of the width.
    pub wipes: Vec<f32>,
    sizes: Vec<[u32; 2]>,
}

impl Viewport {
    /// A pane's size in pixels.
    pub fn size_of(&self, pane: usize) -> [u32; 2] {
        self.sizes.get(pane).or(self.sizes.first()).copied().unwrap_or([1280, 720])
    }
}

/// Returns the area that it took.
pub(super) fn show(app: &mut App, ui: &mut egui::Ui) -> Rect {
    let area = ui.available_rect_before_wrap();
    let count = app.document.comparison.panes.len();
    if app.viewport.wipes.len() + 1 != count {
        app.viewport.wipes = even_wipes(count);
    }
    let layout = if count == 1 { Layout::SideBySide } else { app.document.comparison.layout };
    let places = arrange(area, ui.pixels_per_point(), layout, &app.viewport.wipes, app.document.active());
    let limit = app.gpu.max_side().min(ui.input(|input| input.max_texture_side) as u32);
    let size = |place: &Place| {
        let size = place.pixels(ui.pixels_per_point());
        let shrink = size[0].max(size[1]).div_ceil(limit);
        size.map(|side| (side / shrink).max(1))
    };
    app.viewport.sizes = places.iter().map(size).collect();

    let response = ui.interact(area, egui::Id::unique("viewport"), egui::Sense::CLICK | egui::Sense::DRAG);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Image, true, "Viewport"));
    interact(app, &response, &places);
    request(app, ui.ctx());

    for (pane, place) in places.iter().enumerate().filter(|(_, place)| place.visible.is_positive()) {
        let painter = ui.painter_at(place.visible);
        let frame = app.frames.get(pane).cloned().unwrap_or_default();
        // Alone, the last good picture stays. Beside others, it would pass for the failed pane's own.
        if count == 1 || !matches!(frame.status, Status::Failed(_)) {
            screen::paint(&painter, place.picture, pane, frame.picture.iter().chain(&frame.overlay).cloned().collect());
        }
        match &frame.status {
            Status::Failed(error) => banner(ui, place.visible, error, theme::ERROR),
            Status::Compiling if frame.picture.is_none() => {
                banner(ui, place.visible, "Compiling shaders…", Color32::GRAY)
            }
            _ => {}
        }
    }
    compare::decorate(app, ui, &places);
    instruments::decorate(app, ui, area, places[app.document.active().min(count - 1)]);
    area
}

fn banner(ui: &mut egui::Ui, rect: Rect, text: &str, colour: Color32) {
    let text = egui::RichText::new(text).color(colour).background_color(theme::SHADE);
    ui.place(rect.shrink(16.0), egui::Label::new(text).wrap());
}

fn interact(app: &mut App, response: &egui::Response, places: &[Place]) {
    let under = response.hover_pos().and_then(|at| places.iter().position(|place| place.visible.contains(at)));
    let acting = response.ctx.input(|input| input.pointer.any_pressed() || input.smooth_scroll_delta().y != 0.0);
    if let Some(pane) = under.filter(|_| acting) {
        app.document.activate(pane);
    }
    let active = app.document.active();
    let (rect, size) = (places[active].picture, app.viewport.size_of(active));
    let to_pixel = |at: egui::Pos2| {
        let share = (at - rect.min) / rect.size().max(egui::Vec2::splat(1.0));
        DVec2::new(f64::from(share.x) * f64::from(size[0]), f64::from(share.y) * f64::from(size[1]))
    };
    app.viewport.cursor = response.hover_pos().filter(|_| under == Some(active)).map(to_pixel);
    if let Some(pixel) = app.viewport.cursor.filter(|_| response.clicked()) {
        app.instruments.pixel = Some(pixel / DVec2::from(size.map(f64::from)));
    }
    steering::mouse(app, response, to_pixel);
}

fn request(app: &mut App, context: &egui::Context) {
    let mut shown = app.document.comparison.clone();
    let active = app.document.active();
    if let Some(glide) = &app.glide {
        let gliding = Scene { camera: glide.camera(&shown.panes[active].camera), ..shown.panes[active].clone() };
        shown.panes[active] = gliding;
        shown.follow(active);
    }
    let held = (context.dragged_id().is_some() && app.viewport.drag.is_none()) || app.is_measuring();
    // On a device that it shares, the window needs some of each frame to be painted in time.
    let share = if app.delivery == Delivery::Texture { 0.85 } else { 1.0 };
    let budget_ms = share * 1e3 / app.frames_per_second / shown.panes.len() as f64;
    let request = |(pane, scene): (usize, Scene)| Request {
        show: app.show,
        heat_top: app.instruments.heat_top,
        playing: app.playing,
        held,
        budget_ms,
        is_passing: app.glide.is_some(),
        looks_ahead: pane == active && !held,
        delivery: app.delivery,
        restarts: app.restarts,
        ..Request::new(Scene { time: app.time, ..scene }, app.viewport.size_of(pane))
    };
    let requests = shown.panes.into_iter().enumerate().map(request).collect();
    app.worker.request(requests);
}
