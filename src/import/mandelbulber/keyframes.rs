//! A Mandelbulber animation as a tour. Each keyframe is a stop, and more are put wherever a tour would take another way.

use std::collections::{BTreeMap, BinaryHeap};

use super::super::settings::Read;
use super::file::{Animation, Fract};
use super::notes::{Notes, Rank};
use super::table::Table;
use crate::param::{Param, Slot, to_ron};
use crate::scene::Scene;
use crate::scene::tour::{MAX_SECONDS, Stop, Tour};

/// A longer table is thinned out to this many stops. A recorded flight has a row for every frame.
const MOST_STOPS: usize = 200;
/// Fewer are kept if their text would pass this, so that the tour stays within the size of file that can be read.
const MOST_BYTES: usize = 3 << 20;
/// A tour may stray by this share of the view distance, or of a value.
const CAMERA_TOLERANCE: f64 = 0.02;
const VALUE_TOLERANCE: f64 = 0.05;

/// Adds a value's numbers to the first list, and its choices to the second.
fn flatten(value: &mut dyn Param, lists: &mut (Vec<f64>, Vec<usize>)) {
    let inner: Vec<&mut dyn Param> = match value.slot() {
        Slot::Real(number) => return lists.0.push(*number),
        Slot::Count(count) => return lists.0.push((*count).into()),
        Slot::Vector(parts) => return lists.0.extend(&*parts),
        Slot::Colour(colour) => return lists.0.extend(colour.0),
        Slot::Decimal(decimal) => return lists.0.push(decimal.to_f64()),
        Slot::Point(point) => return lists.0.extend(point.to_vec().to_array()),
        Slot::Flag(flag) => return lists.1.push((*flag).into()),
        Slot::Numbers(_) | Slot::Text(_) | Slot::File(_) => return,
        Slot::Record(fields) => fields.into_iter().map(|field| field.value).collect(),
        Slot::List(list) => list.items(),
        Slot::Optional(optional) => optional.get().into_iter().collect(),
        Slot::Choice(choice) => {
            lists.1.push(choice.index());
            choice.payload().into_iter().collect()
        }
    };
    lists.1.push(inner.len());
    inner.into_iter().for_each(|inner| flatten(inner, lists));
}

/// How far a tour between these ends strays from the `wanted` scene at `share` of its way, in tolerances.
fn straying(ends: [&Scene; 2], share: f64, wanted: &Scene) -> f64 {
    let stops = [0, 1].map(|end| Stop { time: end as f64, scene: ends[end].clone(), ..Stop::default() });
    let found = Tour { stops: stops.into(), ..Tour::default() }.at(share);
    let [first, last, ours, theirs] = [ends[0], ends[1], &found, wanted].map(|scene| {
        let (mut lists, mut scene) = (Default::default(), Scene { time: 0.0, ..scene.clone() });
        (scene.camera.eye, scene.camera.target, scene.camera.up) = Default::default();
        flatten(&mut scene, &mut lists);
        lists
    });
    // What cannot be blended would change halfway, and not at its own frame.
    if [&first, &last, &ours].iter().any(|other| other.1 != theirs.1) {
        return f64::MAX;
    }
    let apart = |(a, b): (&f64, &f64)| (a - b).abs() / (a.abs().max(b.abs()) + VALUE_TOLERANCE) / VALUE_TOLERANCE;
    let moved = found.camera.eye.minus(&wanted.camera.eye).length() / wanted.camera.distance();
    let turned = found.camera.orientation().angle_between(wanted.camera.orientation());
    ours.0.iter().zip(&theirs.0).map(apart).fold(moved.max(turned) / CAMERA_TOLERANCE, f64::max)
}

