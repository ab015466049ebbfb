//! A grid of variations of the formula. Choosing one shows variations of that.

use std::sync::Arc;

use crate::explorer::command::{Command, Panel};
use crate::explorer::jobs::Task;
use crate::explorer::pictures::{Shown, card};
use crate::explorer::shared::Shared;
use crate::export::still::Still;
use crate::formula::Formula;
use crate::render::Picture;
use crate::scene::Scene;

const SIDE: usize = 3;
const THUMBNAIL: [u32; 2] = [256, 144];

type Variation = (Task<(Arc<Picture>, Formula)>, Shown);

pub(in crate::explorer) struct Mutate {
    strength: f64,
    seed: u64,
    /// The scene that was varied, and its variations.
    grid: Option<(Scene, Vec<Variation>)>,
}

impl Default for Mutate {
    fn default() -> Self {
        Self { strength: 0.15, seed: 0, grid: None }
    }
}

/// A variation that still has something to show, if a few tries find one.
fn varied(scene: &Scene, strength: f64, seed: u64) -> Scene {
    let attempt =
        |turn: u64| Scene { formula: scene.formula.mutated(strength, seed << 8 | turn), lens: None, ..scene.clone() };
    let wanted = 0.5 * scene.coverage();
    (0..12).map(attempt).find(|varied| varied.coverage() >= wanted).unwrap_or_else(|| attempt(0))
}

impl Mutate {
    fn vary(&mut self, shared: &Shared) {
        let scene = shared.document.scene().clone();
        let variation = |_| {
            self.seed += 1;
            let (scene, strength, seed) = (scene.clone(), self.strength, self.seed);
            let task = shared.jobs.draw(async move |canvas, _| {
                let varied = varied(&scene, strength, seed);
                Ok((Arc::new(Still::new(&varied, THUMBNAIL, 2).picture(canvas).await?), varied.formula))
            });
            (task, Shown::default())
        };
        let variations = (0..SIDE * SIDE).map(variation).collect();
        self.grid = Some((scene, variations));
    }

    pub fn show(&mut self, shared: &Shared, context: &egui::Context) {
        let (is_open, document) = (shared.is_open(Panel::Mutate), &shared.document);
        self.grid.take_if(|(scene, _)| !is_open || (scene != document.scene() && document.is_settled()));
        if is_open && self.grid.is_none() {
            self.vary(shared);
        }
        // It opens over the side panel, to leave the subject in sight.
        let (room, window) = (context.content_rect(), egui::Window::new("Mutate").pivot(egui::Align2::RIGHT_TOP));
        let window = window
            .default_pos(room.right_top() + egui::vec2(-4.0, 30.0))
            .default_width((0.3 * room.width()).max(320.0));
        shared.window(Panel::Mutate, window, context, |ui| {
            ui.horizontal(|ui| {
                let slider =
                    ui.add(egui::Slider::new(&mut self.strength, 0.01..=0.6).logarithmic(true).text("Strength"));
                if ui.button("Other variations").clicked() || slider.drag_stopped() {
                    self.vary(shared);
                }
            });
            self.grid.iter_mut().for_each(|(scene, variations)| cards(shared, ui, scene, variations));
        });
    }
}

fn cards(shared: &Shared, ui: &mut egui::Ui, scene: &Scene, variations: &mut [Variation]) {
    if (0..8).all(|seed| scene.formula.mutated(0.5, seed) == scene.formula) {
        ui.label("This formula has no numbers to vary. A Hybrid has many.");
        return;
    }
    for (row, variations) in variations.chunks_mut(SIDE).enumerate() {
        ui.columns(SIDE, |columns| {
            for (column, (ui, (task, shown))) in columns.iter_mut().zip(variations).enumerate() {
                let drawn =
                    task.get().ok_or("Drawing…").and_then(|drawn| drawn.as_ref().map_err(|_| "Cannot be drawn"));
                let face = drawn.map(|(picture, _)| shown.texture(ui.ctx(), picture));
                let is_chosen = card(ui, &format!("Variation {}", row * SIDE + column + 1), |_| face);
                // The grid may still be of the formula before.
                let is_current = scene.formula == shared.document.scene().formula;
                if let Some((_, formula)) = drawn.ok().filter(|_| is_chosen && is_current) {
                    let varied = Scene { formula: formula.clone(), ..shared.document.scene().clone() };
                    shared.send(Command::Step(varied.into()));
                }
            }
        });
    }
}
