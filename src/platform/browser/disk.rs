//! Files, as far as a page has any.
//!
//! - The data folder is in the browser's database. `web/storage.js` has a copy in memory, so reading never waits.
//! - A file that the user has picked or dropped is in memory, and goes by its name alone.
//! - Any other file that is written is a download.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead, Cursor, ErrorKind, Seek};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Context;
use web_time::{SystemTime, UNIX_EPOCH};

use super::script;
use crate::platform::has_extension;

/// It shows in messages, and is part of every name in the storage.
const DATA: &str = "storage";

/// The bytes of a file, and when they were written.
type Contents = (Rc<[u8]>, SystemTime);

thread_local! {
    /// The files in memory.
    static HELD: RefCell<BTreeMap<PathBuf, Contents>> = RefCell::default();
}

/// A file that is being written, and has yet to take its name.
pub(crate) type Scratch = Cursor<Vec<u8>>;

pub(crate) fn data_folder() -> PathBuf {
    DATA.into()
}

/// What is written there is downloaded.
pub(crate) fn output_folder(_: &Path, _: &str) -> PathBuf {
    PathBuf::new()
}

/// The name that `file` has in the browser's storage, if it belongs there.
fn key(file: &Path) -> Option<&str> {
    file.to_str().filter(|_| file.starts_with(DATA))
}

fn refusal(thrown: wasm_bindgen::JsValue) -> io::Error {
    io::Error::other(script::describe(&thrown))
}

/// Fails if the browser keeps nothing for this page.
pub(crate) fn check_storage() -> io::Result<()> {
    script::check_storage().map_err(refusal)
}

/// Waits until all that has been written is safe. If it fails, the files are as they were.
pub(crate) async fn flush() -> io::Result<()> {
    script::flush_storage().await.map_err(refusal)
}

fn missing(file: &Path) -> io::Error {
    let cause = if file.starts_with(DATA) { "it is not there" } else { "drop that file on the page first" };
    io::Error::new(ErrorKind::NotFound, cause)
}

fn held(file: &Path) -> Option<Contents> {
    HELD.with_borrow(|held| held.get(&absolute(file)).cloned())
}

fn bytes_of(file: &Path) -> io::Result<Rc<[u8]>> {
    let found = match key(file) {
        Some(key) => script::stored(key).map(Rc::from),
        None => held(file).map(|(bytes, _)| bytes),
    };
    found.ok_or_else(|| missing(file))
}

/// A file's length, and when it was written.
fn metadata(file: &Path) -> io::Result<(u64, SystemTime)> {
    let found = match key(file) {
        Some(key) => script::stored_length(key).map(|length| {
            (length as u64, UNIX_EPOCH + Duration::from_millis(script::stored_at(key).unwrap_or_default() as u64))
        }),
        None => held(file).map(|(bytes, time)| (bytes.len() as u64, time)),
    };
    found.ok_or_else(|| missing(file))
}

/// Keeps a file, as one that the user gives is kept.
pub(crate) fn keep(file: &Path, bytes: &[u8]) -> io::Result<()> {
    match key(file) {
        Some(key) => script::store(key, Some(bytes.into())).map_err(refusal)?,
        None => drop(HELD.with_borrow_mut(|held| held.insert(absolute(file), (bytes.into(), SystemTime::now())))),
    }
    Ok(())
}

pub(crate) fn open(file: &Path) -> io::Result<impl BufRead + Seek + use<>> {
    Ok(Cursor::new(bytes_of(file)?))
}

pub(crate) fn read(file: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    Ok(bytes_of(file.as_ref())?.to_vec())
}

pub(crate) fn is_file(path: &Path) -> bool {
    metadata(path).is_ok()
}

pub(crate) use {changed_at as touched_at, is_file as is_taken};

/// Whether [`replace`] would take the place of a file. A download takes that of none.
pub(crate) fn would_replace(file: &Path) -> bool {
    key(file).is_some() && is_file(file)
}

pub(crate) fn length(file: &Path) -> io::Result<u64> {
    Ok(metadata(file)?.0)
}

/// Any folder outside the storage stands for all the files that were given.
pub(crate) fn changed_at(path: &Path) -> Option<SystemTime> {
    let newest = || list(path).ok()?.iter().filter_map(|file| Some(metadata(file).ok()?.1)).max();
    metadata(path).ok().map(|(_, time)| time).or_else(|| path.extension().is_none().then(newest).flatten())
}

pub(crate) fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    if !folder.starts_with(DATA) {
        return Ok(HELD.with_borrow(|held| held.keys().cloned().collect()));
    }
    let stored = script::stored_names().into_iter().map(PathBuf::from);
    let entry = |file: PathBuf| Some(folder.join(file.strip_prefix(folder).ok()?.iter().next()?));
    Ok(BTreeSet::from_iter(stored.filter_map(entry)).into_iter().collect())
}

/// A folder is there for as long as it has files.
pub(crate) fn make_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn create_new(file: &Path) -> io::Result<()> {
    if is_file(file) { Err(ErrorKind::AlreadyExists.into()) } else { keep(file, &[]) }
}

pub(crate) fn remove(file: impl AsRef<Path>) -> io::Result<()> {
    HELD.with_borrow_mut(|held| held.remove(file.as_ref()));
    key(file.as_ref()).map_or(Ok(()), |key| script::store(key, None).map_err(refusal))
}

pub(crate) fn remove_folder(folder: impl AsRef<Path>) -> io::Result<()> {
    list(folder.as_ref())?.iter().try_for_each(remove)
}

pub(crate) fn rename(from: impl AsRef<Path>, to: impl AsRef<Path>) -> io::Result<()> {
    keep(to.as_ref(), &read(&from)?).and_then(|()| remove(from))
}

/// A tab never closes properly, so folders would pile up. All have one name, and `web/storage.js` keeps them apart.
pub(crate) fn window_folder(within: &Path) -> io::Result<PathBuf> {
    Ok(within.join("page"))
}

pub(crate) struct Lock;

pub(crate) fn try_lock(_: &Path) -> Result<Lock, std::fs::TryLockError> {
    Ok(Lock)
}

/// The one way to write a path.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    if path.starts_with(DATA) { path.to_owned() } else { resolve(path, path) }
}

/// A file that another names is looked for among those that were given, whatever its folder.
pub(crate) fn resolve(_: &Path, path: &Path) -> PathBuf {
    path.file_name().unwrap_or_default().into()
}

pub(crate) fn canonicalize(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    let path = absolute(path.as_ref());
    if path.starts_with(DATA) || path.as_os_str().is_empty() { Ok(path) } else { metadata(&path).map(|_| path) }
}

pub(crate) fn check_writable(_: &Path) -> anyhow::Result<()> {
    Ok(())
}

/// Replaces `file` in one step, with what `write` puts into a scratch file.
pub(crate) fn replace(file: &Path, write: impl FnOnce(&mut Scratch) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let mut scratch = Scratch::default();
    let finish = |bytes: &[u8]| {
        // The editor writes to a formula's file whenever the source is applied.
        if file.starts_with(DATA) || (is_file(file) && has_extension(file, &["wgsl", "glsl"])) {
            return keep(file, bytes);
        }
        script::download(&absolute(file).to_string_lossy(), bytes);
        Ok(())
    };
    let written = write(&mut scratch).and_then(|()| Ok(finish(scratch.get_ref())?));
    written.with_context(|| format!("cannot write {}", file.display()))
}

/// Only a desktop has other programs to write into a scratch file.
pub(crate) fn path_of(_: &Scratch) -> &Path {
    Path::new("")
}
