//! A grid of variations of the formula. Choosing one shows variations of that.

use std::sync::Arc;

use crate::explorer::app::App;
use crate::explorer::jobs::Promise;
use crate::explorer::viewport::Shown;
use crate::export::still::Still;
use crate::formula::Formula;
use crate::render::Picture;
use crate::scene::Scene;

const SIDE: usize = 3;
const THUMBNAIL: [u32; 2] = [256, 144];

type Variation = (Formula, Promise<Arc<Picture>>, Shown);

pub(in crate::explorer) struct Mutate {
    pub open: bool,
    strength: f64,
    seed: u64,
    /// The scene that was varied, and its variations.
    grid: Option<(Scene, Vec<Variation>)>,
}

impl Default for Mutate {
    fn default() -> Self {
        Self { open: false, strength: 0.15, seed: 0, grid: None }
    }
}

fn vary(app: &mut App) {
    let scene = app.document.scene().clone();
    let variation = |_| {
        app.mutate.seed += 1;
        let formula = scene.formula.mutated(app.mutate.strength, app.mutate.seed.wrapping_mul(0x2545_f491_4f6c_dd1d));
        let varied = Scene { formula: formula.clone(), lens: None, ..scene.clone() };
        let picture = app.jobs.run(move |canvas| Still::new(&varied, THUMBNAIL, 2).picture(canvas).map(Arc::new));
        (formula, picture, Shown::default())
    };
    let variations = (0..SIDE * SIDE).map(variation).collect();
    app.mutate.grid = Some((scene, variations));
}

pub(in crate::explorer) fn show(app: &mut App, context: &egui::Context) {
    let (mut open, mut again, mut chosen) = (app.mutate.open, false, None);
    app.mutate.grid.take_if(|(scene, _)| !open || (scene != app.document.scene() && app.document.is_settled()));
    if open && app.mutate.grid.is_none() {
        vary(app);
    }
    let Mutate { strength, grid, .. } = &mut app.mutate;
    egui::Window::new("Mutate").open(&mut open).default_pos([24.0, 60.0]).default_width(600.0).show(context, |ui| {
        ui.horizontal(|ui| {
            let slider = ui.add(egui::Slider::new(strength, 0.01..=0.6).logarithmic(true).text("Strength"));
            again = ui.button("Other variations").clicked() || slider.drag_stopped();
        });
        let Some((scene, variations)) = grid else { return };
        if variations.iter().all(|(formula, ..)| *formula == scene.formula) {
            ui.label("This formula has no numbers to vary. A Hybrid has many.");
            return;
        }
        for (row, variations) in variations.chunks_mut(SIDE).enumerate() {
            ui.columns(SIDE, |columns| {
                for (column, (ui, (formula, picture, shown))) in columns.iter_mut().zip(variations).enumerate() {
                    let texture = picture.get().and_then(|drawn| Some(shown.texture(ui.ctx(), drawn.as_ref().ok()?)));
                    let otherwise = if picture.get().is_some() { "Cannot be drawn" } else { "Drawing…" };
                    if super::gallery::card(ui, &format!("Variation {}", row * SIDE + column + 1), texture, otherwise) {
                        chosen = Some(formula.clone());
                    }
                }
            });
        }
    });
    app.mutate.open = open;
    if let Some(formula) = chosen {
        app.glide_to(Scene { formula, ..app.document.scene().clone() });
    } else if again {
        vary(app);
    }
}
