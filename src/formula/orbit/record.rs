//! Records the start, one iteration and the end of an orbit as one graph.
//!
//! The state is every number in the point and in the steps' variables. Those that an iteration leaves alone keep their
//! terms, so a matrix that `start` makes from the parameters is a uniform. The others become inputs.

use super::derive::{derive, derive_by_volume, derive_gradient, derive_radially, has_poles};
use super::slots::{FIRST_SLOT, GIVEN, Role, Slot, needed};
use super::{Mode, Recipe, Share, Timing, Window};
use crate::formula::instance::Instance;
use crate::formula::machine::{Machine, Value};
use crate::formula::size::MAX_OPERATIONS;
use crate::formula::source::Mistake;
use crate::formula::tape::{Arithmetic, Graph, Id, Op};

/// The variables that pass from each step to the next.
const SHARED: [&str; 3] = ["dr", "tally", "gathered"];

pub(super) struct Recorded {
    pub graph: Graph,
    pub slots: Vec<Slot>,
    pub given: Vec<Id>,
    pub distance: Id,
    pub radius: Id,
    pub derivative: Id,
    pub escaped: Id,
    /// The shade and the level.
    pub colours: [Id; 2],
    /// The tally, and whether the trap is blind to this iteration.
    pub marks: [Id; 2],
    /// Its size as a shader.
    pub operations: usize,
}

struct Recorder<'a> {
    recipe: &'a Recipe,
    graph: Graph,
    given: Vec<Id>,
    z: [Id; 4],
    /// The global variables of each step.
    memories: Vec<Vec<Value<Id>>>,
    /// Whether this iteration takes each turn.
    turn_tests: Vec<Id>,
    /// That of every machine so far, as they share one limit.
    work: usize,
}

