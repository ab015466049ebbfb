//! Scenes at times, and the scene at every moment between them.

mod easing;
mod morph;
mod path;
mod pose;
#[cfg(test)]
mod tests;

use super::{FORMAT_VERSION, Scene};
use crate::param::{Fault, range, record, validate};
pub(crate) use easing::Easing;

pub(crate) const MAX_STOPS: usize = 2000;
pub(crate) const MAX_SECONDS: f64 = 36_000.0;

record! {
    /// One scene of a tour.
    struct Stop {
        /// When the tour passes it.
        time: f64 = 0.0, range(0.0, MAX_SECONDS).unit("s");
        /// How the tour passes it.
        easing: Easing = Easing::Smooth;
        /// A bookmark file or a bookmark's name, in place of `scene`.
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
        /// What the gallery calls it.
        name: String = String::new();
        /// Frames a second.
        fps: f64 = 30.0, range(1.0, 240.0).slider(10.0, 60.0);
        /// Motion blur: the share of each frame's time that the shutter is open, out of 360°.
        shutter: f64 = 0.0, range(0.0, 360.0).unit("°");
        /// The scenes, in the order of their times.
        stops: Vec<Stop> = Vec::new(), range(1.0, MAX_STOPS as f64);
    }
    checked by Tour::times_rise
}

impl Tour {
    /// One that stays at `scene`.
    pub fn of(scene: &Scene) -> Self {
        Self { stops: vec![Stop { scene: scene.clone(), ..Stop::default() }], ..Self::default() }
    }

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

    #[cfg(test)]
    pub fn frame(&self, number: u32) -> Scene {
        self.at(f64::from(number) / self.fps)
    }

    /// The scene that each of a frame's samples sees while the shutter is open. The first is the frame's own, and
    /// without motion blur it is the only one.
    pub fn moments(&self, frame: u32, samples: u32) -> Vec<Scene> {
        let (time, count) = (f64::from(frame) / self.fps, if self.shutter > 0.0 { samples } else { 1 });
        // A frame is blurred into no other shot, and past neither end of the tour.
        let cuts = || self.stops.iter().filter(|stop| stop.easing == Easing::Cut).map(|stop| stop.time);
        let earliest = cuts().rfind(|cut| *cut <= time).unwrap_or(0.0);
        let latest = cuts().find(|cut| *cut > time).map_or(self.seconds(), f64::next_down).max(time);
        // Each sample has a slot of its own. A stride through the slots keeps them out of step with the places in the
        // pixel.
        let is_coprime =
            |stride: &u32| (2..=*stride).all(|factor| !(stride.is_multiple_of(factor) && count.is_multiple_of(factor)));
        let stride =
            ((0.414 * f64::from(count)) as u32..).find(|stride| *stride > 0 && is_coprime(stride)).unwrap_or(1);
        let moment = |sample: u32| {
            let offset = (f64::from(sample * stride % count) / f64::from(count) + 0.5).fract() - 0.5;
            self.at((time + offset * self.shutter / 360.0 / self.fps).clamp(earliest, latest))
        };
        (0..count).map(moment).collect()
    }

    /// The most samples that a stop asks for.
    pub fn samples(&self) -> Option<u32> {
        self.stops.iter().map(|stop| stop.scene.samples()).max()
    }

    /// What would ruin the film: a shape that morphs in a close-up, which carries its surface out of sight.
    pub fn caution(&self) -> Option<String> {
        let is_ruined = |pair: &[Stop]| {
            let morphs = pair[0].scene.formula != pair[1].scene.formula && pair[1].easing != Easing::Cut;
            morphs && pair.iter().any(|stop| stop.scene.is_close_up())
        };
        let stop = self.stops.windows(2).position(is_ruined)? + 1;
        Some(format!(
            "the shape changes between stops {stop} and {}, in a view so close that its surface will leave the picture; \
             change it in a wide view, or make that a cut",
            stop + 1
        ))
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

    /// The scene at `time`. The water's clock runs on from the first scene's.
    pub fn at(&self, time: f64) -> Scene {
        let Some(first) = self.stops.first() else { return Scene::default() };
        let clock = (first.scene.time + time).min(1e7);
        let leg = self.stops.partition_point(|stop| stop.time <= time).saturating_sub(1);
        let is_under_way = |to: &&Stop| time > self.stops[leg].time && to.easing != Easing::Cut;
        let (from, Some(to)) = (&self.stops[leg], self.stops.get(leg + 1).filter(is_under_way)) else {
            return Scene { time: clock, ..self.stops[leg].scene.clone() };
        };
        let share = easing::eased((time - from.time) / (to.time - from.time), self.chosen_ends(leg));
        let mut scene =
            Scene { camera: self.camera(leg, time), time: clock, ..morph::between(&from.scene, &to.scene, share) };
        if validate(&mut scene).is_err() {
            // Values that are each allowed may not be allowed together.
            scene = Scene { camera: scene.camera, time: clock, ..if share < 0.5 { from } else { to }.scene.clone() };
        }
        scene
    }
}
