//! The slice through the distance field.

use std::sync::Arc;

use glam::DVec2;

use super::{heat_map, ready};
use crate::explorer::app::App;
use crate::explorer::controls::{self, row};
use crate::explorer::jobs::Derived;
use crate::explorer::navigation;
use crate::explorer::viewport::{Captioned, Shown};
use crate::measure::slice::{Plane, Slice, Square};
use crate::param::range;
use crate::scene::Scene;

/// The scene, the pane's size, the pixel that was clicked, and the slice's plane and width.
type SliceKey = (Scene, [u32; 2], Option<DVec2>, Plane, f64);

pub(super) struct Slicer {
    plane: Plane,
    width: f64,
    slice: Derived<SliceKey, Captioned>,
    shown: Shown,
}

impl Default for Slicer {
    fn default() -> Self {
        Self { plane: Plane::AlongTheView, width: 1.2, slice: Derived::default(), shown: Shown::default() }
    }
}

pub(super) fn show(app: &mut App, ui: &mut egui::Ui) {
    let active = app.document.active();
    let (scene, size) = (app.scene_to_measure(active), app.viewport.size_of(active));
    let clicked = app.instruments.pixel.map(|share| share * DVec2::from(size.map(f64::from)));
    let jobs = app.document.is_settled().then_some(&app.jobs);
    let Slicer { plane, width, slice, shown } = &mut app.instruments.slice;
    let found = slice.get((scene, size, clicked, *plane, *width), jobs, async |canvas, (scene, size, clicked, plane, width)| {
        let (camera, clicked) = (&scene.camera, clicked.map(|pixel| navigation::pick_or_sky(&scene, pixel, size)));
        let centre = clicked.as_ref().unwrap_or(&camera.target).minus(&camera.eye) / camera.distance();
        let square = Square { plane, centre, width };
        let Slice { picture, contour, steepest, broken } = Slice::of(canvas, &scene, size, square).await?;
        let text = format!(
            "The Lipschitz bound is broken over {:.1}% of the open space.\nThe steepest slope is {steepest:.2}; 1 is safe.\nContours are {contour:.2e} apart.",
            100.0 * broken
        );
        Ok((Arc::new(picture), text))
    });

    let room = ui.available_rect_before_wrap();
    let (square, beside) = room.split_left_right_at_x(room.left() + room.height().min(0.5 * room.width()));
    if let Some(Ok((picture, _))) = found {
        shown.paint(ui.painter(), picture, square.with_max_y(square.top() + square.width()));
    }
    let beside = beside.with_min_x(beside.left() + 12.0).with_max_x(beside.right().min(beside.left() + 420.0));
    let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(beside));
    ui.set_clip_rect(beside);
    row(ui, "plane", "Which way the slice lies.", |ui, room| vec![controls::choose(ui, "plane", plane, room)]);
    row(ui, "width", "In view distances.", |ui, room| {
        vec![controls::number(ui, width, range(1e-3, 10.0).log(), false, room)]
    });
    ui.weak("It is centred on the pixel that you click, or else on the target.");
    if let Some((_, text)) = ready(ui, found) {
        ui.label(text);
        ui.horizontal(|ui| heat_map::mark(ui, "a step from here can overshoot; the solid is white"));
    }
}
