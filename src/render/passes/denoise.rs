//! The running means of traced samples, and the denoiser that reads them. `docs/path-tracing.md` has the method.

use wgpu::TextureFormat::Rgba32Float;

use crate::render::recording::{Draw, Named, Resource, Target};
use crate::render::shader::Source;
use crate::render::shot::Mean;

/// `post_accumulate_traced.wgsl` says what each holds. The second two are only for the denoiser.
const MEANS: [[&str; 2]; 2] = [["mean", "mean_albedo"], ["mean_noisy", "mean_normal"]];

const SURVEY: Target = Target::new("survey", Rgba32Float);
const FITTED: Target = Target::new("fitted", Rgba32Float);
pub(in crate::render) const DENOISED: Target = Target::new("denoised", Rgba32Float);

pub(super) fn in_slot(name: &'static str, slot: u32) -> Target {
    Target { index: slot, ..Target::new(name, Rgba32Float) }
}

pub(super) fn means(slot: u32) -> impl Iterator<Item = Named> {
    MEANS.into_iter().flatten().map(move |name| in_slot(name, slot).into())
}

/// Folds a sample into the means, which move to the slot `into`. `source` is `post_accumulate_traced`.
pub(super) fn accumulate(source: &Source, mean: Mean, into: u32, denoises: bool) -> impl Iterator<Item = Draw> {
    let draw = move |(pair, names): (usize, [&'static str; 2])| {
        let [first, second] = names.map(|name| Resource::Target(in_slot(name, mean.slot)));
        Draw::new("accumulate", source.clone().flag("FOR_DENOISER", pair == 1), &names.map(|name| in_slot(name, into)))
            .with([("first_mean", first), ("second_mean", second)])
    };
    MEANS.into_iter().enumerate().take(1 + usize::from(denoises)).map(draw)
}

/// The draws from the means to the denoised light, and the target that holds it.
pub(super) fn denoise() -> ([Draw; 3], Target) {
    let draw = |entry: &'static str, into: Target| Draw::new("denoise", Source::new(entry), &[into]);
    // It costs as much as a march, and has to be sliced as carefully.
    let fit = Draw { marches: true, ..draw("passes/denoise_fit", FITTED).with([SURVEY.into()]) };
    let blend = draw("passes/denoise_blend", DENOISED).with([SURVEY.into(), FITTED.into()]);
    ([draw("passes/denoise_survey", SURVEY), fit, blend], DENOISED)
}
