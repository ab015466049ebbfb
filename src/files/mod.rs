//! Reading text, writing files without ever leaving half of one, and saying what is wrong with an input.

mod digest;
mod error;
pub(crate) mod inputs;
pub(crate) mod kept;

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

pub(crate) use crate::platform::disk::changed_at;
use crate::platform::disk::{self, Scratch};
pub(crate) use crate::platform::has_extension;
pub(crate) use digest::Digest;
pub(crate) use error::{InputError, same_name, suggest};
use kept::Kept;

/// The largest text file that is read.
pub(crate) const MAX_MEBIBYTES: u64 = 4;

#[cfg(test)]
thread_local! {
    /// How often this thread has waited for the disk.
    pub(crate) static SYNCS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}

pub(crate) fn read_text(file: &Path) -> Result<String, InputError> {
    read_text_up_to(file, MAX_MEBIBYTES)
}

/// The same for a file that may hold a whole animation.
pub(crate) fn read_long_text(file: &Path) -> Result<String, InputError> {
    read_text_up_to(file, 16 * MAX_MEBIBYTES)
}

fn read_text_up_to(file: &Path, mebibytes: u64) -> Result<String, InputError> {
    let refuse = |cause: String| InputError::whole(file.display(), cause);
    let mut bytes = Vec::new();
    disk::open(file)
        .and_then(|opened| opened.take((mebibytes << 20) + 1).read_to_end(&mut bytes))
        .map_err(|error| refuse(format!("cannot read it: {error}")))?;
    if bytes.len() as u64 > mebibytes << 20 {
        return Err(refuse(format!("it is over {mebibytes} MiB, the limit for such a file")));
    }
    decode(&bytes).map_err(refuse)
}

/// UTF-8, or UTF-16 that has a byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    if is_damaged || text.contains('\0') {
        return Err("it is not text in UTF-8, nor in UTF-16 with a byte-order mark; save it as UTF-8".to_owned());
    }
    Ok(text.into_owned())
}

/// The file takes its name only once it is whole.
pub(crate) fn write_atomically(file: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    write_through(file, |scratch| Ok(scratch.write_all(bytes)?))
}

/// As [`write_atomically`], with what `write` puts into a scratch file.
pub(crate) fn write_through(file: &Path, write: impl FnOnce(&mut Scratch) -> anyhow::Result<()>) -> anyhow::Result<()> {
    #[cfg(test)]
    SYNCS.set(SYNCS.get() + 1);
    inputs::spare(file, &[])?;
    disk::replace(file, write)
}

/// Finds an output that cannot be written, before the work for it is done.
pub(crate) fn check_writable(file: &Path) -> anyhow::Result<()> {
    inputs::spare(file, &[])?;
    disk::check_writable(file)
}

/// Writes a file that the user has not named, and says where. One that holds something else stays, and this one gets a
/// number.
pub(crate) fn write_beside_others(file: &Path, bytes: &[u8]) -> anyhow::Result<PathBuf> {
    let (stem, extension) = (file.file_stem().unwrap_or_default(), file.extension().unwrap_or_default());
    let numbered =
        (2_u32..).map(|copy| file.with_file_name(format!("{}-{copy}.{}", stem.display(), extension.display())));
    let is_same = |file: &Path| {
        disk::length(file).is_ok_and(|length| length == bytes.len() as u64)
            && disk::read(file).is_ok_and(|old| old == bytes)
    };
    let mut names = std::iter::once(file.to_owned()).chain(numbered);
    let free = names.find(|file| !disk::is_taken(file) || is_same(file)).unwrap_or_default();
    if disk::is_taken(&free) { Ok(free) } else { write_atomically(&free, bytes).map(|()| free) }
}

/// The first bytes of a file, if it can be read.
pub(crate) fn start_of(file: &Path, most: u64) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    disk::open(file).and_then(|opened| opened.take(most).read_to_end(&mut bytes)).ok().map(|_| bytes)
}

pub(crate) fn name_of(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub(crate) fn stem_of(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether [`read_text`] would take a file of this text.
pub(crate) fn is_readable_size(text: &str) -> bool {
    text.len() as u64 <= MAX_MEBIBYTES << 20
}

/// macOS puts `._NAME` beside each file on a foreign disk or in an archive. It holds none of the content.
pub(crate) fn is_apple_double(file: &Path) -> bool {
    name_of(file).starts_with("._")
}

pub(crate) fn make_folder(folder: &Path) -> anyhow::Result<()> {
    disk::make_folder(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}

/// The folder that holds `file`, as an absolute path.
pub(crate) fn folder_of(file: &Path) -> PathBuf {
    disk::absolute(file).parent().map_or_else(PathBuf::new, Path::to_owned)
}

/// Where a path written in a bookmark in `folder` points. Either kind of slash parts its folders.
pub(crate) fn resolve(folder: &Path, written: &str) -> PathBuf {
    match Kept::written_as(written) {
        Some(kept) => kept.find(folder),
        None if written.is_empty() => PathBuf::new(),
        None => disk::resolve(folder, Path::new(&written.replace('\\', "/"))),
    }
}

/// How a bookmark in `folder` writes the path `file`.
pub(crate) fn relative(folder: Option<&Path>, file: &Path) -> String {
    if let Some(kept) = Kept::at(file) {
        return kept.written();
    }
    let from = |folder: &Path| match pathdiff::diff_paths(file, folder)? {
        // The way up from a linked folder starts where the link leads.
        way if way.starts_with("..") && disk::resolve(folder, &way) != file => {
            pathdiff::diff_paths(file, disk::canonicalize(folder).ok()?)
        }
        way => Some(way),
    };
    match folder.filter(|_| file.is_absolute()).and_then(from) {
        Some(relative) if relative.as_os_str().is_empty() => ".".to_owned(),
        relative => relative.as_deref().unwrap_or(file).to_string_lossy().replace('\\', "/"),
    }
}

/// Whether a bookmark in `folder` can name `file`, and tell nothing of what lies outside.
pub(crate) fn is_within(folder: &Path, file: &Path) -> bool {
    let written = PathBuf::from(relative(Some(folder), file));
    Kept::at(file).is_none() && !written.has_root() && !written.starts_with("..")
}
