//! The post pass: glow and fog on each sample, their mean, then exposure, ACES and gamma.

use glam::{DVec2, DVec3};
use wgpu::TextureFormat::{Rgba8Unorm, Rgba16Float, Rgba32Float};

use super::fog::{fog, with_fog};
use super::light::with_sky;
use super::march::Rays;
use crate::formula::deep::HORIZON;
use crate::render::heat;
use crate::render::recording::{Draw, Extent, Plan, Target, uniforms};
use crate::render::shader::Source;
use crate::render::shader::uniform::{Vectors, block};
use crate::render::shot::{Coverage, Encoding, History, Output, Shot, Show, pair};

// The names of the targets that a caller may lend to a canvas. All three hold bytes.
/// The developed picture.
pub(crate) const PICTURE: &str = "picture";
/// The picture that an upscaled draft builds on.
pub(crate) const HISTORY: &str = "before";
/// The picture that a draft will lie under.
pub(crate) const OVERLAY: &str = "overlay";

/// One sample, developed, with its depth.
const DRAFT: Target = Target::new("draft", Rgba16Float);

const HEAT_COLOURS: usize = 17;

block! {
    struct PostBlock as post {
        glow: DVec3,
        /// Per radian.
        glow_falloff: f64,
        /// The start and the end, or the density.
        fog: DVec2,
        /// This sample's share of the mean.
        weight: f64,
        exposure: f64,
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
        jitter: DVec2,
        /// The way from the eye of the frame before to this one's, in view distances.
        moved: DVec3,
        /// That frame's axes, with its pixels per radian in the first two.
        before_right: DVec3,
        before_up: DVec3,
        before_forward: DVec3,
        /// Zero if there is no such frame.
        before_size: DVec2,
        heat: Vectors<HEAT_COLOURS>,
    }
}

fn block(shot: &Shot<'_>) -> PostBlock {
    let scene = shot.scene;
    let post = &scene.post;
    let heat = (0..HEAT_COLOURS).map(|index| heat::colour(index as f64 / (HEAT_COLOURS - 1) as f64).extend(1.0));
    let (glow, glow_falloff) = post.glow.as_ref().map_or_else(Default::default, |glow| {
        // A tenth is left at the glow's width.
        let reach = glow.width * scene.camera.pixel_angle(1) * scene.formula.shape().slope();
        (glow.colour.to_vec() * glow.strength, 10.0_f64.ln() / reach)
    });
    let mut block = PostBlock {
        glow,
        glow_falloff,
        fog: fog(scene),
        exposure: post.exposure.exp2(),
        centre_shift: shot.centre_shift(),
        per_corner: 2.0 / pair(shot.size).length(),
        vignette: post.vignette,
        saturation: post.saturation,
        heat_top: f64::from(shot.heat_top),
        heat: Vectors(heat.collect()),
        exhausted: DVec3::from(heat::EXHAUSTED.map(f64::from)) / 255.0,
        jitter: shot.jitter(),
        ..PostBlock::default()
    };
    if encoding(shot) == Some(Encoding::InPlace) {
        block.tile_offset = pair(shot.tile.drawn.origin);
    }
    match shot.output {
        Output::Accumulate { mean, .. } => block.weight = 1.0 / f64::from(mean.samples + 1),
        Output::Develop(..) => {}
        Output::Draft { overlay } => block.overlay_size = pair(overlay.unwrap_or_default()),
        Output::Upscale { size, history } => {
            block.to_draft = pair(shot.size) / pair(size);
            if let Some(History { camera, size }) = history {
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
        Output::Draft { .. } | Output::Upscale { .. } => Some(Encoding::Bytes),
    }
}

fn bytes(name: &'static str, size: [u32; 2]) -> Target {
    Target { extent: Extent::Fixed(size), ..Target::new(name, Rgba8Unorm) }
}

fn mean_in(slot: u32) -> Target {
    Target { index: slot, ..Target::new("mean", Rgba32Float) }
}

/// The shader `entry`, with what `lib/compose` needs.
fn composer(entry: &'static str, shot: &Shot<'_>) -> Source {
    let scene = shot.scene;
    with_fog(with_sky(Source::new(entry), scene), scene)
        .flag("DEEP", scene.is_deep())
        .real("HORIZON", HORIZON)
        .flag("HAS_GLOW", scene.post.glow.is_some())
        .flag("WITH_WATER", shot.draws_water())
        .flag("TRANSPARENT", shot.coverage == Coverage::NoSky)
}

fn draft(shot: &Shot<'_>, into: Target, overlay: Option<[u32; 2]>) -> Draw {
    let source =
        composer("passes/post_draft", shot).flag("UPSCALED", into == DRAFT).flag("UNDER_OVERLAY", overlay.is_some());
    Draw::new("draft", source, &[into]).with(overlay.map(|size| bytes(OVERLAY, size).into()))
}

/// The draws that end in the picture, and the target that holds it.
fn develop(shot: &Shot<'_>, encoding: Encoding) -> (Vec<Draw>, Target) {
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
            vec![draft(shot, DRAFT, None), upscale.with([DRAFT.into(), before.into()])]
        }
        _ if shot.show != Show::Picture => {
            let source = Source::new("passes/post_show")
                .choice("SHOW", &shot.show)
                .flag("WITH_WATER", shot.draws_water())
                .whole("HEAT_COLOURS", HEAT_COLOURS as u32);
            vec![Draw { area, ..Draw::new("show", source, &[picture]) }]
        }
        Output::Draft { overlay } => vec![draft(shot, picture, overlay)],
        Output::Accumulate { .. } | Output::Develop(..) => {
            let source = Source::new("passes/post_tone").flag("WIDE", encoding == Encoding::Floats);
            vec![Draw { area, ..Draw::new("tone", source, &[picture]) }]
        }
    };
    (draws, picture)
}

pub(super) fn plan(shot: &Shot<'_>, _: &Rays) -> Plan {
    let mut plan = Plan { resources: vec![uniforms(&block(shot))], draws: Vec::new() };
    match shot.output {
        Output::Accumulate { mean, into, .. } => {
            let source = composer("passes/post_accumulate", shot)
                .flag("DRY_ONLY", shot.coverage == Coverage::NoWater)
                .flag("AVERAGING", mean.samples > 0);
            plan.draws.push(Draw::new("accumulate", source, &[mean_in(into)]).with([mean_in(mean.slot).into()]));
            plan.resources.push(mean_in(into).into());
        }
        Output::Develop(mean, _) => plan.resources.push(mean_in(mean.slot).into()),
        Output::Draft { .. } | Output::Upscale { .. } => {}
    }
    if let Some((draws, picture)) = encoding(shot).map(|encoding| develop(shot, encoding)) {
        plan.draws.extend(draws);
        plan.resources.push(picture.into());
    }
    plan
}