impl Recorder<'_> {
    fn variable(&mut self, step: usize, name: &str) -> &mut Value<Id> {
        let program = &self.recipe.steps[step].0.program;
        &mut self.memories[step][program.code.variable(&program.ours(name)).expect("the prelude declares it")]
    }

    fn set(&mut self, step: usize, name: &str, value: Id) {
        self.variable(step, name).visit(&mut |part| *part = value);
    }

    fn call(&mut self, step: usize, name: &str, arguments: &[&[Id]]) -> Result<[Id; 4], Mistake> {
        let (program, memory) = (&self.recipe.steps[step].0.program, std::mem::take(&mut self.memories[step]));
        let mut machine = Machine::new(&program.code, &mut self.graph, memory).map_err(|stop| program.place(stop))?;
        machine.work = self.work;
        let result = machine.invoke(&program.ours(name), arguments).map_err(|stop| program.place(stop));
        (self.memories[step], self.work) = (machine.memory, machine.work);
        result
    }

    /// Calls `visit` on each number of the state, in one order.
    fn visit(&mut self, mut visit: impl FnMut(Role, &mut Id)) {
        self.z.iter_mut().enumerate().for_each(|(axis, part)| visit(Role::Point(axis), part));
        let program = &self.recipe.frame().program;
        let named = [
            ("dr", Role::Dr),
            ("over", Role::Over),
            ("nearest", Role::Nearest),
            ("nearest_dr", Role::NearestDr),
            ("level", Role::Level),
        ]
        .map(|(name, role)| (program.code.variable(&program.ours(name)), role));
        for (step, memory) in self.memories.iter_mut().enumerate() {
            for (variable, value) in memory.iter_mut().enumerate() {
                let role = named.iter().find(|(place, _)| step == self.recipe.frame && *place == Some(variable));
                value.visit(&mut |part| visit(role.map_or(Role::Own { step, variable }, |(_, role)| *role), part));
            }
        }
    }

    fn state(&mut self) -> Vec<(Role, Id)> {
        let mut state = Vec::new();
        self.visit(|role, part| state.push((role, *part)));
        self.work += state.len();
        state
    }

    /// Takes up the state from before an iteration.
    fn enter(&mut self, slots: &[Slot]) {
        let mut slots = slots.iter();
        self.visit(|_, part| *part = slots.next().map_or(*part, |slot| slot.before));
        for step in 0..self.memories.len() {
            GIVEN.iter().enumerate().for_each(|(index, name)| self.set(step, name, self.given[3 + index]));
        }
    }

    /// Whether this iteration lies in a window.
    fn is_in(&mut self, Window { range, share }: Window) -> Id {
        let (g, iteration) = (&mut self.graph, self.given[3]);
        let mut limits = vec![(iteration, range)];
        if let Some([start, end, round]) = share {
            let (round, first) = (g.parameter(round.into()), range[0].map(|first| g.parameter(first.into())));
            let since = first.map_or(iteration, |first| g.binary(Op::Sub, iteration, first));
            let rounds = g.binary(Op::Quotient, since, round);
            let past = g.binary(Op::Mul, rounds, round);
            limits.push((g.binary(Op::Sub, since, past), [Some(start), Some(end)]));
        }
        let mut due = g.constant(1.0);
        for (count, [start, end]) in limits {
            let [start, end] = [start, end].map(|limit| limit.map(|limit| g.parameter(limit.into())));
            let after_start = start.map(|start| g.binary(Op::LessEqual, start, count));
            let before_end = end.map(|end| g.binary(Op::Less, count, end));
            due = after_start.into_iter().chain(before_end).fold(due, |due, test| g.binary(Op::And, due, test));
        }
        due
    }

    /// Whether this iteration takes one of these turns.
    fn is_turn_of<'a>(&mut self, turns: impl IntoIterator<Item = &'a Share>) -> Id {
        let tests: Vec<Id> =
            turns.into_iter().flat_map(|turn| &turn.windows).map(|window| self.is_in(*window)).collect();
        let any = tests.into_iter().reduce(|any, test| self.graph.binary(Op::Or, any, test));
        any.unwrap_or_else(|| self.graph.constant(0.0))
    }

    /// Whether a step is taken in this iteration.
    fn is_due(&mut self, Timing { range, turn, .. }: Timing) -> Id {
        let due = self.is_in(Window { range, share: None });
        let Some(turn) = turn.map(|turn| self.turn_tests[turn]) else { return due };
        if range == [None; 2] { turn } else { self.graph.binary(Op::And, due, turn) }
    }

    /// Takes the point back toward `before`, where a turn has only some weight. Its radius is blended by itself.
    /// The derivative keeps all of its growth, unless the turn has no weight at all.
    fn weigh(&mut self, turn: usize, before: [Id; 4], earlier_dr: Id) {
        let Some(weight) = self.recipe.turns[turn].weight else { return };
        let (counts, dr) =
            (self.graph.parameter(f64::from(weight > 0.0)), self.variable(self.recipe.frame, "dr").first());
        let dr = self.graph.mix(earlier_dr, dr, counts);
        self.set(self.recipe.frame, "dr", dr);
        let (g, after) = (&mut self.graph, self.z);
        let weight = g.parameter(weight);
        let between = [0, 1, 2, 3].map(|axis| g.mix(before[axis], after[axis], weight));
        let [first, last, middle] = [before, after, between].map(|point| {
            let square = g.dot(&point, &point);
            let square = g.with(Op::Max, square, 1e-30);
            g.unary(Op::Sqrt, square)
        });
        let radius = g.mix(first, last, weight);
        let (factor, due) = (g.binary(Op::Div, radius, middle), g.unary(Op::Branch, self.turn_tests[turn]));
        self.z = [0, 1, 2, 3].map(|axis| {
            let weighed = g.binary(Op::Mul, between[axis], factor);
            g.select(due, weighed, after[axis])
        });
    }

    /// Takes every step, and then tests for the bailout.
    fn all_steps(&mut self, c: [Id; 4]) -> Result<(), Mistake> {
        let Recipe { steps, turns, frame, .. } = self.recipe;
        self.turn_tests = turns.iter().map(|turn| self.is_turn_of([turn])).collect();
        let places: Vec<usize> = (0..steps.len()).collect();
        for together in places.chunk_by(|a, b| steps[*a].1.turn == steps[*b].1.turn) {
            let (before, dr) = (self.z, self.variable(*frame, "dr").first());
            together.iter().try_for_each(|step| self.step(*step, c))?;
            steps[together[0]].1.turn.into_iter().for_each(|turn| self.weigh(turn, before, dr));
        }
        self.call(*frame, "close_", &[&self.z.clone()])?;
        if turns.iter().any(|turn| !turn.escapes) {
            let is_held = self.is_turn_of(turns.iter().filter(|turn| !turn.escapes));
            let (over, is_free) = (self.variable(*frame, "over").first(), self.graph.unary(Op::Not, is_held));
            let over = self.graph.binary(Op::And, over, is_free);
            self.set(*frame, "over", over);
        }
        Ok(())
    }

    /// Gives one step the values of the variables that all steps share, as another has them.
    fn hand_over(&mut self, from: usize, to: usize) {
        for name in SHARED {
            let value = self.variable(from, name).first();
            self.set(to, name, value);
        }
    }

    fn step(&mut self, step: usize, c: [Id; 4]) -> Result<(), Mistake> {
        let (frame, timing, z) = (self.recipe.frame, self.recipe.steps[step].1, self.z);
        let (due, dr) = (self.is_due(timing), self.variable(frame, "dr").first());
        let earlier = if self.graph.fixed(due).is_some() { Vec::new() } else { self.state() };
        self.hand_over(frame, step);
        self.z = self.call(step, "apply_", &[&z, &c])?;
        self.hand_over(step, frame);
        let mut grown = self.variable(step, "dr").first();
        if let Some(weight) = timing.weight.map(|weight| self.graph.parameter(weight)) {
            self.z = [0, 1, 2, 3].map(|axis| self.graph.mix(z[axis], self.z[axis], weight));
            grown = self.graph.mix(dr, grown, weight);
        }
        self.set(frame, "dr", grown);
        if !earlier.is_empty() {
            let (due, now) = (self.graph.unary(Op::Branch, due), self.state());
            let merged: Vec<Id> =
                now.iter().zip(&earlier).map(|((_, yes), (_, no))| self.graph.select(due, *yes, *no)).collect();
            let mut merged = merged.into_iter();
            self.visit(|_, part| *part = merged.next().unwrap_or(*part));
        }
        Ok(())
    }

    /// Records an iteration, again and again until it is known which slots vary.
    fn iterate(&mut self, slots: &mut [Slot], c: [Id; 4]) -> Result<(), Mistake> {
        let mut varying: Vec<bool> =
            slots.iter().map(|slot| matches!(slot.role, Role::Point(..3) | Role::Dr | Role::Over)).collect();
        loop {
            for (index, slot) in slots.iter_mut().enumerate().filter(|(index, _)| varying[*index]) {
                slot.before = self.graph.input(FIRST_SLOT + index);
            }
            self.enter(slots);
            let (entered, no) = (self.state(), self.graph.constant(0.0));
            self.set(self.recipe.frame, "over", no);
            self.all_steps(c)?;
            let known = varying.clone();
            for (index, (_, after)) in self.state().into_iter().enumerate() {
                varying[index] |= after != entered[index].1;
                slots[index].after = if varying[index] { after } else { slots[index].before };
            }
            if varying == known {
                return Ok(());
            }
        }
    }
}

