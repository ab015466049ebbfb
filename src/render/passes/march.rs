//! The march pass: finds the fractal's surface along each pixel's ray.
//!
//! Cones over blocks of pixels skip the empty space first. Then each pixel's own ray finds the
//! surface and sorts the pixel into a class, which later stages use as a mask. Last, hits get their
//! normal and orbit trap.

use glam::{DVec2, DVec3, DVec4};

use super::formula::{MAX_PARAMETERS, field_source};
use super::{Pass, Plan};
use crate::formula::deep::float_view;
use crate::formula::{Estimator, Field, Formula};
use crate::render::shader::{Source, wgsl};
use crate::render::shot::pair;
use crate::render::stage::{Mask, Stage};
use crate::render::targets::Target;
use crate::render::uniform::{Block, Vectors, block};
use crate::render::{Shot, Show};
use crate::scene::Scene;
use crate::scene::march::Strategy;

// The first three flags make up a pixel's class.
/// The ray ended on the fractal.
pub(in crate::render) const SOLID: u32 = 1;
/// Water may lie in front.
pub(in crate::render) const WET: u32 = 2;
/// Water is sure to lie in front.
pub(in crate::render) const COVERED: u32 = 4;
pub(in crate::render) const EXHAUSTED: u32 = 8;
/// The driver ended the shader's loops early.
pub(in crate::render) const CUT_SHORT: u32 = 16;
/// The iteration count is stored above the flags.
pub(in crate::render) const ONE_ITERATION: u32 = 32;

/// The side of the target that the inspector and the slice draw into.
pub(crate) const READOUT_SIDE: u32 = 256;

/// The sides of the cone prepass's blocks, in pixels. Each divides the one before.
const CONE_BLOCKS: [u32; 3] = [32, 8, 4];
/// A cone stops when the room around it is under this share of its own radius.
const CONE_STOP: f64 = 0.15;
/// Estimates may run low by this factor, so a ray can hit this many thresholds outside the bound.
const BOUND_MARGIN: f64 = 6.0;
/// The most estimates of a reflected or refracted ray, in a fine shot and in a coarse one.
const ONWARD_STEPS: [u32; 2] = [160, 24];
/// Rays of a coarse shot stop this many times farther from the surface.
const COARSE_THRESHOLD: f64 = 2.0;
/// The longest step through a deep view of a dust, in estimates.
const DUST_STEP: f64 = 0.6;

block! {
    /// The camera, the formula and the rules of the march. Lengths are in view distances.
    pub(in crate::render) struct View {
        right: DVec3,
        /// The width of a pixel at unit distance.
        pixel: f64,
        up: DVec3,
        /// The hit threshold at unit distance.
        threshold: f64,
        forward: DVec3,
        /// The smallest length that f32 positions resolve here.
        rounding: f64,
        /// In scene units.
        eye: DVec3,
        /// The view distance in scene units.
        unit: f64,
        /// From a position on the target to one relative to the picture's middle.
        shift: DVec2,
        /// Added after that, so that it rounds alike in every tile.
        jitter: DVec2,
        origin: DVec2,
        size: DVec2,
        span: DVec2,
        /// The heights of the lowest trough and the highest crest.
        slab: DVec2,
        /// 1 if every ray starts above that slab, −1 if below, and 0 otherwise.
        eye_side: f64,
        has_water: u32,
        /// Its normal, and how far the eye is past it.
        cut: DVec4,
        /// In a deep view: the derivative that an orbit starts from, and the logarithm of one over it.
        one: f64,
        doublings: f64,
        deepness: f64,
        /// From 0 in a wide view to 1 in a small one, where traps forget the start of an orbit.
        forgetting: f64,
        /// In scene units, as are the next two.
        bound_radius: f64,
        bound_half_width: f64,
        spacing: f64,
        iterations: u32,
        max_steps: u32,
        onward_steps: u32,
        step_factor: f64,
        /// How many estimates long a step may be.
        stride: f64,
        relaxation: f64,
        /// In a deep view, the most that relaxation may make of a step.
        longest_step: f64,
        /// From 0 to 1, evenly over a picture's samples.
        dither: f64,
        parameters: Vectors<MAX_PARAMETERS>,
    }
}

block! {
    /// Where an instrument looks.
    pub(crate) struct Probe {
        /// The position on the target whose ray is inspected.
        pixel: DVec2,
        /// The middle and the sides of a slice, from the eye, in view distances.
        centre: DVec3,
        right: DVec3,
        up: DVec3,
    }
}

