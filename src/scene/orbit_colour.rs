//! A palette's source that weighs several measures of a whole orbit.

use crate::param::{Spec, choice, range, record};

const WEIGHT: Spec = range(-1e9, 1e9).slider(-2.0, 2.0);

choice! {
    /// What each point of an orbit is measured by. The least value counts.
    #[derive(Copy)]
    enum Gauge {
        /// Its distance from the origin.
        Radius,
        /// Its dot product with the starting point.
        Dot,
        /// Its distance from a ball of `radius` about the starting point.
        Shell,
        /// Its distance from the nearest of the three planes through the origin.
        Cross,
        /// Its dot product with `direction`.
        Along,
    }
}

record! {
    /// A sum of measures of the orbit, as Mandelbulber colours by. Each weight is in lengths of the gradient.
    struct OrbitColour {
        /// What the trap measures.
        gauge: Gauge = Gauge::Radius;
        /// For `Shell`.
        radius: f64 = 1.0, range(0.0, 1e9).slider(0.0, 3.0);
        /// For `Along`.
        direction: [f64; 3] = [1.0, 0.0, 0.0], WEIGHT;
        /// The weight of the trap's least value.
        trap: f64 = 1.0, WEIGHT;
        /// The weight of the tally, which folds add to.
        tally: f64 = 0.0, WEIGHT;
        /// Whether the tally is divided by the iterations.
        mean_tally: bool = false;
        /// The weight of the last radius over the derivative, up to 20.
        estimate: f64 = 0.0, WEIGHT;
        /// The weight of the last radius.
        last_radius: f64 = 0.0, WEIGHT;
        /// The weight of the iterations taken.
        count: f64 = 0.0, WEIGHT;
        /// The weight of the starting point's distance from the origin.
        start_radius: f64 = 0.0, WEIGHT;
        /// The weights of its distances from the three planes through the origin.
        start: [f64; 3] = [0.0; 3], WEIGHT;
        /// The most iterations that this orbit takes. It may go on after the shape's has ended.
        iterations: u32 = 100, range(1.0, 2000.0).slider(1.0, 200.0);
        /// The radius at which it ends.
        bailout: f64 = 100.0, range(1.0, 1e15).slider(2.0, 1000.0).log();
    }
}
