//! The ray inspector: one pixel's estimates and steps, as the GPU took them.

use egui::Color32;
use egui_plot::{Line, LineStyle, MarkerShape, Points};

use super::plots::{legend, plot};
use super::{WHEN_AT_REST, ready};
use crate::explorer::jobs::Derived;
use crate::explorer::shared::Shared;
use crate::explorer::theme;
use crate::measure::ray::{InspectedRay, Step};
use crate::scene::Scene;

#[derive(Default)]
pub(super) struct Inspector {
    ray: Derived<(Scene, [u32; 2], [u32; 2]), InspectedRay>,
    logarithmic: bool,
}

impl Inspector {
    /// `clicked` is a pixel, as a share of the pane's width and height.
    pub fn show(&mut self, shared: &Shared, ui: &mut egui::Ui, clicked: Option<glam::DVec2>) {
        let Some(share) = clicked else {
            ui.label("Click a pixel of the picture to see its ray.");
            return;
        };
        let (scene, size) = (shared.scene_to_measure(shared.document.active()), shared.live.size());
        let pixel = [0, 1].map(|axis| ((share[axis] * f64::from(size[axis])) as u32).min(size[axis] - 1));
        let threshold = scene.march.detail * scene.camera.pixel_angle(size[1]);
        let jobs = shared.document.is_settled().then_some(&shared.jobs);
        let Self { ray, logarithmic } = self;
        let found = ray.get((scene, size, pixel), jobs, async |canvas, _, (scene, size, pixel)| {
            InspectedRay::of(canvas, &scene, size, pixel).await
        });
        let Some(ray) = ready(ui, found, WHEN_AT_REST) else { return };
        ui.add(egui::Label::new(format!("Pixel {}, {}: {}", pixel[0], pixel[1], ray.describe())).truncate());
        ui.horizontal_wrapped(|ui| {
            ui.checkbox(logarithmic, "Logarithmic");
            let colours = [theme::pane_colour(0), theme::pane_colour(1), theme::ERROR, Color32::GRAY];
            legend(ui, ["estimate", "step taken", "rejected", "hit threshold"].into_iter().zip(colours));
        });

        let floor = 0.1 * threshold * ray.steps.last().map_or(1.0, |step| step.t.max(1e-30));
        let y = |length: f64| if *logarithmic { length.max(floor).log10() } else { length };
        let points = |wanted: fn(&Step) -> bool, value: &dyn Fn(&Step) -> f64| -> Vec<[f64; 2]> {
            ray.steps.iter().filter(|step| wanted(step)).map(|step| [step.t, y(value(step))]).collect()
        };
        let lengths = if *logarithmic { "log10 length" } else { "length" };
        plot(ui, "distance from the eye", lengths).show(ui, |plot| {
            let estimates = points(|step| step.accepted, &|step| step.estimate);
            plot.line(Line::new("estimate", estimates.clone()).color(theme::pane_colour(0)));
            plot.points(Points::new("estimate", estimates).color(theme::pane_colour(0)).radius(3.0));
            // A step is drawn at the point that it starts from, beside the estimate that allowed it.
            let taken = ray.steps.iter().filter(|step| step.accepted && step.length > 0.0);
            let taken: Vec<[f64; 2]> = taken.map(|step| [step.t - step.length, y(step.length)]).collect();
            plot.points(
                Points::new("step taken", taken).color(theme::pane_colour(1)).shape(MarkerShape::Diamond).radius(4.0),
            );
            let rejected = points(|step| !step.accepted, &|step| step.estimate);
            plot.points(Points::new("rejected", rejected).color(theme::ERROR).shape(MarkerShape::Cross).radius(5.0));
            let limit = points(|step| step.accepted, &|step| threshold * step.t);
            plot.line(Line::new("hit threshold", limit).color(Color32::GRAY).style(LineStyle::dashed_dense()));
        });
    }
}
