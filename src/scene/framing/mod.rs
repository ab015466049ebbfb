//! Finds a view of a shape that nobody has chosen one for. `docs/formulas.md` says what it comes to.

mod scout;
mod vantage;

use glam::{DVec2, DVec3};

use super::Scene;
use super::camera::Camera;
use super::lamps::Headlamp;
use super::material::{FlatTrap, Palette, PaletteSource, PointTrap};
use super::medium::{Fog, Layer};
use crate::formula::custom::Custom;
use crate::formula::{Formula, ball_about, glsl, quantile, spread_direction};
use crate::param::{Point, brief, power_of_ten_under};
use scout::Scout;

/// Where a shape of about the usual size is first seen from.
pub(crate) const FIRST_EYE: [f64; 3] = [2.0, -2.7, 1.5];
/// The radii about the origin that this suits.
const USUAL_RADII: std::ops::Range<f64> = 0.75..1.65;
/// The operations that a search for a vantage may take, for each estimate of one pass over its spots.
const EFFORT: usize = 6000;

/// A ball about what there is to see.
struct Subject {
    centre: DVec3,
    radius: f64,
    /// Points on its surface, about its centre. With none, all of the ball is to be seen.
    outline: Vec<DVec3>,
}

/// Lengths come in steps of a tenth, so that twins have the same view.
fn in_steps(length: f64) -> f64 {
    1.1_f64.powf((length.log(1.1) + 0.3).round())
}

/// A level camera, with no more digits than its view needs.
fn looking(eye: DVec3, ahead: DVec3, view: f64) -> Camera {
    let per_unit = 1e3 / power_of_ten_under(view);
    let [eye, target] =
        [eye, eye + ahead * view].map(|at| Point::from(((at * per_unit).round() / per_unit + 0.0).to_array()));
    Camera { eye, target, ..Camera::default() }
}

/// Whether there is only air, far out along `axis`.
fn is_sky(scout: &Scout, axis: DVec3) -> bool {
    let way = |number: u32| (axis + 0.5 * spread_direction(number)).normalize();
    (0..5).all(|number| {
        scout.clearance(200.0 * way(number)) > 0.0 && scout.depth(200.0 * way(number), way(number + 5)).is_infinite()
    })
}

/// Whether an endless shape spreads out across `axis`, with a sky above it.
fn is_level(scout: &Scout, axis: DVec3) -> bool {
    let (east, north) = axis.any_orthonormal_pair();
    let meets_ground = |way: DVec3| scout.depth(150.0 * way + 200.0 * axis, (0.2 * way - axis).normalize()).is_finite();
    let ways = (0..12).map(|turn| DVec2::from_angle(0.53 * f64::from(turn))).map(|way| east * way.x + north * way.y);
    is_sky(scout, axis) && ways.filter(|way| meets_ground(*way)).count() > 6
}

impl Subject {
    fn about(points: &[DVec3]) -> Option<Self> {
        let (centre, radius) = ball_about(points)?;
        // What is nearly about the origin is seen about that.
        let centre = if centre.length() < 0.2 * radius { DVec3::ZERO } else { centre };
        let radius = points.iter().fold(1e-9, |most, point| point.distance(centre).max(most));
        Some(Self { centre, radius: in_steps(radius), outline: points.iter().map(|point| point - centre).collect() })
    }

    /// From the side that `back` points to, in a picture of this shape.
    fn seen(&self, back: DVec3, fov: f64, aspect: f64) -> Camera {
        let half = ((0.5 * fov).to_radians().tan() * aspect.min(1.0)).atan();
        // The outline is only sampled, so it is given room to spare.
        let needed = |point: &DVec3| point.dot(back) + 1.13 * point.reject_from_normalized(back).length() / half.tan();
        let whole = 1.12 * self.radius / half.sin();
        let view = in_steps(
            self.outline.iter().map(needed).reduce(f64::max).map_or(whole, |view| view.clamp(0.7 * whole, whole)),
        );
        Camera { fov, ..looking(self.centre + back * view, -back, view) }
    }
}

impl Scene {
    /// What stands on a floor that is otherwise bare.
    fn subject_on_floor(&self, scout: &Scout) -> Option<Subject> {
        let height_at = |turn: u32| {
            let above = (DVec2::from_angle(2.4 * f64::from(turn)) * (60.0 + 3.0 * f64::from(turn))).extend(50.0);
            // A ray stops short by a share of its length, so a second starts from near there.
            let near = above.with_z(above.z - scout.depth(above, DVec3::NEG_Z) + 0.3);
            Some(near.z - scout.depth(near, DVec3::NEG_Z)).filter(|height| height.is_finite())
        };
        let heights: Vec<f64> = (0..40).filter_map(height_at).collect();
        let [low, high] = [0.0, 1.0].map(|share| quantile(heights.iter().copied(), share));
        let floor = high? + 0.25 * (high? - low?) + 0.01;
        let start = |number: u32| {
            let at = spread_direction(number) * 0.1 * 200.0_f64.powf(f64::from(number) / 240.0);
            at.with_z(at.z.abs() + if number.is_multiple_of(2) { floor.max(0.0) } else { floor })
        };
        let mut points = self.formula.shape().landings((0..240).map(start));
        points.retain(|point| point.z > floor);
        // Where it stands, or hovers over, is part of the picture.
        let foot = ball_about(&points).filter(|_| points.len() > 2)?;
        points.push(foot.0.with_z(floor.max(foot.0.z - 2.0 * foot.1)));
        let subject = Subject::about(&points)?;
        let top = points.iter().fold(floor, |top, point| top.max(point.z));
        (top - floor > 0.1 * subject.radius).then_some(subject)
    }

