//! An orbit as the CPU takes it: in f64, or in any [`Real`] with every branch put to a judge.

use glam::{DVec3, DVec4};

use super::record::Recorded;
use super::slots::{FIRST_SLOT, Role, Slot, moving_terms, needed, next_point};
use super::{Mode, Recipe};
use crate::formula::Orbit;
use crate::formula::deep::{MAX_PARTS, Real};
use crate::formula::source::Mistake;
use crate::formula::tape::{Exact, Id, Judge, Op, Section, Tape, Term};

/// An orbit partway.
#[derive(Clone)]
pub(crate) struct Stage<R: Real> {
    /// The point, and then whatever else the next point depends on.
    pub parts: Vec<R>,
    /// The estimate so far, where a formula gathers one along the orbit.
    pub nearest: Option<R::Length>,
    /// The running derivative.
    pub dr: f64,
    /// The doublings of `nearest_dr`, and the level.
    pub marks: [f64; 2],
    pub done: u32,
    /// Whether more iterations would change nothing that matters.
    pub over: bool,
    /// Every slot as a float.
    pub floats: Vec<f64>,
}

pub(crate) struct Steps {
    /// Its registers begin with what is given, and go on with the slots. Its sections begin, advance and conclude.
    tape: Tape,
    roles: Vec<Role>,
    /// The number that each slot had when it was recorded.
    pub(super) recorded_as: Vec<usize>,
    /// The slots that are the parts of a stage.
    pub(super) parts: Vec<usize>,
    pub(super) nearest: Option<usize>,
    dr: usize,
    over: usize,
    is_precise: bool,
    /// Whether an iteration does the same whatever its number.
    is_steady: bool,
    /// Whether it only folds and scales space, and never bends it.
    pub is_affine: bool,
}

/// Why deep zoom cannot follow these slots, which are all that the shape depends on.
fn obstacle(recorded: &Recorded, recipe: &Recipe, shaping: &[usize], inexact: &[bool]) -> Option<Mistake> {
    let Recorded { graph, slots, .. } = recorded;
    let steering = needed(graph, slots, next_point(slots).into(), |id| is_opaque(recorded, id));
    let refuse = |cause: &str| Some(Mistake { line: recipe.frame().program.line, column: 1, cause: cause.to_owned() });
    for &index in shaping {
        match slots[index].role {
            Role::Own { step, variable } if !steering[index] => {
                let program = &recipe.steps[step].0.program;
                let (handle, global) = program.code.module.global_variables.iter().nth(variable)?;
                let name = global.name.as_deref().unwrap_or_default();
                let cause = format!(
                    "the estimate reads `{name}`, which 32-bit floats could not hold at depth; keep a derivative in `dr` and a distance in `nearest`"
                );
                let span = program.code.module.global_variables.get_span(handle);
                return Some(program.place(crate::formula::machine::Stop { span, cause }));
            }
            Role::Point(_) | Role::Own { .. } if inexact[slots[index].after] || inexact[slots[index].started] => {
                return refuse("the next point depends on `dr`, `nearest` or a rough number, which are not exact");
            }
            Role::Level | Role::NearestDr => {
                return refuse("the shape depends on `level` or `nearest_dr`, which are for colour");
            }
            _ => {}
        }
    }
    let is_part = |index: &&usize| matches!(slots[**index].role, Role::Point(_) | Role::Own { .. } | Role::Nearest);
    let count = shaping.iter().filter(is_part).count();
    refuse(&format!("over {MAX_PARTS} numbers pass from one iteration to the next")).filter(|_| count > MAX_PARTS)
}

/// Whether deep zoom takes a term as a float, however it came about.
fn is_opaque(recorded: &Recorded, id: Id) -> bool {
    match recorded.graph.term(id) {
        Term::Apply(op, _) => matches!(op, Op::Rough | Op::Rounded),
        Term::Input(input) => {
            input >= FIRST_SLOT
                && matches!(recorded.slots[input - FIRST_SLOT].role, Role::Dr | Role::Over | Role::Slope { .. })
        }
        _ => false,
    }
}

