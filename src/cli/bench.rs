//! `tidemarch bench`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::arguments::{self, Progress};
use crate::bookmark;
use crate::bookmark::shipped::{self, Kind};
use crate::files::{self, InputError};
use crate::host::best_gpu;
use crate::measure::baseline::{self, Changes};
use crate::measure::bench::{self, Machine, Report};
use crate::measure::random_views::random_view;
use crate::measure::summary::Summary;
use crate::measure::survey::CONVERGED;
use crate::measure::{html, table};
use crate::platform::wait;
use crate::preview::flight_cost::FlightCost;
use crate::preview::panes_cost::PanesCost;
use crate::render::Canvas;
use crate::scene::Scene;
use crate::scene::march::Strategy;

#[derive(clap::Args)]
pub(super) struct Bench {
    /// The scenes [default: the standard views]
    #[arg(value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = arguments::size)]
    size: [u32; 2],
    /// A strategy to measure; give it again for more [default: all five]
    #[arg(long = "strategy", value_name = "S", ignore_case = true, value_parser = arguments::choice(Strategy::all()))]
    strategies: Vec<Strategy>,
    /// Timed runs of each, after one to warm up
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=1000))]
    repeats: u32,
    /// Change one value of every scene, like march.estimator=Gradient
    #[arg(long = "set", value_name = "a.b=VALUE")]
    settings: Vec<String>,
    /// Instead of scenes, measure this many random views of every formula, near and far, under plain and auto
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "66")]
    #[arg(conflicts_with_all = ["scenes", "panes", "flight"], value_parser = clap::value_parser!(u32).range(1..=10_000))]
    random: Option<u32>,
    /// The seed of the random views
    #[arg(long, value_name = "SEED", default_value_t = 0, requires = "random", conflicts_with = "scenes")]
    seed: u64,
    /// Also save each random view as a bookmark in this folder
    #[arg(long, value_name = "DIR", requires = "random", conflicts_with = "scenes")]
    save_views: Option<PathBuf>,
    /// Instead, time the scenes as panes of the window, each of --size, against drawing them one by one
    #[arg(long, requires = "scenes", conflicts_with_all = ["strategies", "csv", "baseline", "report"])]
    panes: bool,
    /// Instead, fly around one scene for this long as the window would, and time the frames [default scene: island]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..=86_400))]
    #[arg(conflicts_with_all = ["strategies", "csv", "baseline", "report", "panes", "repeats"])]
    flight: Option<u32>,
    /// Print JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// Report the changes from an earlier `bench --json`
    #[arg(long, value_name = "OLD.json")]
    baseline: Option<PathBuf>,
    /// How far a figure may rise over the baseline before it is a regression
    #[arg(long, value_name = "PERCENT", default_value_t = 10, requires = "baseline")]
    tolerance: u32,
    /// Exit with 1 if any figure has regressed
    #[arg(long, requires = "baseline")]
    fail_on_regression: bool,
    /// Also write one web page with the pictures, heat maps and plots
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
}

/// A report takes the place of an earlier one, and of nothing else.
fn check_report(file: &Path) -> anyhow::Result<()> {
    files::check_writable(file)?;
    let is_other =
        files::start_of(file, 200).is_some_and(|start| !start.is_empty() && !start.starts_with(html::START.as_bytes()));
    let cause = "it is no report of `bench`, and would be replaced; give another name, like report.html";
    if is_other { Err(InputError::whole(file.display(), cause).into()) } else { Ok(()) }
}

impl Bench {
    pub fn run(mut self) -> anyhow::Result<()> {
        if self.scenes.is_empty() && self.flight.is_some() {
            self.scenes.push(shipped::START.into());
        } else if self.scenes.is_empty() && self.random.is_none() {
            self.scenes = shipped::of_kind(Kind::Standard).map(|shipped| shipped.name.into()).collect();
        }
        let mut seen = HashSet::new();
        self.strategies.retain(|strategy| seen.insert(*strategy));
        if self.strategies.is_empty() {
            self.strategies =
                if self.random.is_some() { vec![Strategy::Plain, Strategy::Auto] } else { Strategy::all() };
        }
        let open = |argument: &PathBuf| {
            let scene = bookmark::open_with(argument, &self.settings)?;
            Ok((arguments::label(argument, &scene), scene))
        };
        let mut scenes: Vec<(String, Scene)> = self.scenes.iter().map(open).collect::<Result<_, InputError>>()?;
        scenes.extend(self.random_views()?);
        if self.panes {
            return self.time_panes(scenes.into_iter().map(|(_, scene)| scene).collect());
        }
        if let Some(seconds) = self.flight {
            return self.time_flight(&scenes, seconds);
        }
        let old = self.baseline.as_deref().map(baseline::load).transpose()?;
        self.report.as_deref().map_or(Ok(()), check_report)?;

        let (report, sections) = self.measure(&scenes)?;
        let changes = old.map(|old| Changes::between(&old, &report, self.tolerance.into()));
        self.print(&report, changes.as_ref())?;
        if let Some(file) = &self.report {
            files::write_atomically(file, html::page(&report, &sections).as_bytes())?;
        }
        match changes.zip(self.baseline).filter(|_| self.fail_on_regression) {
            // A check that compared nothing must not pass.
            Some((found, file)) if found.changes.is_empty() => {
                Err(InputError::whole(file.display(), "nothing in it can be compared with this run").into())
            }
            Some((found, _)) if found.regressions() > 0 => {
                Err(anyhow::anyhow!("{} figures rose by more than {}%", found.regressions(), self.tolerance))
            }
            _ => Ok(()),
        }
    }

