//! The copies of images that bookmarks, pictures and packs keep.
//!
//! Each lies in the data folder as `images/DIGEST/NAME`, and a scene names it as `kept:DIGEST/NAME`. That tells no folder,
//! and can never come to mean other content.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use anyhow::ensure;

use super::Digest;
use crate::platform::disk;

const SCHEME: &str = "kept:";
/// Their folder, in the data folder and in a pack.
pub(crate) const FOLDER: &str = "images";

/// A file, or a folder of files that belong together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kept {
    digest: Digest,
    name: String,
}

fn store() -> PathBuf {
    disk::absolute(&disk::data_folder().join(FOLDER))
}

/// Whether it is one name, and no more, on every system.
pub(crate) fn is_plain(name: &str) -> bool {
    matches!(Path::new(name).components().collect::<Vec<_>>()[..], [Component::Normal(_)])
        && !name.contains(is_forbidden)
}

fn is_forbidden(letter: char) -> bool {
    letter.is_control() || r#"/\:*?"<>|"#.contains(letter)
}

impl Kept {
    pub fn new(digest: Digest, name: &str) -> Self {
        Self { digest, name: name.replace(is_forbidden, "_") }
    }

    /// From `DIGEST/NAME`.
    pub fn parse(text: &str) -> Option<Self> {
        let (digest, name) = text.split_once('/').filter(|(_, name)| is_plain(name))?;
        Some(Self::new(Digest::parse(digest)?, name))
    }

    /// What a scene means by `written`, if that is one.
    pub(super) fn written_as(written: &str) -> Option<Self> {
        Self::parse(written.strip_prefix(SCHEME)?)
    }

    /// The one that lies at `path`, or would.
    pub fn at(path: &Path) -> Option<Self> {
        let kept = Self::new(Digest::parse(path.parent()?.file_name()?.to_str()?)?, path.file_name()?.to_str()?);
        (kept.path() == path).then_some(kept)
    }

    pub fn path(&self) -> PathBuf {
        store().join(self.digest.to_string()).join(&self.name)
    }

    /// Its path in a pack.
    pub fn entry(&self) -> String {
        format!("{FOLDER}/{}/{}", self.digest, self.name)
    }

    pub(super) fn written(&self) -> String {
        format!("{SCHEME}{}/{}", self.digest, self.name)
    }

    /// Where it is for a scene in `folder`. On another machine, the very same file may have been put beside that.
    pub(super) fn find(&self, folder: &Path) -> PathBuf {
        let beside = [self.name.clone(), self.entry()].map(|name| disk::resolve(folder, Path::new(&name)));
        let mut places = std::iter::once(self.path()).chain(beside);
        places.find(|place| self.is_in(place)).unwrap_or_else(|| self.path())
    }

    fn is_in(&self, place: &Path) -> bool {
        let of_folder = || {
            let mut files = disk::list(place)?;
            files.retain(|file| !super::name_of(file).starts_with('.'));
            Digest::of_files(&files)
        };
        (if disk::is_file(place) { Digest::of_file(place) } else { of_folder() })
            .is_ok_and(|found| found == self.digest)
    }

    pub fn is_there(&self) -> bool {
        self.is_in(&self.path())
    }

    /// Writes it, or if it is a folder its file of this name.
    pub fn write(&self, member: Option<&str>, mut content: impl Read) -> anyhow::Result<()> {
        let file = member.map_or_else(|| self.path(), |member| self.path().join(member));
        super::make_folder(&super::folder_of(&file))?;
        disk::replace(&file, |scratch| Ok(io::copy(&mut content, scratch).map(drop)?))
    }

    /// Removes what has been written, and fails, unless that is what its name says.
    pub fn confirm(&self) -> anyhow::Result<()> {
        let is_there = self.is_there();
        if !is_there {
            disk::remove(self.path()).ok();
            disk::remove_folder(self.path()).ok();
        }
        ensure!(is_there, "{} is not the image that it should be", self.name);
        Ok(())
    }
}
