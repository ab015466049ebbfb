//! A benchmark as one web page that needs no other file.

use base64::Engine;
use quick_xml::escape::escape;

use super::bench::{Measured, Report, marched_by};
use super::series_colour;
use super::table::{HEADINGS, caption, cells};
use crate::export::{png_file, still::Still};
use crate::param::Choice;
use crate::render::{Canvas, Show, heat};
use crate::scene::Scene;
use crate::scene::march::Strategy;

/// What every report starts with.
pub(crate) const START: &str =
    "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><title>Tidemarch benchmark</title>";

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;background:#16191e;color:#d5d9de;max-width:1180px;margin:2em auto;padding:0 1em}\
h2{margin-top:2em;border-top:1px solid #2e343d;padding-top:1em}table{border-collapse:collapse;font-variant-numeric:tabular-nums}\
td,th{padding:.15em .7em;text-align:right;border-bottom:1px solid #2e343d}td:nth-child(-n+2),th:nth-child(-n+2){text-align:left}\
.row{display:grid;grid-template-columns:repeat(3,1fr);gap:12px;margin:1em 0}figure{margin:0}img,svg{width:100%;display:block}\
svg text{fill:#d5d9de;font-size:11px}.scale{display:inline-block;width:260px;height:12px;margin:0 .5em}p{white-space:pre-line}";

/// The size of a plot, and the margins left of and under its axes.
const PLOT: [f64; 4] = [380.0, 210.0, 84.0, 34.0];

fn css([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn figure(body: &str, title: &str) -> String {
    format!("<figure>{body}<figcaption>{}</figcaption></figure>", escape(title))
}

async fn picture(canvas: &mut Canvas, still: &Still<'_>, title: &str) -> anyhow::Result<String> {
    let data = base64::engine::general_purpose::STANDARD.encode(png_file::encode(&still.picture(canvas).await?, &[])?);
    Ok(figure(&format!("<img alt=\"{}\" src=\"data:image/png;base64,{data}\">", escape(title)), title))
}

fn svg(body: &str, title: &str) -> String {
    figure(&format!("<svg viewBox=\"0 0 {} {}\" role=\"img\">{body}</svg>", PLOT[0], PLOT[1]), title)
}

fn bars(results: &[Measured], title: &str, value: impl Fn(&Measured) -> f64) -> String {
    let [width, height, left, _] = PLOT;
    let most = results.iter().map(&value).fold(1e-9, f64::max);
    let pitch = (height / results.len() as f64).min(40.0);
    let bar = |(index, result): (usize, &Measured)| {
        let (top, length) = (pitch * index as f64 + 6.0, (width - left - 56.0) * value(result) / most);
        let middle = top + 0.35 * pitch + 4.0;
        format!(
            "<text y=\"{middle}\">{}</text><rect x=\"{left}\" y=\"{top}\" width=\"{length:.1}\" height=\"{}\" fill=\"{}\"/>\
             <text x=\"{:.1}\" y=\"{middle}\">{:.2}</text>",
            escape(&result.strategy),
            0.7 * pitch,
            css(series_colour(index)),
            left + length + 5.0,
            value(result)
        )
    };
    svg(&results.iter().enumerate().map(bar).collect::<String>(), title)
}

fn histograms(results: &[Measured], top: u32) -> String {
    let [width, height, _, under] = PLOT;
    let (left, floor) = (36.0, height - under);
    let corners = |[steps, percent]: [f64; 2]| [[steps - 0.5, percent], [steps + 0.5, percent]];
    // A square root keeps the long tail in sight beside the tall bar of rays that take no step.
    let y = |percent: f64| floor - (floor - 8.0) * (percent / 100.0).sqrt();
    let x = |steps: f64| left + (width - left - 12.0) * (steps + 0.5) / f64::from(top + 1);
    let mut body = String::new();
    for percent in [0.0, 1.0, 10.0, 50.0, 100.0] {
        body += &format!(
            "<path d=\"M{left} {0:.1}H{width}\" stroke=\"#2e343d\"/><text y=\"{1:.1}\">{percent}%</text>",
            y(percent),
            y(percent) + 4.0
        );
    }
    for steps in (0..=4).map(|quarter| top * quarter / 4) {
        body +=
            &format!("<text x=\"{:.1}\" y=\"{}\" text-anchor=\"middle\">{steps}</text>", x(steps.into()), floor + 16.0);
    }
    for (index, result) in results.iter().enumerate() {
        let outline = result.more.step_histogram.percents(top).flat_map(corners);
        let points: String = outline.map(|[steps, percent]| format!("{:.1},{:.1} ", x(steps), y(percent))).collect();
        body += &format!("<polyline fill=\"none\" stroke=\"{}\" points=\"{points}\"/>", css(series_colour(index)));
    }
    svg(&body, "Share of pixels by steps")
}

/// One scene's picture, heat maps and plots. `results` are in the order of `strategies`.
pub(crate) async fn section(
    canvas: &mut Canvas,
    scene: &Scene,
    strategies: &[Strategy],
    results: &[Measured],
) -> anyhow::Result<String> {
    let Some(first) = results.first() else { return Ok(String::new()) };
    let size = [first.width, first.height];
    let top = results.iter().map(|result| result.more.step_histogram.quantile(0.99)).fold(8, u32::max);
    let mut pictures = picture(canvas, &Still::new(scene, size, 1), "The picture").await?;
    for strategy in strategies {
        let scene = marched_by(scene, *strategy);
        let mut still = Still::new(&scene, size, 1);
        (still.shot.show, still.shot.heat_top) = (Show::Steps, top);
        pictures += &picture(canvas, &still, &format!("Steps, {}", strategy.flag())).await?;
    }
    let scale: Vec<String> = (0..=16).map(|step| css(heat::bytes(f64::from(step) / 16.0))).collect();
    Ok(format!(
        "<h2>{}</h2><div class=\"row\">{pictures}</div>\n<p>0<span class=\"scale\" style=\"background:linear-gradient(90deg,{})\"></span>\
         {top} steps or more. <b style=\"color:{}\">■</b> exhausted</p>\n<div class=\"row\">{}{}{}</div>\n",
        escape(&first.scene),
        scale.join(","),
        css(heat::EXHAUSTED),
        bars(results, "Estimates a pixel", |result| result.evaluations_per_pixel),
        bars(results, "March time, ms", |result| result.march_ms),
        histograms(results, top),
    ))
}

pub(crate) fn page(report: &Report, sections: &str) -> String {
    let row = |tag: &str, cells: [String; 12]| {
        format!("<tr>{}</tr>\n", cells.map(|cell| format!("<{tag}>{}</{tag}>", escape(&cell))).concat())
    };
    let rows: String = report.results.iter().map(|result| row("td", cells(result))).collect();
    format!(
        "{START}<style>{STYLE}</style></head>\n\
         <body><h1>Tidemarch benchmark</h1><p>{}</p>\n<table>{}{rows}</table>\n{sections}</body></html>\n",
        escape(caption(report)),
        row("th", HEADINGS.map(str::to_owned)),
    )
}
