//! Finished pictures: drawn in tiles, and encoded as PNG or EXR.

pub(crate) mod exr_file;
pub(crate) mod png_file;
pub(crate) mod still;
pub(crate) mod tiles;
