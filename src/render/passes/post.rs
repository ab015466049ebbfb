//! The post pass: glow and fog on each sample, their mean, the denoiser and bloom, then exposure, white balance, the tone
//! curve, gamma and contrast.

use glam::{DVec2, DVec3};
use wgpu::TextureFormat::{R32Float, Rgba8Unorm, Rgba16Float, Rgba32Float};

use super::bloom;
use super::denoise::{self, in_slot};
use super::medium::with_fog;
use super::rays::Rays;
use super::sky::with_sky;
use super::water::with_targets;
use crate::formula::deep::HORIZON;
use crate::param::choice;
use crate::render::heat;
use crate::render::recording::{Draw, Extent, Plan, Resource, Target, uniforms};
use crate::render::sampling::{BLOCK, Batch, ROUND};
use crate::render::shader::Source;
use crate::render::shader::uniform::{Vectors, block};
use crate::render::shot::{Coverage, Encoding, History, Mean, Output, Shot, Show, pair};
use crate::render::texture::Recipe;
use crate::scene::Scene;
use crate::scene::post::Glow;

// The names of the targets that a caller may lend to a canvas. All three hold bytes.
/// The developed picture.
pub(crate) const PICTURE: &str = "picture";
/// The picture that an upscaled draft builds on.
pub(crate) const HISTORY: &str = "before";
/// The picture that a draft will lie under.
pub(crate) const OVERLAY: &str = "overlay";

/// One sample, developed, with its depth.
const DRAFT: Target = Target::new("draft", Rgba16Float);

/// The square of the error that each pixel's last samples seem to have, and its mean over each block.
const PIXEL_NOISE: Target = Target::new("pixel_noise", R32Float);
pub(in crate::render) const NOISE: Target =
    Target { extent: Extent::Blocks(BLOCK), ..Target::new("block_noise", R32Float) };

const HEAT_COLOURS: usize = 17;

block! {
    struct PostBlock as post {
        glow: DVec3,
        glow_falloff: f64,
        /// The samples that the mean has already.
        samples_before: f64,
        /// The exposure and the white balance.
        gains: DVec3,
        contrast: f64,
        per_gamma: f64,
        picture_width: f64,
        /// The exposure that noise is judged at.
        rough_exposure: f64,
        centre_shift: DVec2,
        /// Scales a position so that the picture's corners are 1 from its middle.
        per_corner: f64,
        vignette: f64,
        saturation: f64,
        heat_top: f64,
        /// The colour of an exhausted ray.
        exhausted: DVec3,
        /// Where the tile's first pixel lies on the target.
        tile_offset: DVec2,
        overlay_size: DVec2,
        /// The draft's pixels per upscaled pixel.
        to_draft: DVec2,
        /// The way from the eye of the frame before to this one's, in view distances.
        moved: DVec3,
        /// That frame's axes, with its pixels per radian in the first two.
        before_right: DVec3,
        before_up: DVec3,
        before_forward: DVec3,
        /// Zero if there is no such frame.
        before_size: DVec2,
        heat: Vectors<HEAT_COLOURS>,
        /// Where the tile's first pixel lies in the whole picture.
        tile_origin: DVec2,
        /// Of the pyramid's base, in texels, and of one of those in pixels.
        bloom_size: DVec2,
        bloom_cell: u32,
        bloom_strength: f64,
        bloom_threshold: f64,
        bloom_shares: Vectors<{ bloom::LEVELS }>,
    }
}

/// A glow's light, and how fast it falls off per radian.
pub(super) fn halo(glow: &Glow, scene: &Scene) -> (DVec3, f64) {
    // A tenth is left at the glow's width.
    let reach = glow.width * scene.camera.pixel_angle(1) * scene.formula.shape().slope();
    (glow.colour.to_vec() * glow.strength, 10.0_f64.ln() / reach)
}