impl Probe {
    pub fn square(centre: DVec3, right: DVec3, up: DVec3) -> Self {
        Self { centre, right, up, ..Self::default() }
    }
}

/// What the other passes need to know of the march.
pub(super) struct Setting {
    view: View,
    /// The distance field, ready for a stage to add its own files to.
    field: Source,
    pub eye_inside: bool,
    /// The pixel classes that can occur.
    classes: &'static [u32],
}

impl Setting {
    pub fn of(shot: &Shot<'_>) -> Self {
        let (field, parameters) = field_source(shot);
        let view = View { parameters, ..view(shot) };
        let classes: &[u32] = match (view.has_water, view.eye_side as i32) {
            (0, _) => &[0, SOLID],
            (_, 1) => &[0, SOLID, WET, WET | SOLID, WET | COVERED],
            (_, 0) => &[WET, WET | SOLID],
            _ => &[WET | COVERED, WET | COVERED | SOLID],
        };
        Self { view, field, eye_inside: shot.scene.eye_is_inside(shot.final_height), classes }
    }

    /// Whether some ray may start under water.
    pub fn diving(&self) -> bool {
        self.view.eye_side <= 0.0
    }

    pub fn mask(&self, wanted: impl Fn(u32) -> bool) -> Mask {
        Mask::Only(self.classes.iter().copied().filter(|class| wanted(*class)).collect())
    }

    pub fn field(&self, counting: bool) -> Source {
        self.field.clone().flag("COUNTING", counting)
    }

    /// The field and the marchers.
    pub fn marcher(&self, counting: bool, recording: bool, strategy: Strategy) -> Source {
        self.field(counting)
            .file(wgsl!("lib/marching"))
            .choice("STRATEGY", &strategy)
            .flag("RECORDING", recording)
            .flag("EYE_INSIDE", self.eye_inside)
            .number("BOUND_MARGIN", BOUND_MARGIN)
    }

    /// A stage that follows rays from the eye, starting where cones of `parent` pixels left off.
    fn primary(&self, shot: &Shot<'_>, mut stage: Stage, parent: Option<u32>) -> Stage {
        let scene = shot.scene;
        let keep_closest = keeps_closest(shot);
        stage.source = stage
            .source
            .file(wgsl!("lib/primary"))
            .flag("MAY_RUN_OUT", shot.flexible || shot.may_run_out_of_loops())
            .flag("FLUSH_BOUND", matches!(scene.formula, Formula::Menger(_)))
            .flag("OVER_WATER", scene.water.is_some())
            // A glow reaches outside the bound.
            .flag("CLIP_TO_BOUND", scene.march.strategy != Strategy::Plain && !keep_closest)
            .number("PARENT_BLOCK", parent.map_or(0.0, f64::from));
        stage.reads.push(("parent", parent.map_or(Target::Unused, Target::Cones)));
        stage
    }

