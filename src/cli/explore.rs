//! `tidemarch [SCENE]`

use std::path::Path;

use crate::bookmark::{self, shipped};

pub(super) fn run(scene: Option<&Path>) -> anyhow::Result<()> {
    crate::explorer::run(bookmark::open_any(scene.unwrap_or(Path::new(shipped::START)))?)
}
