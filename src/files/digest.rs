//! Knows a file by its content.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};
use std::time::Duration;
use std::{fmt, io};

use web_time::SystemTime;

use crate::platform::{disk, lock};

/// A file's time moves in steps, so one that was written more lately than this may change again and keep it.
const SETTLED: Duration = Duration::from_millis(50);

/// The first 128 bits of BLAKE3. Its text is in hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Digest(u128);

impl Digest {
    fn of_hash(hash: blake3::Hash) -> Self {
        Self(u128::from_be_bytes(hash.as_bytes().as_chunks().0[0]))
    }

    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        Self::of_hash(blake3::hash(bytes.as_ref()))
    }

    /// It reads the file only if that has changed since the last call.
    pub fn of_file(file: &Path) -> io::Result<Self> {
        type Stamp = (u64, Option<SystemTime>);
        static KNOWN: LazyLock<Mutex<HashMap<PathBuf, (Stamp, Digest)>>> = LazyLock::new(Mutex::default);
        let stamp @ (_, time) = (disk::length(file)?, disk::touched_at(file));
        if !disk::is_file(file) {
            return Err(io::Error::other("it is not a file"));
        }
        if let Some((_, digest)) = lock(&KNOWN).get(file).filter(|(then, _)| *then == stamp) {
            return Ok(*digest);
        }
        let is_settled = time.is_some_and(|time| !time.elapsed().is_ok_and(|age| age < SETTLED));
        let digest = Self::of_hash(blake3::Hasher::new().update_reader(disk::open(file)?)?.finalize());
        if is_settled {
            lock(&KNOWN).insert(file.to_owned(), (stamp, digest));
        }
        Ok(digest)
    }

    /// That of files which belong together, by their names and contents.
    pub fn of_files(files: &[PathBuf]) -> io::Result<Self> {
        let line = |file: &PathBuf| Ok(format!("{} {}\n", Self::of_file(file)?, super::name_of(file)));
        let mut lines = files.iter().map(line).collect::<io::Result<Vec<_>>>()?;
        lines.sort();
        Ok(Self::of(lines.concat()))
    }

    pub fn parse(text: &str) -> Option<Self> {
        u128::from_str_radix(text, 16).ok().map(Self).filter(|digest| digest.to_string() == text)
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}