    fn subject(&self, scout: &Scout) -> Option<Subject> {
        let shape = self.formula.shape();
        let extent = shape.extent();
        let boxed = self.limits.as_ref().and_then(|limits| Subject::about(&[limits.min.to_vec(), limits.max.to_vec()]));
        let boxed = boxed.map(|subject| Subject { outline: Vec::new(), ..subject });
        if !extent.is_finite {
            return boxed.or_else(|| is_level(scout, DVec3::Z).then(|| self.subject_on_floor(scout)).flatten());
        }
        // Descents from all round find the corners that the first few have missed.
        let around = (0..96)
            .map(|number| extent.centre + spread_direction(number) * extent.radius * [1.5, 4.0][number as usize % 2]);
        let near =
            shape.landings(around).into_iter().filter(|point| point.distance(extent.centre) < 8.0 * extent.radius);
        let whole = Subject::about(&near.chain(extent.points.iter().copied()).collect::<Vec<_>>());
        [whole, boxed].into_iter().flatten().min_by(|a, b| a.radius.total_cmp(&b.radius))
    }

    /// The view of the page that its code comes from, if that shows something.
    fn authors_view(&self, scout: &Scout) -> Option<Camera> {
        let Formula::Custom(custom) = &self.formula else { return None };
        let turned = |at: DVec3| if custom.y_up { DVec3::new(at.x, -at.z, at.y) } else { at };
        let [eye, ahead] =
            glsl::camera_of(custom.program().ok().filter(|program| program.is_glsl()).map(|_| custom.text())?)?
                .map(turned);
        let ahead = ahead.try_normalize().filter(|_| eye.length() < 1e4 && scout.clearance(eye) > 0.0)?;
        let glimpse = scout.glimpse(&looking(eye, ahead, 1.0), [10, 6]);
        Some(looking(eye, ahead, glimpse.depth_at(0.5).filter(|_| glimpse.cover() > 0.2)?))
    }

    fn vantage(&self, scout: &Scout) -> Option<Camera> {
        let shape = self.formula.shape();
        let effort = (EFFORT / shape.cost().max(1)).clamp(1, 4) as u32;
        self.authors_view(scout).or_else(|| vantage::best(scout, shape.extent().radius, effort))
    }

    /// A view of all of the shape from the side that it is seen from now, in a picture of this shape. For an endless one
    /// it is a roomy spot.
    pub fn framing(&self, aspect: f64) -> Option<Camera> {
        let scout = Scout::of(self);
        let back = -self.camera.basis().forward;
        // From under a floor there is nothing to see.
        let back =
            if self.formula.shape().extent().is_finite { back } else { back.with_z(back.z.max(0.25)).normalize() };
        let whole = self.subject(&scout).map(|subject| subject.seen(back, self.camera.fov.min(90.0), aspect));
        whole.filter(|camera| scout.clearance(camera.eye.to_vec()) > 0.0).or_else(|| self.vantage(&scout))
    }

    /// Whether the eye is in the open, and sees something that is more than a wall.
    pub fn shows_its_shape(&self) -> bool {
        let (scout, eye) = (Scout::of(self), self.camera.eye.to_vec());
        let glimpse = scout.glimpse(&self.camera, [12, 7]);
        let shape = self.formula.shape();
        let extent = shape.extent();
        let is_crowded =
            extent.is_finite && (glimpse.cover() > 0.85 || eye.distance(extent.centre) < 1.15 * extent.radius);
        scout.clearance(eye) > 0.02 * self.camera.distance() && glimpse.cover() > 0.03 && !is_crowded
    }

    /// Stands an estimate upright, if its ground says that it has Y up, or else if it comes from where Y is.
    fn upright(mut self) -> Self {
        let Formula::Custom(custom) = &self.formula else { return self };
        let Some(program) = custom.program().ok().filter(|program| !program.is_iterated_map() && !custom.y_up) else {
            return self;
        };
        let (scout, is_endless) = (Scout::of(&self), !self.formula.shape().extent().is_finite);
        let [y, z] = [DVec3::Y, DVec3::Z].map(|axis| is_endless && is_level(&scout, axis));
        let y_up = if y == z { program.translation().is_some_and(|glsl| glsl.is_page) } else { y };
        self.formula = Formula::Custom(Custom { y_up, ..custom.clone() });
        self
    }

