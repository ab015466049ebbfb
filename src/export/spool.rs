//! Keeps finished tiles on disk beside their picture, so that any size fits in memory and a render can resume.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use crate::bookmark::files;
use crate::render::tile::Tile;

const JOB: &str = "job.txt";

pub(super) struct Spool<'a> {
    tiles: &'a [Tile],
    bytes_a_pixel: usize,
    /// A picture of one tile has none, and keeps that tile in `only`.
    folder: Option<PathBuf>,
    only: Vec<u8>,
}

impl<'a> Spool<'a> {
    /// Keeps what an earlier run left for `picture` if that was the same `job`.
    pub fn open(picture: &Path, job: &str, tiles: &'a [Tile], bytes_a_pixel: usize) -> anyhow::Result<Self> {
        let folder = (tiles.len() > 1).then(|| picture.with_added_extension("parts"));
        let spool = Self { tiles, bytes_a_pixel, folder, only: Vec::new() };
        if let Some(folder) = &spool.folder
            && std::fs::read(folder.join(JOB)).ok().is_none_or(|known| known != job.as_bytes())
        {
            spool.clear();
            files::make_folder(folder)?;
            files::write_atomically(&folder.join(JOB), job.as_bytes())?;
        }
        Ok(spool)
    }

    fn file(&self, tile: &Tile) -> Option<PathBuf> {
        let [left, top] = tile.kept.origin;
        Some(self.folder.as_ref()?.join(format!("{left}-{top}.tile")))
    }

    /// The bytes of one of its rows, and how many rows it has.
    fn shape(&self, tile: &Tile) -> [usize; 2] {
        [tile.kept.size[0] as usize * self.bytes_a_pixel, tile.kept.size[1] as usize]
    }

    pub fn missing(&self) -> Vec<Tile> {
        let length = |tile: &Tile| Some(self.file(tile)?.metadata().ok()?.len() as usize);
        self.tiles.iter().filter(|tile| length(tile) != Some(self.shape(tile).iter().product())).copied().collect()
    }

    /// The bytes of a tile that an earlier run has left.
    pub fn kept(&self, tile: &Tile) -> Option<Vec<u8>> {
        std::fs::read(self.file(tile)?).ok().filter(|bytes| bytes.len() == self.shape(tile).iter().product::<usize>())
    }

    pub fn keep(&mut self, tile: &Tile, bytes: Vec<u8>) -> anyhow::Result<()> {
        match self.file(tile) {
            Some(file) => return files::write_atomically(&file, &bytes),
            None => self.only = bytes,
        }
        Ok(())
    }

    /// Gives the picture's rows in turn, from the top.
    pub fn rows(&self) -> impl FnMut() -> std::io::Result<Vec<u8>> {
        let mut bands = self.tiles.chunk_by(|a, b| a.kept.origin[1] == b.kept.origin[1]);
        let (mut readers, mut left): (Vec<(Box<dyn Read>, usize)>, _) = (Vec::new(), 0);
        move || {
            if left == 0 {
                readers.clear();
                for tile in bands.next().unwrap_or_default() {
                    let reader: Box<dyn Read> = match self.file(tile) {
                        Some(file) => Box::new(BufReader::new(File::open(file)?)),
                        None => Box::new(Cursor::new(&self.only)),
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

    /// Removes what it wrote, and nothing that the user may have put there.
    pub fn clear(&self) {
        let Some(folder) = &self.folder else { return };
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name == JOB || name.ends_with(".tile") || name.starts_with(".tidemarch-") {
                std::fs::remove_file(entry.path()).ok();
            }
        }
        std::fs::remove_dir(folder).ok();
    }
}
