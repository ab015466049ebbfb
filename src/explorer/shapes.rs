//! The usual shapes and sizes of a picture.

use crate::export::poster::MAX_SIDE;

/// Each shape's name, what it is for, and its width and height.
pub(super) const SHAPES: [(&str, &str, [u32; 2]); 8] = [
    ("16:9", "Screens and video.", [16, 9]),
    ("21:9", "Cinema and wide screens.", [64, 27]),
    ("3:2", "Photographs.", [3, 2]),
    ("4:3", "Slides.", [4, 3]),
    ("Square", "1:1.", [1, 1]),
    ("Portrait", "4:5.", [4, 5]),
    ("9:16", "A phone's screen.", [9, 16]),
    ("Print", "Paper of the A series, from A4 to A0.", [297, 210]),
];

/// Sizes that suit any shape, by their shorter side.
pub(super) const SCREENS: [(&str, u32); 3] = [("HD", 720), ("Full HD", 1080), ("4K", 2160)];

/// Paper at 300 pixels an inch.
pub(super) const PAPERS: [(&str, [u32; 2]); 3] = [("A4", [3508, 2480]), ("A3", [4961, 3508]), ("A1", [9933, 7016])];

pub(super) fn has_shape(size: [u32; 2], shape: [u32; 2]) -> bool {
    let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
    (aspect(size) / aspect(shape) - 1.0).abs() < 2e-3
}

/// A size of this shape, with this shorter side.
pub(super) fn sized(shape: [u32; 2], shorter: u32) -> [u32; 2] {
    let scale = f64::from(shorter) / f64::from(shape[0].min(shape[1]));
    shape.map(|side| ((f64::from(side) * scale).round() as u32).clamp(1, MAX_SIDE))
}

pub(super) fn turned([width, height]: [u32; 2]) -> [u32; 2] {
    [height, width]
}
