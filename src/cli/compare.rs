//! `tidemarch compare`

use std::path::PathBuf;

use egui::{Pos2, Rect};
use serde_json::json;

use super::arguments::{self, Progress};
use crate::bookmark::{self, Contents, InputError, files};
use crate::desktop::{best_gpu, wait};
use crate::export::{png_file, still::Still};
use crate::measure::bench::{Bench, Machine, Measured, Report};
use crate::measure::difference::Difference;
use crate::measure::panes::{Place, arrange, even_wipes};
use crate::measure::sheet::{self, Sheet};
use crate::measure::table;
use crate::render::Canvas;
use crate::scene::Scene;
use crate::scene::comparison::{Comparison, Layout, MAX_PANES};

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
        let (panes, layout) = self.panes()?;
        files::check_writable(&self.output)?;
        let area = Rect::from_min_size(Pos2::ZERO, self.size.map(|side| side as f32).into());
        let places = arrange(area, 1.0, layout, &even_wipes(panes.len()), 1);

        let mut canvas = Canvas::new(&best_gpu()?);
        let (mut sheet, bar) = (Sheet::new(self.size), Progress::new("Comparing"));
        let (mut results, mut rows, mut failures) = (Vec::new(), Vec::new(), Vec::new());
        for (index, ((label, scene), place)) in panes.iter().zip(&places).enumerate() {
            bar.set(index as f64 / panes.len() as f64);
            let scene = scene.clone().map_err(anyhow::Error::from);
            match scene.and_then(|scene| self.draw(&mut canvas, &mut sheet, label, &scene, place)) {
                Ok(result) => {
                    rows.push(serde_json::to_value(&result)?);
                    results.push(result);
                }
                Err(error) => {
                    sheet.write(place.visible.intersect(area), &[label.clone(), format!("{error:#}")], [255, 128, 118]);
                    rows.push(json!({"scene": label, "error": format!("{error:#}")}));
                    failures.push(error.context(format!("pane {}", index + 1)));
                }
            }
        }
        if let [(first, Ok(a)), (second, Ok(b)), ..] = panes.as_slice()
            && let Some(difference) = wait(Difference::shown_by(layout, &mut canvas, [a, b], self.size))?
        {
            sheet.paste(&difference.picture, Pos2::ZERO, area);
            sheet.write(area, &[format!("{second} against {first}"), difference.describe()], [255; 3]);
        }
        drop(bar);
        let scenes: Vec<Scene> = panes.iter().flat_map(|(_, scene)| scene.clone()).collect();
        let shown = Comparison { panes: scenes, layout, linked: self.link, ..Comparison::default() };
        let text = bookmark::to_text(&shown, Some(&files::folder_of(&self.output)));
        files::write_atomically(
            &self.output,
            &png_file::encode(&sheet.picture, &[(bookmark::embedded::SCENE, text)])?,
        )?;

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

    fn panes(&self) -> Result<(Vec<Pane>, Layout), InputError> {
        let (mut panes, mut layout): (Vec<Pane>, _) = (Vec::new(), None);
        for argument in &self.scenes {
            match bookmark::open_any(argument) {
                Ok(Contents::Comparison(saved)) => {
                    layout = Some(saved.layout);
                    panes.extend(saved.panes.into_iter().map(|scene| (scene.label().to_owned(), Ok(scene))));
                }
                Ok(one) => {
                    let scene = one.into_scene(argument)?;
                    panes.push((arguments::label(argument, &scene), Ok(scene)));
                }
                Err(error) if self.scenes.len() == 1 => return Err(error),
                Err(error) => panes.push((argument.display().to_string(), Err(error))),
            }
        }
        if !(2..=MAX_PANES).contains(&panes.len()) {
            return Err(InputError::whole("compare", format!("it takes 2 to {MAX_PANES} scenes, not {}", panes.len())));
        }
        let scenes = panes.iter().flat_map(|(_, scene)| scene.clone()).collect();
        let mut linked = Comparison { panes: scenes, linked: self.link, ..Comparison::default() };
        linked.follow(0);
        panes.iter_mut().flat_map(|(_, scene)| scene).zip(linked.panes).for_each(|(scene, linked)| *scene = linked);
        let usual = if panes.len() == MAX_PANES { Layout::Grid } else { Layout::SideBySide };
        Ok((panes, self.layout.or(layout).unwrap_or(usual)))
    }

    fn draw(
        &self,
        canvas: &mut Canvas,
        sheet: &mut Sheet,
        label: &str,
        scene: &Scene,
        place: &Place,
    ) -> anyhow::Result<Measured> {
        let size = place.pixels(1.0);
        scene.cautions(size[1]).iter().for_each(|caution| log::warn!("{label}: {caution}"));
        let bench = Bench { size, strategies: &[scene.march.strategy], repeats: 3 };
        let result =
            wait(canvas.retrying(async |canvas| bench.run(canvas, label, scene, &|_| {}).await))?.swap_remove(0);
        if place.visible.is_positive() {
            sheet.paste(
                &wait(Still::new(scene, size, self.samples).picture(canvas))?,
                place.picture.min,
                place.visible,
            );
            sheet.write(place.visible, &sheet::label(&result), [255; 3]);
        }
        Ok(result)
    }
}