fn block(shot: &Shot<'_>) -> PostBlock {
    let scene = shot.scene;
    let post = &scene.post;
    let heat = (0..HEAT_COLOURS).map(|index| heat::colour(index as f64 / (HEAT_COLOURS - 1) as f64).extend(1.0));
    let mut block = PostBlock {
        tile_origin: shot.tile.origin(),
        gains: post.gains(),
        contrast: post.contrast,
        per_gamma: post.gamma.recip(),
        picture_width: shot.size[0].into(),
        centre_shift: shot.centre_shift(),
        per_corner: 2.0 / pair(shot.size).length(),
        vignette: post.vignette,
        saturation: post.saturation,
        heat_top: f64::from(shot.heat_top),
        heat: Vectors(heat.collect()),
        exhausted: DVec3::from(heat::EXHAUSTED.map(f64::from)) / 255.0,
        rough_exposure: post.rough_exposure().exp2(),
        ..PostBlock::default()
    };
    if let Some(glow) = &post.glow {
        (block.glow, block.glow_falloff) = halo(glow, scene);
    }
    if let Some(bloom) = &post.bloom {
        (block.bloom_size, block.bloom_cell) = (pair(bloom::base_size(shot.size)), bloom::bloom_cell(shot.size));
        (block.bloom_strength, block.bloom_threshold) = (bloom.strength, bloom.threshold);
        block.bloom_shares = Vectors(bloom::shares(bloom, shot.size));
    }
    if encoding(shot) == Some(Encoding::InPlace) {
        block.tile_offset = shot.tile.origin();
    }
    match shot.output {
        Output::Accumulate { mean, .. } | Output::Develop(mean, _) | Output::Glare(mean) => {
            block.samples_before = mean.samples.into();
        }
        Output::Draft { overlay } => block.overlay_size = pair(overlay.unwrap_or_default()),
        Output::Upscale { size, history } => {
            block.to_draft = pair(shot.size) / pair(size);
            // The frame before can be found again only in a flat picture.
            if let Some(History { camera, size }) = history.filter(|history| history.camera.wide.is_none()) {
                let (basis, pixel) = (camera.basis(), camera.pixel_angle(size[1]));
                block.moved = (scene.camera.eye.minus(&camera.eye) / scene.camera.distance()).clamp_length_max(1e6);
                (block.before_right, block.before_up) = (basis.right / pixel, basis.up / pixel);
                (block.before_forward, block.before_size) = (basis.forward, pair(size));
            }
        }
    }
    block
}

/// How the shot's picture is stored, if it makes one.
fn encoding(shot: &Shot<'_>) -> Option<Encoding> {
    match shot.output {
        Output::Accumulate { develop, .. } => develop,
        Output::Develop(_, encoding) => Some(encoding),
        Output::Glare(_) => None,
        Output::Draft { .. } | Output::Upscale { .. } => Some(Encoding::Bytes),
    }
}

fn bytes(name: &'static str, size: [u32; 2]) -> Target {
    Target { extent: Extent::Fixed(size), ..Target::new(name, Rgba8Unorm) }
}

fn mean_in(slot: u32) -> Target {
    in_slot("mean", slot)
}

/// The shader `entry`, with what `lib/tone` and `lib/bloom` need.
fn developer(entry: &'static str, shot: &Shot<'_>) -> Source {
    let post = &shot.scene.post;
    Source::new(entry)
        .choice("TONE", &post.tone)
        .flag("HAS_BLOOM", post.bloom.is_some())
        .flag("HAS_GAMMA", post.gamma != 1.0 || shot.is_flexible())
        .flag("TRANSPARENT", shot.coverage == Coverage::NoSky)
}

/// Gives the tile's bright light to the bloom: that of its mean, or of a draft's one sample.
fn glare(shot: &Shot<'_>, rays: &Rays) -> Draw {
    bloom::gather(shot, composer("passes/bloom_source", shot, rays).flag("FROM_MEAN", !shot.is_draft()))
}

/// The shader `entry`, with what `lib/compose` needs.
fn composer(entry: &'static str, shot: &Shot<'_>, rays: &Rays) -> Source {
    let scene = shot.scene;
    with_fog(with_sky(with_targets(developer(entry, shot), shot, rays), scene), scene)
        .flag("DEEP", scene.is_deep())
        .real("HORIZON", HORIZON)
        .flag("HAS_GLOW", scene.post.glow.is_some())
}

fn draft(shot: &Shot<'_>, rays: &Rays, into: Target, overlay: Option<[u32; 2]>) -> Draw {
    let source = composer("passes/post_draft", shot, rays)
        .flag("UPSCALED", into == DRAFT)
        .flag("UNDER_OVERLAY", overlay.is_some());
    Draw::new("draft", source, &[into]).with(overlay.map(|size| bytes(OVERLAY, size).into()))
}

choice! {
    /// Which two targets a draw of `passes/post_gather` writes.
    enum Gathers {
        /// The mean of the light, and the noise of each pixel.
        Light,
        /// What the denoiser is guided by.
        Guides,
        /// What it smooths.
        Noisy,
    }
}

