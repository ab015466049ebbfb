//! Times single samples, a flight and finished pictures.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::report::Report;
use crate::bookmark::shipped::{START, scene};
use crate::export::still::{Audience, Still};
use crate::measure::timing::{Spread, time_frame};
use crate::preview::Request;
use crate::preview::flight_cost::Frames;
use crate::render::schedule::Samples;
use crate::render::{Canvas, Gpu, PASSES, Pass, Stage, Times};
use crate::scene::Scene;

const UHD: [u32; 2] = [3840, 2160];
/// The flight's seconds, and the frames a second that it aims for.
const FLIGHT: (f64, f64) = (5.0, 60.0);
/// A bookmark with traced light.
const TRACED: &str = "porcelain";
/// A finished picture that takes longer is stopped, and its time is estimated.
const STILL_PATIENCE: Duration = Duration::from_secs(15);

/// One sample of the start scene: the median of three, after one to warm up.
async fn sample(canvas: &mut Canvas, size: [u32; 2]) -> anyhow::Result<(f64, String)> {
    let mut rounds: Vec<Times> = Vec::new();
    for _ in 0..4 {
        rounds.push(time_frame(canvas, &scene(START), size, Pass::POST).await?);
    }
    let median = |of: &dyn Fn(&Times) -> f64| Spread::of(rounds[1..].iter().map(of)).median;
    let passes: Vec<String> =
        PASSES.iter().map(|pass| format!("{} {:.1}", pass.name, median(&|times| times.of_pass(pass.name)))).collect();
    let (total, timer) = (median(&Times::total), if rounds[3].by_clock { "the clock" } else { "GPU timestamps" });
    Ok((total, format!("{total:.1} ms a sample ({}), by {timer}", passes.join(", "))))
}

pub(super) async fn samples(canvas: &mut Canvas, report: &mut Report<'_>) -> anyhow::Result<()> {
    for size @ [width, height] in [[1280, 720], UHD] {
        let (started, name) =
            (Instant::now(), format!("the start scene at {width}×{height}, {}", canvas.gpu().stage()));
        let timed = canvas.retrying(async |canvas| sample(canvas, size).await).await;
        let is_quick = timed.as_ref().is_ok_and(|(ms, _)| *ms <= 100.0);
        report.figure(&name, started, timed.map(|(_, line)| line))?;
        // Nine times the pixels would keep the user waiting.
        if !is_quick {
            break;
        }
    }
    Ok(())
}

/// The same in the stage that is not in use, on a device of its own.
pub(super) async fn other_stage(gpu: &Gpu, report: &mut Report<'_>) -> anyhow::Result<()> {
    for stage in Stage::ALL.into_iter().filter(|stage| *stage != gpu.stage()) {
        if stage.runs_on(gpu.info().backend) {
            match gpu.open_another_for(stage).await {
                Ok(other) => samples(&mut Canvas::new(&other), report).await?,
                Err(error) => report.figure(&format!("the {stage} stage"), Instant::now(), Err(error))?,
            }
        } else {
            report.say(&format!("the {stage} stage does not run on this backend"))?;
        }
    }
    Ok(())
}

pub(super) fn flight(gpu: &Arc<Gpu>, report: &mut Report<'_>) -> anyhow::Result<()> {
    let (started, (seconds, rate)) = (Instant::now(), FLIGHT);
    let request = Request { budget_ms: 1e3 / rate, ..Request::new(scene(START), UHD) };
    let describe = |frames: Frames| {
        let holds = frames.width == f64::from(UHD[0]) && frames.median_ms <= frames.budget_ms;
        let verdict = if holds { "holds" } else { "does not hold" };
        format!("it {verdict} {rate} frames a second at full size\n{}", frames.text()).replace('\n', "\n  ")
    };
    report.figure("a 4K flight over the start scene", started, Frames::of(gpu, request, seconds).map(describe))
}

/// As `render` draws it, once its shaders are compiled.
async fn still(canvas: &mut Canvas, scene: &Scene) -> anyhow::Result<String> {
    let samples = Samples::AsNeeded;
    Still::new(scene, [64, 36], samples).picture(canvas).await?;
    // What comes before the first tile, such as gathering the bloom, says nothing of the rest.
    let (started, first_tile, estimate) = (Instant::now(), Cell::new(Instant::now()), Cell::new(None));
    let progress = |share: f64| {
        let spent = first_tile.get().elapsed();
        if share == 0.0 {
            first_tile.set(Instant::now());
        } else if spent > STILL_PATIENCE {
            estimate.set(Some(((first_tile.get() - started).as_secs_f64() + spent.as_secs_f64() / share, share)));
            anyhow::bail!("it was stopped");
        }
        Ok(())
    };
    let still = Still { audience: Audience::hearing(&progress), ..Still::new(scene, UHD, samples) };
    let drawn = still.picture(canvas).await;
    match estimate.get() {
        Some((seconds, share)) => Ok(format!("about {seconds:.0} s, going by its first {:.1}%", 100.0 * share)),
        None => drawn.map(|_| format!("{:.2} s", started.elapsed().as_secs_f64())),
    }
}

pub(super) async fn stills(canvas: &mut Canvas, report: &mut Report<'_>) -> anyhow::Result<()> {
    for (kind, name) in [("finished", START), ("traced", TRACED)] {
        report.figure(&format!("a {kind} 4K still of {name}"), Instant::now(), still(canvas, &scene(name)).await)?;
    }
    Ok(())
}
