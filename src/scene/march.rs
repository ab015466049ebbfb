//! How rays look for the surface. `docs/marching.md` has the methods.

use crate::formula::Estimator;
use crate::param::{Fault, choice, range, record};

choice! {
    /// A rule for the length of each step.
    #[derive(Copy, Eq, Hash)]
    enum Strategy {
        /// The textbook: one full step per estimate, with no bound and no shortcut.
        Plain,
        /// Steps of 0.8 estimates, or 1.2 while the estimate grows, with the overlap check.
        Adaptive,
        /// Steps longer by `relaxation`, with the overlap check.
        Relaxed,
        /// Steps that follow the slope of the estimate, with the overlap check.
        AutoRelaxed,
        /// The fastest accurate one, with every acceleration.
        Auto,
    }
}

choice! {
    /// The samples that a normal is taken from.
    #[derive(Copy)]
    enum Normals {
        /// Four estimates, at the corners of a tetrahedron.
        Tetrahedron,
        /// Six estimates, by central differences.
        Central,
    }
}

record! {
    /// The rules of the primary ray.
    struct March {
        /// The rule for the length of each step.
        strategy: Strategy = Strategy::Auto;
        /// The way distance is estimated.
        estimator: Estimator = Estimator::Derivative;
        /// A ray hits when the estimate falls under this many pixel widths.
        detail: f64 = 0.5, range(0.001, 100.0).slider(0.1, 4.0).log().unit("px");
        /// A ray that takes this many estimates is exhausted, and is shaded where it stopped.
        max_steps: u32 = 512, range(1.0, 20_000.0).slider(16.0, 4096.0).log();
        /// Multiplies every step. Under any strategy but `Auto`, lower it if the estimate overshoots and leaves holes.
        step_factor: f64 = 1.0, range(0.01, 4.0).slider(0.1, 2.0);
        /// How much longer the `Relaxed` strategy's steps are.
        relaxation: f64 = 1.4, range(1.0, 2.0);
        /// The samples that a normal is taken from.
        normals: Normals = Normals::Tetrahedron;
        /// Nothing nearer to the eye than this is drawn.
        near: f64 = 0.0, range(0.0, 1e9).slider(0.0, 5.0);
        /// Nothing farther than this is drawn. Left out, it is 100. Unless the strategy is `Plain`, it also reaches past a solid that
        /// has an end, or else four view distances.
        far: Option<f64> = None, range(1e-140, 1e9).slider(0.1, 1000.0).log();
        /// Grows the solid on all sides by this many scene units, which rounds off finer detail at any distance.
        grow: f64 = 0.0, range(0.0, 1e6).slider(0.0, 0.02);
        /// Whether a ray hits only within the solid, where the estimate is not above 0. It then steps over threads that are finer than `detail`. Use it with a hybrid's `solid_within`.
        within_only: bool = false;
    }
    checked by |march| Fault::unless_greater(("far", march.far.unwrap_or(f64::INFINITY)), ("near", march.near))
}