    /// With a light from over the shoulder, haze to tell near from far, and a lamp if the sun does not get in.
    fn lit_for_vantage(mut self, scout: &Scout) -> Self {
        let (back, eye, view) = (-self.camera.basis().forward, self.camera.eye.to_vec(), self.camera.distance());
        let turn = (back.y.atan2(back.x) - FIRST_EYE[1].atan2(FIRST_EYE[0])).to_degrees().round();
        for light in [&mut self.lights.key, &mut self.lights.fill, &mut self.lights.back] {
            light.azimuth = (light.azimuth + turn + 540.0) % 360.0 - 180.0;
        }
        let (sun, glimpse) = (self.lights.toward(&self.lights.key, &self.camera), scout.glimpse(&self.camera, [8, 5]));
        let sunlit = glimpse.points(eye).filter(|point| scout.depth(point.lerp(eye, 0.03), sun).is_infinite()).count();
        if 5 * sunlit < 2 * glimpse.hits().count() {
            self.lights.shadows.iter_mut().for_each(|shadows| shadows.reach = 0.25);
            self.lights.headlamp = Some(Headlamp { strength: 0.07, ..Headlamp::default() });
        }
        self.lights.occlusion.taps().into_iter().for_each(|taps| taps.radius = 0.12);
        if self.medium.is_empty() {
            self.medium.push(Layer::Fog(Fog { density: 0.06 }));
        }
        self.march.far = self.march.far.or(Some(brief(40.0 * view)).filter(|far| *far > 100.0));
        self
    }

    /// An estimate that sets no colour has that of its distance from the origin, which suits only a shape of the usual size.
    fn suit_palette(&mut self, subject: Option<Subject>) {
        // The traps of most stacks of whole formulas lie at the dark end.
        if matches!(self.formula, Formula::Hybrid(_)) && self.material.palette == Palette::default() {
            self.material.palette.offset = 0.25;
        }
        let is_plain = |custom: &Custom| {
            custom.program().is_ok_and(|program| !program.is_iterated_map() && !program.estimate_sets_shade())
        };
        if !matches!(&self.formula, Formula::Custom(custom) if is_plain(custom))
            || self.material.palette.source != PaletteSource::Trap
        {
            return;
        }
        let (palette, is_finite) = (&mut self.material.palette, self.formula.shape().extent().is_finite);
        let rounded = |at: DVec3| at.to_array().map(|part| brief(part.abs()).copysign(part) + 0.0);
        match subject {
            Some(Subject { centre, radius, .. })
                if is_finite && centre == DVec3::ZERO && USUAL_RADII.contains(&radius) => {}
            Some(Subject { centre, radius, .. }) if is_finite => {
                palette.source = PaletteSource::Point(PointTrap { centre: rounded(centre) });
                palette.frequency = brief(0.75 / radius).min(1000.0);
            }
            // By height, so that a floor has one colour.
            Some(Subject { centre, radius, .. }) => {
                palette.source = PaletteSource::Plane(FlatTrap {
                    centre: rounded(centre + DVec3::Z * radius),
                    direction: [0.0, 0.0, 1.0],
                });
                (palette.frequency, palette.offset) = (brief(0.3 / radius).min(1000.0), 0.25);
            }
            // From light near the eye to dark far from it.
            None => {
                palette.source = PaletteSource::Point(PointTrap { centre: rounded(self.camera.eye.to_vec()) });
                (palette.frequency, palette.offset) = (-brief(0.24 / self.camera.distance()).min(1000.0), 0.88);
            }
        }
    }

    /// The same shape from where it is best first seen, and lit for that. If none is found, the camera stays.
    pub fn at_first_sight(self) -> Self {
        let mut scene = self.upright();
        let (scout, back) = (Scout::of(&scene), DVec3::from(FIRST_EYE).normalize());
        let whole = |subject: &Subject| {
            let is_usual = subject.centre == DVec3::ZERO && USUAL_RADII.contains(&subject.radius);
            if is_usual {
                Camera { eye: FIRST_EYE.into(), ..Camera::default() }
            } else {
                subject.seen(back, Camera::default().fov, 1.0)
            }
        };
        let subject = scene.subject(&scout);
        let camera = subject.as_ref().map(whole).filter(|camera| scout.clearance(camera.eye.to_vec()) > 0.0);
        let is_vantage = camera.is_none();
        let Some(camera) = camera.or_else(|| scene.vantage(&scout)) else { return scene };
        scene.camera = camera;
        scene.suit_palette(subject.filter(|_| !is_vantage));
        if is_vantage { scene.lit_for_vantage(&scout) } else { scene }
    }
}
