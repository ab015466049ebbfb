//! The table of a Mandelbulber animation, and its values between two rows.

use super::file::{Fract, Row};

/// The columns that make up one key.
struct Column<'a> {
    slot: Option<usize>,
    key: &'a str,
    first: usize,
    count: usize,
    is_colour: bool,
    /// The name of the curve that joins its rows, such as `morphLinear`.
    curve: &'a str,
}

pub(super) struct Table<'a> {
    columns: Vec<Column<'a>>,
    /// The cells of each row, and its line.
    pub rows: Vec<(Vec<&'a str>, usize)>,
}

fn cells(row: &str) -> Vec<&str> {
    row.split(';').map(str::trim).collect()
}

fn columns<'a>(header: &'a str, curves: &'a str) -> Vec<Column<'a>> {
    let (names, mut columns, mut first) = (cells(header), Vec::new(), 0);
    let mut curves = cells(curves).into_iter().filter(|cell| cell.starts_with("morph"));
    while let Some(name) = names.get(first) {
        let parts_of = |ends: &[&str]| {
            let stem = name.strip_suffix(ends[0])?;
            let is_part = |(end, name): &(&&str, &&str)| name.strip_suffix(**end) == Some(stem);
            let count = ends.iter().zip(&names[first..]).take_while(is_part).count();
            (count >= 3).then_some((stem, count))
        };
        let colour = parts_of(&["_R", "_G", "_B"]);
        let (whole, count) = colour.or_else(|| parts_of(&["_x", "_y", "_z", "_w"])).unwrap_or((name, 1));
        // The columns of the frame's number and length name no section.
        if let Some((section, key)) = whole.split_once('_') {
            let slot = section.strip_prefix("fractal").and_then(|slot| slot.parse().ok());
            let curve = curves.next().unwrap_or("morphAkima");
            columns.push(Column { slot, key, first, count, is_colour: colour.is_some(), curve });
        }
        first += count;
    }
    columns
}

/// The value at `share` of the way from the third of these to the fourth.
fn along(curve: &str, values: [f64; 6], share: f64) -> f64 {
    let mut slopes = [0, 1, 2, 3, 4].map(|leg| values[leg + 1] - values[leg]);
    if curve.ends_with("Angle") {
        slopes = slopes.map(|slope| slope - 360.0 * (slope / 360.0).round());
    }
    // Akima (1970) weighs each side by how much the other one bends.
    let tangent = |near: &[f64]| match [(near[3] - near[2]).abs(), (near[1] - near[0]).abs()] {
        _ if curve.starts_with("morphLinear") => slopes[2],
        [early, late] if early + late > 0.0 && !curve.starts_with("morphCatMullRom") => {
            (early * near[1] + late * near[2]) / (early + late)
        }
        _ => 0.5 * (near[1] + near[2]),
    };
    let [leaving, arriving] = [&slopes[..4], &slopes[1..]].map(|near| tangent(near) - slopes[2]);
    values[2] + share * (slopes[2] + (1.0 - share) * (leaving * (1.0 - share) - arriving * share))
}

impl<'a> Table<'a> {
    /// The first line is the header. If it `holds`, an empty cell keeps the value of the row before.
    pub fn new(lines: &[Row<'a>], holds: bool) -> Option<Self> {
        let ((header, _), lines) = lines.split_first()?;
        let curves = lines.iter().find(|(row, _)| row.starts_with("interpolation")).map_or("", |(row, _)| row);
        let mut rows = Vec::<(Vec<&str>, usize)>::new();
        for (row, line) in lines.iter().filter(|(row, _)| row.starts_with(|c: char| c.is_ascii_digit())) {
            let mut own = cells(row);
            if let Some((before, _)) = rows.last().filter(|_| holds) {
                own.iter_mut().zip(before).filter(|(cell, _)| cell.is_empty()).for_each(|(cell, held)| *cell = held);
            }
            rows.push((own, *line));
        }
        Some(Self { columns: columns(header, curves), rows })
    }

    /// What is not a number keeps the row's value until the next row.
    fn cell(&self, column: &Column<'a>, place: usize, row: usize, share: f64) -> String {
        let text = |row: usize| self.rows[row.min(self.rows.len() - 1)].0.get(place).copied().unwrap_or_default();
        let numbers =
            [0, 1, 2, 3, 4, 5].map(|near| text((row + near).saturating_sub(2)).replace(',', ".").parse::<f64>());
        let moves = share > 0.0 && column.curve != "morphNone" && numbers.iter().all(Result::is_ok);
        let moved = moves.then(|| along(column.curve, numbers.map(Result::unwrap_or_default), share));
        match moved.or_else(|| text(row).parse().ok().filter(|_| column.is_colour)) {
            Some(part) if column.is_colour => format!("{:x}", part.round() as u32),
            Some(number) => number.to_string(),
            None => text(row).to_owned(),
        }
    }

    /// The file as it is at `share` of the way from a row to the next.
    pub fn applied(&self, fract: &Fract<'a>, row: usize, share: f64) -> Fract<'a> {
        let mut fract = fract.clone();
        for column in &self.columns {
            let parts = (column.first..column.first + column.count).map(|place| self.cell(column, place, row, share));
            let value = parts.collect::<Vec<_>>().join(" ");
            if !value.trim().is_empty() {
                fract.set(column.slot, column.key.into(), value.into(), self.rows[row].1);
            }
        }
        fract
    }
}