    fn cone_blocks(&self, shot: &Shot<'_>) -> &'static [u32] {
        match shot.scene.march.strategy {
            // Coarser blocks would show in a narrow glow.
            Strategy::Auto if !self.eye_inside => &CONE_BLOCKS[if keeps_closest(shot) { 2 } else { 0 }..],
            _ => &[],
        }
    }
}

/// Whether the closest approach is shown, and so has to be right for rays that pass far off.
pub(super) fn keeps_closest(shot: &Shot<'_>) -> bool {
    shot.scene.post.glow.is_some() || shot.show == Show::ClosestApproach
}

/// Rises from 0 to 1 over the first stretch of deep zoom, so that the march changes its ways with no pop.
fn deepness(scene: &Scene) -> f64 {
    let past = (float_view(&scene.camera.eye) / scene.camera.distance()).log(3.0);
    if scene.is_deep() { past.min(1.0) } else { 0.0 }
}

/// How many estimates long a step may be.
fn stride(shot: &Shot<'_>, field: &Field<'_>) -> f64 {
    let Scene { march, cut, formula, .. } = shot.scene;
    // A cutting plane's distance is exact, and so is the ball's, which only rays that are not clipped see.
    if march.strategy != Strategy::Auto
        || march.estimator != Estimator::Derivative
        || cut.is_some()
        || keeps_closest(shot)
    {
        return 1.0;
    }
    // In a deep view the gain uses up a cautious estimate's margin.
    1.0 + (formula.shape().stride(field.iterations) - 1.0) * (1.0 - deepness(shot.scene))
}

fn view(shot: &Shot<'_>) -> View {
    let scene = shot.scene;
    let (camera, march) = (&scene.camera, &scene.march);
    let (basis, unit, eye) = (camera.basis(), camera.distance(), camera.eye.to_vec());
    let pixel = camera.pixel_angle(shot.size[1]);
    // Drafts that are merged have to agree with the larger picture on where the surface is.
    let finest = camera.pixel_angle(shot.merged_height.unwrap_or(shot.size[1]));
    let field = scene.field(shot.final_height);
    let bound = scene.formula.shape().bound();
    let one = unit * field.deep.as_ref().map_or(1.0, |deep| deep.gain);
    let dustiness = if scene.formula.shape().is_dust() { deepness(scene) } else { 0.0 };
    let mut view = View {
        right: basis.right,
        pixel,
        up: basis.up,
        threshold: march.detail * finest * if shot.coarse { COARSE_THRESHOLD } else { 1.0 },
        forward: basis.forward,
        rounding: if field.deep.is_some() { 1e-6 } else { 2e-7 * eye.abs().max_element().max(0.5) / unit },
        eye,
        unit,
        shift: shot.centre_shift(),
        jitter: shot.jitter() + shot.shear,
        origin: pair(shot.origin),
        size: pair(shot.extent),
        span: DVec2::from(scene.span()) / unit,
        cut: field.cut.map_or(DVec4::ZERO, |cut| cut.with_w(cut.w / unit)),
        one: one.max(1e-30),
        doublings: -one.log2(),
        deepness: deepness(scene),
        forgetting: (0.1 / unit).log(5.0).clamp(0.0, 1.0),
        bound_radius: bound.radius.unwrap_or_default(),
        bound_half_width: bound.half_width.unwrap_or_default(),
        spacing: field.spacing,
        iterations: field.iterations,
        max_steps: march.max_steps,
        onward_steps: march.max_steps.min(ONWARD_STEPS[usize::from(shot.coarse)]),
        step_factor: march.step_factor,
        stride: stride(shot, &field),
        relaxation: march.relaxation,
        longest_step: DUST_STEP / dustiness.max(1e-3),
        dither: (0.5 + 0.618_033_988_749_895 * f64::from(shot.sample)).fract(),
        ..View::default()
    };
    if let Some(water) = &scene.water {
        let (level, metres) = water.seen_from(camera);
        // The margin keeps a flat sheet's slab from closing under f32 rounding.
        let crest = water.crest() / metres + 1e-5 * level.abs();
        let clear = level.abs() > crest + super::water::lens(water, metres);
        view.has_water = 1;
        view.slab = DVec2::new(level - crest, level + crest);
        // The light target is shown whole, so water may not hide any of it.
        view.eye_side = if clear && shot.show != Show::Light { -level.signum() } else { 0.0 };
    }
    view
}

pub(super) fn plan(shot: &Shot<'_>, setting: &Setting) -> Plan {
    let marcher = || setting.marcher(false, false, shot.scene.march.strategy);
    let mut stages = Vec::new();
    let mut parent = None;
    for &block in setting.cone_blocks(shot) {
        let source = marcher().file(wgsl!("passes/march_cone")).number("BLOCK", f64::from(block));
        let cones = Stage::new("cones", source.number("CONE_STOP", CONE_STOP), &[Target::Cones(block)]);
        stages.push(setting.primary(shot, cones, parent.replace(block)));
    }
    let trace = Stage::new("trace", marcher().file(wgsl!("passes/march_trace")), &[Target::Hits]);
    stages.push(setting.primary(shot, trace.masked(Mask::Write), parent));
    let source = setting.field(false).file(wgsl!("lib/packing")).file(wgsl!("passes/march_surface"));
    let surface = Stage::new("surface", source, &[Target::Surfaces]).reading(&[("hits", Target::Hits)]);
    stages.push(surface.masked(setting.mask(|class| class & SOLID != 0)));
    Plan { pass: Pass::March, words: setting.view.words(), stages }
}

/// Records the steps of one pixel's ray.
pub(in crate::render) fn inspector(shot: &Shot<'_>) -> Stage {
    let setting = Setting::of(shot);
    let source = setting.marcher(false, true, shot.scene.march.strategy).file(wgsl!("passes/march_inspect"));
    let parent = setting.cone_blocks(shot).last().copied();
    setting.primary(shot, Stage::new("inspect", source, &[Target::Readout]), parent)
}

/// Samples the field over a square.
pub(in crate::render) fn slicer(shot: &Shot<'_>) -> Stage {
    Stage::new("slice", Setting::of(shot).field(false).file(wgsl!("passes/march_slice")), &[Target::Readout])
}
