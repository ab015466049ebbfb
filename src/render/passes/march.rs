//! The march pass: finds the fractal's surface along each pixel's ray.
//!
//! Cones over blocks of pixels skip the empty space first. Then each pixel's own ray finds the
//! surface and sorts the pixel into a class, which later draws use as a mask. Last, hits get their
//! normal and orbit trap.

use glam::{DVec2, DVec3, DVec4};
use wgpu::TextureFormat::{Rg32Uint, Rgba32Float, Rgba32Uint};

use super::formula::{MAX_PARAMETERS, field_source, keeps_closest};
use super::loops::march_may_run_out;
use crate::formula::deep::{Site, float_view};
use crate::formula::{Estimator, Field, Formula};
use crate::render::recording::{Draw, Extent, Mask, Plan, Resource, Target, uniforms};
use crate::render::shader::Source;
use crate::render::shader::uniform::{Vectors, block};
use crate::render::shot::{Shot, Show, pair};
use crate::render::texture::Recipe;
use crate::render::tile::Rect;
use crate::scene::Scene;
use crate::scene::march::Strategy;
use crate::scene::water::Water;

// The first three flags make up a pixel's class.
/// The ray ended on the fractal.
pub(super) const SOLID: u32 = 1;
/// Water may lie in front.
pub(super) const WET: u32 = 2;
/// Water is sure to lie in front.
pub(super) const COVERED: u32 = 4;
const EXHAUSTED: u32 = 8;
/// The driver ended the shader's loops early.
const CUT_SHORT: u32 = 16;

/// The side of the target that the inspector and the slice draw into.
pub(crate) const READOUT_SIDE: u32 = 256;

