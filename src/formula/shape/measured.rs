//! What is found out about a shape by sampling it.

use glam::DVec3;

use super::descent::{Descent, descents};
use super::{Body, Extent, Normalisation, Sampling, Shape};

/// It is sampled with the iterations that detail of this size takes.
const DETAIL: f64 = 4e-3;

impl Shape {
    /// About how many operations an estimate takes on the CPU.
    pub fn cost(&self) -> usize {
        let count = self.usual_iterations();
        match &self.body {
            Body::Whole(instance, _) => {
                self.tape(instance, count).map_or_else(|| 30 * instance.work(count), |tape| tape.registers.len())
            }
            Body::Parts(parts) => parts.iter().map(|part| part.shape.cost()).sum(),
            _ => self.operations() * count.min(12) as usize,
        }
    }

    pub(in crate::formula) fn usual_iterations(&self) -> u32 {
        self.iterations.unwrap_or_else(|| self.iterations_for(DETAIL).clamp(1.0, 120.0).ceil() as u32)
    }

    /// The estimate as it is written, at the start of time. The parts of a combination have been normalised.
    fn sampled(&self) -> impl Fn(DVec3) -> f64 {
        let sampling =
            Sampling { may_escape: true, normalises: matches!(self.body, Body::Parts(_)), ..Sampling::default() };
        let count = self.usual_iterations();
        move |p: DVec3| self.orbit(p, count, sampling).distance
    }

    fn measured(&self) -> &(Extent, Normalisation) {
        self.measured.get_or_init(|| {
            let (estimate, each) = (self.sampled(), (60_000 / self.cost().max(1)).clamp(2, 12) as u32);
            let descents = descents(&estimate, each);
            let extent = Extent::of(&estimate, &descents);
            let normalisation = Normalisation::of(&estimate, &descents, &extent);
            log::debug!("{each} descents a shell give {normalisation:?}");
            (extent, normalisation)
        })
    }

    pub fn extent(&self) -> &Extent {
        &self.measured().0
    }

    /// The points of the surface that are reached from these.
    pub fn landings(&self, starts: impl Iterator<Item = DVec3>) -> Vec<DVec3> {
        let estimate = self.sampled();
        starts.filter_map(|start| Descent::from(&estimate, start).landing).collect()
    }

    /// Whether its estimate is a user's own work, with no slope declared. One that we work out, or ship, is known to be a distance.
    fn is_doubted(&self) -> bool {
        let is_own = |features: crate::formula::source::MapFeatures| features.sets_dr || features.finishes;
        let program = self.body.only().map(|instance| &instance.program).filter(|_| self.is_users && !self.is_hybrid);
        program.is_some_and(|program| {
            program.declared.rule("slope").is_none() && program.map_features().is_none_or(is_own)
        })
    }

    pub(super) fn normalisation(&self) -> Normalisation {
        if self.is_doubted() { self.measured().1 } else { Normalisation::NONE }
    }

    /// The most numbers that normalising adds to its shader.
    pub(super) fn normalising_numbers(&self) -> usize {
        match &self.body {
            Body::Parts(parts) => parts.iter().map(|part| part.shape.normalising_numbers()).sum(),
            _ => 9 * usize::from(self.is_doubted()),
        }
    }

    /// What normalising multiplies a map's estimate by. A whole estimate does that for itself.
    pub fn gain_of_map(&self) -> f64 {
        self.recipe().map_or(1.0, |_| self.normalisation().gain)
    }

    /// What normalising multiplies its estimate by, near the surface.
    pub fn gain(&self) -> f64 {
        self.normalisation().gain
    }
}
