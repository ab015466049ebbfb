//! Reading text as people save it, and writing files without ever leaving half of one.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::InputError;
use crate::platform::disk::{self, Scratch};
pub(crate) use crate::platform::disk::{changed_at, check_writable};

/// The largest text file that is read.
pub(super) const MAX_MEBIBYTES: u64 = 4;

#[cfg(test)]
thread_local! {
    /// How often this thread has waited for the disk.
    pub(crate) static SYNCS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}

/// Reads UTF-8, or UTF-16 with or without a byte-order mark. Anything else is taken as Windows-1252.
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
    let guess = match bytes.as_slice() {
        [1..=255, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=255, ..] => encoding_rs::UTF_16BE,
        _ if str::from_utf8(&bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let (text, encoding, damaged) = guess.decode(&bytes);
    if damaged || text.contains('\0') {
        return Err(refuse("it is not text in UTF-8, UTF-16 or Windows-1252".to_owned()));
    }
    if encoding == encoding_rs::WINDOWS_1252 {
        log::warn!("{} is not UTF-8; reading it as Windows-1252", file.display());
    }
    // Old Mac editors end lines with a carriage return alone.
    Ok(if text.contains('\n') { text.into_owned() } else { text.replace('\r', "\n") })
}

/// The file takes its name only once it is whole.
pub(crate) fn write_atomically(file: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    write_through(file, |scratch| Ok(scratch.write_all(bytes)?))
}

/// As [`write_atomically`], with what `write` puts into a scratch file.
pub(crate) fn write_through(file: &Path, write: impl FnOnce(&mut Scratch) -> anyhow::Result<()>) -> anyhow::Result<()> {
    #[cfg(test)]
    SYNCS.set(SYNCS.get() + 1);
    disk::replace(file, write)
}

pub(crate) fn make_folder(folder: &Path) -> anyhow::Result<()> {
    disk::make_folder(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}

pub(crate) fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// The folder that holds `file`, as an absolute path.
pub(crate) fn folder_of(file: &Path) -> PathBuf {
    disk::absolute(file).parent().map_or_else(PathBuf::new, Path::to_owned)
}

/// Where a path written in a bookmark in `folder` points. Either kind of slash parts its folders.
pub(super) fn resolve(folder: &Path, written: &str) -> PathBuf {
    if written.is_empty() { PathBuf::new() } else { disk::resolve(folder, Path::new(&written.replace('\\', "/"))) }
}

/// How a bookmark in `folder` writes the path `file`.
pub(super) fn relative(folder: Option<&Path>, file: &Path) -> String {
    let relative = folder.filter(|_| file.is_absolute()).and_then(|folder| pathdiff::diff_paths(file, folder));
    match relative {
        Some(relative) if relative.as_os_str().is_empty() => ".".to_owned(),
        _ => relative.as_deref().unwrap_or(file).to_string_lossy().replace('\\', "/"),
    }
}
