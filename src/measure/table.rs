//! Results as a table to read, and as CSV.

use serde_json::Value;

use super::bench::{Measured, Report};

pub(super) const HEADINGS: [&str; 12] =
    ["scene", "strategy", "est./px", "steps", "p50", "p95", "max", "hit", "exhausted", "wrong", "march ms", "frame ms"];

/// One result's cells, under [`HEADINGS`].
pub(super) fn cells(result: &Measured) -> [String; 12] {
    let Measured { steps, more, .. } = result;
    [
        result.scene.replace(char::is_control, " "),
        result.strategy.clone(),
        format!("{:.2}", result.evaluations_per_pixel),
        format!("{:.2}", steps.mean),
        steps.p50.to_string(),
        steps.p95.to_string(),
        steps.max.to_string(),
        format!("{:.1}%", 100.0 * result.hit_fraction),
        format!("{:.2}%", 100.0 * result.exhausted_fraction),
        format!("{:.2}%", 100.0 * result.wrong_fraction),
        format!("{:.1} ±{:.0}%", result.march_ms, more.march_ms_spread.percent()),
        format!("{:.1} ±{:.0}%", result.frame_ms, more.frame_ms_spread.percent()),
    ]
}

/// What the figures were measured on, and how.
pub(super) fn caption(report: &Report) -> String {
    let method = report.results.first().map(|Measured { width, height, more, .. }| {
        format!("\n{width}×{height}, one sample; times are the median of {} runs ± half their range", more.repeats)
    });
    report.machine.describe() + &method.unwrap_or_default()
}

pub(crate) fn text(report: &Report) -> String {
    let rows: Vec<[String; 12]> =
        [HEADINGS.map(str::to_owned)].into_iter().chain(report.results.iter().map(cells)).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or_default();
    let line = |row: &[String; 12]| {
        let pad = |(column, cell): (usize, &String)| {
            if column < 2 { format!("{cell:<0$}", width(column)) } else { format!("{cell:>0$}", width(column)) }
        };
        row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ")
    };
    format!("{}\n\n{}", caption(report), rows.iter().map(line).collect::<Vec<_>>().join("\n"))
}

/// One row a result, with the JSON's names; nested ones are joined by `_`.
pub(crate) fn csv(report: &Report) -> anyhow::Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, result) in report.results.iter().enumerate() {
        let mut columns = Vec::new();
        flatten("", &serde_json::to_value(result)?, &mut columns);
        flatten("", &serde_json::to_value(&report.machine)?, &mut columns);
        if index == 0 {
            writer.write_record(columns.iter().map(|(name, _)| name))?;
        }
        writer.write_record(columns.iter().map(|(_, cell)| cell))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

fn flatten(name: &str, value: &Value, columns: &mut Vec<(String, String)>) {
    match value {
        Value::Object(members) => {
            let prefix = if name.is_empty() { String::new() } else { format!("{name}_") };
            members.iter().for_each(|(member, value)| flatten(&format!("{prefix}{member}"), value, columns));
        }
        Value::String(text) => {
            // A spreadsheet would run text that starts like this; the apostrophe keeps it text.
            let risky = text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);
            columns.push((name.to_owned(), if risky { format!("'{text}") } else { text.clone() }));
        }
        number => columns.push((name.to_owned(), number.to_string())),
    }
}
