//! Reading text, writing files without ever leaving half of one, and saying what is wrong with an input.

mod error;

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::platform::disk::{self, Scratch};
pub(crate) use crate::platform::disk::{changed_at, check_writable};
pub(crate) use crate::platform::has_extension;
pub(crate) use error::{InputError, same_name, suggest};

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
    disk::replace(file, write)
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
    if written.is_empty() { PathBuf::new() } else { disk::resolve(folder, Path::new(&written.replace('\\', "/"))) }
}

/// How a bookmark in `folder` writes the path `file`.
pub(crate) fn relative(folder: Option<&Path>, file: &Path) -> String {
    let relative = folder.filter(|_| file.is_absolute()).and_then(|folder| pathdiff::diff_paths(file, folder));
    match relative {
        Some(relative) if relative.as_os_str().is_empty() => ".".to_owned(),
        _ => relative.as_deref().unwrap_or(file).to_string_lossy().replace('\\', "/"),
    }
}
