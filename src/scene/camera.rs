//! The camera: right-handed, with Z up.

use glam::{DMat3, DQuat, DVec2, DVec3};

use crate::param::{Fault, Point, choice, range, record};

choice! {
    /// How directions are laid out over a picture.
    #[derive(Copy)]
    enum Spread {
        /// The angle from the middle grows evenly with the distance from it.
        FishEye,
        /// A fish-eye that is black beyond a right angle from the middle.
        Dome,
        /// Longitude and latitude. The picture's width spans twice the angle of its height, whatever its shape.
        Panorama,
    }
}

record! {
    /// A view that may be wider than any flat picture's.
    #[derive(Copy)]
    struct Wide {
        /// How directions are laid out.
        spread: Spread = Spread::FishEye;
        /// The angle from the bottom of the picture to its top. It takes the place of `fov`.
        angle: f64 = 180.0, range(0.001, 720.0).slider(30.0, 360.0).unit("°");
    }
}

impl Wide {
    pub const ALL_AROUND: Self = Self { spread: Spread::Panorama, angle: 180.0 };
}

record! {
    /// A pinhole at `eye`, looking at `target`.
    struct Camera {
        /// Where the camera is. A coordinate is a number, or a quoted decimal of any length.
        eye: Point = Point::from([1.5, -2.0, 1.1]);
        /// What it looks at. The distance to it is the view distance, by which fog and shadows
        /// are measured.
        target: Point = Point::default();
        /// The direction toward the top of the picture.
        up: [f64; 3] = [0.0, 0.0, 1.0], range(-1e9, 1e9).slider(-1.0, 1.0);
        /// The angle from the bottom of the picture to its top.
        fov: f64 = 53.13, range(0.001, 179.0).slider(5.0, 130.0).unit("°");
        /// A fish-eye or a panorama, in place of the flat picture.
        wide: Option<Wide> = None;
    }
    checked by Camera::has_directions
}

record! {
    /// A lens that is sharp at one distance only.
    struct Lens {
        /// Its radius as a share of the distance in focus. Wider blurs more, and needs more samples.
        aperture: f64 = 0.012, range(0.0, 0.5).slider(0.001, 0.08).log();
        /// The distance in focus. A click on the picture sets it.
        focus: f64 = 1.0, range(1e-6, 1e6).slider(0.1, 10.0).log().unit("views");
    }
}

/// The camera's axes, each of unit length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Basis {
    pub right: DVec3,
    pub up: DVec3,
    pub forward: DVec3,
}

impl Camera {
    fn has_directions(&self) -> Result<(), Fault> {
        if self.eye == self.target {
            Err(Fault::new("eye", "is equal to the target, so the camera looks nowhere"))
        } else if self.distance() < 1e-140 {
            Err(Fault::new("eye", "is within 1e-140 of the target, which is too near to draw"))
        } else if DVec3::from(self.up).try_normalize().is_none() {
            Err(Fault::new("up", "has no length"))
        } else {
            Ok(())
        }
    }

    /// The view distance. Shaders take it as their unit of length.
    pub fn distance(&self) -> f64 {
        self.target.minus(&self.eye).length()
    }

    /// The same view of a scene that is `ratio` times as large about the origin.
    pub fn scaled(&self, ratio: f64) -> Self {
        let eye = Point(self.eye.0.each_ref().map(|part| part.times(ratio, self.distance())));
        let ahead = self.target.minus(&self.eye) * ratio;
        Self { target: eye.plus(ahead, ahead.length()), eye, ..*self }
    }

    pub fn basis(&self) -> Basis {
        let forward = self.target.minus(&self.eye).normalize_or(DVec3::Y);
        // Looking along `up` leaves the roll open; +Y, or else +Z, is then the top of the picture.
        let right = [DVec3::from(self.up).normalize_or(DVec3::Z), DVec3::Y, DVec3::Z]
            .into_iter()
            .map(|up| forward.cross(up))
            .find(|right| right.length() > 1e-9)
            .map_or(DVec3::X, DVec3::normalize);
        Basis { right, up: right.cross(forward), forward }
    }

    /// The turn from the scene's X, Y and Z to right, forward and up.
    pub fn orientation(&self) -> DQuat {
        let basis = self.basis();
        DQuat::from_mat3(&DMat3::from_cols(basis.right, basis.forward, basis.up))
    }

    /// The width of a pixel at unit distance, in a picture `height` pixels tall.
    pub fn pixel_angle(&self, height: u32) -> f64 {
        self.wide.map_or(2.0 * (0.5 * self.fov).to_radians().tan(), |wide| wide.angle.to_radians()) / f64::from(height)
    }

    /// Whether the picture's right edge meets its left.
    pub fn wraps(&self) -> bool {
        self.wide == Some(Wide::ALL_AROUND)
    }

    /// How many times as wide as it is tall a pixel is, in a picture of `size`.
    pub fn pixel_aspect(&self, size: [u32; 2]) -> f64 {
        let is_panorama = self.wide.is_some_and(|wide| wide.spread == Spread::Panorama);
        if is_panorama { 2.0 * f64::from(size[1]) / f64::from(size[0]) } else { 1.0 }
    }

    /// Where a picture of `size` shows `point`. A flat one shows only what is in front of the eye.
    pub fn pixel_of(&self, point: &Point, size: [u32; 2]) -> Option<DVec2> {
        let (Basis { right, up, forward }, offset) = (self.basis(), point.minus(&self.eye));
        let (aside, ahead) = (DVec2::new(offset.dot(right), -offset.dot(up)), offset.dot(forward));
        let across = match self.wide.map(|wide| wide.spread) {
            None => (ahead > 0.0).then(|| aside / ahead)?,
            Some(Spread::Panorama) => DVec2::new(aside.x.atan2(ahead), aside.y.atan2(aside.x.hypot(ahead))),
            Some(_) => aside.normalize_or_zero() * aside.length().atan2(ahead),
        };
        Some(across / self.pixel_size(size) + 0.5 * DVec2::from(size.map(f64::from)))
    }

    fn pixel_size(&self, size: [u32; 2]) -> DVec2 {
        DVec2::new(self.pixel_aspect(size), 1.0) * self.pixel_angle(size[1])
    }

    /// The direction through `pixel`, counted from the top left corner of a picture of `size`.
    pub fn direction(&self, pixel: DVec2, size: [u32; 2]) -> DVec3 {
        self.directions(size)(pixel)
    }

    /// The same for many pixels.
    pub fn directions(&self, size: [u32; 2]) -> impl Fn(DVec2) -> DVec3 + use<> {
        let (Basis { right, up, forward }, pixel_size, wide) = (self.basis(), self.pixel_size(size), self.wide);
        move |pixel: DVec2| {
            let offset = (pixel - 0.5 * DVec2::from(size.map(f64::from))) * pixel_size;
            let (aside, ahead) = match wide.map(|wide| wide.spread) {
                None => (offset, 1.0),
                Some(Spread::Panorama) => {
                    (DVec2::new(offset.x.sin() * offset.y.cos(), offset.y.sin()), offset.x.cos() * offset.y.cos())
                }
                Some(_) => (offset.normalize_or_zero() * offset.length().sin(), offset.length().cos()),
            };
            (forward * ahead + right * aside.x - up * aside.y).normalize()
        }
    }
}
