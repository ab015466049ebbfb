//! A Mandelbulber animation as a tour. Each row of its table changes some of the scene's keys.

use super::super::settings::Read;
use super::file::{Animation, Fract, Row};
use super::notes::{Notes, Rank};
use crate::bookmark::InputError;
use crate::scene::Scene;
use crate::scene::tour::{MAX_SECONDS, Stop, Tour};

/// A longer table is thinned out to this many stops. A recorded flight has a row for every frame.
const MOST_STOPS: usize = 200;

/// The columns that make up one key.
struct Column<'a> {
    slot: Option<usize>,
    key: &'a str,
    first: usize,
    count: usize,
    is_colour: bool,
}

fn columns(header: &str) -> Vec<Column<'_>> {
    let names: Vec<&str> = header.split(';').map(str::trim).collect();
    let (mut columns, mut first) = (Vec::new(), 0);
    while let Some(name) = names.get(first) {
        let parts_of = |ends: &[&str]| {
            let stem = name.strip_suffix(ends[0])?;
            let count = ends
                .iter()
                .zip(&names[first..])
                .take_while(|(end, name)| name.strip_suffix(**end) == Some(stem))
                .count();
            (count >= 3).then_some((stem, count))
        };
        let colour = parts_of(&["_R", "_G", "_B"]);
        let (whole, count) = colour.or_else(|| parts_of(&["_x", "_y", "_z", "_w"])).unwrap_or((name, 1));
        // The columns of the frame's number and length name no section.
        if let Some((section, key)) = whole.split_once('_') {
            let slot = section.strip_prefix("fractal").and_then(|slot| slot.parse().ok());
            columns.push(Column { slot, key, first, count, is_colour: colour.is_some() });
        }
        first += count;
    }
    columns
}

/// The file with one row's values. An empty cell keeps the value of the row before.
fn apply<'a>(fract: &mut Fract<'a>, columns: &[Column<'a>], (row, line): Row<'a>) {
    let cells: Vec<&str> = row.split(';').map(str::trim).collect();
    for column in columns {
        let cells = cells.iter().skip(column.first).take(column.count);
        let hexadecimal = |cell: &&str| cell.parse::<u32>().map_or((*cell).to_owned(), |part| format!("{part:x}"));
        let value = cells
            .map(|cell| if column.is_colour { hexadecimal(cell) } else { (*cell).to_owned() })
            .collect::<Vec<_>>()
            .join(" ");
        if !value.trim().is_empty() {
            fract.set(column.slot, column.key.into(), value.into(), line);
        }
    }
}

/// The keyframes, or else the recorded flight. `scene_of` makes the scene of a file.
pub(super) fn tour<'a>(
    fract: &Fract<'a>,
    animation: &Animation<'a>,
    scene_of: impl Fn(&Fract<'a>) -> Read<Scene>,
    notes: &mut Notes,
) -> Read<Option<Tour>> {
    let is_flight = animation.keyframes.len() < 3;
    let [(header, _), rows @ ..] = &(if is_flight { &animation.flight } else { &animation.keyframes })[..] else {
        return Ok(None);
    };
    let rows: Vec<Row<'a>> =
        rows.iter().copied().filter(|(row, _)| row.starts_with(|c: char| c.is_ascii_digit())).collect();
    let fps = fract
        .main
        .number(if is_flight { "flight_frames_per_second" } else { "keyframe_frames_per_second" }, 30.0)?
        .clamp(1.0, 240.0);
    let usual_frames = if is_flight { 1.0 } else { fract.main.number("frames_per_keyframe", 100.0)? };
    let (columns, stride) = (columns(header), rows.len().div_ceil(MOST_STOPS - 1));
    // Since version 2.26 each keyframe has its own length.
    let has_lengths = !is_flight && header.to_lowercase().starts_with("frame;framesperkeyframe");
    let (mut stops, mut frames, mut now) = (Vec::new(), 0.0, fract.clone());
    for (index, row) in rows.iter().enumerate() {
        if (index % stride == 0 || index + 1 == rows.len()) && frames / fps <= MAX_SECONDS {
            if is_flight {
                now = fract.clone();
            }
            apply(&mut now, &columns, *row);
            match scene_of(&now) {
                Ok(scene) => stops.push(Stop { time: (frames / fps * 1e6).round() / 1e6, scene, ..Stop::default() }),
                Err(InputError { cause, .. }) => {
                    notes.add(Rank::Detail, format!("its animation is left out, because of line {}: {cause}", row.1));
                    return Ok(None);
                }
            }
        }
        let own = row.0.split(';').nth(1).and_then(|cell| cell.trim().parse::<u32>().ok()).filter(|_| has_lengths);
        frames += own.map_or(usual_frames, f64::from).max(1.0);
    }
    Ok((stops.len() > 1).then(|| Tour { fps, stops, ..Tour::default() }))
}
