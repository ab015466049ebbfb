//! Which of a hybrid's turns each iteration takes.

use crate::formula::deep::MAX_ITERATIONS;
use crate::formula::orbit::Window;
use crate::param::{Fault, Spec, range, record};

pub(super) const ITERATION: Spec = range(0.0, MAX_ITERATIONS as f64).slider(0.0, 20.0).group("When");

record! {
    struct Turn {
        /// How many iterations in a row it has.
        iterations: u32 = 1, range(1.0, 1000.0).slider(1.0, 10.0);
        /// Before this iteration, counting from 0, the turn is passed over.
        from: u32 = 0, ITERATION;
        /// From this iteration on, the turn is passed over. If that cuts it short, the next one counts what it has had.
        until: Option<u32> = None, ITERATION;
        /// Whether it is left out of every round but the first.
        once: bool = false, Spec::ANY.group("When");
        /// How far the point's direction and radius move toward where the whole turn would take them.
        weight: f64 = 1.0, range(0.0, 1.0).group("When");
        /// Whether the bailout can end an orbit in this turn.
        escapes: bool = true, Spec::ANY.group("When");
        /// Whether the trap of the palette's source `Orbit` sees the points of this turn.
        trapped: bool = true, Spec::ANY.group("When");
    }
    checked by |turn| ordered(turn.from, turn.until)
}

pub(super) fn ordered(from: u32, until: Option<u32>) -> Result<(), Fault> {
    Fault::unless_greater(("until", until.map_or(f64::INFINITY, f64::from)), ("from", from.into()))
}

/// The turn that each iteration takes, if any is in its range.
fn sequence(turns: &[&Turn]) -> Vec<Option<usize>> {
    let (mut place, mut had) = (0, 0);
    let take = |iteration: u32| {
        let is_open = |place: &usize| {
            let turn = turns[place % turns.len()];
            (turn.from..turn.until.unwrap_or(u32::MAX)).contains(&iteration) && !(turn.once && *place >= turns.len())
        };
        place = (place..place + turns.len()).find(is_open)?;
        let taken = place % turns.len();
        had += 1;
        if had >= turns[taken].iterations {
            (place, had) = (place + 1, 0);
        }
        Some(taken)
    };
    (0..MAX_ITERATIONS).map(take).collect()
}

/// For each turn, the iterations that it has, as a few stretches that each repeat one round.
pub(super) fn windows(turns: &[&Turn]) -> Vec<Vec<Window>> {
    let mut windows = vec![Vec::new(); turns.len()];
    let mut add_round = |runs: &[(Option<usize>, u32)], range: [Option<u32>; 2]| {
        let (round, mut start) = (runs.iter().map(|run| run.1).sum(), 0);
        for &(turn, length) in runs {
            let share = (runs.len() > 1 || range == [None; 2]).then_some([start, start + length, round]);
            turn.into_iter().for_each(|turn| windows[turn].push(Window { range, share }));
            start += length;
        }
    };
    if turns.iter().all(|turn| turn.from == 0 && turn.until.is_none() && !turn.once) {
        add_round(&(0..).map(Some).zip(turns.iter().map(|turn| turn.iterations)).collect::<Vec<_>>(), [None; 2]);
        return windows;
    }
    let runs: Vec<_> = sequence(turns).chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)).collect();
    let (mut rest, mut start) = (&runs[..], 0);
    while let [(first, _), later @ ..] = rest {
        let period = 1 + later.iter().position(|(turn, _)| turn == first).unwrap_or(0);
        // The last run is cut off by the end of the iterations, so it may be short.
        let repeats = |index: &usize| {
            let (run, model) = (rest[*index], rest[index % period]);
            run == model || (index + 1 == rest.len() && run.0 == model.0 && run.1 < model.1)
        };
        let repeating = (0..rest.len()).take_while(repeats).count();
        let count = if period == 1 { 1 } else { repeating };
        let end = start + rest[..count].iter().map(|run| run.1).sum::<u32>();
        add_round(&rest[..period], [(start > 0).then_some(start), (count < rest.len()).then_some(end)]);
        (rest, start) = (&rest[count..], end);
    }
    windows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::param::Random;

    fn taken(turns: &[Turn], count: u32) -> Vec<Option<usize>> {
        let windows = windows(&turns.iter().collect::<Vec<_>>());
        let holds = |Window { range: [from, until], share }: &Window, iteration: u32| {
            let from = from.unwrap_or(0);
            (from..until.unwrap_or(u32::MAX)).contains(&iteration)
                && share.is_none_or(|[start, end, round]| (start..end).contains(&((iteration - from) % round)))
        };
        (0..count).map(|at| windows.iter().position(|own| own.iter().any(|window| holds(window, at)))).collect()
    }

    #[test]
    fn a_turn_is_passed_over_outside_its_range_and_after_its_one_round() {
        let turn = Turn::default;
        let turns = [
            Turn { once: true, ..turn() },
            Turn { iterations: 2, until: Some(6), ..turn() },
            Turn { from: 4, ..turn() },
        ];
        assert_eq!(taken(&turns, 9), [0, 1, 1, 1, 1, 2, 2, 2, 2].map(Some));
    }

    #[test]
    fn a_few_windows_hold_any_sequence() {
        let mut random = Random::new(4);
        for _ in 0..200 {
            let mut under = |most: f64| random.between(0.0, most) as u32;
            let turns = [(); 4].map(|()| {
                let from = under(2.0) * under(9.0);
                let until = Some(from + 1 + under(30.0)).filter(|_| under(2.0) == 0);
                Turn { iterations: 1 + under(3.0), from, until, once: under(5.0) == 0, ..Turn::default() }
            });
            assert_eq!(taken(&turns, MAX_ITERATIONS), sequence(&turns.each_ref()));
            assert!(windows(&turns.each_ref()).iter().all(|own| own.len() < 12));
        }
    }
}
