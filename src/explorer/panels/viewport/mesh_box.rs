//! The box of a mesh, and the handles by which it is dragged in the picture.

use egui::{Color32, Pos2, Rect, Sense, Ui, Vec2};
use glam::{DVec2, DVec3};

use crate::explorer::command::Command;
use crate::explorer::shared::Shared;
use crate::mesh::region::Region;
use crate::scene::camera::Camera;

/// A handle's, in points.
const RADIUS: f32 = 7.0;
/// An edge is drawn in this many pieces, so that it may pass the eye or bend in a fish-eye.
const PIECES: u32 = 16;
/// No side gets shorter than this share of the longest.
const THINNEST: f64 = 0.01;
const AXES: [(&str, Color32); 3] = [
    ("X", Color32::from_rgb(240, 90, 80)),
    ("Y", Color32::from_rgb(110, 210, 90)),
    ("Z", Color32::from_rgb(90, 150, 255)),
];

struct Seen<'a> {
    region: &'a Region,
    camera: &'a Camera,
    picture: Rect,
    /// The picture's, in pixels.
    size: [u32; 2],
}

impl Seen<'_> {
    /// Where the point shows that is these shares of the box's size from its centre.
    fn place(&self, shares: DVec3) -> Option<Pos2> {
        let share = self.camera.pixel_of(&self.region.at(shares), self.size)? / DVec2::from(self.size.map(f64::from));
        (share.abs().max_element() < 20.0).then(|| self.picture.lerp_inside([share.x as f32, share.y as f32]))
    }

    /// How far across the picture that point moves for each share that it moves along `way`.
    fn pace(&self, shares: DVec3, way: DVec3) -> Option<Vec2> {
        Some((self.place(shares + 0.01 * way)? - self.place(shares)?) / 0.01)
    }

    /// The edges whose faces both look away are faint.
    fn paint_edges(&self, painter: &egui::Painter) {
        let eye = self.camera.eye.minus(&self.region.centre) / self.region.size;
        for (axis, corner) in (0..12).map(|edge| (edge / 4, edge % 4)) {
            let outward =
                |bit: usize| DVec3::AXES[(axis + 1 + bit) % 3] * if (corner >> bit) & 1 == 1 { 1.0 } else { -1.0 };
            let at = |piece: u32| {
                self.place(
                    0.5 * (outward(0) + outward(1)) + DVec3::AXES[axis] * (f64::from(piece) / f64::from(PIECES) - 0.5),
                )
            };
            let opacity = if (0..2).any(|bit| eye.dot(outward(bit)) > 0.5) { 1.0 } else { 0.4 };
            let places: Vec<Option<Pos2>> = (0..=PIECES).map(at).collect();
            for (width, colour) in [(3.5, Color32::BLACK), (1.5, Color32::WHITE)] {
                for run in places.split(Option::is_none) {
                    painter.line(run.iter().flatten().copied().collect(), (width, colour.gamma_multiply(opacity)));
                }
            }
        }
    }

    /// The box once the face that looks along `outward` is dragged.
    fn stretched(&self, outward: DVec3, drag: Vec2) -> Option<Region> {
        let (pace, size) = (self.pace(0.5 * outward, outward)?, self.region.size);
        // A face that is seen square on hardly moves in the picture.
        let share = f64::from(drag.dot(pace) / pace.length_sq().max((0.2 * self.width()).powi(2)));
        let share = share.max((THINNEST * size.max_element() / size.dot(outward.abs()) - 1.0).min(0.0));
        Some(Region { centre: self.region.at(0.5 * share * outward), size: size * (1.0 + share * outward.abs()) })
    }

    /// How far across the picture its shortest side would reach, if it lay at its centre.
    fn width(&self) -> f32 {
        let across = self.camera.basis().right * self.region.size.min_element() / self.region.size;
        self.pace(DVec3::ZERO, across).map_or(self.picture.width(), Vec2::length).max(1.0)
    }

    /// The box once its centre is dragged across the picture, or with `is_pushed` along the line of sight.
    fn moved(&self, drag: Vec2, is_pushed: bool) -> Region {
        let (basis, from_eye) = (self.camera.basis(), self.region.centre.minus(&self.camera.eye));
        let [right, up] = [drag.x, -drag.y].map(f64::from);
        let way = if is_pushed { from_eye.normalize_or_zero() * up } else { basis.right * right + basis.up * up };
        let per_point = self.region.size.min_element() / f64::from(self.width());
        Region { centre: self.region.at(way * per_point / self.region.size), size: self.region.size }
    }
}

/// `picture` is where the active pane is, and `size` is its size in pixels.
pub(super) fn show(shared: &Shared, ui: &Ui, picture: Rect, size: [u32; 2]) {
    let Some(region) = &shared.mesh_box else { return };
    let (seen, painter) =
        (Seen { region, camera: &shared.document.scene().camera, picture, size }, ui.painter_at(picture));
    seen.paint_edges(&painter);
    let faces = AXES.iter().zip(DVec3::AXES).flat_map(|((name, colour), axis)| {
        [("low", -axis), ("high", axis)]
            .map(|(end, outward)| (format!("The box's {end} {name} side"), *colour, outward))
    });
    for (name, colour, outward) in faces.chain([("The box's centre".to_owned(), Color32::WHITE, DVec3::ZERO)]) {
        let id = egui::Id::unique(("mesh box", &name));
        let Some(at) = seen.place(0.5 * outward).filter(|at| picture.contains(*at) || ui.ctx().is_being_dragged(id))
        else {
            continue;
        };
        let handle = ui.interact(Rect::from_center_size(at, Vec2::splat(3.0 * RADIUS)), id, Sense::DRAG);
        handle.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &name));
        painter.circle(at, if handle.hovered() { RADIUS + 2.0 } else { RADIUS }, colour, (1.5, Color32::BLACK));
        // In a slow frame, the pointer's move includes its way to the handle.
        let pressed = ui.input(|input| input.pointer.press_origin()).filter(|_| handle.drag_started());
        let drag = handle.interact_pointer_pos().zip(pressed).map_or(handle.drag_delta(), |(now, then)| now - then);
        let is_centre = outward == DVec3::ZERO;
        let dragged = match () {
            _ if drag == Vec2::ZERO => None,
            _ if is_centre => Some(seen.moved(drag, ui.input(|input| input.modifiers.shift))),
            _ => seen.stretched(outward, drag),
        };
        dragged.into_iter().for_each(|region| shared.send(Command::SetMeshBox(Some(region))));
        let help = if is_centre { " With Shift, up is farther and down is nearer." } else { "" };
        handle.on_hover_cursor(egui::CursorIcon::Grab).on_hover_text(format!("{name}. Drag it.{help}"));
    }
}
