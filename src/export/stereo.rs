//! A picture for each eye, in one file.

use glam::{DVec3, Mat3, Vec3};

use super::view::View;
use crate::param::{choice, from_srgb, range, record, to_srgb};
use crate::render::{Eye, Shot};
use crate::scene::Scene;

choice! {
    /// How the two eyes share a file.
    #[derive(Copy)]
    enum Layout {
        /// The left eye's picture, and the right eye's beside it.
        SideBySide,
        /// The left eye's picture over the right eye's.
        OverUnder,
        /// One picture, for glasses that are red on the left and cyan on the right.
        Anaglyph,
    }
}

record! {
    /// Two eyes, whose distance follows the zoom.
    #[derive(Copy)]
    struct Stereo {
        /// How the two eyes share a file.
        layout: Layout = Layout::SideBySide;
        /// How far apart the eyes are, as a share of the distance to the target. More gives more depth.
        eye_distance: f64 = 0.03, range(0.0, 1.0).slider(0.002, 0.1).log().unit("views");
        /// What is this far off appears at the screen, and what is nearer in front of it.
        convergence: f64 = 1.0, range(0.001, 1e6).slider(0.2, 5.0).log().unit("views");
    }
}

/// What each eye's linear light adds to a red and cyan picture, row by row (Dubois 2009).
const ANAGLYPH: [[f32; 9]; 2] = [
    [0.437, 0.449, 0.164, -0.062, -0.062, -0.024, -0.048, -0.050, -0.017],
    [-0.011, -0.032, -0.007, 0.377, 0.761, 0.009, -0.026, -0.093, 1.234],
];

impl Stereo {
    /// The left eye and the right.
    pub fn eyes(&self, scene: &Scene, view: View) -> [Eye; 2] {
        // Shaders take the water's level to be the same for every ray.
        let axis = if view == View::Panorama || scene.water.is_some() { DVec3::Z } else { scene.camera.basis().up };
        [-0.5, 0.5].map(|side| Eye { aside: side * self.eye_distance, convergence: self.convergence, axis })
    }

    /// Makes both eyes see the same shape in the same light, in a picture of `size`.
    pub fn agree(&self, scene: &mut Scene, size: [u32; 2]) {
        scene.set_headlamp_down();
        let iterations = |eye: Eye| {
            let seen = Shot { eye: Some(eye), ..Shot::new(scene, size) }.off_centre();
            seen.as_ref().map_or(&*scene, |(scene, _)| scene).field(size[1]).iterations
        };
        let [left, right] = self.eyes(scene, View::Camera).map(iterations);
        if left != right {
            scene.formula.set_iterations(Some(left.max(right)));
        }
    }

    /// Says so if an eye may be in the solid though the camera is not.
    pub fn caution(&self, scene: &Scene, view: View, height: u32) -> Option<String> {
        let (field, basis) = (scene.field(height), scene.camera.basis());
        let arm = 0.5 * self.eye_distance * scene.camera.distance();
        let is_touching = |way: &DVec3| field.distance(*way * arm) < 0.01 * arm;
        let ways = [basis.right, -basis.right, basis.forward, -basis.forward];
        let ways = if view == View::Camera && scene.camera.wide.is_none() { &ways[..2] } else { &ways };
        let cause = "one of the two eyes touches the solid; bring them closer together";
        (ways.iter().any(is_touching) && !scene.eye_is_inside(height)).then(|| cause.to_owned())
    }
}

impl Layout {
    /// That of the file, if each eye's picture has `size`.
    pub fn size(self, [width, height]: [u32; 2]) -> [u32; 2] {
        match self {
            Self::SideBySide => [2 * width, height],
            Self::OverUnder => [width, 2 * height],
            Self::Anaglyph => [width, height],
        }
    }

    /// Gives the file's rows, from those of each eye's picture. An anaglyph's are RGB with `bytes` a channel.
    pub(super) fn rows<R: FnMut() -> std::io::Result<Vec<u8>>>(
        self,
        [mut left, mut right]: [R; 2],
        height: u32,
        bytes: usize,
    ) -> impl FnMut() -> std::io::Result<Vec<u8>> {
        let mut given = 0;
        move || {
            given += 1;
            match self {
                Self::SideBySide => Ok([left()?, right()?].concat()),
                Self::OverUnder if given <= height => left(),
                Self::OverUnder => right(),
                Self::Anaglyph => Ok(anaglyph([&left()?, &right()?], bytes)),
            }
        }
    }
}

fn anaglyph(rows: [&[u8]; 2], bytes: usize) -> Vec<u8> {
    let white = ((1 << (8 * bytes)) - 1) as f32;
    let light = |eye: usize, pixel: usize| {
        let channel = |index: usize| {
            let digits = &rows[eye][(3 * pixel + index) * bytes..][..bytes];
            digits.iter().fold(0.0, |value, digit| 256.0 * value + f32::from(*digit))
        };
        let light = (Vec3::from([0, 1, 2].map(channel)) / white).map(|shown| from_srgb(shown.into()) as f32);
        (Mat3::from_cols_array(&ANAGLYPH[eye]).transpose() * light).clamp(Vec3::ZERO, Vec3::ONE)
    };
    let shown =
        |pixel: usize| (light(0, pixel) + light(1, pixel)).min(Vec3::ONE).map(|light| to_srgb(light.into()) as f32);
    let channels = (0..rows[0].len() / (3 * bytes)).flat_map(|pixel| (shown(pixel) * white).round().to_array());
    channels.flat_map(|value| (value as u16).to_be_bytes().into_iter().skip(2 - bytes)).collect()
}
