//! How workers that have only a folder in common part the frames of a film, or the tiles of a picture.

use std::fs::TryLockError;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::platform::disk::{self, Lock};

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
    _lock: Option<Lock>,
}

impl Claim {
    pub const EXTENSION: &str = "claim";

    /// It fails only if another worker has it. Where the file system has no locks, work may be done twice.
    pub fn on(file: &Path) -> Option<Self> {
        let path = file.with_added_extension(Self::EXTENSION);
        match disk::try_lock(&path) {
            Err(TryLockError::WouldBlock) => None,
            lock => Some(Self { path, _lock: lock.ok() }),
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        std::fs::remove_file(&self.path).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_excludes_others_until_it_is_dropped() {
        let folder = tempfile::tempdir().unwrap();
        let frame = folder.path().join("frame.png");
        let claim = Claim::on(&frame);
        assert!(claim.is_some() && Claim::on(&frame).is_none());
        drop(claim);
        assert!(Claim::on(&frame).is_some());
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