    fn random_views(&self) -> anyhow::Result<Vec<(String, Scene)>> {
        let Some(count) = self.random else { return Ok(Vec::new()) };
        self.save_views.as_deref().map_or(Ok(()), files::make_folder)?;
        let bar = Progress::new("Choosing views");
        let view = |number: u32| {
            bar.set(f64::from(number) / f64::from(count));
            let scene = bookmark::patch(&random_view(self.seed, number)?, &self.settings)?;
            if let Some(folder) = &self.save_views {
                let file = folder.join(format!("{}.ron", scene.name));
                files::write_beside_others(
                    &file,
                    bookmark::to_text(&scene, Some(&files::folder_of(&file))).as_bytes(),
                )?;
            }
            Ok((scene.name.clone(), scene))
        };
        (0..count).map(view).collect()
    }

    fn time_flight(&self, scenes: &[(String, Scene)], seconds: u32) -> anyhow::Result<()> {
        let [(_, scene)] = scenes else { return Err(InputError::whole("--flight", "it takes one scene").into()) };
        let bar = Progress::new("Flying");
        let cost = FlightCost::of(scene, self.size, seconds.into(), &|share| bar.set(share))?;
        drop(bar);
        super::print(&if self.json { serde_json::to_string_pretty(&cost)? } else { cost.text() })
    }

    fn time_panes(&self, scenes: Vec<Scene>) -> anyhow::Result<()> {
        let cost = PanesCost::of(&best_gpu()?, &scenes, self.size, self.repeats)?;
        if self.json {
            return super::print(&serde_json::to_string_pretty(&cost)?);
        }
        let (panes, separate) = (cost.panes_ms.median, cost.separate_ms.median);
        super::print(&format!("as panes {panes:.0} ms, one by one {separate:.0} ms: {:.2}×", cost.ratio))
    }

    /// The results, and the report's section for each scene if one is wanted.
    fn measure(&self, scenes: &[(String, Scene)]) -> anyhow::Result<(Report, String)> {
        let mut canvas = Canvas::new(&best_gpu()?);
        let bench = bench::Bench { size: self.size, strategies: &self.strategies, repeats: self.repeats };
        let bar = Progress::new("Measuring");
        let (mut results, mut sections) = (Vec::new(), String::new());
        for (done, (name, scene)) in scenes.iter().enumerate() {
            let progress = |share: f64| bar.set((done as f64 + share) / scenes.len() as f64);
            let measured = wait(canvas.retrying(async |canvas| bench.run(canvas, name, scene, &progress).await))?;
            if let Some(change) =
                measured.first().map(|result| result.more.reference_change).filter(|change| *change > CONVERGED)
            {
                log::warn!(
                    "{name}: the reference's last halving still changed {:.2}% of the pixels, so a few more may be wrong",
                    100.0 * change
                );
            }
            if self.report.is_some() {
                sections += &wait(html::section(&mut canvas, scene, &self.strategies, &measured))?;
            }
            results.extend(measured);
        }
        Ok((Report { machine: Machine::of(&canvas), results }, sections))
    }

    fn print(&self, report: &Report, changes: Option<&Changes>) -> anyhow::Result<()> {
        changes.iter().flat_map(|changes| &changes.warnings).for_each(|warning| log::warn!("{warning}"));
        let changed = changes.filter(|changes| !changes.changes.is_empty()).map(Changes::text).unwrap_or_default();
        let summaries = if self.random.is_some() { Summary::of(&report.results) } else { Vec::new() };
        if !(self.json || self.csv) {
            let summed: String = summaries.iter().map(|summary| summary.text() + "\n").collect();
            return super::print(&format!("{}\n\n{summed}{changed}", table::text(report)));
        }
        eprint!("{changed}");
        if self.csv {
            return super::print(&table::csv(report)?);
        }
        let mut json = serde_json::to_value(report)?;
        if self.random.is_some() {
            (json["seed"], json["summary"]) = (self.seed.into(), serde_json::to_value(summaries)?);
        }
        if let Some(changes) = changes {
            json["baseline"] = serde_json::to_value(changes)?;
        }
        super::print(&serde_json::to_string_pretty(&json)?)
    }
}
