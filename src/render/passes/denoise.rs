//! The running means of traced samples, and the denoiser that reads them. `docs/light.md` has the method.

use wgpu::TextureFormat::{R32Float, Rgba32Float};

use crate::render::recording::{Draw, Published, Target};
use crate::render::shader::Source;

/// `passes/post_gather.wgsl` says what each holds. The second two are only for the denoiser.
pub(super) const GUIDES: [&str; 2] = ["mean_albedo", "mean_normal"];
pub(super) const NOISY: [&str; 2] = ["mean_noisy", "mean_variance"];

const SURVEY: Target = Target::new("survey", Rgba32Float);
const FITTED: Target = Target::new("fitted", Rgba32Float);
pub(in crate::render) const DENOISED: Target = Target::new("denoised", Rgba32Float);

pub(super) fn in_slot(name: &'static str, slot: u32) -> Target {
    Target { index: slot, ..Target::new(name, if name == NOISY[1] { R32Float } else { Rgba32Float }) }
}

pub(super) fn means(slot: u32) -> impl Iterator<Item = Published> {
    ["mean"].into_iter().chain(GUIDES).chain(NOISY).map(move |name| in_slot(name, slot).into())
}

/// The draws from the means to the denoised light, and the target that holds it.
pub(super) fn denoise() -> ([Draw; 3], Target) {
    let draw = |entry: &'static str, into: Target| Draw::new("denoise", Source::new(entry), &[into]);
    // It costs as much as a march, and has to be sliced as carefully.
    let fit = Draw { marches: true, ..draw("passes/denoise_fit", FITTED).with([SURVEY.into()]) };
    let blend = draw("passes/denoise_blend", DENOISED).with([SURVEY.into(), FITTED.into()]);
    ([draw("passes/denoise_survey", SURVEY), fit, blend], DENOISED)
}
