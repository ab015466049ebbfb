//! The slice through the distance field.

use std::sync::Arc;

use glam::DVec2;

use super::{WHEN_AT_REST, ready};
use crate::explorer::controls::{choice_row, number_row};
use crate::explorer::jobs::Derived;
use crate::explorer::pictures::{self, Shown};
use crate::explorer::shared::Shared;
use crate::explorer::{navigation, theme};
use crate::measure::slice::{Plane, Slice, Square};
use crate::param::range;
use crate::render::{Canvas, Picture};
use crate::scene::Scene;

/// The scene, the pane's size, the pixel that was clicked, and the slice's plane and width.
type SliceKey = (Scene, [u32; 2], Option<DVec2>, Plane, f64);

pub(super) struct Slicer {
    plane: Plane,
    width: f64,
    /// Its picture, and what that shows in words.
    slice: Derived<SliceKey, (Arc<Picture>, String)>,
    shown: Shown,
}

impl Default for Slicer {
    fn default() -> Self {
        Self { plane: Plane::AlongTheView, width: 1.2, slice: Derived::default(), shown: Shown::default() }
    }
}

async fn draw(
    canvas: &mut Canvas,
    (scene, size, clicked, plane, width): SliceKey,
) -> anyhow::Result<(Arc<Picture>, String)> {
    let (camera, clicked) = (&scene.camera, clicked.map(|pixel| navigation::pick_or_sky(&scene, pixel, size)));
    let centre = clicked.as_ref().unwrap_or(&camera.target).minus(&camera.eye) / camera.distance();
    let Slice { picture, contour, steepest, broken } =
        Slice::of(canvas, &scene, size, Square { plane, centre, width }).await?;
    let text = format!(
        "The Lipschitz bound is broken over {:.1}% of the open space.\n\
         The steepest slope is {steepest:.2}; 1 is safe. Contours are {contour:.2e} apart.",
        100.0 * broken
    );
    Ok((Arc::new(picture), text))
}

impl Slicer {
    /// `clicked` is a pixel, as a share of the pane's width and height.
    pub fn show(&mut self, shared: &Shared, ui: &mut egui::Ui, clicked: Option<DVec2>) {
        let (scene, size) = (shared.scene_to_measure(shared.document.active()), shared.live.size());
        let clicked = clicked.map(|share| share * DVec2::from(size.map(f64::from)));
        let jobs = shared.document.is_settled().then_some(&shared.jobs);
        let Self { plane, width, slice, shown } = self;
        let found =
            slice.get((scene, size, clicked, *plane, *width), jobs, async |canvas, _, key| draw(canvas, key).await);

        let room = ui.available_rect_before_wrap();
        let (square, beside) = room.split_left_right_at_x(room.left() + room.height().min(0.5 * room.width()));
        if let Some(Ok((picture, _))) = found {
            let square = square.with_max_y(square.top() + square.width());
            pictures::paint(ui.painter(), shown.texture(ui.ctx(), picture), square);
        }
        let beside = beside.with_min_x(beside.left() + 12.0).with_max_x(beside.right().min(beside.left() + 420.0));
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(beside));
        ui.set_clip_rect(beside);
        choice_row(ui, "plane", "Which way the slice lies.", plane);
        number_row(ui, "width", "In view distances.", width, range(1e-3, 10.0).log(), false);
        if let Some((_, text)) = ready(ui, found, WHEN_AT_REST) {
            ui.label(text);
            ui.horizontal(|ui| theme::mark(ui, "a step from here can overshoot; the solid is white"));
        }
        ui.weak("It is centred on the pixel that you click, or else on the target.");
    }
}
