//! Compares a run of the benchmark with an earlier one.

use std::path::Path;

use serde::Serialize;

use super::bench::{Measured, Report};
use crate::files::{self, InputError};

/// Wrong pixels may rise by this share of the picture before it counts, since they start near none.
const WRONG_SLACK: f64 = 0.0005;

/// One figure, then and now.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Change {
    pub scene: String,
    pub strategy: String,
    pub figure: &'static str,
    pub before: f64,
    pub after: f64,
    pub regression: bool,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Changes {
    /// Why some figures were not compared.
    pub warnings: Vec<String>,
    pub changes: Vec<Change>,
}

pub(crate) fn load(file: &Path) -> Result<Report, InputError> {
    files::inputs::note(file);
    let text = files::read_text(file)?;
    serde_json::from_str(&text)
        .map_err(|error| InputError::whole(file.display(), format!("it is not the output of `bench --json`: {error}")))
}

impl Changes {
    /// A figure has regressed when it is over `tolerance` percent higher.
    pub fn between(old: &Report, new: &Report, tolerance: f64) -> Self {
        let mut found = Self::default();
        let same_adapter = old.machine.adapter == new.machine.adapter;
        if !same_adapter {
            let (then, now) = (&old.machine.adapter, &new.machine.adapter);
            found
                .warnings
                .push(format!("the baseline is from another adapter ({then}, not {now}), so times are not compared"));
        }
        let (then, now) = (&old.machine.stage, &new.machine.stage);
        if !then.is_empty() && then != now {
            found.warnings.push(format!("the baseline ran in the {then} stage, and this in the {now} stage"));
        }
        for after in &new.results {
            let Measured { scene, strategy, width, height, .. } = after;
            let alike = || old.results.iter().filter(|old| old.scene == *scene && old.strategy == *strategy);
            let Some(before) = alike().find(|old| (old.width, old.height) == (*width, *height)) else {
                found.warnings.push(match alike().next() {
                    Some(old) => format!(
                        "{scene} {strategy}: the baseline is of another size ({}×{}, not {width}×{height}), so it is not compared",
                        old.width, old.height
                    ),
                    None => format!("{scene} {strategy} is not in the baseline"),
                });
                continue;
            };
            let shape = |result: &Measured| format!("{} at {} iterations", result.more.formula, result.more.iterations);
            if !before.more.formula.is_empty() && shape(before) != shape(after) {
                found.warnings.push(format!(
                    "{scene} {strategy}: the baseline is of {}, not {}",
                    shape(before),
                    shape(after)
                ));
            }
            let figures = [
                ("evaluations_per_pixel", before.evaluations_per_pixel, after.evaluations_per_pixel, 0.0),
                ("wrong_fraction", before.wrong_fraction, after.wrong_fraction, WRONG_SLACK),
                ("march_ms", before.march_ms, after.march_ms, 0.0),
                ("frame_ms", before.frame_ms, after.frame_ms, 0.0),
            ];
            for (figure, before, after, slack) in figures.into_iter().take(if same_adapter { 4 } else { 2 }) {
                let regression = after > before * (1.0 + tolerance / 100.0) + slack;
                found.changes.push(Change {
                    scene: scene.clone(),
                    strategy: strategy.clone(),
                    figure,
                    before,
                    after,
                    regression,
                });
            }
        }
        found
    }

    pub fn regressions(&self) -> usize {
        self.changes.iter().filter(|change| change.regression).count()
    }

    pub fn text(&self) -> String {
        let line = |Change { scene, strategy, figure, before, after, regression }: &Change| {
            let percent =
                if *before > 0.0 { format!("{:+.1}%", 100.0 * (after / before - 1.0)) } else { String::new() };
            let mark = if *regression { "  REGRESSION" } else { "" };
            let scene = scene.replace(char::is_control, " ");
            format!("{scene:<16} {strategy:<13} {figure:<22} {before:>10.4} -> {after:>10.4} {percent:>8}{mark}\n")
        };
        format!("Against the baseline:\n{}", self.changes.iter().map(line).collect::<String>())
    }
}
