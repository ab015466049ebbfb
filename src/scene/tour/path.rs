//! Where the camera of a tour is at each moment.
//!
//! A *leg* is the way from one stop to the next, and has the number of the first.

use super::Tour;
use super::easing::{Easing, End, eased};
use super::pose::Pose;
use crate::param::validate;
use crate::scene::camera::Camera;

/// A corner is rounded over at most this much of the path on each side, in the units of [`Pose::apart`].
const ROUNDING: f64 = 1.5;
/// A leg meets a slower one at no more than this many times its speed. Over 5.8 times, rounding the corner would swing
/// past the stop and come back.
const MOST_SPEED_RATIO: f64 = 5.0;

impl Tour {
    pub(super) fn pose(&self, stop: usize) -> Pose {
        Pose::of(&self.stops[stop].scene.camera)
    }

    fn leg_seconds(&self, leg: usize) -> f64 {
        self.stops[leg + 1].time - self.stops[leg].time
    }

    /// How fast the picture changes, if the leg is taken steadily.
    fn pace(&self, leg: usize) -> f64 {
        let [from, to] = [leg, leg + 1].map(|stop| self.stops[stop].scene.camera.fov);
        self.pose(leg).apart(&self.pose(leg + 1)).hypot((to / from).ln()) / self.leg_seconds(leg)
    }

    /// The share of a leg that a corner may take.
    fn corner_reach(&self, leg: usize) -> f64 {
        (ROUNDING / self.pose(leg).apart(&self.pose(leg + 1))).min(0.5)
    }

    /// Whether the camera moves through `stop` without a sharp turn.
    fn is_rounded(&self, stop: usize) -> bool {
        let is_between = stop > 0 && stop + 1 < self.stops.len();
        is_between && self.stops[stop].easing == Easing::Smooth && !self.is_held(stop - 1) && !self.is_held(stop)
    }

    /// Whether the camera stands still throughout a leg.
    fn is_held(&self, leg: usize) -> bool {
        let [from, to] = [&self.stops[leg], &self.stops[leg + 1]];
        to.easing == Easing::Cut || from.scene.camera == to.scene.camera
    }

    /// The ends of a leg, as the stops' easing alone has them.
    pub(super) fn chosen_ends(&self, leg: usize) -> [End; 2] {
        [(leg, Easing::EaseOut), (leg + 1, Easing::EaseIn)].map(|(stop, rests)| {
            if [rests, Easing::EaseInOut].contains(&self.stops[stop].easing) { End::AT_REST } else { End::STEADY }
        })
    }

    /// The same, with the camera slowing down beside a hold or a far slower leg.
    fn ends(&self, leg: usize) -> [End; 2] {
        let beside = |stop: usize, other: Option<usize>| {
            let other =
                other.filter(|other| other + 1 < self.stops.len() && self.stops[stop].easing == Easing::Smooth)?;
            let allowed = if self.is_held(other) { 0.0 } else { MOST_SPEED_RATIO * self.pace(other) };
            (allowed < self.pace(leg)).then(|| End { speed: allowed / self.pace(leg), reach: self.corner_reach(leg) })
        };
        let [start, end] = self.chosen_ends(leg);
        [beside(leg, leg.checked_sub(1)).unwrap_or(start), beside(leg + 1, Some(leg + 1)).unwrap_or(end)]
    }

    /// The pose at `time` on the path of one leg, carried on past both its stops.
    fn along(&self, leg: usize, time: f64) -> Pose {
        let share = (time - self.stops[leg].time) / self.leg_seconds(leg);
        self.pose(leg).toward(&self.pose(leg + 1), eased(share, self.ends(leg)))
    }

    /// Near `corner`, the paths into it and out of it are blended, so the camera passes through with no jolt.
    fn rounded(&self, corner: usize, time: f64) -> Option<Pose> {
        if !self.is_rounded(corner) {
            return None;
        }
        let room = |leg: usize| self.leg_seconds(leg) * self.corner_reach(leg);
        let share = 0.5 + 0.5 * (time - self.stops[corner].time) / room(corner - 1).min(room(corner));
        let blend =
            || self.along(corner - 1, time).toward(&self.along(corner, time), share * share * (3.0 - 2.0 * share));
        (0.0..=1.0).contains(&share).then(blend)
    }

    /// The camera at a time within `leg`.
    pub(super) fn camera(&self, leg: usize, time: f64) -> Camera {
        let [from, to] = [&self.stops[leg], &self.stops[leg + 1]];
        if self.is_held(leg) {
            return from.scene.camera.clone();
        }
        let nearer = leg + usize::from(time - from.time > to.time - time);
        let is_level = [from, to].iter().all(|stop| stop.scene.camera.up == [0.0, 0.0, 1.0]);
        let camera = self.rounded(nearer, time).unwrap_or_else(|| self.along(leg, time)).camera(is_level);
        let nearer = &self.stops[nearer].scene.camera;
        let mut camera = Camera { wide: nearer.wide, ..camera };
        // Between stops that are very far out, the path may swing beyond what a scene can hold.
        if validate(&mut camera).is_ok() { camera } else { nearer.clone() }
    }
}
