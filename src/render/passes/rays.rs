//! What every pass needs to know to follow a ray: the camera, the field, and which samples are taken.

use glam::{DMat3, DVec2, DVec3, DVec4, EulerRot};

use super::formula::{MAX_PARAMETERS, colour_sources, field_source, keeps_closest};
use super::march::{COVERED, SOLID, WET};
use crate::formula::deep::{Site, float_view};
use crate::formula::{Estimator, Field};
use crate::render::driver::DriverQuirks;
use crate::render::recording::{Mask, Published, Resource, uniforms};
use crate::render::shader::Source;
use crate::render::shader::uniform::{Vectors, block};
use crate::render::shot::{Shot, Show, pair};
use crate::render::texture::Recipe;
use crate::scene::Scene;
use crate::scene::march::Strategy;
use crate::scene::material::PaletteSource;
use crate::scene::water::Water;

/// Estimates may run low by this factor, so a ray can hit this many thresholds outside the bound.
const BOUND_MARGIN: f64 = 6.0;
/// The most estimates of a reflected or refracted ray, in a fine shot and in a coarse one.
const SECONDARY_STEPS: [u32; 2] = [160, 24];
/// Rays of a coarse shot stop this many times farther from the surface.
const COARSE_THRESHOLD: f64 = 2.0;
/// Every picture has the colours of one that is this tall.
const STANDARD_HEIGHT: u32 = 720;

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
        /// In omnidirectional stereo, a ray starts at the cross product of its direction and this.
        sway: DVec3,
        /// Of the lens, and the distance in focus.
        lens_radius: f64,
        focus: f64,
        /// From a position on the target to one relative to the picture's middle.
        shift: DVec2,
        /// Moves every ray by this many pixels.
        shear: DVec2,
        /// Of the tile.
        origin: DVec2,
        size: DVec2,
        picture_size: DVec2,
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
        /// From 0 in a wide view to 1 in a small one, where traps forget the start of an orbit.
        forgetting: f64,
        /// In scene units, as are the next two.
        bound_radius: f64,
        bound_half_width: f64,
        spacing: f64,
        iterations: u32,
        max_steps: u32,
        /// What that is raised to where `Auto` has to shorten its steps.
        most_steps: u32,
        secondary_steps: u32,
        step_factor: f64,
        /// How many estimates long a step of a shadow, a reflection or a refraction may be.
        stride: f64,
        relaxation: f64,
        /// Multiplies a map's estimate.
        gain: f64,
        /// The threshold and the iterations of a picture of the standard height, and the most estimates that are
        /// spent on finding its colour.
        colour_threshold: f64,
        colour_iterations: u32,
        colour_steps: u32,
        calibration_rays: u32,
        /// Each trap's centre and radius, and its direction.
        palette_trap: DVec4,
        palette_trap_direction: DVec3,
        emission_trap: DVec4,
        emission_trap_direction: DVec3,
        /// How many times as wide as it is tall a pixel is.
        aspect: f64,
        limits_min: DVec3,
        grow: f64,
        limits_max: DVec3,
        /// The most iterations of the orbit that colours are taken from.
        orbit_iterations: u32,
        /// Its gauge's direction and radius.
        gauge: DVec4,
        /// The weights of its trap, its tally, its estimate and its last radius.
        orbit_weights: DVec4,
        /// Those of its starting point's three parts and radius.
        start_weights: DVec4,
        /// The weight of its count, whether the tally is a mean, and its bailout.
        orbit_rules: DVec3,
        /// The trap light's first iteration, its middle and size, its axes over its range, and its iterations.
        filament_from: u32,
        filament_centre: DVec4,
        filament_x: DVec3,
        filament_iterations: u32,
        filament_y: DVec3,
        filament_z: DVec3,
        parameters: Vectors<MAX_PARAMETERS>,
    }
}

/// What every pass needs to know to follow a ray.
pub(super) struct Rays {
    view: View,
    field: Source,
    site: Option<Site>,
    pub eye_inside: bool,
    pub quirks: DriverQuirks,
    /// The pixel classes that can occur.
    classes: &'static [u32],
}

