//! Keeps finished tiles on disk beside their picture, so that any size fits in memory, a render can resume, and several
//! workers can draw one picture.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::share::Claim;
use crate::files::{self, Digest, InputError};
use crate::platform::IS_BROWSER;
use crate::render::tile::{Apron, GRID, LARGEST, Tile, split};

/// It holds the size of the tiles, and then the job.
const JOB: &str = "job.txt";
/// It is there if workers have used the folder.
const SHARED: &str = "shared.txt";

/// A tile's file ends in the text of its pixels' digest, which has this many bytes.
const SEAL: usize = 32;

/// What a spool is for.
pub(super) struct Job {
    /// All that decides the picture.
    pub text: String,
    pub size: [u32; 2],
    pub apron: Apron,
    pub eyes: usize,
    pub bytes_a_pixel: usize,
}

pub(super) struct Spool {
    pub job: Job,
    pub tiles: Vec<Tile>,
    /// A picture of one tile has none unless it is shared, and neither has any in a browser.
    folder: Option<PathBuf>,
    /// Without a folder: the tiles of each eye, by their corners.
    held: RefCell<[HashMap<[u32; 2], Vec<u8>>; 2]>,
    /// The files that are known to be sound.
    sound: RefCell<HashSet<PathBuf>>,
}

impl Job {
    /// The size of the tiles, if `noted` is what a spool of this very job has written.
    fn tile_in(&self, noted: &[u8]) -> Option<[u32; 2]> {
        let (tile, _) = str::from_utf8(noted).ok()?.split_once('\n').filter(|(_, text)| *text == self.text)?;
        let (width, height) = tile.split_once('x')?;
        let side = |text: &str| text.parse().ok().filter(|side| (GRID..=LARGEST[0]).contains(side));
        Some([side(width)?, side(height)?])
    }
}

impl Spool {
    /// Keeps what other runs have left for `picture` if that was the same job, and then takes their size of `tile`.
    pub fn open(picture: &Path, job: Job, mut tile: [u32; 2], is_shared: bool) -> anyhow::Result<Self> {
        let is_begun =
            |folder: &PathBuf| std::fs::read(folder.join(JOB)).is_ok_and(|noted| job.tile_in(&noted).is_some());
        let is_large = !IS_BROWSER && split(job.size, tile, Apron::default()).len() > 1;
        let folder = Some(folder_for(picture)).filter(|folder| is_shared || is_large || is_begun(folder));
        if let Some(folder) = &folder {
            files::make_folder(folder)?;
            let begun = Self::begin(folder, &job, tile, is_shared)
                .with_context(|| format!("cannot write in {}", folder.display()))?;
            let cause = "it holds tiles of another scene, or of other images, settings or build; give the same ones, or remove it to start afresh";
            tile = begun.ok_or_else(|| InputError::whole(folder.display(), cause))?;
        }
        Ok(Self {
            tiles: split(job.size, tile, job.apron),
            job,
            folder,
            held: RefCell::default(),
            sound: RefCell::default(),
        })
    }

    /// Workers that start together take turns at this. It gives the size of the tiles, unless the folder is another
    /// job's and may not be cleared: a typing error should not cost a cluster its hours.
    fn begin(folder: &Path, job: &Job, tile: [u32; 2], is_shared: bool) -> std::io::Result<Option<[u32; 2]>> {
        let mut file = File::options().read(true).write(true).create(true).truncate(false).open(folder.join(JOB))?;
        file.lock().ok();
        let mut noted = Vec::new();
        file.read_to_end(&mut noted)?;
        let theirs = job.tile_in(&noted);
        let has_tiles = || parts(folder).any(|part| files::has_extension(&part, &["tile"]));
        if theirs.is_none() {
            if (is_shared || folder.join(SHARED).exists()) && has_tiles() {
                return Ok(None);
            }
            remove_parts(folder);
            file.set_len(0).and_then(|()| file.rewind())?;
            file.write_all(format!("{}x{}\n{}", tile[0], tile[1], job.text).as_bytes())?;
            file.sync_all()?;
        }
        if is_shared {
            File::create(folder.join(SHARED))?;
        }
        Ok(theirs.or(Some(tile)))
    }

    fn file(&self, eye: usize, tile: &Tile) -> Option<PathBuf> {
        let [left, top] = tile.kept.origin;
        Some(self.folder.as_ref()?.join(format!("{left}-{top}{}.tile", ["", "-right"][eye])))
    }

    /// The bytes of one of its rows, and how many rows it has.
    fn shape(&self, tile: &Tile) -> [usize; 2] {
        [tile.kept.size[0] as usize * self.job.bytes_a_pixel, tile.kept.size[1] as usize]
    }

    /// Every tile of each eye.
    pub fn pieces(&self) -> impl Iterator<Item = (usize, Tile)> {
        (0..self.job.eyes).flat_map(|eye| self.tiles.iter().map(move |tile| (eye, *tile)))
    }