impl Steps {
    pub(super) fn new(recorded: &Recorded, recipe: &Recipe, mode: Mode) -> Result<Self, Mistake> {
        let Recorded { graph, slots, .. } = recorded;
        let ends = vec![recorded.distance, recorded.radius, recorded.derivative, recorded.escaped];
        let marks =
            [Role::NearestDr, Role::Level].into_iter().filter_map(|role| recorded.slot(role)).filter(|_| mode.precise);
        let live = recorded.live(&ends.iter().copied().chain(marks.map(|slot| slots[slot].before)).collect::<Vec<_>>());

        let stops = |id: Id| is_opaque(recorded, id);
        let mut roots: Vec<Id> = slots[..4].iter().map(|slot| slot.before).chain([recorded.distance]).collect();
        let is_shaping = needed(graph, slots, roots.clone(), stops);
        let shaping: Vec<usize> =
            live.iter().copied().filter(|index| is_shaping[*index] && !stops(slots[*index].before)).collect();
        roots.extend(shaping.iter().flat_map(|index| [slots[*index].started, slots[*index].after]));
        let wanted = graph.reached(roots, stops);
        let inexact = graph.following(|term| match term {
            Term::Input(input) if input >= FIRST_SLOT => {
                !matches!(slots[input - FIRST_SLOT].role, Role::Point(_) | Role::Own { .. })
            }
            Term::Input(input) => input > 4,
            _ => matches!(term, Term::Apply(Op::Rough, _)),
        });
        if let Some(mistake) = mode.precise.then(|| obstacle(recorded, recipe, &shaping, &inexact)).flatten() {
            return Err(mistake);
        }
        let moves = moving_terms(graph, slots).0;
        let bends = |id: Id| match graph.term(id) {
            Term::Apply(Op::Mul, [a, b, _]) => moves[a] && moves[b],
            Term::Apply(Op::Div, [_, b, _]) => moves[b],
            Term::Apply(Op::Add | Op::Sub | Op::Neg | Op::Abs | Op::Min | Op::Max | Op::Select, _) => false,
            term => moves[id] && matches!(term, Term::Apply(..)),
        };

        let of_slots = |term: fn(&Slot) -> Id| live.iter().map(|index| term(&slots[*index])).collect::<Vec<_>>();
        let (inputs, after) =
            ([recorded.given.clone(), of_slots(|slot| slot.before)].concat(), of_slots(|slot| slot.after));
        let is_steady = !graph.reached(after.iter().copied(), |_| false)[recorded.given[3]];
        let roles: Vec<Role> = live.iter().map(|index| slots[*index].role).collect();
        let place = |role: Role| roles.iter().position(|known| *known == role);
        let is_part = |place: &usize| {
            matches!(roles[*place], Role::Point(_) | Role::Own { .. }) && shaping.contains(&live[*place])
        };
        Ok(Self {
            tape: Tape::new(graph, &inputs, &[of_slots(|slot| slot.started), after, ends], [&wanted, &inexact, &moves]),
            parts: (0..live.len()).filter(is_part).collect(),
            nearest: place(Role::Nearest).filter(|place| shaping.contains(&live[*place])),
            dr: place(Role::Dr).unwrap_or_default(),
            over: place(Role::Over).unwrap_or_default(),
            is_precise: mode.precise,
            is_affine: !(0..graph.len()).any(|id| wanted[id] && bends(id)),
            is_steady,
            roles,
            recorded_as: live,
        })
    }

    pub fn part_count(&self) -> usize {
        self.parts.len() + usize::from(self.nearest.is_some())
    }

    /// An orbit of `p` in f64 that will take `iterations`, at its start.
    pub fn in_floats(&self, p: DVec3, iterations: u32) -> Floating<'_> {
        let mut orbit = self.resumed(p, iterations, &[], 0);
        orbit.take(&self.tape.sections[0]);
        orbit
    }

    /// The same from these slots, after `done` iterations.
    pub fn resumed(&self, p: DVec3, iterations: u32, slots: &[f64], done: u32) -> Floating<'_> {
        let mut registers = Vec::with_capacity(self.tape.registers.len() + self.roles.len());
        registers.extend(&self.tape.registers);
        registers.resize(registers.len() + self.roles.len(), 0.0);
        registers[..5].copy_from_slice(&[p.x, p.y, p.z, done.into(), iterations.into()]);
        registers[FIRST_SLOT..][..slots.len()].copy_from_slice(slots);
        Floating { steps: self, registers }
    }

    /// The slots of a stage whose `parts`, with `nearest` last, are others.
    pub fn with_parts(&self, slots: &[f64], parts: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut slots = slots.to_vec();
        self.parts.iter().chain(&self.nearest).zip(parts).for_each(|(place, part)| slots[*place] = part);
        slots[self.over] = 0.0;
        slots
    }

    /// An orbit of `p` in any kind of number.
    pub fn walk<R: Real>(&self, p: &[R; 3], iterations: u32) -> Walk<'_, R> {
        let mut run = Exact::new(&self.tape, &p[0]);
        p.iter().enumerate().for_each(|(axis, part)| run.set_number(axis, part.clone()));
        run.set_float(4, iterations.into());
        Walk { steps: self, run }
    }

    /// Whether an orbit has gone where even an f64 is in danger.
    fn is_lost(&self, slots: &[f64]) -> bool {
        !(slots[..3].iter().map(|part| part * part).sum::<f64>() <= 1e18 && slots[self.dr] <= 1e140)
    }
}

/// An orbit in f64.
pub(crate) struct Floating<'a> {
    steps: &'a Steps,
    /// The tape's, and room for a copy of the slots.
    registers: Vec<f64>,
}

