//! How workers that have only a folder in common part the frames of a film, or the tiles of a picture.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// One of some equal shares of the work. They take its pieces in turn, so that each has its part of the slow ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Share {
    /// From 1.
    number: usize,
    of: usize,
}

impl Share {
    pub fn has(self, piece: usize) -> bool {
        piece % self.of + 1 == self.number
    }
}

impl FromStr for Share {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = |(number, of): (&str, &str)| Some(Self { number: number.parse().ok()?, of: of.parse().ok()? });
        let share = text.trim().split_once('/').and_then(read).filter(|share| (1..=share.of).contains(&share.number));
        share.ok_or("write it like 3/20, which is the third of twenty shares")
    }
}

/// Tells other workers that a file is being drawn. It is a lock, so it ends with its process, however that dies.
pub(super) struct Claim {
    path: PathBuf,
    _lock: Option<File>,
}

impl Claim {
    pub const EXTENSION: &str = "claim";

    /// It fails only if another worker has it. Where the file system has no locks, work may be done twice.
    pub fn on(file: &Path) -> Option<Self> {
        let path = file.with_added_extension(Self::EXTENSION);
        let lock = File::options().append(true).create(true).open(&path).ok();
        let is_taken = lock.as_ref().is_some_and(|lock| matches!(lock.try_lock(), Err(TryLockError::WouldBlock)));
        (!is_taken).then(|| Self { path, _lock: lock })
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        std::fs::remove_file(&self.path).ok();
    }
}
