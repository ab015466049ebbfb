//! `tidemarch compare`

use std::path::PathBuf;

use serde_json::json;

use super::arguments::{self, Progress};
use crate::bookmark::{self, Contents};
use crate::files::{self, InputError};
use crate::host::best_gpu;
use crate::measure::bench::{Machine, Report};
use crate::measure::caption;
use crate::measure::panes::Arrangement;
use crate::measure::sheet::Sheet;
use crate::measure::table;
use crate::platform::wait;
use crate::render::Canvas;
use crate::scene::Scene;
use crate::scene::comparison::{Comparison, Layout, MAX_PANES};
use crate::scene::images::Images;

#[derive(clap::Args)]
pub(super) struct Compare {
    /// Two to four scenes, or one saved comparison
    #[arg(required = true, value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    /// The PNG file to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// The size of the whole picture in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = arguments::size)]
    size: [u32; 2],
    /// Samples a pixel of the pictures; the figures always take one
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = arguments::samples())]
    samples: u32,
    /// How panes share the picture [default: side-by-side, or grid for four]
    #[arg(long, ignore_case = true, value_parser = arguments::choice(Layout::all()))]
    layout: Option<Layout>,
    /// Give every pane the first one's camera, scaled to the size of its formula
    #[arg(long)]
    link: bool,
    /// Does nothing, since subjects are always fitted to their panes
    #[arg(long = "fit", hide = true)]
    _fit: bool,
    /// Print the statistics as JSON
    #[arg(long)]
    json: bool,
}

/// A pane's label, and its scene if that could be read.
type Pane = (String, Result<Scene, InputError>);

impl Compare {
    /// A pane that fails shows its error while the others go on; the command then fails at its end.
    pub fn run(self) -> anyhow::Result<()> {
        arguments::extension(&self.output, &["png"])?;
        let (panes, shown) = self.panes()?;
        files::check_writable(&self.output)?;
        let arrangement = Arrangement::new(shown.layout, panes.len());
        let mut canvas = Canvas::new(&best_gpu()?);
        let (mut sheet, bar) = (Sheet::new(self.size, arrangement), Progress::new("Comparing"));
        let (mut results, mut rows, mut failures) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (label, scene)) in panes.iter().enumerate() {
            bar.set(index as f64 / panes.len() as f64);
            let draw = async {
                let scene = scene.as_ref().map_err(InputError::clone)?;
                scene.cautions(sheet.pane_size()[1]).iter().for_each(|caution| log::warn!("{label}: {caution}"));
                let result = sheet.measure(&mut canvas, label, scene).await?;
                sheet.draw(&mut canvas, (index, scene, &result), self.samples.into(), &|_| Ok(())).await?;
                anyhow::Ok(result)
            };
            match wait(draw) {
                Ok(result) => {
                    rows.push(serde_json::to_value(&result)?);
                    results.push(result);
                }
                Err(error) => {
                    sheet.draw_error(index, label, &error);
                    rows.push(json!({"scene": label, "error": format!("{error:#}")}));
                    failures.push(error.context(format!("pane {}", index + 1)));
                }
            }
        }
        if let [(first, Ok(a)), (second, Ok(b)), ..] = panes.as_slice() {
            wait(sheet.draw_difference(&mut canvas, [(first, a), (second, b)]))?;
        }
        drop(bar);
        let counts: Vec<_> =
            panes.iter().map(|(_, scene)| scene.as_ref().ok()?.counted_iterations(sheet.pane_size()[1])).collect();
        caption::unlike_iterations(&counts).inspect(|remark| log::warn!("{remark}"));
        sheet.save(&shown, &self.output)?;

        let machine = Machine::of(&canvas);
        if self.json {
            let mut json = serde_json::to_value(machine)?;
            json["results"] = rows.into();
            super::print(&serde_json::to_string_pretty(&json)?)?;
        } else {
            super::print(&table::text(&Report { machine, results }))?;
        }
        let last = failures.pop();
        failures.iter().for_each(|error| eprintln!("error: {error:#}"));
        last.map_or(Ok(()), Err)
    }

    /// Every pane, and the comparison of those that could be read.
    fn panes(&self) -> Result<(Vec<Pane>, Comparison), InputError> {
        let (mut panes, mut layout): (Vec<Pane>, _) = (Vec::new(), None);
        for argument in &self.scenes {
            let all = match bookmark::open_any(argument) {
                Ok(contents) => contents.each(),
                Err(error) if self.scenes.len() == 1 => return Err(error),
                Err(error) => {
                    panes.push((argument.display().to_string(), Err(error)));
                    continue;
                }
            };
            for contents in all {
                if let Contents::Comparison(saved) = contents {
                    layout = Some(saved.layout);
                    panes.extend(saved.panes.into_iter().map(|scene| (scene.label().to_owned(), Ok(scene))));
                } else {
                    let scene = contents.into_scene(argument)?;
                    panes.push((arguments::label(argument, &scene), Ok(scene)));
                }
            }
        }
        // Those of a saved comparison have not been read yet.
        let images = panes.iter().flat_map(|(_, scene)| scene).flat_map(|scene| Images::of(scene).files());
        images.for_each(|file| files::inputs::note(&file));
        if !(2..=MAX_PANES).contains(&panes.len()) {
            return Err(InputError::whole("compare", format!("it takes 2 to {MAX_PANES} scenes, not {}", panes.len())));
        }
        let usual = if panes.len() == MAX_PANES { Layout::Grid } else { Layout::SideBySide };
        let layout = self.layout.or(layout).unwrap_or(usual);
        let scenes = panes.iter().flat_map(|(_, scene)| scene.clone()).collect();
        let mut shown = Comparison { panes: scenes, layout, linked: self.link, ..Comparison::default() };
        shown.follow(0);
        for (scene, linked) in panes.iter_mut().flat_map(|(_, scene)| scene).zip(&shown.panes) {
            scene.clone_from(linked);
        }
        Ok((panes, shown))
    }
}
