//! Air that scatters light, and may glow. `docs/light.md` has the equations.

use crate::param::{Colour, Decimal, Fault, Spec, choice, range, record};

record! {
    /// Air that lies low.
    struct Bank {
        /// Below this height it has its full density. It is a number, or a quoted decimal of any length.
        level: Decimal = Decimal::default();
        /// Above the level it thins by a factor of e in this height, in scene units.
        thickness: f64 = 0.2, range(1e-150, 1e9).slider(0.005, 2.0).log().following_view();
    }
}

record! {
    /// Air that clings to the fractal.
    struct Halo {
        /// It thins by a factor of e in this distance from the surface.
        width: f64 = 0.04, range(1e-4, 100.0).slider(0.003, 0.5).log().unit("views");
    }
}

record! {
    /// Air where orbits are slow to escape.
    struct Band {
        /// Counts only the iterations beyond those that the eye's own orbit takes, so that it looks alike at any depth.
        relative: bool = true;
        /// Where an orbit takes no more iterations than this, the air is clear.
        from: f64 = 0.0, range(-2000.0, 2000.0).slider(0.0, 20.0);
        /// From this many on, it has its full density.
        to: f64 = 4.0, range(-2000.0, 2000.0).slider(0.0, 20.0);
    }
    checked by |band| Fault::unless_greater(("to", band.to), ("from", band.from))
}

choice! {
    /// Where the air is thick.
    enum Profile {
        /// Everywhere alike.
        Even,
        /// Below a height.
        Height(Bank),
        /// Near the fractal.
        Nearness(Halo),
        /// Where orbits take many iterations.
        Iterations(Band),
    }
}

record! {
    /// Air that the sun, the sky and the lamps light.
    struct Air {
        /// Where it is thickest, light falls by a factor of e in `1/density` view distances.
        density: f64 = 0.15, range(0.0, 1000.0).slider(0.005, 10.0).log();
        /// Where it is thick.
        profile: Profile = Profile::Even;
        /// The share of each channel that it scatters. It absorbs the rest.
        colour: Colour = Colour([0.9; 3]), Spec::FRACTION;
        /// 0 scatters light evenly. Toward 1 it scatters forward, so that it shines around the lights.
        anisotropy: f64 = 0.4, range(-0.95, 0.95);
        /// Light of its own: the colour of a depth of it that hides everything, with no light on it.
        glow: Colour = Colour([0.0; 3]);
        /// Another such colour for where it is thin.
        thin_glow: Option<Colour> = None;
        /// It ends this far from the eye.
        reach: f64 = 6.0, range(0.001, 1e5).slider(0.5, 50.0).log().unit("views");
        /// The shadow rays that each sample of direct light sends from it. More give smoother shafts.
        rays: u32 = 6, range(1.0, 64.0).slider(1.0, 24.0);
    }
}
