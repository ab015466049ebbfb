//! Files, on the file system.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Seek};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::Context;
use tempfile::NamedTempFile;

pub(crate) use std::fs::{
    canonicalize, create_dir_all as make_folder, read, remove_dir_all as remove_folder, remove_file as remove,
};

/// A file that is being written, and has yet to take its name.
pub(crate) type Scratch = NamedTempFile;

/// The folder for bookmarks and screenshots: `TIDEMARCH_DATA`, or else the system's.
pub(crate) fn data_folder() -> PathBuf {
    if cfg!(test) {
        return Path::new(env!("CARGO_MANIFEST_DIR")).join("target/tmp/data");
    }
    let chosen = std::env::var_os("TIDEMARCH_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let systems = || Some(directories::ProjectDirs::from("", "", "tidemarch")?.data_dir().to_owned());
    chosen.or_else(systems).unwrap_or_else(|| PathBuf::from("tidemarch-data"))
}

/// The folder of this name for what the user takes elsewhere, such as screenshots.
pub(crate) fn output_folder(data: &Path, name: &str) -> PathBuf {
    data.join(name)
}

pub(crate) fn open(file: &Path) -> io::Result<impl BufRead + Seek + use<>> {
    File::open(file).map(BufReader::new)
}

pub(crate) fn is_file(path: &Path) -> bool {
    path.is_file()
}

/// Whether anything has this name, even a link that leads nowhere.
pub(crate) fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

pub(crate) fn length(file: &Path) -> io::Result<u64> {
    Ok(file.metadata()?.len())
}

pub(crate) fn changed_at(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}

/// Unlike [`changed_at`], it cannot be set back by a program that copies a file with its date, where the system has such
/// a time.
pub(crate) fn touched_at(path: &Path) -> Option<SystemTime> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let found = path.metadata().ok()?;
        let since = Duration::new(found.ctime().try_into().ok()?, found.ctime_nsec().try_into().ok()?);
        SystemTime::UNIX_EPOCH.checked_add(since)
    }
    #[cfg(not(unix))]
    changed_at(path)
}

/// Whether [`replace`] would take the place of a file.
pub(crate) use is_file as would_replace;

/// Waits until all that has been written is safe. Here each write has waited for that.
pub(crate) async fn flush() -> io::Result<()> {
    Ok(())
}

pub(crate) fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    Ok(folder.read_dir()?.flatten().map(|entry| entry.path()).collect())
}

/// Windows refuses to replace a file that another program has open, if only to scan it. So there it is tried for a second.
pub(crate) fn rename(from: impl AsRef<Path>, to: impl AsRef<Path>) -> io::Result<()> {
    let mut tries_left = if cfg!(windows) { 100 } else { 0 };
    loop {
        match std::fs::rename(&from, &to) {
            Err(error) if tries_left > 0 && error.kind() != io::ErrorKind::NotFound => tries_left -= 1,
            outcome => return outcome,
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Makes an empty file, unless there is one.
pub(crate) fn create_new(file: &Path) -> io::Result<()> {
    File::create_new(file).map(drop)
}

/// Makes a folder in `within` for this window alone.
pub(crate) fn window_folder(within: &Path) -> io::Result<PathBuf> {
    Ok(tempfile::Builder::new().prefix("window-").tempdir_in(within)?.keep())
}

/// It ends with its process, however that dies.
pub(crate) struct Lock {
    _file: File,
}

/// Makes and locks `file`. That would block if another process holds it.
pub(crate) fn try_lock(file: &Path) -> Result<Lock, TryLockError> {
    // Windows cannot lock a file that is opened only to append.
    let file = File::options().write(true).create(true).truncate(false).open(file).map_err(TryLockError::Error)?;
    file.try_lock().map(|()| Lock { _file: file })
}

/// An absolute path with no `.` or `..` in it, so that equal scenes compare equal. As for the system, `..` after a
/// link is the parent of where that leads.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if part == Component::ParentDir {
            if tidy.is_symlink() {
                tidy = tidy.canonicalize().unwrap_or(tidy);
            }
            tidy.pop();
        } else {
            tidy.push(part);
        }
    }
    tidy
}

/// Where a path that a file in `folder` gives leads.
pub(crate) fn resolve(folder: &Path, path: &Path) -> PathBuf {
    absolute(&folder.join(path))
}

/// An empty scratch file beside `file`, and the path that it is to replace.
fn scratch_for(file: &Path) -> anyhow::Result<(NamedTempFile, PathBuf)> {
    anyhow::ensure!(!file.is_dir(), "cannot write {}: it is a folder", file.display());
    // Writing through a link keeps the link.
    let target = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let folder = &*absolute(&target).parent().map_or_else(PathBuf::new, Path::to_owned);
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

/// Replaces `file` in one step, with what `write` puts into a scratch file.
pub(crate) fn replace(file: &Path, write: impl FnOnce(&mut Scratch) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let (mut scratch, target) = scratch_for(file)?;
    let written = write(&mut scratch).and_then(|()| Ok(scratch.as_file().sync_all()?));
    let renamed = written.and_then(|()| Ok(rename(scratch.path(), target)?));
    scratch.disable_cleanup(renamed.is_ok());
    renamed.with_context(|| format!("cannot write {}", file.display()))
}

/// For another program to write to.
pub(crate) fn path_of(scratch: &Scratch) -> &Path {
    scratch.path()
}
