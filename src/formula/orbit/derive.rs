//! The running derivative of a map that keeps none.
//!
//! Slots are added for the Jacobian of the map by itself, leaving out what each iteration adds of the starting point.
//! It is kept at unit size, and only says how much this iteration stretches what has been stretched most so far:
//! `dr ← stretch·dr + |∂z/∂p|`. The true Jacobian has the same two terms as matrices, where they can cancel; an estimate
//! made of that jumps at every fold, and overshoots. For a conformal map this is just the `dr` that one would write.
//!
//! A power in spherical coordinates stretches without limit about its axis, and the estimate would draw thorns along it
//! and all its images. There the stretch is taken along the radius instead, which again is what one would write.
//!
//! A twist or a wave shears an orbit that is leaving with every iteration, though that brings it no nearer to the solid,
//! and the estimate would flicker from place to place. There the stretch is that of volumes, which a shear leaves alone.

use super::slots::{FIRST_SLOT, Role, Slot, moving_terms, needed, next_point};
use crate::formula::tape::{Arithmetic, Derivative, Graph, Id, Op, Term};

/// Whether the next point is made with an angle, a root or a quotient of this one, and so may have a pole.
pub(super) fn has_poles(graph: &Graph, slots: &[Slot]) -> bool {
    let (reached, moves) = (graph.reached(next_point(slots), |_| false), moving_terms(graph, slots).0);
    (0..graph.len()).filter(|id| reached[*id] && moves[*id]).any(|id| match graph.term(id) {
        Term::Apply(Op::Div, [_, divisor, _]) => moves[divisor],
        term => matches!(term, Term::Apply(Op::Atan2 | Op::Sqrt | Op::InverseSqrt, _)),
    })
}

/// Works `dr` out from the stretch along the radius.
pub(super) fn derive_radially(g: &mut Graph, slots: &mut [Slot]) {
    let (zero, one) = (g.constant(0.0), g.constant(1.0));
    let (before, after) = ([0, 1, 2, 3].map(|axis| slots[axis].before), next_point(slots));
    let roots: Vec<Id> = slots.iter().map(|slot| slot.after).collect();
    // The first derivative is along the radius, and the second by the starting point.
    let diagonal = g.constant(3_f64.sqrt().recip());
    let derivative = Derivative::of(g, &roots, |input| match input.checked_sub(FIRST_SLOT) {
        Some(axis) => Some([*before.get(axis)?, zero, zero]),
        None => (input < 3).then_some([zero, diagonal, zero]),
    });
    let [outward, added] = [0, 1].map(|way| after.map(|id| derivative.slopes(id)[way]));
    let [outward, added, radius] = [outward, added, before].map(|vector| g.dot(&vector, &vector));
    let radius = g.with(Op::Max, radius, 1e-30);
    let ratio = g.binary(Op::Div, outward, radius);
    let factors = [ratio, added].map(|square| g.unary(Op::Sqrt, square));
    for slot in slots.iter_mut().filter(|slot| slot.before != slot.started) {
        slot.after =
            if slot.role == Role::Dr { g.dot(&factors, &[slot.before, one]) } else { derivative.value(slot.after) };
    }
}

/// Works `dr` out from the cube root of how much an iteration magnifies volumes.
pub(super) fn derive_by_volume(g: &mut Graph, slots: &mut [Slot]) {
    let (zero, one, diagonal) = (g.constant(0.0), g.constant(1.0), g.constant(3_f64.sqrt().recip()));
    let (after, roots) = (next_point(slots), slots.iter().map(|slot| slot.after).collect::<Vec<_>>());
    let by_start = Derivative::of(g, &roots, |input| (input < 3).then_some([diagonal, zero, zero]));
    let derivative = Derivative::of(g, &roots, |input| {
        input
            .checked_sub(FIRST_SLOT)
            .filter(|slot| *slot < 3)
            .map(|slot| [0, 1, 2].map(|axis| if axis == slot { one } else { zero }))
    });
    let [x, y, z] = [0, 1, 2].map(|axis| derivative.slopes(after[axis]));
    let across = [(1, 2), (2, 0), (0, 1)].map(|(first, second)| {
        let (kept, taken) = (g.binary(Op::Mul, y[first], z[second]), g.binary(Op::Mul, y[second], z[first]));
        g.binary(Op::Sub, kept, taken)
    });
    let determinant = g.dot(&x, &across);
    let volume = g.unary(Op::Abs, determinant);
    let volume = g.with(Op::Max, volume, 1e-3);
    let (stretch, added) = (g.with(Op::Pow, volume, 1.0 / 3.0), after.map(|id| by_start.slopes(id)[0]));
    let added = g.dot(&added, &added);
    let added = g.unary(Op::Sqrt, added);
    for slot in slots.iter_mut().filter(|slot| slot.before != slot.started) {
        slot.after = if slot.role == Role::Dr {
            g.dot(&[stretch, added], &[slot.before, one])
        } else {
            derivative.value(slot.after)
        };
    }
}

/// The slots that need a derivative, and an input for each one's slope along each axis.
fn slope_inputs(g: &mut Graph, slots: &[Slot]) -> (Vec<usize>, Vec<[Id; 3]>) {
    let may_move = |slot: &Slot| matches!(slot.role, Role::Point(_) | Role::Own { .. }) && slot.before != slot.started;
    let mut moving: Vec<usize> = (0..slots.len()).filter(|index| may_move(&slots[*index])).collect();
    // Only what the point depends on, and what depends on the point, needs a derivative.
    let needed = needed(g, slots, next_point(slots).into(), |_| false);
    let moves = moving_terms(g, slots).1;
    moving.retain(|index| (*index < 4 || needed[*index]) && moves[*index]);
    let inputs: Vec<[Id; 3]> = (0..moving.len())
        .map(|place| [0, 1, 2].map(|axis| g.input(FIRST_SLOT + slots.len() + 3 * place + axis)))
        .collect();
    (moving, inputs)
}