    fn has_file(&self, eye: usize, tile: &Tile) -> bool {
        let length = self.file(eye, tile).and_then(|file| file.metadata().ok()).map(|file| file.len() as usize);
        length == Some(self.shape(tile).iter().product::<usize>() + SEAL)
    }

    pub fn lacks(&self, eye: usize, tile: &Tile) -> bool {
        let is_sound = |file: PathBuf| self.sound.borrow().contains(&file);
        !self.has_file(eye, tile) || !(self.file(eye, tile).is_some_and(is_sound) || self.kept(eye, tile).is_some())
    }

    /// Fails if another worker is drawing the tile, or has drawn it.
    pub fn claim(&self, eye: usize, tile: &Tile) -> Option<Claim> {
        Claim::on(&self.file(eye, tile)?).filter(|_| self.lacks(eye, tile) && self.is_current())
    }

    /// The same for joining the tiles, once all are there.
    pub fn claim_all(&self) -> Option<Claim> {
        // Only the last worker has to read them all.
        let are_there = || self.pieces().all(|(eye, tile)| self.has_file(eye, &tile));
        let is_whole = || are_there() && !self.pieces().any(|(eye, tile)| self.lacks(eye, &tile));
        Claim::on(self.folder.as_ref().filter(|_| is_whole())?).filter(|_| is_whole())
    }

    /// Whether the folder is still this job's.
    fn is_current(&self) -> bool {
        self.folder.as_ref().is_none_or(|folder| match std::fs::read(folder.join(JOB)) {
            Ok(noted) => self.job.tile_in(&noted).is_some(),
            Err(error) => error.kind() != std::io::ErrorKind::NotFound,
        })
    }

    /// The bytes of a tile that an earlier run has left, unless they are damaged.
    pub fn kept(&self, eye: usize, tile: &Tile) -> Option<Vec<u8>> {
        let file = self.file(eye, tile).filter(|_| self.has_file(eye, tile))?;
        let mut bytes = std::fs::read(&file).ok()?;
        let seal = bytes.split_off(bytes.len().checked_sub(SEAL)?);
        (seal == Digest::of(&bytes).to_string().as_bytes()).then(|| {
            self.sound.borrow_mut().insert(file);
            bytes
        })
    }

    pub fn keep(&self, eye: usize, tile: &Tile, mut bytes: Vec<u8>) -> anyhow::Result<()> {
        let Some(file) = self.file(eye, tile) else {
            self.held.borrow_mut()[eye].insert(tile.kept.origin, bytes);
            return Ok(());
        };
        anyhow::ensure!(self.is_current(), "cannot write {}: another render has taken over its folder", file.display());
        bytes.extend(Digest::of(&bytes).to_string().bytes());
        files::write_atomically(&file, &bytes)
    }

    /// Gives the rows of an eye's picture in turn, from the top.
    pub fn rows(&self, eye: usize) -> impl FnMut() -> std::io::Result<Vec<u8>> {
        let mut bands = self.tiles.chunk_by(|a, b| a.kept.origin[1] == b.kept.origin[1]);
        let (mut readers, mut left): (Vec<(Box<dyn Read>, usize)>, _) = (Vec::new(), 0);
        move || {
            if left == 0 {
                readers.clear();
                for tile in bands.next().unwrap_or_default() {
                    let reader: Box<dyn Read> = match self.file(eye, tile) {
                        Some(file) => Box::new(BufReader::new(File::open(file)?)),
                        None => Box::new(Cursor::new(
                            self.held.borrow_mut()[eye].remove(&tile.kept.origin).unwrap_or_default(),
                        )),
                    };
                    let [width, height] = self.shape(tile);
                    readers.push((reader, width));
                    left = height;
                }
            }
            left = left.saturating_sub(1);
            let mut row = Vec::new();
            for (reader, width) in &mut readers {
                row.resize(row.len() + *width, 0);
                let start = row.len() - *width;
                reader.read_exact(&mut row[start..])?;
            }
            Ok(row)
        }
    }

    pub fn clear(&self) {
        self.folder.as_deref().into_iter().for_each(clear);
    }
}

fn folder_for(picture: &Path) -> PathBuf {
    picture.with_added_extension("parts")
}

/// Removes what spools wrote, and nothing that the user may have put there.
fn clear(folder: &Path) {
    std::fs::remove_file(folder.join(JOB)).ok();
    remove_parts(folder);
    std::fs::remove_dir(folder).ok();
}

/// Removes the tiles of a picture that is no longer wanted.
pub(super) fn discard(picture: &Path) {
    clear(&folder_for(picture));
}

/// What spools have put into `folder`, but for the job.
fn parts(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_ours = |entry: &std::fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        name == SHARED
            || name.starts_with(".tidemarch-")
            || files::has_extension(&entry.path(), &["tile", Claim::EXTENSION])
    };
    folder.read_dir().into_iter().flatten().flatten().filter(is_ours).map(|entry| entry.path())
}

fn remove_parts(folder: &Path) {
    parts(folder).for_each(|part| drop(std::fs::remove_file(part)));
}
