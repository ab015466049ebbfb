//! The part of the export form that is about a mesh.

use egui::Ui;
use glam::DVec3;

use crate::explorer::command::Command;
use crate::explorer::controls::{choice_row, number_row, row};
use crate::explorer::shared::Shared;
use crate::mesh::files::Format;
use crate::mesh::region::Region;
use crate::mesh::{Keep, Meshing, Print, RESOLUTIONS};
use crate::param::range;

/// A new box's width is this share of its distance, so that all of it is in the picture.
const FIRST_BOX: f64 = 0.4;

pub(super) struct MeshForm {
    pub format: Format,
    pub hides_the_rest: bool,
    resolution: f64,
    keep: Keep,
    is_largest_only: bool,
    /// Each is kept while it is switched off.
    print: (bool, Print),
    triangles: (bool, f64),
}

impl Default for MeshForm {
    fn default() -> Self {
        Self {
            format: Format::Stl,
            hides_the_rest: true,
            resolution: Meshing::default().resolution.into(),
            keep: Keep::Auto,
            is_largest_only: false,
            print: (true, Print { size: 100.0, thickness: 0.0 }),
            triangles: (false, 500_000.0),
        }
    }
}

impl MeshForm {
    pub fn meshing(&self, shared: &Shared) -> Meshing {
        Meshing {
            region: shared.mesh_box.clone(),
            resolution: self.resolution as u32,
            keep: if shared.document.scene().water.is_some() { self.keep } else { Keep::All },
            print: self.print.0.then_some(self.print.1),
            is_largest_only: self.is_largest_only,
            triangles: self.triangles.0.then_some(self.triangles.1 as u32),
        }
    }

    pub fn show(&mut self, shared: &Shared, ui: &mut Ui) {
        show_box(shared, ui);
        if shared.mesh_box.is_some() {
            ui.checkbox(&mut self.hides_the_rest, "Show only what is in the box");
        }
        let cells = range((*RESOLUTIONS.start()).into(), (*RESOLUTIONS.end()).into()).slider(32.0, 2048.0).log();
        let help = "Cells along the longest side. Twice as many give four times the triangles, or more.";
        number_row(ui, "resolution", help, &mut self.resolution, cells, true);
        if shared.document.scene().water.is_some() {
            choice_row(ui, "water", "Which side of the water's level the mesh keeps.", &mut self.keep);
        }
        choice_row(ui, "format", "What the mesh is stored as.", &mut self.format);

        let (is_print, print) = &mut self.print;
        ui.checkbox(is_print, "Size it for printing").on_hover_text("Otherwise it keeps the scene's coordinates.");
        if *is_print {
            let sizes = range(*Print::SIZES.start(), *Print::SIZES.end()).slider(10.0, 500.0).log().unit("mm");
            number_row(ui, "longest side", "The size of the print.", &mut print.size, sizes, false);
            print.thickness = print.thickness.min(print.greatest_thickness());
            let help = "The solid grows by half of this on all sides, so that no part is thinner.";
            let thicknesses = range(0.0, print.greatest_thickness()).slider(0.0, 3.0).unit("mm");
            number_row(ui, "least thickness", help, &mut print.thickness, thicknesses, false);
        }
        ui.checkbox(&mut self.is_largest_only, "Only the largest piece");
        ui.checkbox(&mut self.triangles.0, "Simplify");
        if self.triangles.0 {
            let counts = range(4.0, 1e8).slider(1e3, 1e7).log();
            number_row(ui, "triangles", "The most that the mesh keeps.", &mut self.triangles.1, counts, true);
        }
    }
}

fn show_box(shared: &Shared, ui: &mut Ui) {
    let camera = &shared.document.scene().camera;
    let in_view = || Command::SetMeshBox(Some(Region::on_surface(shared.document.scene(), FIRST_BOX)));
    ui.horizontal(|ui| {
        shared.on_click(ui.radio(shared.mesh_box.is_none(), "Whole solid"), Command::SetMeshBox(None));
        if ui.radio(shared.mesh_box.is_some(), "Within a box").clicked() && shared.mesh_box.is_none() {
            shared.send(in_view());
            shared.send(Command::DismissError);
        }
    });
    let Some(region) = &shared.mesh_box else { return };
    let mut views = (region.size / camera.distance()).to_array();
    let mut is_changed = false;
    let help = "Its size along X, Y and Z, in view distances. Drag its handles in the picture.";
    row(ui, "box, in views", help, |ui, width| {
        for (side, name) in views.iter_mut().zip(["X ", "Y ", "Z "]) {
            let value =
                egui::DragValue::new(side).prefix(name).speed(0.005).max_decimals(2).update_while_editing(false);
            let value = ui.add_sized([width / 3.0 - 4.0, 20.0], value);
            value.widget_info(|| {
                egui::WidgetInfo::labeled(egui::Role::SpinButton, true, format!("Box {}", name.trim()))
            });
            is_changed |= value.changed();
        }
        Vec::new()
    });
    if is_changed && DVec3::from(views).is_finite() {
        let size = DVec3::from(views).clamp(DVec3::splat(1e-3), DVec3::splat(1e3)) * camera.distance();
        shared.send(Command::SetMeshBox(Some(Region { size, ..region.clone() })));
    }
    ui.horizontal_wrapped(|ui| {
        let help = "Puts the box on the surface in the middle of the picture.";
        if ui.button("Bring it here").on_hover_text(help).clicked() {
            shared.send(in_view());
        }
        if ui.button("Copy for a script").on_hover_text("Copies the box as an option of `tidemarch mesh`.").clicked() {
            let parts = [-0.5, 0.5].into_iter().flat_map(|side| region.at(DVec3::splat(side)).0);
            let text = format!("--box {}", parts.map(|part| part.to_string()).collect::<Vec<_>>().join(","));
            shared.send(Command::Copy { text, news: "Copied the box." });
        }
    });
}
