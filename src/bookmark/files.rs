//! Reading text as people save it, and writing files without ever leaving half of one.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::Context;
use tempfile::NamedTempFile;

use super::InputError;

/// The largest text file that is read.
const MAX_MEBIBYTES: u64 = 4;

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
    File::open(file)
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

/// An empty scratch file beside `file`, and the path that it is to replace.
fn scratch_for(file: &Path) -> anyhow::Result<(NamedTempFile, PathBuf)> {
    anyhow::ensure!(!file.is_dir(), "cannot write {}: it is a folder", file.display());
    // Writing through a link keeps the link.
    let target = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let folder = folder_of(&target);
    anyhow::ensure!(folder.is_dir(), "cannot write {}: there is no folder {}", file.display(), folder.display());
    let cannot = || format!("cannot write {}", file.display());
    // This also finds a name that the file system would refuse.
    let old = match target.metadata() {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => None,
        old => Some(old.with_context(cannot)?),
    };
    let is_protected = old.as_ref().is_some_and(|old| old.permissions().readonly() || !old.is_file());
    anyhow::ensure!(!is_protected, "{}: it is read-only, or no plain file", cannot());
    // `File::create_new` honours the umask, where a temporary file would be private.
    let scratch = tempfile::Builder::new()
        .prefix(".tidemarch-")
        .make_in(folder, |path| File::create_new(path))
        .with_context(cannot)?;
    if let Some(old) = old {
        // Some file systems have no permissions to keep.
        scratch.as_file().set_permissions(old.permissions()).ok();
    }
    Ok((scratch, target))
}

/// Finds an output that cannot be written before the work for it is done.
pub(crate) fn check_writable(file: &Path) -> anyhow::Result<()> {
    scratch_for(file).map(drop)
}

/// The file takes its name only once it is whole.
pub(crate) fn write_atomically(file: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    write_through(file, |scratch| Ok(scratch.write_all(bytes)?))
}

/// As [`write_atomically`], with what `write` puts into a scratch file.
pub(crate) fn write_through(
    file: &Path,
    write: impl FnOnce(&mut NamedTempFile) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    #[cfg(test)]
    SYNCS.set(SYNCS.get() + 1);
    let (mut scratch, target) = scratch_for(file)?;
    let written = write(&mut scratch).and_then(|()| Ok(scratch.as_file().sync_all()?));
    written
        .and_then(|()| Ok(scratch.persist(target).map(drop).map_err(|failure| failure.error)?))
        .with_context(|| format!("cannot write {}", file.display()))
}

pub(crate) fn make_folder(folder: &Path) -> anyhow::Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}

pub(crate) fn changed_at(file: &Path) -> Option<std::time::SystemTime> {
    file.metadata().and_then(|metadata| metadata.modified()).ok()
}

pub(crate) fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// The folder that holds `file`, as an absolute path.
pub(crate) fn folder_of(file: &Path) -> PathBuf {
    absolute(file).parent().map_or_else(PathBuf::new, Path::to_owned)
}

/// An absolute path with no `.` or `..` in it, so that equal scenes compare equal.
fn absolute(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if part == Component::ParentDir {
            tidy.pop();
        } else {
            tidy.push(part);
        }
    }
    tidy
}

/// Where a path written in a bookmark in `folder` points. Either kind of slash parts its folders.
pub(super) fn resolve(folder: &Path, written: &str) -> PathBuf {
    if written.is_empty() { PathBuf::new() } else { absolute(&folder.join(written.replace('\\', "/"))) }
}

/// How a bookmark in `folder` writes the path `file`.
pub(super) fn relative(folder: Option<&Path>, file: &Path) -> String {
    let relative = folder.filter(|_| file.is_absolute()).and_then(|folder| pathdiff::diff_paths(file, folder));
    match relative {
        Some(relative) if relative.as_os_str().is_empty() => ".".to_owned(),
        _ => relative.as_deref().unwrap_or(file).to_string_lossy().replace('\\', "/"),
    }
}
