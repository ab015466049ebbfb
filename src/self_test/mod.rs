//! Says whether a device draws rightly, and how fast. It needs no file, display or network.

mod bookmarks;
mod known_answers;
mod report;
mod speed;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::platform::wait;
use crate::render::{Canvas, Gpu, Picture, Workload};
pub(crate) use report::Report;

/// On a GPU no bookmark is begun after this long, so that the whole ends within five minutes.
const PATIENCE: Duration = Duration::from_secs(270);

/// The known answers, and the time of one sample.
pub(crate) fn brief(gpu: &Arc<Gpu>, report: &mut Report<'_>) -> anyhow::Result<()> {
    let canvas = &mut Canvas::new(gpu);
    wait(known_answers::check(canvas, report))?;
    wait(speed::samples(canvas, report))?;
    report.conclude()
}

/// The same, the other stage, 4K and every shipped bookmark. It gives a contact sheet of those.
pub(crate) fn full(gpu: &Arc<Gpu>, report: &mut Report<'_>) -> anyhow::Result<Picture> {
    let (started, canvas) = (Instant::now(), &mut Canvas::new(gpu));
    wait(known_answers::check(canvas, report))?;
    wait(speed::samples(canvas, report))?;
    wait(speed::other_stage(gpu, report))?;
    speed::flight(canvas.gpu(), report)?;
    wait(speed::stills(canvas, report))?;
    let deadline = (!gpu.quirks().is_on_cpu).then_some(started + PATIENCE);
    let sheet = wait(bookmarks::check(canvas, deadline, report))?;

    let Workload { submissions, longest_ms, longest_delayed_ms, pipelines, compiling_ms, slowest } =
        canvas.gpu().workload();
    report.say(&format!(
        "the longest of {submissions} submissions: {longest_ms:.0} ms; {longest_delayed_ms:.0} ms where the driver also compiled or cleared"
    ))?;
    let (name, slowest_ms) = slowest;
    report.say(&format!(
        "compiling {pipelines} pipelines: {:.1} s in all; the slowest, {name}, {slowest_ms:.0} ms",
        compiling_ms / 1e3
    ))?;
    if gpu.is_lost() {
        report.say("the device was lost on the way, so those two lines are of the last one")?;
    }
    report.say(&format!("the whole test: {:.0} s", started.elapsed().as_secs_f64()))?;
    report.conclude().map(|()| sheet)
}