pub(in crate::render) const SURFACES: Target = Target::new("surfaces", Rgba32Float);
/// The ray inspector's steps, or a slice.
pub(in crate::render) const READOUT: Target =
    Target { extent: Extent::Fixed([READOUT_SIDE; 2]), ..Target::new("readout", Rgba32Float) };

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
    struct View as view {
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
        initial_dr: f64,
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
    pub(crate) struct Probe as probe {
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

/// What the march found for one pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    /// Infinite on a miss, and for an exhausted ray.
    pub distance: f32,
    pub steps: u32,
    pub iterations: u32,
    pub exhausted: bool,
    /// The driver ended the shader's loops early, so the pixel may be wrong.
    pub cut_short: bool,
    /// Whether it is shaded as a point of the fractal.
    pub solid: bool,
    /// Whether water might hide it.
    pub(in crate::render) wet: bool,
    /// Whether the light pass shades it.
    pub(in crate::render) lit: bool,
}

impl Hit {
    /// Undoes `pack_hit` in `lib/hit.wgsl`. `length` converts from view distances.
    pub(in crate::render) fn unpack([t, bits]: [u32; 2], length: impl Fn(f32) -> f32) -> Self {
        let has = |flag: u32| bits & flag != 0;
        Self {
            distance: if has(EXHAUSTED) { f32::INFINITY } else { length(f32::from_bits(t)) },
            steps: bits >> 16,
            iterations: if has(SOLID) { (bits >> 5) & 0x7ff } else { 0 },
            exhausted: has(EXHAUSTED),
            cut_short: has(CUT_SHORT),
            solid: has(SOLID),
            wet: has(WET),
            lit: has(SOLID) && !has(COVERED),
        }
    }
}

/// Supplies the flags of a hit.
pub(super) fn with_flags(source: Source) -> Source {
    let flags =
        [("SOLID", SOLID), ("WET", WET), ("COVERED", COVERED), ("EXHAUSTED", EXHAUSTED), ("CUT_SHORT", CUT_SHORT)];
    flags.into_iter().fold(source, |source, (name, flag)| source.unsigned(name, flag))
}

/// What every pass needs to know to follow a ray.
pub(super) struct Rays {
    view: View,
    field: Source,
    site: Option<Site>,
    eye_inside: bool,
    /// The pixel classes that can occur.
    classes: &'static [u32],
}

impl Rays {
    /// `shear` moves every ray by that many pixels.
    pub fn of(shot: &Shot<'_>, shear: DVec2) -> Self {
        let (field, parameters) = field_source(shot);
        let view = View { parameters, ..view(shot, shear) };
        let classes: &[u32] = match (view.has_water, view.eye_side as i32) {
            (0, _) => &[0, SOLID],
            (_, 1) => &[0, SOLID, WET, WET | SOLID, WET | COVERED],
            (_, 0) => &[WET, WET | SOLID],
            _ => &[WET | COVERED, WET | COVERED | SOLID],
        };
        let site = shot.scene.field(shot.final_height).deep.map(|deep| deep.site.clone());
        Self { view, field, site, eye_inside: shot.scene.eye_is_inside(shot.final_height), classes }
    }

    /// Whether some ray may start under water.
    pub fn diving(&self) -> bool {
        self.view.eye_side <= 0.0
    }

    pub fn mask(&self, wanted: impl Fn(u32) -> bool) -> Mask {
        Mask::Only(self.classes.iter().copied().filter(|class| wanted(*class)).collect())
    }

    /// The shader `entry`, with what `lib/field` needs.
    fn field(&self, entry: &'static str, counting: bool) -> Source {
        self.field.clone().for_entry(entry).flag("COUNTING", counting)
    }

    /// The same, with what `lib/marching` needs too.
    pub fn marcher(&self, entry: &'static str, counting: bool, strategy: Strategy) -> Source {
        self.field(entry, counting)
            .choice("STRATEGY", &strategy)
            .flag("RECORDING", entry == INSPECT)
            .flag("EYE_INSIDE", self.eye_inside)
            .real("BOUND_MARGIN", BOUND_MARGIN)
    }

    /// A draw that follows rays from the eye, starting where cones of `parent` pixels left off.
    fn primary(&self, shot: &Shot<'_>, [name, entry]: [&'static str; 2], target: Target, parent: Option<u32>) -> Draw {
        let scene = shot.scene;
        let source = self
            .marcher(entry, false, scene.march.strategy)
            .flag("MAY_RUN_OUT", shot.is_flexible() || march_may_run_out(shot))
            .flag("FLUSH_BOUND", matches!(scene.formula, Formula::Menger(_)))
            .flag("OVER_WATER", scene.water.is_some())
            // A glow reaches outside the bound.
            .flag("CLIP_TO_BOUND", scene.march.strategy != Strategy::Plain && !keeps_closest(shot))
            .real("PARENT_BLOCK", parent.map_or(0.0, f64::from));
        Draw::marching(name, source, &[target]).with(parent.map(|block| ("parent", Resource::Target(cones(block)))))
    }

    fn cone_blocks(&self, shot: &Shot<'_>) -> &'static [u32] {
        match shot.scene.march.strategy {
            // Coarser blocks would show in a narrow glow.
            Strategy::Auto if !self.eye_inside => &CONE_BLOCKS[if keeps_closest(shot) { 2 } else { 0 }..],
            _ => &[],
        }
    }
}

fn cones(block: u32) -> Target {
    Target { name: "cones", index: block, format: Rgba32Float, extent: Extent::Blocks(block) }
}

/// The lens's distance in view distances. It never reaches far toward the target.
pub(super) fn lens(water: &Water, metres: f64) -> f64 {
    (water.lens / metres).min(0.25)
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

fn view(shot: &Shot<'_>, shear: DVec2) -> View {
    let scene = shot.scene;
    let (camera, march) = (&scene.camera, &scene.march);
    let (basis, unit, eye) = (camera.basis(), camera.distance(), camera.eye.to_vec());
    let pixel = camera.pixel_angle(shot.size[1]);
    // Drafts that are merged have to agree with the larger picture on where the surface is.
    let finest = camera.pixel_angle(shot.upscaled_height.unwrap_or(shot.size[1]));
    let field = scene.field(shot.final_height);
    let bound = scene.formula.shape().bound();
    let initial_dr = unit * field.deep.as_ref().map_or(1.0, |deep| deep.gain);
    let dustiness = if scene.formula.shape().is_dust() { deepness(scene) } else { 0.0 };
    let mut view = View {
        right: basis.right,
        pixel,
        up: basis.up,
        threshold: march.detail * finest * if shot.is_coarse() { COARSE_THRESHOLD } else { 1.0 },
        forward: basis.forward,
        rounding: if field.deep.is_some() { 1e-6 } else { 2e-7 * eye.abs().max_element().max(0.5) / unit },
        eye,
        unit,
        shift: shot.centre_shift(),
        jitter: shot.jitter() + shear,
        origin: pair(shot.tile.drawn.origin),
        size: pair(shot.tile.drawn.size),
        span: DVec2::from(scene.span()) / unit,
        cut: field.cut.map_or(DVec4::ZERO, |cut| cut.with_w(cut.w / unit)),
        initial_dr: initial_dr.max(1e-30),
        doublings: -initial_dr.log2(),
        deepness: deepness(scene),
        forgetting: (0.1 / unit).log(5.0).clamp(0.0, 1.0),
        bound_radius: bound.radius.unwrap_or_default(),
        bound_half_width: bound.half_width.unwrap_or_default(),
        spacing: field.spacing,
        iterations: field.iterations,
        max_steps: march.max_steps,
        onward_steps: march.max_steps.min(ONWARD_STEPS[usize::from(shot.is_coarse())]),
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
        let clear = level.abs() > crest + lens(water, metres);
        view.has_water = 1;
        view.slab = DVec2::new(level - crest, level + crest);
        // The light target is shown whole, so water may not hide any of it.
        view.eye_side = if clear && shot.show != Show::Light { -level.signum() } else { 0.0 };
    }
    view
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    let hits = Target::new("hits", if keeps_closest(shot) { Rgba32Uint } else { Rg32Uint });
    let (mut draws, mut parent) = (Vec::new(), None);
    for &block in rays.cone_blocks(shot) {
        let draw = rays.primary(shot, ["cones", "passes/march_cone"], cones(block), parent.replace(block));
        draws.push(Draw { source: draw.source.real("BLOCK", f64::from(block)).real("CONE_STOP", CONE_STOP), ..draw });
    }
    draws.push(rays.primary(shot, ["trace", "passes/march_trace"], hits, parent).masked(Mask::Write));
    let surface = Draw::marching("surface", rays.field("passes/march_surface", false), &[SURFACES]);
    draws.push(surface.masked(rays.mask(|class| class & SOLID != 0)));
    let atlas = rays.site.clone().map(|site| ("atlas", Resource::Texture(Recipe::Atlas(site))));
    Plan { resources: [uniforms(&rays.view), hits.into(), SURFACES.into()].into_iter().chain(atlas).collect(), draws }
}

const INSPECT: &str = "passes/march_inspect";

/// An instrument, as a pass that follows the march.
fn instrument(draw: Draw, probe: &Probe, rows: u32) -> (&'static str, Plan) {
    let source = draw.source.whole("READOUT_SIDE", READOUT_SIDE).flag("PANORAMA", false);
    let draw = Draw { source, area: Some(Rect::sized([READOUT_SIDE, rows])), ..draw };
    ("instrument", Plan { resources: vec![uniforms(probe), READOUT.into()], draws: vec![draw] })
}

/// Records the first `count` steps of one pixel's ray.
pub(in crate::render) fn inspector(shot: &Shot<'_>, pixel: [u32; 2], count: u32) -> (&'static str, Plan) {
    let rays = Rays::of(shot, DVec2::ZERO);
    let draw = rays.primary(shot, ["inspect", INSPECT], READOUT, rays.cone_blocks(shot).last().copied());
    instrument(draw, &Probe { pixel: pair(pixel) + 0.5, ..Probe::default() }, count.div_ceil(READOUT_SIDE).max(1))
}

/// Samples the field over a square.
pub(in crate::render) fn slicer(shot: &Shot<'_>, square: &Probe) -> (&'static str, Plan) {
    let source = Rays::of(shot, DVec2::ZERO).field("passes/march_slice", false);
    instrument(Draw::marching("slice", source, &[READOUT]), square, READOUT_SIDE)
}