fn memory(instance: &Instance, graph: &mut Graph, mode: Mode) -> Result<Vec<Value<Id>>, Mistake> {
    let program = &instance.program;
    let mut machine = instance.machine(graph).map_err(|stop| program.place(stop))?;
    for (name, on) in [("shortcuts", mode.shortcuts), ("precise_orbit", mode.precise), ("textbook", mode.textbook)] {
        let on = machine.arithmetic.constant(on.into());
        machine.set(&program.ours(name), &[on]);
    }
    Ok(machine.memory)
}

impl Recorded {
    pub fn of(recipe: &Recipe, mode: Mode) -> Result<Self, Mistake> {
        let (mut graph, frame) = (Graph::default(), recipe.frame);
        let (zero, given) = (graph.constant(0.0), (0..FIRST_SLOT).map(|input| graph.input(input)).collect::<Vec<_>>());
        let memories = recipe.steps.iter().map(|(step, _)| memory(step, &mut graph, mode)).collect::<Result<_, _>>()?;
        let mut recorder =
            Recorder { recipe, graph, given: given.clone(), z: [zero; 4], memories, turn_tests: Vec::new(), work: 0 };
        let (initial, p) = (recorder.state(), &given[..3]);
        recorder.set(frame, "iterations", given[4]);
        // A step's `start` may set its variables up. Only the frame's places the point.
        for step in (0..recipe.steps.len()).filter(|step| *step != frame).chain([frame]) {
            recorder.z = recorder.call(step, "begin_", &[p])?;
        }
        let mut c = recorder.z;
        if recipe.frame().julia.is_some() {
            c[..3].copy_from_slice(recorder.variable(frame, "julia").numbers().used());
        }
        let mut slots = Vec::new();
        for ((role, initial), (_, started)) in initial.into_iter().zip(recorder.state()) {
            slots.push(Slot { role, initial, started, before: started, after: started });
        }
        recorder.iterate(&mut slots, c)?;

        let is_power = || recipe.steps.iter().any(|(step, _)| step.is_a_power());
        let is_radial = recipe.derives() && has_poles(&recorder.graph, &slots) && is_power();
        let is_sheared = recipe.derives() && !is_radial && recipe.shears();
        if is_radial {
            derive_radially(&mut recorder.graph, &mut slots);
        } else if is_sheared {
            derive_by_volume(&mut recorder.graph, &mut slots);
        }
        if recipe.differentiates {
            derive_gradient(&mut recorder.graph, &mut slots);
        }
        let products = (recipe.derives() && !is_radial && !is_sheared).then(|| derive(&mut recorder.graph, &mut slots));
        recorder.enter(&slots);
        if let Some([squares, mixed]) = products {
            // The Jacobian is of unit size, so this is how much more than the mean it stretches one way.
            let uneven = recorder.call(frame, "stretch_", &[&squares, &mixed])?[0];
            let dr = recorder.variable(frame, "dr").first();
            let dr = recorder.graph.binary(Op::Mul, dr, uneven);
            let dr = recorder.graph.with(Op::Max, dr, 1.0);
            recorder.set(frame, "dr", dr);
        }
        let (z, derivative) = (recorder.z, recorder.variable(frame, "dr").first());
        let (distance, escaped) =
            (recorder.call(frame, "conclude_", &[&z, p])?[0], recorder.call(frame, "escapes_", &[&z])?[0]);
        let colours = ["shade", "level"].map(|name| recorder.variable(frame, name).first());
        let is_blind = recorder.is_turn_of(recipe.turns.iter().filter(|turn| !turn.trapped));
        let marks = [recorder.variable(frame, "tally").first(), is_blind];
        let mut graph = recorder.graph;
        let squared = graph.dot(&z, &z);
        let radius = graph.unary(Op::Sqrt, squared);
        let roots = slots.iter().flat_map(|slot| [slot.started, slot.after]).chain([distance]);
        let operations = graph.operations(roots);
        if operations > MAX_OPERATIONS {
            let cause = format!("with its loops unrolled, one iteration has over {MAX_OPERATIONS} operations");
            return Err(Mistake { line: recipe.frame().program.line, column: 1, cause });
        }
        Ok(Self { graph, slots, given, distance, radius, derivative, escaped, colours, marks, operations })
    }

    pub fn slot(&self, role: Role) -> Option<usize> {
        self.slots.iter().position(|slot| slot.role == role && slot.before != slot.started)
    }

    /// The slots that `roots` depend on, with those that every orbit has.
    pub fn live(&self, roots: &[Id]) -> Vec<usize> {
        let always = self.slots.iter().filter(|slot| matches!(slot.role, Role::Point(_) | Role::Dr | Role::Over));
        let roots = always.map(|slot| slot.before).chain(roots.iter().copied()).collect();
        let needed = needed(&self.graph, &self.slots, roots, |_| false);
        (0..needed.len()).filter(|index| needed[*index]).collect()
    }
}