impl Floating<'_> {
    fn take(&mut self, section: &Section) {
        section.quick.run(&mut self.registers);
        let spare = self.registers.len() - section.results.len();
        for (slot, result) in section.results.iter().enumerate() {
            self.registers[spare + slot] = self.registers[*result];
        }
        for slot in 0..section.results.len() {
            self.registers[FIRST_SLOT + slot] = self.registers[spare + slot];
        }
    }

    pub fn done(&self) -> u32 {
        self.registers[3] as u32
    }

    pub fn point(&self) -> DVec4 {
        DVec4::from(std::array::from_fn(|axis| {
            if self.steps.roles[axis] == Role::Point(axis) { self.registers[FIRST_SLOT + axis] } else { 0.0 }
        }))
    }

    pub fn is_over(&self) -> bool {
        let slots = &self.registers[FIRST_SLOT..];
        slots[self.steps.over] != 0.0 || (self.steps.is_precise && self.steps.is_lost(slots))
    }

    pub fn advance(&mut self) {
        self.take(&self.steps.tape.sections[1]);
        self.registers[3] += 1.0;
    }

    /// Goes on to `count` iterations. Unless `may_escape`, it ignores the bailout.
    pub fn finish(mut self, count: u32, may_escape: bool) -> Orbit {
        while self.done() < count && !(may_escape && self.is_over()) {
            self.advance();
        }
        let section = &self.steps.tape.sections[2];
        section.quick.run(&mut self.registers);
        ended(section, &self.registers, self.done())
    }
}

/// Where there is no answer, the shader draws solid too.
fn ended(section: &Section, registers: &[f64], iterations: u32) -> Orbit {
    let [distance, radius, derivative, escaped] = [0, 1, 2, 3].map(|result| registers[section.results[result]]);
    let distance = if distance.is_nan() { 0.0 } else { distance.clamp(-1e9, 1e9) };
    Orbit { distance, radius, derivative, iterations, escaped: escaped != 0.0 }
}

/// An orbit in any kind of number. It may be taken up from any of its stages.
pub(crate) struct Walk<'a, R: Real> {
    steps: &'a Steps,
    run: Exact<'a, R>,
}

impl<R: Real> Walk<'_, R> {
    fn enter(&mut self, stage: &Stage<R>) {
        self.run.set_float(3, stage.done.into());
        stage.floats.iter().enumerate().for_each(|(slot, value)| self.run.set_float(FIRST_SLOT + slot, *value));
        for (slot, part) in self.steps.parts.iter().zip(&stage.parts) {
            self.run.set_number(FIRST_SLOT + slot, part.clone());
        }
        if let Some((slot, nearest)) = self.steps.nearest.zip(stage.nearest) {
            self.run.set_length(FIRST_SLOT + slot, nearest);
        }
    }

    fn take(&mut self, section: usize, done: u32, judge: Judge<'_, R::Length>) -> Stage<R> {
        let (steps, section) = (self.steps, &self.steps.tape.sections[section]);
        self.run.run(section, judge);
        let floats: Vec<f64> = section.results.iter().map(|result| self.run.floats[*result]).collect();
        let float = |role: Role| steps.roles.iter().position(|known| *known == role).map(|slot| floats[slot]);
        Stage {
            parts: steps.parts.iter().map(|slot| self.run.number(section.results[*slot])).collect(),
            nearest: steps.nearest.map(|slot| self.run.length(section.results[slot])),
            dr: floats[steps.dr],
            marks: [float(Role::NearestDr).map_or(0.0, f64::log2), float(Role::Level).unwrap_or_default()],
            over: floats[steps.over] != 0.0 || steps.is_lost(&floats),
            done,
            floats,
        }
    }

    pub fn begin(&mut self, judge: Judge<'_, R::Length>) -> Stage<R> {
        self.take(0, 0, judge)
    }

    pub fn advance(&mut self, stage: &Stage<R>, judge: Judge<'_, R::Length>) -> Stage<R> {
        self.enter(stage);
        let mut next = self.take(1, stage.done + 1, judge);
        // What an iteration leaves as it was, it will leave so for ever.
        let is_same = |(a, b): (&R, &R)| a.length() == b.length();
        next.over |= self.steps.is_steady
            && next.floats == stage.floats
            && next.nearest == stage.nearest
            && next.parts.iter().zip(&stage.parts).all(is_same);
        next
    }

    /// The orbit as it ends at `stage`, and its estimate.
    pub fn conclude(&mut self, stage: &Stage<R>, judge: Judge<'_, R::Length>) -> (Orbit, R::Length) {
        let section = &self.steps.tape.sections[2];
        self.enter(stage);
        self.run.run(section, judge);
        (ended(section, &self.run.floats, stage.done), self.run.length(section.results[0]))
    }
}
