//! The post pass: glow and fog on each sample, their mean, then exposure, ACES and gamma.

use glam::{DVec2, DVec3};

use super::{Pass, Plan, light};
use crate::formula::deep::HORIZON;
use crate::render::shader::{Source, wgsl};
use crate::render::shot::pair;
use crate::render::stage::Stage;
use crate::render::targets::Target;
use crate::render::uniform::{Block, Vectors, block};
use crate::render::{Shot, Show, heat};
use crate::scene::Scene;
use crate::scene::post::Fog;

const HEAT_COLOURS: usize = 17;

block! {
    pub(in crate::render) struct PostBlock {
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
        /// The draft's pixels per resolved pixel.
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

/// The target that holds the mean once `shot` is drawn.
pub(in crate::render) fn mean_after(shot: &Shot<'_>) -> Target {
    Target::Mean(shot.averaged % 2)
}

/// The numbers that `fog.wgsl` takes.
pub(super) fn fog(scene: &Scene) -> DVec2 {
    match &scene.post.fog {
        Fog::Off => DVec2::ZERO,
        Fog::Linear(fog) => DVec2::new(fog.start, fog.end),
        Fog::Exponential(fog) => DVec2::splat(fog.density),
    }
}

pub(super) fn with_fog(source: Source, scene: &Scene) -> Source {
    source.file(wgsl!("lib/fog")).choice("FOG", &scene.post.fog)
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
        weight: 1.0 / f64::from(shot.averaged + 1),
        exposure: post.exposure.exp2(),
        centre_shift: shot.centre_shift(),
        per_corner: 2.0 / pair(shot.size).length(),
        vignette: post.vignette,
        saturation: post.saturation,
        heat_top: f64::from(shot.heat_top),
        heat: Vectors(heat.collect()),
        jitter: shot.jitter(),
        ..PostBlock::default()
    };
    if let Some(reuse) = shot.reuse {
        block.to_draft = pair(shot.size) / pair(reuse.size);
        if let Some((camera, size)) = reuse.before {
            let (basis, pixel) = (camera.basis(), camera.pixel_angle(size[1]));
            block.moved = (scene.camera.eye.minus(&camera.eye) / scene.camera.distance()).clamp_length_max(1e6);
            (block.before_right, block.before_up) = (basis.right / pixel, basis.up / pixel);
            (block.before_forward, block.before_size) = (basis.forward, pair(size));
        }
    }
    block
}

pub(super) fn plan(shot: &Shot<'_>) -> Plan {
    let scene = shot.scene;
    let with_water = scene.water.is_some() && !shot.dry_only;
    let used = |target: Target, used: bool| if used { target } else { Target::Unused };
    let layers = [
        ("hits", Target::Hits),
        ("lit", Target::Lit),
        ("wetted", used(Target::Wetted, with_water)),
        ("crossings", used(Target::Crossings, with_water)),
    ];

    let compose = with_fog(light::with_sky(Source::default(), scene), scene)
        .file(wgsl!("passes/post_compose"))
        .file(wgsl!("lib/tone"))
        .flag("DEVELOPED", shot.reuse.is_some())
        .flag("DEEP", scene.is_deep())
        .number("HORIZON", HORIZON)
        .flag("HAS_GLOW", scene.post.glow.is_some())
        .flag("WITH_WATER", with_water)
        .flag("DRY_ONLY", shot.dry_only)
        .flag("TRANSPARENT", shot.transparent)
        .flag("AVERAGING", shot.averaged > 0);
    let before = used(Target::Mean((shot.averaged + 1) % 2), shot.averaged > 0);
    let mut stages = Vec::new();
    if let Some(reuse) = shot.reuse {
        let [now, before] = [0, 1].map(|back| Target::Resolved((reuse.frame + back) % 2));
        let draft = Stage::new("draft", compose, &[Target::Draft])
            .reading(&[&layers[..], &[("history", Target::Unused)]].concat());
        let resolve = Stage::new("resolve", Source::default().file(wgsl!("passes/post_resolve")), &[now])
            .reading(&[("draft", Target::Draft), ("before", before)]);
        stages = vec![draft, Stage { size: Some(reuse.size), filters: true, ..resolve }];
    } else if shot.compose {
        stages.push(
            Stage::new("compose", compose, &[mean_after(shot)])
                .reading(&[&layers[..], &[("history", before)]].concat()),
        );
    }

    if shot.develop && shot.reuse.is_none() {
        let [red, green, blue] = heat::EXHAUSTED;
        let tone = Source::default()
            .file(wgsl!("lib/packing"))
            .file(wgsl!("lib/tone"))
            .file(wgsl!("passes/post_tone"))
            .choice("SHOW", &shot.show)
            .flag("WIDE", shot.wide)
            .line(format_args!("const HEAT_COLOURS = {HEAT_COLOURS};"))
            .line(format_args!("const EXHAUSTED_COLOUR = vec3f({red}, {green}, {blue}) / 255.0;"));
        let surfaces = used(Target::Surfaces, shot.show != Show::Picture);
        let reads = [&layers[..], &[("history", mean_after(shot)), ("surfaces", surfaces)]].concat();
        stages
            .push(Stage::new("tone", tone, &[if shot.wide { Target::Wide } else { Target::Picture }]).reading(&reads));
    }
    Plan { pass: Pass::Post, words: block(shot).words(), stages }
}