/// The draws that fold packed or traced samples into the means, and measure their noise where another round may follow.
fn gather(shot: &Shot<'_>, rays: &Rays, mean: Mean, into: u32) -> Vec<Draw> {
    let measures = shot.batch.is_some() && (mean.samples == 0 || shot.scene.samples() > ROUND);
    let source = composer("passes/post_gather", shot, rays)
        .flag("AVERAGING", mean.samples > 0)
        .flag("PACKED_SAMPLES", shot.batch.is_some())
        .flag("MEASURES", measures);
    let draw = |gathers: Gathers, names: [&'static str; 2], writes: [Target; 2]| {
        let [first, second] = names.map(|name| Resource::Target(in_slot(name, mean.slot)));
        let list = shot.batch.map(|batch| ("block_list", Resource::Texture(Recipe::Table(batch.block_list.clone()))));
        let draw = Draw::new("accumulate", source.clone().choice("GATHERS", &gathers), &writes);
        Draw {
            area: shot.batch.map(Batch::pixels),
            ..draw.with([("first_mean", first), ("second_mean", second)]).with(list)
        }
    };
    let mut draws = vec![draw(Gathers::Light, ["mean"; 2], [mean_in(into), PIXEL_NOISE])];
    if let Some(tracing) = shot.tracing() {
        let pairs = [(Gathers::Guides, denoise::GUIDES), (Gathers::Noisy, denoise::NOISY)];
        let wanted = pairs.into_iter().take(1 + usize::from(tracing.denoise));
        draws.extend(wanted.map(|(gathers, names)| draw(gathers, names, names.map(|name| in_slot(name, into)))));
    }
    let noise = Draw::new("noise", Source::new("passes/post_noise"), &[NOISE]).with([PIXEL_NOISE.into()]);
    draws.extend(measures.then(|| Draw { area: shot.batch.map(Batch::blocks), ..noise }));
    draws
}

/// The draws that end in the picture, and the target that holds it.
fn develop(shot: &Shot<'_>, rays: &Rays, encoding: Encoding) -> (Vec<Draw>, Target) {
    let (picture, area) = match (shot.output, encoding) {
        (Output::Upscale { size, .. }, _) => (bytes(PICTURE, size), None),
        (_, Encoding::Bytes) => (Target::new(PICTURE, Rgba8Unorm), None),
        (_, Encoding::Floats) => (Target::new(PICTURE, Rgba32Float), None),
        (_, Encoding::InPlace) => (bytes(PICTURE, shot.size), Some(shot.tile.kept)),
    };
    let draws = match shot.output {
        Output::Upscale { size, history } => {
            let upscale = Draw::new("upscale", Source::new("passes/post_upscale"), &[picture]);
            let before = bytes(HISTORY, history.map_or(size, |history| history.size));
            vec![draft(shot, rays, DRAFT, None), upscale.with([DRAFT.into(), before.into()])]
        }
        _ if shot.show != Show::Picture => {
            let source = with_targets(developer("passes/post_show", shot), shot, rays)
                .choice("SHOW", &shot.show)
                .whole("HEAT_COLOURS", HEAT_COLOURS as u32);
            vec![Draw { area, ..Draw::new("show", source, &[picture]) }]
        }
        Output::Draft { overlay } => vec![draft(shot, rays, picture, overlay)],
        Output::Accumulate { .. } | Output::Develop(..) | Output::Glare(_) => {
            let source = developer("passes/post_tone", shot).flag("WIDE", encoding == Encoding::Floats);
            let tone = Draw { area, ..Draw::new("tone", source, &[picture]) };
            if shot.traced_mean().is_some_and(|tracing| tracing.denoise) {
                let (draws, denoised) = denoise::denoise();
                draws.into_iter().chain([tone.with([("mean", Resource::Target(denoised))])]).collect()
            } else {
                vec![tone]
            }
        }
    };
    (draws, picture)
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    let mut plan = Plan { resources: vec![uniforms(&block(shot))], draws: Vec::new() };
    match shot.output {
        Output::Accumulate { mean, into, .. } if shot.batch.is_some() || shot.tracing().is_some() => {
            plan.draws.extend(gather(shot, rays, mean, into));
            plan.resources.extend(denoise::means(into));
        }
        Output::Accumulate { mean, into, .. } => {
            let source = composer("passes/post_accumulate", shot, rays)
                .flag("DRY_ONLY", shot.coverage == Coverage::NoWater)
                .flag("AVERAGING", mean.samples > 0);
            plan.draws.push(Draw::new("accumulate", source, &[mean_in(into)]).with([mean_in(mean.slot).into()]));
            plan.resources.push(mean_in(into).into());
        }
        Output::Develop(mean, _) => plan.resources.extend(denoise::means(mean.slot)),
        Output::Glare(mean) => {
            plan.resources.push(mean_in(mean.slot).into());
            plan.draws.push(glare(shot, rays));
        }
        Output::Draft { .. } | Output::Upscale { .. } => {}
    }
    if let Some((draws, picture)) = encoding(shot).map(|encoding| develop(shot, rays, encoding)) {
        if shot.scene.post.bloom.is_some() {
            let (spreading, spread) = bloom::spread(shot.size);
            plan.draws
                .extend((shot.tile.kept.size == shot.size).then(|| glare(shot, rays)).into_iter().chain(spreading));
            plan.resources.push(spread);
        }
        plan.draws.extend(draws);
        plan.resources.push(picture.into());
    }
    plan
}
