//! Arguments that several commands share.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};

use crate::bookmark::{InputError, shipped};
use crate::export::still::MAX_SIDE;
use crate::param::Choice;
use crate::scene::Scene;

/// Reads `1920x1080`, with either `x` or `×`.
pub(super) fn size(text: &str) -> Result<[u32; 2], String> {
    let form = || "write it as WIDTHxHEIGHT, like 1920x1080".to_owned();
    let (width, height) = text.split_once(['x', 'X', '×']).ok_or_else(form)?;
    let side = |side: &str| match side.trim().parse::<u64>() {
        Ok(side) if (1..=u64::from(MAX_SIDE)).contains(&side) => Ok(side as u32),
        Ok(_) => Err(format!("each side may be 1 to {MAX_SIDE} pixels")),
        Err(_) => Err(form()),
    };
    Ok([side(width)?, side(height)?])
}

/// One of `all`, by its name in lower case with hyphens.
pub(super) fn choice<T: Choice + Clone + Send + Sync + 'static>(all: Vec<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(Choice::flag)).try_map(move |name: String| {
        all.iter().find(|value| value.flag().eq_ignore_ascii_case(&name)).cloned().ok_or("no such name")
    })
}

pub(super) fn samples() -> impl TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=4096)
}

/// Which of `known` the file's name ends in.
pub(super) fn extension<'a>(file: &Path, known: &[&'a str]) -> Result<&'a str, InputError> {
    let found = known.iter().find(|known| file.extension().is_some_and(|found| found.eq_ignore_ascii_case(known)));
    found
        .copied()
        .ok_or_else(|| InputError::whole(file.display(), format!("the name must end in .{}", known.join(" or ."))))
}

/// A bar on stderr, shown only in a terminal.
pub(super) struct Progress(ProgressBar);

impl Progress {
    const STEPS: u64 = 1000;

    pub fn new(doing: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%  {elapsed} so far, {eta} to go");
        let bar = ProgressBar::new(Self::STEPS).with_message(doing).with_finish(indicatif::ProgressFinish::AndClear);
        Self(bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    pub fn set(&self, share: f64) {
        self.0.set_position((share * Self::STEPS as f64) as u64);
    }
}

/// What results call a scene: the name it ships under, or else its own.
pub(super) fn label(argument: &Path, scene: &Scene) -> String {
    let shipped = shipped::find(&argument.to_string_lossy()).filter(|_| !argument.is_file());
    shipped.map_or_else(|| scene.name.clone(), |shipped| shipped.name.to_owned())
}