impl Rays {
    /// `shear` moves every ray by that many pixels.
    pub fn of(shot: &Shot<'_>, shear: DVec2, quirks: DriverQuirks) -> Self {
        let (field, parameters) = field_source(shot, quirks);
        let eye_inside = shot.scene.eye_is_inside(shot.final_height);
        let mut view = View { parameters, ..view(shot, shear) };
        // From inside the solid nothing is calibrated.
        view.stride = if eye_inside { 1.0 } else { view.stride };
        let field = field.flag("IS_CALIBRATED", shot.strategy() == Strategy::Auto && !eye_inside);
        let field = field.flag("SEEKS_COLOUR", view.colour_steps > 0);
        let field = field.flag("REFLECTS_GLOW", shot.scene.water.is_some() && shot.scene.post.glow.is_some());
        let classes: &[u32] = match (view.has_water, view.eye_side as i32) {
            (0, _) => &[0, SOLID],
            (_, 1) => &[0, SOLID, WET, WET | SOLID, WET | COVERED],
            (_, 0) => &[WET, WET | SOLID],
            _ => &[WET | COVERED, WET | COVERED | SOLID],
        };
        let site = shot.scene.field(shot.final_height).deep.map(|deep| deep.site.clone());
        Self { view, field, site, eye_inside, quirks, classes }
    }

    /// Whether some ray may start under water.
    pub fn diving(&self) -> bool {
        self.view.eye_side <= 0.0
    }

    pub fn mask(&self, wanted: impl Fn(u32) -> bool) -> Mask {
        Mask::Only(self.classes.iter().copied().filter(|class| wanted(*class)).collect())
    }

    /// The shader `entry`, with what `lib/field` needs.
    pub fn field(&self, entry: &'static str, counting: bool) -> Source {
        self.field.clone().for_entry(entry).flag("COUNTING", counting)
    }

    /// The same, with what `lib/marching` needs too.
    pub fn marcher(&self, entry: &'static str, counting: bool, strategy: Strategy) -> Source {
        self.field(entry, counting)
            .choice("STRATEGY", &strategy)
            .flag("RECORDING", entry == super::march::INSPECT)
            .flag("EYE_INSIDE", self.eye_inside)
            .real("BOUND_MARGIN", BOUND_MARGIN)
    }

    /// The same for a ray or a cone from the eye, with what `lib/span` needs too.
    pub fn primary(&self, entry: &'static str, shot: &Shot<'_>) -> Source {
        let strategy = shot.strategy();
        // A glow reaches outside the bound.
        self.marcher(entry, false, strategy).flag("CLIP_TO_BOUND", strategy != Strategy::Plain && !keeps_closest(shot))
    }

    /// The view's uniforms, and a deep view's atlas.
    pub fn resources(&self) -> impl Iterator<Item = Published> {
        let atlas = self.site.clone().map(|site| ("atlas", Resource::Texture(Recipe::Atlas(site.into()))));
        [uniforms(&self.view)].into_iter().chain(atlas)
    }
}

/// The lens's distance in view distances. It never reaches far toward the target.
pub(super) fn lens(water: &Water, metres: f64) -> f64 {
    (water.lens / metres).min(0.25)
}

/// Rises from 0 to 1 over the first stretch of deep zoom, so that shading changes its ways with no pop.
fn deepness(scene: &Scene) -> f64 {
    let past = (float_view(&scene.camera.eye) / scene.camera.distance()).log(3.0);
    if scene.is_deep() { past.min(1.0) } else { 0.0 }
}

/// The estimates that it may take to find a shell that is thicker or thinner by this many doublings.
fn colour_steps(shot: &Shot<'_>, doublings: f64) -> u32 {
    let most = if shot.is_coarse() { 1 } else { 6 };
    // Drafts change their size all the time, and must not change their shaders with it.
    if doublings < 0.2 && !shot.is_draft() { 0 } else { ((2.5 + doublings) as u32).min(most) }
}

/// How many estimates long a step of a shadow, a reflection or a refraction may be.
fn stride(shot: &Shot<'_>, field: &Field) -> f64 {
    let Scene { march, cut, limits, formula, .. } = shot.scene;
    // A cutting plane's distance is exact, and so is the ball's, which only rays that are not clipped see.
    if march.strategy != Strategy::Auto
        || march.estimator != Estimator::Derivative
        || cut.is_some()
        || limits.is_some()
        || keeps_closest(shot)
    {
        return 1.0;
    }
    // In a deep view the gain uses up a cautious estimate's margin.
    1.0 + (formula.shape().stride(field.iterations) - 1.0) * (1.0 - deepness(shot.scene))
}

fn trap(source: &PaletteSource) -> (DVec4, DVec3) {
    match source {
        PaletteSource::Trap | PaletteSource::Iterations | PaletteSource::Orbit(_) => Default::default(),
        PaletteSource::Point(point) => (DVec3::from(point.centre).extend(0.0), DVec3::ZERO),
        PaletteSource::Ball(ball) => (DVec3::from(ball.centre).extend(ball.radius), DVec3::ZERO),
        PaletteSource::Plane(flat) | PaletteSource::Axis(flat) => {
            (DVec3::from(flat.centre).extend(0.0), DVec3::from(flat.direction).normalize_or(DVec3::Z))
        }
    }
}

