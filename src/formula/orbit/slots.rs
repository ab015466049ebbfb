//! The numbers that pass from one iteration to the next, and what depends on which.

use crate::formula::tape::{Graph, Id, Term};

/// The inputs that are not state: the point, and then these variables of the prelude.
pub(super) const GIVEN: [&str; 5] = ["iteration", "iterations", "forgetting_", "remoteness_", "doublings_"];
pub(super) const FIRST_SLOT: usize = 3 + GIVEN.len();

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Point(usize),
    Dr,
    Over,
    Nearest,
    NearestDr,
    Level,
    /// A number of this variable of this step.
    Own {
        step: usize,
        variable: usize,
    },
    /// The derivative of a slot along an axis.
    Slope {
        of: usize,
        axis: usize,
    },
}

/// One number of the state.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub role: Role,
    /// Its value before `start`, and after.
    pub initial: Id,
    pub started: Id,
    /// Its value before an iteration, and after. They are the same unless it varies.
    pub before: Id,
    pub after: Id,
}

/// The point that an iteration gives.
pub(super) fn next_point(slots: &[Slot]) -> [Id; 4] {
    std::array::from_fn(|axis| slots[axis].after)
}

/// For each slot, whether `roots` depend on it, now or after some iterations. What `stops` is not looked into.
pub(super) fn needed(graph: &Graph, slots: &[Slot], mut roots: Vec<Id>, stops: impl Fn(Id) -> bool) -> Vec<bool> {
    let mut needed = vec![false; slots.len()];
    loop {
        let (reached, known) = (graph.reached(roots.iter().copied(), &stops), roots.len());
        for (slot, needed) in slots.iter().zip(&mut needed).filter(|(slot, _)| slot.before != slot.started) {
            if reached[slot.before] && !std::mem::replace(needed, true) && !stops(slot.before) {
                roots.extend([slot.started, slot.after]);
            }
        }
        if roots.len() == known {
            return needed;
        }
    }
}

/// For each term and for each slot, whether it changes smoothly with the starting point.
pub(super) fn moving_terms(graph: &Graph, slots: &[Slot]) -> (Vec<bool>, Vec<bool>) {
    let mut moves = vec![false; slots.len()];
    loop {
        let terms = graph.following(|term| matches!(term, Term::Input(input) if input < 3 || (input >= FIRST_SLOT && moves.get(input - FIRST_SLOT) == Some(&true))));
        let may_move = |slot: &Slot| matches!(slot.role, Role::Point(_) | Role::Nearest | Role::Own { .. });
        let now: Vec<bool> =
            slots.iter().map(|slot| may_move(slot) && (terms[slot.started] || terms[slot.after])).collect();
        if now == moves {
            return (terms, moves);
        }
        moves = now;
    }
}
