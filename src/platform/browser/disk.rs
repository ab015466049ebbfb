//! Files, as far as a page has any.
//!
//! - The data folder's text is in the browser's storage. That is small, so thumbnails and deleted bookmarks stay in
//!   memory.
//! - A file that the user has picked or dropped is in memory, and goes by its name alone.
//! - Any other file that is written is a download.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead, Cursor, ErrorKind, Seek};
use std::path::{Path, PathBuf};
use std::rc::Rc;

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
    let is_deleted = file.parent().is_some_and(|folder| folder.ends_with("deleted"));
    file.to_str().filter(|_| file.starts_with(DATA) && !is_deleted && has_extension(file, &["ron", "wgsl"]))
}

fn refusal(thrown: wasm_bindgen::JsValue) -> io::Error {
    io::Error::other(script::describe(&thrown))
}

/// Fails if the browser keeps nothing for this page.
pub(crate) fn check_storage() -> io::Result<()> {
    script::stored_names().map(drop).map_err(refusal)
}

fn found(file: &Path) -> io::Result<Contents> {
    let found = match key(file) {
        Some(key) => script::stored(key).map(|text| (text.as_bytes().into(), UNIX_EPOCH)),
        None => HELD.with_borrow(|held| held.get(&absolute(file)).cloned()),
    };
    let cause = if file.starts_with(DATA) { "it is not there" } else { "drop that file on the page first" };
    found.ok_or_else(|| io::Error::new(ErrorKind::NotFound, cause))
}

/// Keeps a file, as one that the user gives is kept.
pub(crate) fn keep(file: &Path, bytes: &[u8]) -> io::Result<()> {
    match key(file) {
        Some(key) => script::store(key, Some(&String::from_utf8_lossy(bytes))).map_err(refusal)?,
        None => drop(HELD.with_borrow_mut(|held| held.insert(absolute(file), (bytes.into(), SystemTime::now())))),
    }
    Ok(())
}

pub(crate) fn open(file: &Path) -> io::Result<impl BufRead + Seek + use<>> {
    Ok(Cursor::new(found(file)?.0))
}

pub(crate) fn read(file: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    Ok(found(file.as_ref())?.0.to_vec())
}

pub(crate) fn is_file(path: &Path) -> bool {
    found(path).is_ok()
}

pub(crate) use is_file as is_taken;

pub(crate) fn length(file: &Path) -> io::Result<u64> {
    Ok(found(file)?.0.len() as u64)
}

/// Any folder outside the storage stands for all the files that were given.
pub(crate) fn changed_at(path: &Path) -> Option<SystemTime> {
    let newest = || list(path).ok()?.iter().filter_map(|file| Some(found(file).ok()?.1)).max();
    found(path).ok().map(|(_, time)| time).or_else(|| path.extension().is_none().then(newest).flatten())
}

pub(crate) fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let held = HELD.with_borrow(|held| Vec::from_iter(held.keys().cloned()));
    if !folder.starts_with(DATA) {
        return Ok(held.into_iter().filter(|file| !file.starts_with(DATA)).collect());
    }
    let stored = script::stored_names().map_err(refusal)?.into_iter().map(PathBuf::from);
    let entry = |file: PathBuf| Some(folder.join(file.strip_prefix(folder).ok()?.iter().next()?));
    Ok(BTreeSet::from_iter(stored.chain(held).filter_map(entry)).into_iter().collect())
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

/// A tab never closes properly, so folders would pile up. All have one name, and `web/browser.js` keeps them apart.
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
    if path.starts_with(DATA) || path.as_os_str().is_empty() { Ok(path) } else { found(&path).map(|_| path) }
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
