//! A view as a link. After the `#` comes a shipped bookmark's name, or `1.` and the view's RON text, compressed with zlib
//! and written in URL-safe base64.
//!
//! A link is a stranger's text. It may name no file, and nothing compiles its code before it is opened.

use std::io::{Read, Write};
use std::path::Path;

use anyhow::{bail, ensure};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

use super::{Contents, read, shipped};
use crate::files::{self, InputError, MAX_MEBIBYTES};
use crate::scene::Scene;
use crate::scene::comparison::Comparison;
use crate::scene::images::Images;

/// What errors call it.
pub(crate) const ORIGIN: &str = "the link";
/// The way that the text is packed. The text has a version of its own.
const PACKING: u32 = 1;
/// Chromium opens no longer address.
const MAX_LENGTH: usize = 2 << 20;

/// A link that has been unpacked, but not yet checked.
#[derive(Clone)]
pub(crate) struct Link {
    text: String,
    /// The source of each formula that it brings.
    pub code: Vec<String>,
}

pub(crate) fn is_link(text: &str) -> bool {
    let text = text.trim_start().trim_start_matches('<');
    // RON may start with `#![enable(…)]`.
    ["http://", "https://", "#"].iter().any(|start| text.starts_with(start)) && !text.starts_with("#!")
}

/// The link to `view` on `page`.
pub(crate) fn write(page: &str, mut view: Comparison) -> anyhow::Result<String> {
    for pane in &mut view.panes {
        if let Some(image) = Images::of(pane).all().next() {
            bail!("A link cannot carry the image in {}. Send a pack, from the File menu.", image.field);
        }
        pane.formula.customs("").into_iter().for_each(|(_, custom)| custom.file = None);
    }
    let text = if let [only] = &view.panes[..] { super::to_text(only, None) } else { super::to_text(&view, None) };
    let link = format!("{page}#{}", pack(text.as_bytes())?);
    let fits = link.len() <= MAX_LENGTH && files::is_readable_size(&text);
    ensure!(fits, "This view is too large for a link. Send its bookmark as a file.");
    Ok(link)
}

pub(super) fn pack(text: &[u8]) -> std::io::Result<String> {
    let mut packer = ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    packer.write_all(text)?;
    Ok(format!("{PACKING}.{}", URL_SAFE_NO_PAD.encode(packer.finish()?)))
}

fn unpack(packing: u32, packed: &str) -> Result<String, String> {
    if packing != PACKING {
        return Err(format!("it is of version {packing}, and this program reads version {PACKING}; update Tidemarch"));
    }
    let damaged = |_| "it is damaged or cut short; copy it again, to its very end".to_owned();
    let (packed, mut text) = (URL_SAFE_NO_PAD.decode(packed).map_err(|_| damaged(()))?, Vec::new());
    let mut unpacker = ZlibDecoder::new(packed.as_slice()).take((MAX_MEBIBYTES << 20) + 1);
    unpacker.read_to_end(&mut text).map_err(|_| damaged(()))?;
    if text.len() as u64 > MAX_MEBIBYTES << 20 {
        return Err(format!("it unpacks to over {MAX_MEBIBYTES} MiB, the limit for a scene"));
    }
    files::decode(&text).map_err(|_| "it holds no text".to_owned())
}

fn shipped_text(name: &str) -> Result<String, String> {
    let names: Vec<&str> = shipped::ALL.iter().map(|shipped| shipped.name).collect();
    let unknown = || format!("no shipped bookmark is called `{name:.40}`; {}", files::suggest(name, &names));
    shipped::find(name).map(|shipped| shipped.text.to_owned()).ok_or_else(unknown)
}

impl Link {
    pub fn read(link: &str) -> Result<Self, InputError> {
        let refuse = |cause: &str| InputError::whole(ORIGIN, cause);
        // Mail breaks long lines, and a link may end a sentence.
        let fragment: String = link.split_once('#').unwrap_or_default().1.split_whitespace().collect();
        let is_punctuation = |last: char| !last.is_alphanumeric() && !"-_".contains(last);
        let packed = fragment.split_once('.').and_then(|(packing, packed)| Some((packing.parse().ok()?, packed)));
        let text = match packed {
            _ if fragment.is_empty() => Err("it has no view after a `#`".to_owned()),
            _ if fragment.len() > MAX_LENGTH => Err(format!("it is over {MAX_LENGTH} characters long")),
            Some((packing, packed)) => unpack(packing, packed.trim_end_matches(is_punctuation)),
            None => shipped_text(fragment.trim_end_matches(is_punctuation)),
        };
        let text = text.map_err(|cause| refuse(&cause))?;
        let mut panes = match () {
            _ if read::has_any_field(&text, &["panes"]) => {
                read::document::<Comparison>(&text, ORIGIN, None, false)?.panes
            }
            _ if super::is_tour(&text) => return Err(refuse("it holds a tour, which has to come as a file")),
            _ => vec![read::document::<Scene>(&text, ORIGIN, None, false)?],
        };
        let is_strangers = packed.is_some();
        let customs = panes.iter_mut().filter(|_| is_strangers).flat_map(|pane| pane.formula.customs(""));
        let mut code: Vec<String> = customs.map(|(_, custom)| std::mem::take(&mut custom.source)).collect();
        code.retain(|source| !source.is_empty());
        code.dedup();
        Ok(Self { text, code })
    }

    /// Checks the view as a file's is checked. That compiles and runs its code.
    pub fn open(&self) -> Result<Contents, InputError> {
        super::parse_any(&self.text, ORIGIN, Path::new("."))
    }

    /// For where nobody can be asked.
    pub fn open_if_plain(&self) -> Result<Contents, InputError> {
        let cause =
            "it holds a formula's code, which runs only if you agree; open it in the explorer, and save it there";
        if self.code.is_empty() { self.open() } else { Err(InputError::whole(ORIGIN, cause)) }
    }
}
