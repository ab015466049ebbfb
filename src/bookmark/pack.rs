//! Scenes, comparisons and tours with all that they need, as one file.
//!
//! A pack is a ZIP archive. It has a RON file for each, and their images as [`Kept`] lays them out.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::library::file_stem;
use super::{Contents, portable};
use crate::files::kept::{self, Kept};
use crate::files::{self, InputError};
use crate::platform::disk;
use crate::scene::images::Images;

pub(crate) const EXTENSION: &str = "tidemarch";

const MAX_FILES: usize = 20_000;
/// The most RON in a pack.
const MAX_TEXT: u64 = 64 << 20;
/// Our packs hold images as they are. Others may unpack to this much more than their own size.
const MAX_GROWTH: u64 = 1 << 30;

pub(crate) fn write(mut all: Vec<Contents>, file: &Path) -> anyhow::Result<()> {
    let (mut images, mut texts, mut stems) = (BTreeMap::new(), Vec::new(), HashSet::new());
    for contents in &mut all {
        let name = contents.name().to_owned();
        for scene in contents.scenes() {
            for image in Images::of(scene).all() {
                let refuse = |cause: String| InputError::whole(&name, format!("{}: {cause}", image.field));
                let entry = image.kept().map_err(refuse)?.entry();
                for (member, source) in image.members().map_err(refuse)? {
                    images.insert(member.map_or(entry.clone(), |member| format!("{entry}/{member}")), source);
                }
            }
            portable::confine(scene, None);
        }
        let numbered = (2_u32..).map(|copy| format!("{}-{copy}", file_stem(&name)));
        let stem = std::iter::once(file_stem(&name)).chain(numbered).find(|stem| stems.insert(stem.clone()));
        texts.push((format!("{}.ron", stem.unwrap_or_default()), contents.to_text(None)));
    }
    let text_bytes = texts.iter().map(|(_, text)| text.len() as u64).sum();
    ensure!(!texts.is_empty(), InputError::whole(file.display(), "there is nothing to pack"));
    check_size(texts.len() + images.len(), text_bytes).map_err(|error| InputError::whole(file.display(), error))?;
    files::write_through(file, |scratch| {
        let (mut archive, options) = (ZipWriter::new(io::BufWriter::new(scratch)), SimpleFileOptions::default());
        for (name, text) in texts {
            archive.start_file(name, options)?;
            archive.write_all(text.as_bytes())?;
        }
        for (name, source) in images {
            archive.start_file(name, options.compression_method(CompressionMethod::Stored))?;
            io::copy(&mut disk::open(&source)?, &mut archive)?;
        }
        Ok(archive.finish()?.flush()?)
    })
}

fn check_size(files: usize, text_bytes: u64) -> anyhow::Result<()> {
    let mebibytes = MAX_TEXT >> 20;
    ensure!(
        files <= MAX_FILES && text_bytes <= MAX_TEXT,
        "a pack holds at most {MAX_FILES} files and {mebibytes} MiB of RON"
    );
    Ok(())
}

/// The image that an entry of this name is, or is a face of.
fn image_at(entry: &str) -> Option<(Kept, Option<String>)> {
    let parts: Vec<&str> = entry.split('/').collect();
    let images = parts.iter().position(|part| *part == kept::FOLDER)?;
    let (digest, name, member) = match parts[images + 1..] {
        [digest, name] => (digest, name, None),
        [digest, name, member] if kept::is_plain(member) && !member.starts_with('.') => (digest, name, Some(member)),
        _ => return None,
    };
    Some((Kept::parse(&format!("{digest}/{name}"))?, member.map(str::to_owned)))
}

/// Keeps its images, and gives the name and the text of each RON file.
fn unpack(file: &Path) -> anyhow::Result<Vec<(String, String)>> {
    let mut archive = ZipArchive::new(disk::open(file)?).context("it is no pack, or is cut short")?;
    check_size(archive.len(), 0)?;
    let (mut documents, mut images) = (Vec::new(), HashMap::<Kept, Vec<_>>::new());
    let [mut text_bytes, mut all_bytes] = [0_u64; 2];
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index)?;
        let (name, size) = (String::from_utf8_lossy(entry.name_raw()).into_owned(), entry.size());
        all_bytes = all_bytes.saturating_add(size);
        if let Some((kept, member)) = image_at(&name) {
            images.entry(kept).or_default().push((index, member, size));
        } else if files::has_extension(Path::new(&name), &["ron"]) && !files::is_apple_double(Path::new(&name)) {
            text_bytes = text_bytes.saturating_add(size);
            documents.push((index, name, size));
        }
    }
    check_size(archive.len(), text_bytes)?;
    ensure!(all_bytes <= disk::length(file)? + MAX_GROWTH, "it unpacks to over 1 GiB more than its own size");
    let mut texts = Vec::new();
    for (index, name, size) in documents {
        let mut bytes = Vec::new();
        archive
            .by_index(index)?
            .take(size + 1)
            .read_to_end(&mut bytes)
            .with_context(|| format!("{name} is damaged"))?;
        texts
            .push((files::name_of(Path::new(&name)), files::decode(&bytes).map_err(anyhow::Error::msg).context(name)?));
    }
    for (kept, members) in images.into_iter().filter(|(kept, _)| !kept.is_there()) {
        let written = members
            .into_iter()
            .try_for_each(|(index, member, size)| kept.write(member.as_deref(), archive.by_index(index)?.take(size)));
        written.and(kept.confirm().context("it is damaged"))?;
    }
    Ok(texts)
}

/// All that it holds, or else the `member` of that name. A stop's pack is opened without tours, as one might name it again.
pub(super) fn open(file: &Path, member: Option<&str>, with_tours: bool) -> Result<Contents, InputError> {
    files::inputs::note(file);
    let refuse = |cause: String| InputError::whole(file.display(), cause);
    let (mut all, mut names) = (Vec::new(), Vec::new());
    for (name, text) in unpack(file).map_err(|error| refuse(format!("{error:#}")))? {
        let origin = format!("{}#{name}", file.display());
        let mut contents = match super::is_tour(&text) {
            true if !with_tours => Contents::Tour(Default::default()),
            _ => super::parse_any(&text, &origin, &files::folder_of(file))?,
        };
        contents.name_after(Path::new(&name));
        let stem = &name[..name.len() - ".ron".len()];
        if member.is_none_or(|wanted| {
            [stem, contents.name()].iter().any(|name| name.to_lowercase() == wanted.to_lowercase())
        }) {
            all.push(contents);
        }
        names.push(stem.to_owned());
    }
    match (all.len(), member) {
        (0, Some(wanted)) => {
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            Err(refuse(format!("it holds no `{wanted}`; {}", files::suggest(wanted, &names))))
        }
        (0, None) => Err(refuse("it holds no scene".to_owned())),
        (1, _) => Ok(all.remove(0)),
        _ => Ok(Contents::Several(all)),
    }
}

/// The pack and the name, if `path` is like `all.tidemarch#cove`.
pub(super) fn split_member(path: &Path) -> Option<(PathBuf, String)> {
    let (stem, member) = path.to_str()?.split_once(&format!(".{EXTENSION}#"))?;
    Some((PathBuf::from(format!("{stem}.{EXTENSION}")), member.to_owned())).filter(|(pack, _)| disk::is_file(pack))
}