/// Splits the legs that stray, the worst first. `scenes` and `scene_at` go by frames.
fn refine(scenes: &mut BTreeMap<u64, Scene>, most: usize, mut scene_at: impl FnMut(u64) -> Option<Scene>) {
    let (mut worst, mut middles, frames) = (BinaryHeap::new(), BTreeMap::new(), Vec::from_iter(scenes.keys().copied()));
    let mut untried: Vec<[u64; 2]> = frames.windows(2).map(|leg| [leg[0], leg[1]]).collect();
    while scenes.len() < most {
        for [from, to] in untried.drain(..).filter(|[from, to]| to - from > 1) {
            // An S curve crosses the straight way at its middle, and a whole turn looks like none there.
            let frame = from + (2 * (to - from) / 5).max(1);
            let Some(scene) = scene_at(frame) else { continue };
            let share = (frame - from) as f64 / (to - from) as f64;
            let straying = straying([&scenes[&from], &scenes[&to]], share, &scene);
            if straying > 1.0 {
                worst.push((straying as u64, [from, frame, to]));
                middles.insert(frame, scene);
            }
        }
        let Some((_, [from, frame, to])) = worst.pop() else { return };
        scenes.extend(middles.remove_entry(&frame));
        untried = vec![[from, frame], [frame, to]];
    }
}

/// The keyframes, or else the recorded flight. `scene_of` makes the scene of a file.
pub(super) fn tour<'a>(
    fract: &Fract<'a>,
    animation: &Animation<'a>,
    still: &Scene,
    mut scene_of: impl FnMut(&Fract<'a>) -> Read<Scene>,
    notes: &mut Notes,
) -> Read<Option<Tour>> {
    let is_flight = animation.keyframes.len() < 3;
    let lines = if is_flight { &animation.flight } else { &animation.keyframes };
    let Some(table) = Table::new(lines, !is_flight) else { return Ok(None) };
    let fps_key = if is_flight { "flight_frames_per_second" } else { "keyframe_frames_per_second" };
    let fps = fract.main.number(fps_key, 30.0)?.clamp(1.0, 240.0);
    let usual_frames = if is_flight { 1 } else { fract.main.number("frames_per_keyframe", 100.0)? as u32 };
    // Since version 2.26 each keyframe has its own length.
    let has_lengths = !is_flight && lines[0].0.to_lowercase().starts_with("frame;framesperkeyframe");
    let start_of = |next: &mut u64, (cells, _): &(Vec<&str>, usize)| {
        let own = cells.get(1).and_then(|cell| cell.parse::<u32>().ok()).filter(|_| has_lengths);
        let start = std::mem::replace(next, *next + u64::from(own.unwrap_or(usual_frames).max(1)));
        Some(start).filter(|start| *start as f64 / fps <= MAX_SECONDS)
    };
    let starts: Vec<u64> = table.rows.iter().scan(0, start_of).collect();
    let most = (MOST_BYTES / to_ron(&Tour::of(still), &[], None).len()).clamp(2, MOST_STOPS);
    let (mut scenes, stride) = (BTreeMap::new(), starts.len().div_ceil(most - 1));
    for row in (0..starts.len()).filter(|row| row % stride == 0 || row + 1 == starts.len()) {
        match scene_of(&table.applied(fract, row, 0.0)) {
            Ok(scene) => drop(scenes.insert(starts[row], scene)),
            Err(error) => {
                let line = table.rows[row].1;
                notes.add(Rank::Detail, format!("its animation is left out, because of line {line}: {}", error.cause));
                return Ok(None);
            }
        }
    }
    refine(&mut scenes, most, |frame| {
        let row = starts.partition_point(|start| *start <= frame) - 1;
        let share = (frame - starts[row]) as f64 / (starts[row + 1] - starts[row]) as f64;
        scene_of(&table.applied(fract, row, share)).ok()
    });
    let stop = |(frame, scene): (u64, Scene)| Stop { time: frame as f64 / fps, scene, ..Stop::default() };
    Ok((scenes.len() > 1).then(|| Tour { fps, stops: scenes.into_iter().map(stop).collect(), ..Tour::default() }))
}
