//! Scenes at times, and the scene at every moment between them.

mod morph;
mod pose;
#[cfg(test)]
mod tests;

use super::{FORMAT_VERSION, Scene};
use crate::param::{Fault, range, record, validate};
use pose::Pose;

pub(crate) const MAX_STOPS: usize = 2000;
pub(crate) const MAX_SECONDS: f64 = 36_000.0;
/// A corner is rounded over at most this much of the path on each side, in the units of [`Pose::apart`].
const ROUNDING: f64 = 1.5;

record! {
    /// One scene of a tour.
    struct Stop {
        /// When the tour passes it.
        time: f64 = 0.0, range(0.0, MAX_SECONDS).unit("s");
        /// A bookmark file or a shipped bookmark's name, in place of `scene`.
        bookmark: Option<String> = None;
        /// The scene, written like a bookmark.
        scene: Scene = Scene::default();
    }
}

record! {
    /// A film: the camera passes through each stop at its time.
    struct Tour {
        /// The format of this file.
        version: u32 = FORMAT_VERSION, range(1.0, FORMAT_VERSION as f64);
        /// Frames a second.
        fps: f64 = 30.0, range(1.0, 240.0).slider(10.0, 60.0);
        /// The scenes, in the order of their times.
        stops: Vec<Stop> = Vec::new(), range(1.0, MAX_STOPS as f64);
    }
    checked by Tour::times_rise
}

impl Tour {
    fn times_rise(&self) -> Result<(), Fault> {
        match self.stops.windows(2).position(|pair| pair[1].time <= pair[0].time) {
            Some(index) => {
                let cause = format!("must be later than the stop before ({})", self.stops[index].time);
                Err(Fault::new(&format!("stops.{}.time", index + 1), cause))
            }
            None => Ok(()),
        }
    }

    pub fn seconds(&self) -> f64 {
        self.stops.last().map_or(0.0, |stop| stop.time)
    }

    /// The first is at time 0, and the last is at the last stop or within a frame of it.
    pub fn frames(&self) -> u32 {
        (self.seconds() * self.fps + 1e-6) as u32 + 1
    }

    pub fn frame(&self, number: u32) -> Scene {
        self.at(f64::from(number) / self.fps)
    }

    fn pose(&self, stop: usize) -> Pose {
        Pose::of(&self.stops[stop].scene.camera)
    }

    /// Spreads the stops over `seconds` so that the camera keeps one apparent speed throughout.
    pub fn even_out(&mut self, seconds: f64) {
        let legs: Vec<f64> =
            (1..self.stops.len()).map(|stop| self.pose(stop - 1).apart(&self.pose(stop)).max(0.05)).collect();
        let length: f64 = legs.iter().sum();
        for (index, stop) in self.stops.iter_mut().enumerate() {
            let share = if index == 0 { 0.0 } else { legs[..index].iter().sum::<f64>() / length };
            stop.time = (share * seconds.clamp(0.1, MAX_SECONDS) * 1e6).round() / 1e6;
        }
    }

    /// The pose at `time` on the steady path from `stop` to the next, carried on past both.
    fn along(&self, stop: usize, time: f64) -> Pose {
        let [start, end] = [stop, stop + 1].map(|stop| self.stops[stop].time);
        self.pose(stop).toward(&self.pose(stop + 1), (time - start) / (end - start))
    }

    /// Near `corner`, the paths into it and out of it are blended, so the camera passes through with no jolt.
    fn rounded(&self, corner: usize, time: f64) -> Option<Pose> {
        let room = |leg: usize| {
            let seconds = self.stops.get(leg + 1)?.time - self.stops[leg].time;
            Some(seconds * (ROUNDING / self.pose(leg).apart(&self.pose(leg + 1))).min(0.5))
        };
        let share = 0.5 + 0.5 * (time - self.stops[corner].time) / room(corner.checked_sub(1)?)?.min(room(corner)?);
        let blend =
            || self.along(corner - 1, time).toward(&self.along(corner, time), share * share * (3.0 - 2.0 * share));
        (0.0..=1.0).contains(&share).then(blend)
    }

    /// The scene at `time`. The water's clock runs on from the first scene's.
    pub fn at(&self, time: f64) -> Scene {
        let Some(first) = self.stops.first() else { return Scene::default() };
        let clock = (first.scene.time + time).min(1e7);
        let leg = self.stops.partition_point(|stop| stop.time <= time).saturating_sub(1);
        let (from, Some(to)) = (&self.stops[leg], self.stops.get(leg + 1).filter(|_| time > self.stops[leg].time))
        else {
            return Scene { time: clock, ..self.stops[leg].scene.clone() };
        };
        let share = (time - from.time) / (to.time - from.time);
        let pose = self.rounded(leg + usize::from(share > 0.5), time).unwrap_or_else(|| self.along(leg, time));
        let is_level = [from, to].iter().all(|stop| stop.scene.camera.up == [0.0, 0.0, 1.0]);
        let mut scene =
            Scene { camera: pose.camera(is_level), time: clock, ..morph::between(&from.scene, &to.scene, share) };
        if validate(&mut scene).is_err() {
            // Values that are each allowed may not be allowed together.
            scene = Scene { camera: scene.camera, time: clock, ..if share < 0.5 { from } else { to }.scene.clone() };
        }
        scene
    }
}
