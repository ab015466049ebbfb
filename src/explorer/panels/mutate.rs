//! A grid of variations of the formula. Choosing one shows variations of that.

use std::sync::Arc;

use glam::DVec2;

use crate::explorer::app::App;
use crate::explorer::jobs::Promise;
use crate::explorer::viewport::Shown;
use crate::export::still::Still;
use crate::formula::{Formula, Ray};
use crate::render::Picture;
use crate::scene::Scene;

const SIDE: usize = 3;
const THUMBNAIL: [u32; 2] = [256, 144];

type Variation = (Promise<(Arc<Picture>, Formula)>, Shown);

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

/// How many of a few rays across the picture meet the fractal.
fn presence(scene: &Scene) -> usize {
    let field = scene.field(THUMBNAIL[1]);
    let pixels = (0..40).map(|cell| DVec2::new(f64::from(cell % 8) * 24.0 + 44.0, f64::from(cell / 8) * 28.0 + 16.0));
    let rays =
        pixels.map(|pixel| Ray { max_steps: 100, ..scene.ray(scene.camera.direction(pixel, THUMBNAIL), THUMBNAIL[1]) });
    rays.filter(|ray| field.march(ray).0.is_some_and(|distance| distance > 0.0)).count()
}

/// A variation that still has something to show, if a few tries find one.
fn varied(scene: &Scene, strength: f64, seed: u64) -> Scene {
    let attempt =
        |turn: u64| Scene { formula: scene.formula.mutated(strength, seed << 8 | turn), lens: None, ..scene.clone() };
    let wanted = presence(scene) / 2;
    (0..12).map(attempt).find(|varied| presence(varied) >= wanted).unwrap_or_else(|| attempt(0))
}

fn vary(app: &mut App) {
    let scene = app.document.scene().clone();
    let variation = |_| {
        app.mutate.seed += 1;
        let (scene, strength, seed) = (scene.clone(), app.mutate.strength, app.mutate.seed);
        let promise = app.jobs.run(async move |canvas| {
            let varied = varied(&scene, strength, seed);
            Ok((Arc::new(Still::new(&varied, THUMBNAIL, 2).picture(canvas).await?), varied.formula))
        });
        (promise, Shown::default())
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
    egui::Window::new("Mutate")
        .open(&mut open)
        .default_pos([24.0, 60.0])
        .default_width(0.4 * context.content_rect().width())
        .show(context, |ui| {
            ui.horizontal(|ui| {
                let slider = ui.add(egui::Slider::new(strength, 0.01..=0.6).logarithmic(true).text("Strength"));
                again = ui.button("Other variations").clicked() || slider.drag_stopped();
            });
            let Some((scene, variations)) = grid else { return };
            if (0..8).all(|seed| scene.formula.mutated(0.5, seed) == scene.formula) {
                ui.label("This formula has no numbers to vary. A Hybrid has many.");
                return;
            }
            for (row, variations) in variations.chunks_mut(SIDE).enumerate() {
                ui.columns(SIDE, |columns| {
                    for (column, (ui, (promise, shown))) in columns.iter_mut().zip(variations).enumerate() {
                        let drawn = promise.get().and_then(|drawn| drawn.as_ref().ok());
                        let texture = drawn.map(|(picture, _)| shown.texture(ui.ctx(), picture));
                        let otherwise = if promise.get().is_some() { "Cannot be drawn" } else { "Drawing…" };
                        if super::gallery::card(
                            ui,
                            &format!("Variation {}", row * SIDE + column + 1),
                            texture,
                            otherwise,
                        ) {
                            chosen = drawn.map(|(_, formula)| formula.clone());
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
