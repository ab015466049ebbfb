//! Finished pictures and films: drawn in tiles, and encoded as PNG, EXR or MP4.

pub(crate) mod camera_file;
mod exr_file;
pub(crate) mod film;
pub(crate) mod gltf_file;
pub(crate) mod mp4;
pub(crate) mod png_file;
pub(crate) mod poster;
pub(crate) mod share;
pub(crate) mod so_far;
mod spool;
pub(crate) mod stereo;
#[cfg(test)]
mod stereo_tests;
pub(crate) mod still;
mod stopping;
mod tags;
#[cfg(test)]
mod tests;
pub(crate) mod thumbnail;
pub(crate) mod view;