impl View {
    /// What `lib/orbit_stats` needs.
    fn set_orbit_stats(&mut self, scene: &Scene) {
        if let Some(colour) = scene.material.orbit_colour() {
            self.orbit_iterations = colour.iterations;
            self.gauge = DVec3::from(colour.direction).extend(colour.radius);
            self.orbit_weights = DVec4::new(colour.trap, colour.tally, colour.estimate, colour.last_radius);
            self.start_weights = DVec3::from(colour.start).extend(colour.start_radius);
            self.orbit_rules = DVec3::new(colour.count, colour.mean_tally.into(), colour.bailout);
        }
        if let Some(light) = &scene.lights.trap_light {
            let [x, y, z] = light.angles.map(f64::to_radians);
            let axes = DMat3::from_euler(EulerRot::ZYX, z, y, x) / light.range;
            [self.filament_x, self.filament_y, self.filament_z] = [0, 1, 2].map(|axis| axes.row(axis));
            self.filament_centre = DVec3::from(light.centre).extend(light.size / light.range);
            (self.filament_from, self.filament_iterations) = (light.from, light.to + 1);
        }
    }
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
    let threshold = march.detail * finest * if shot.is_coarse() { COARSE_THRESHOLD } else { 1.0 };
    // A whole orbit's colours follow the picture's own detail, as they do in the program that they come from.
    let colour_height = if scene.material.orbit_colour().is_some() { shot.final_height } else { STANDARD_HEIGHT };
    let colour_threshold = march.detail * camera.pixel_angle(colour_height);
    // An estimate may run low, and then growing reaches that much farther.
    let [bound_radius, bound_half_width] =
        [bound.radius, bound.half_width].map(|length| length.map_or(0.0, |length| length + BOUND_MARGIN * march.grow));
    let [limits_min, limits_max] = field.limits.unwrap_or_default().map(|corner| corner / unit);
    let mut view = View {
        right: basis.right,
        pixel,
        up: basis.up,
        threshold,
        forward: basis.forward,
        rounding: scene.rounding(),
        eye,
        unit,
        shift: shot.centre_shift(),
        sway: shot.sway().unwrap_or_default(),
        shear,
        origin: shot.tile.origin(),
        size: pair(shot.tile.drawn.size),
        picture_size: pair(shot.size),
        span: DVec2::from(scene.span()) / unit,
        cut: field.cut.map_or(DVec4::ZERO, |cut| cut.with_w(cut.w / unit)),
        initial_dr: initial_dr.max(1e-30),
        doublings: -initial_dr.log2(),
        forgetting: (0.1 / unit).log(5.0).clamp(0.0, 1.0),
        bound_radius,
        bound_half_width,
        limits_min,
        limits_max,
        grow: march.grow / unit,
        aspect: camera.pixel_aspect(shot.size),
        spacing: field.spacing,
        iterations: field.iterations,
        max_steps: shot.max_steps(),
        most_steps: super::loops::most_steps(shot),
        secondary_steps: march.max_steps.min(SECONDARY_STEPS[usize::from(shot.is_coarse())]),
        step_factor: shot.reference.unwrap_or(scene.step_factor()),
        gain: field.gain(),
        stride: stride(shot, &field),
        relaxation: march.relaxation,
        colour_threshold,
        colour_iterations: scene.iterations_at(colour_height, &field),
        colour_steps: colour_steps(shot, (threshold / colour_threshold).log2().abs()),
        calibration_rays: super::prepass::calibration_rays(shot),
        ..View::default()
    };
    [(view.palette_trap, view.palette_trap_direction), (view.emission_trap, view.emission_trap_direction)] =
        colour_sources(&scene.material).map(trap);
    view.set_orbit_stats(scene);
    if let Some(lens) = shot.lens() {
        // A lone first sample passes through the middle of the lens.
        let is_central = shot.sample == 0 && shot.batch.is_none();
        (view.lens_radius, view.focus) = (if is_central { 0.0 } else { lens.aperture * lens.focus }, lens.focus);
    }
    if let Some(water) = &scene.water {
        let (level, metres) = water.seen_from(camera);
        // The margin keeps a flat sheet's slab from closing under f32 rounding.
        let crest = water.crest() / metres + 1e-5 * level.abs() + view.lens_radius;
        let clear = level.abs() > crest + lens(water, metres);
        view.has_water = 1;
        view.slab = DVec2::new(level - crest, level + crest);
        // The light target is shown whole, so water may not hide any of it.
        view.eye_side = if clear && shot.show != Show::Light { -level.signum() } else { 0.0 };
    }
    view
}
