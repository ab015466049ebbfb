//! What happens to the light on its way to the screen.

use glam::{DMat3, DVec3};

use crate::param::{Colour, Spec, choice, range, record};

/// The colour temperature that white balance leaves as it is, in kelvins.
const NEUTRAL: f64 = 6500.0;

record! {
    /// A halo where rays pass close to the fractal.
    struct Glow {
        /// Its colour.
        colour: Colour = Colour([1.0, 0.55, 0.25]);
        /// Its brightness at the fractal's edge.
        strength: f64 = 0.5, Spec::STRENGTH;
        /// How far it reaches, as a share of the picture's height.
        width: f64 = 0.15, range(0.001, 1.0).slider(0.01, 0.5).log();
    }
}

record! {
    /// Bright light that spills over what is around it, as in a lens.
    struct Bloom {
        /// The share of the light that is spread.
        strength: f64 = 0.1, Spec::FRACTION.slider(0.0, 0.5);
        /// About how far it spreads, as a share of the picture's height.
        radius: f64 = 0.1, range(0.001, 1.0).slider(0.02, 0.5).log();
        /// Only light above this brightness is spread, which keeps the rest of the picture crisp.
        threshold: f64 = 0.5, range(0.0, 1000.0).slider(0.0, 4.0);
    }
}

choice! {
    /// The curve from light to what a screen shows.
    #[derive(Copy)]
    enum Tone {
        /// Strong contrast and colour. Very bright colours turn toward yellow, cyan or magenta.
        Aces,
        /// A longer range. Very bright colours keep their hue, and pale toward white.
        Agx,
        /// No curve: light above 1 is cut off. Contrast is a straight line, and comes first.
        Clip,
        /// The same, with the hyperbolic tangent to round bright light off.
        Tanh,
    }
}

record! {
    /// The last steps of a picture. EXR files hold the light after glow, before bloom and the rest.
    struct Post {
        /// A halo around the fractal.
        glow: Option<Glow> = None;
        /// Bright light spills over what is around it.
        bloom: Option<Bloom> = None;
        /// The curve from light to what a screen shows.
        tone: Tone = Tone::Aces;
        /// Each stop doubles the light before tone mapping.
        exposure: f64 = 0.0, range(-20.0, 20.0).slider(-4.0, 4.0).unit("stops");
        /// White balance: light of this temperature comes out white, so a higher one warms the picture.
        temperature: f64 = NEUTRAL, range(2500.0, 25_000.0).slider(3000.0, 14_000.0).log().unit("K");
        /// White balance: below 0 is greener, and above 0 more magenta.
        tint: f64 = 0.0, range(-2.0, 2.0).slider(-1.0, 1.0);
        /// Above 1 it parts light from dark, and below 1 it draws both toward grey.
        contrast: f64 = 1.0, range(0.0, 10.0).slider(0.5, 2.0).log();
        /// Above 1 it lightens the middle tones, and below 1 it darkens them. Black and white stay.
        gamma: f64 = 1.0, range(0.01, 10.0).slider(0.3, 2.0).log();
        /// 0 is grey; 1 leaves colour as it is.
        saturation: f64 = 1.0, range(0.0, 4.0).slider(0.0, 2.0);
        /// Darkens the corners.
        vignette: f64 = 0.0, Spec::FRACTION;
    }
}

/// The linear sRGB of a black body of unit luminance, by the cubic fit of Kang et al. (2002) to the Planckian locus.
fn black_body(kelvins: f64) -> DVec3 {
    let cubic = |terms: [f64; 4], at: f64| terms.into_iter().fold(0.0, |sum, term| sum * at + term);
    let (x_terms, y_terms) = if kelvins < 4000.0 {
        (
            [-0.266_123_9, -0.234_358_9, 0.877_695_6, 0.179_910],
            [-0.954_947_6, -1.374_185_93, 2.091_370_15, -0.167_488_67],
        )
    } else {
        ([-3.025_846_9, 2.107_037_9, 0.222_634_7, 0.240_390], [3.081_758, -5.873_386_7, 3.751_129_97, -0.370_014_83])
    };
    let x = cubic(x_terms, 1e3 / kelvins);
    let y = cubic(y_terms, x);
    let from_xyz =
        DMat3::from_cols_array(&[3.2406, -0.9689, 0.0557, -1.5372, 1.8758, -0.2040, -0.4986, 0.0415, 1.0570]);
    from_xyz * DVec3::new(x, y, 1.0 - x - y) / y
}

impl Post {
    /// What each channel's light is multiplied by: the exposure, and a white balance that keeps the luminance of grey.
    pub fn gains(&self) -> DVec3 {
        let luminance = |colour: DVec3| colour.dot(DVec3::new(0.2126, 0.7152, 0.0722));
        let balance =
            black_body(NEUTRAL) / black_body(self.temperature) * DVec3::new(1.0, (-0.5 * self.tint).exp2(), 1.0);
        balance * (luminance(DVec3::ONE) / luminance(balance)) * self.exposure.exp2()
    }

    /// The exposure to the nearest three stops. Samples are shared out by it, so a small change needs no new ones.
    pub fn rough_exposure(&self) -> f64 {
        3.0 * (self.exposure / 3.0).round()
    }
}