/// The slots for the derivatives of the slot `of` along each axis.
fn slope_slots(of: usize, initial: Id, terms: [[Id; 3]; 3]) -> [Slot; 3] {
    [0, 1, 2].map(|axis| {
        let [started, before, after] = terms.map(|slopes| slopes[axis]);
        Slot { role: Role::Slope { of, axis }, initial, started, before, after }
    })
}

/// Makes `dr` the true gradient of the radius, as differences would measure it.
pub(super) fn derive_gradient(g: &mut Graph, slots: &mut Vec<Slot>) {
    let (zero, one) = (g.constant(0.0), g.constant(1.0));
    let (moving, inputs) = slope_inputs(g, slots);
    let roots: Vec<Id> = slots.iter().flat_map(|slot| [slot.started, slot.after]).collect();
    let derivative = Derivative::of(g, &roots, |input| match input {
        0..3 => Some([0, 1, 2].map(|axis| if axis == input { one } else { zero })),
        _ => Some(inputs[moving.iter().position(|slot| FIRST_SLOT + slot == input)?]),
    });
    let point = next_point(slots).map(|id| derivative.value(id));
    let square = g.dot(&point, &point);
    let square = g.with(Op::Max, square, 1e-30);
    let per_radius = g.unary(Op::InverseSqrt, square);
    // Its square would overflow, so it is taken this much smaller.
    let shrunk = g.with(Op::Mul, per_radius, 1e-12);
    let outward = point.map(|part| g.binary(Op::Mul, part, shrunk));
    let gradient = [0, 1, 2].map(|axis| g.dot(&outward, &next_point(slots).map(|id| derivative.slopes(id)[axis])));
    let square = g.dot(&gradient, &gradient);
    let length = g.unary(Op::Sqrt, square);
    let length = g.with(Op::Mul, length, 1e12);
    let mut slopes = Vec::new();
    for (of, before) in moving.into_iter().zip(inputs) {
        let [started, after] = [slots[of].started, slots[of].after].map(|id| derivative.slopes(id));
        slopes.extend(slope_slots(of, zero, [started, before, after]));
    }
    for slot in slots.iter_mut().filter(|slot| slot.before != slot.started) {
        slot.after = if slot.role == Role::Dr { g.with(Op::Max, length, 1.0) } else { derivative.value(slot.after) };
    }
    slots.extend(slopes);
}

/// Works `dr` out, and gives the dot products of the three columns of the Jacobian.
pub(super) fn derive(g: &mut Graph, slots: &mut Vec<Slot>) -> [[Id; 3]; 2] {
    let (zero, one) = (g.constant(0.0), g.constant(1.0));
    let (moving, inputs) = slope_inputs(g, slots);
    let roots: Vec<Id> = slots.iter().flat_map(|slot| [slot.started, slot.after]).collect();
    let by_point = Derivative::of(g, &roots, |input| {
        (input < 3).then(|| [0, 1, 2].map(|axis| if axis == input { one } else { zero }))
    });
    let by_state =
        Derivative::of(g, &roots, |input| Some(inputs[moving.iter().position(|slot| FIRST_SLOT + slot == input)?]));

    let points = moving.iter().take_while(|slot| **slot < 4).count();
    let mut size = |slopes: &dyn Fn(usize) -> [Id; 3]| {
        let all: Vec<Id> = (0..points).flat_map(slopes).collect();
        let squares = if all.is_empty() { zero } else { g.dot(&all, &all) };
        let mean = g.with(Op::Div, squares, 3.0);
        g.unary(Op::Sqrt, mean)
    };
    let after = |place: usize| slots[moving[place]].after;
    let (now, added) = (size(&|place| inputs[place]), size(&|place| by_point.slopes(after(place))));
    let (next, first) =
        (size(&|place| by_state.slopes(after(place))), size(&|place| by_point.slopes(slots[moving[place]].started)));
    let [per_now, per_next] = [now, next].map(|size| {
        let safe = g.with(Op::Max, size, 1e-18);
        g.binary(Op::Div, one, safe)
    });
    let mut slopes = Vec::new();
    for (of, before) in moving.iter().copied().zip(&inputs) {
        let after = by_state.slopes(slots[of].after).map(|slope| g.binary(Op::Mul, slope, per_next));
        slopes.extend(slope_slots(of, zero, [by_point.slopes(slots[of].started), *before, after]));
    }
    for slot in slots.iter_mut().filter(|slot| slot.before != slot.started) {
        slot.after = by_state.value(slot.after);
        if slot.role == Role::Dr {
            let stretch = g.binary(Op::Mul, next, per_now);
            (slot.started, slot.after) = (first, g.dot(&[stretch, added], &[slot.before, one]));
        }
    }
    slots.extend(slopes);
    let columns = [0, 1, 2].map(|axis| {
        inputs[..points].iter().map(|row| g.binary(Op::Mul, row[axis], per_now)).chain([zero]).collect::<Vec<_>>()
    });
    [0, 1].map(|shift| [0, 1, 2].map(|axis| g.dot(&columns[axis], &columns[(axis + shift) % 3])))
}
