//! One step of a hybrid: a shipped step, a whole formula or the user's own, with when it is taken.

use std::sync::LazyLock;

use super::turns::{ITERATION, Turn, ordered};
use crate::formula::custom::Custom;
use crate::formula::instance::Instance;
use crate::formula::library::{self, Entry, Shelf};
use crate::formula::named::Named;
use crate::param::{self, Choice, Fault, Param, Slot, Variant, range, record};

record! {
    /// When a step is taken, and how fully.
    struct When {
        /// The first iteration that takes it, counting from 0.
        from: u32 = 0, ITERATION;
        /// The first iteration that no longer takes it.
        until: Option<u32> = None, ITERATION;
        /// How far the point moves toward where the step would take it.
        weight: f64 = 1.0, range(0.0, 1.0).group("When");
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    Named(Named),
    Custom(Custom),
    Turn(Turn),
}

/// The fields of an action and those of its [`When`], as one record.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Timed {
    pub action: Action,
    pub when: When,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step(pub Timed);

static VARIANTS: LazyLock<Vec<Variant>> = LazyLock::new(|| {
    let others = [
        Variant {
            name: "Turn",
            help: "Begins a turn. Each iteration takes the steps before the first turn and those of one turn, in rotation.",
        },
        Variant { name: "Custom", help: "An `iterate` formula of your own." },
    ];
    let shelf = |shelf: Shelf| library::on(shelf).map(Entry::variant);
    shelf(Shelf::Step).chain(others).chain(shelf(Shelf::Formula)).collect()
});

impl From<Action> for Step {
    fn from(action: Action) -> Self {
        Self(Timed { action, when: When::default() })
    }
}

impl From<Named> for Step {
    fn from(named: Named) -> Self {
        Action::Named(named).into()
    }
}

impl Default for Step {
    fn default() -> Self {
        Named::called("Rotate").into()
    }
}

impl Step {
    pub fn custom(&mut self) -> Option<&mut Custom> {
        if let Action::Custom(custom) = &mut self.0.action { Some(custom) } else { None }
    }

    pub fn named(&self) -> Option<&Named> {
        if let Action::Named(named) = &self.0.action { Some(named) } else { None }
    }

    pub(super) fn is_whole_formula(&self) -> bool {
        self.turn().is_none() && self.named().is_none_or(|named| named.entry.shelf == Shelf::Formula)
    }

    /// The turn that it begins, if it begins one.
    pub(super) fn turn(&self) -> Option<&Turn> {
        if let Action::Turn(turn) = &self.0.action { Some(turn) } else { None }
    }

    pub(super) fn instance(&self) -> Option<Instance> {
        match &self.0.action {
            Action::Named(named) => Some(named.instance()),
            Action::Custom(custom) => {
                Some(custom.instance(&custom.program().ok().filter(|program| program.is_iterated_map())?))
            }
            Action::Turn(_) => None,
        }
    }
}

impl Param for Timed {
    fn slot(&mut self) -> Slot<'_> {
        let mut fields = match &mut self.action {
            Action::Turn(turn) => return turn.slot(),
            Action::Named(named) => named.own_fields(),
            Action::Custom(custom) => param::fields(custom)
                .into_iter()
                .filter(|field| !["iterations", "julia", "y_up"].contains(&field.name))
                .collect(),
        };
        fields.extend(param::fields(&mut self.when));
        Slot::Record(fields)
    }

    fn check(&self) -> Result<(), Fault> {
        ordered(self.when.from, self.when.until)?;
        match &self.action {
            Action::Custom(custom) if custom.program().is_ok_and(|program| !program.is_iterated_map()) => {
                Err(Fault::new("source", "a step needs `fn iterate`; an `estimate` can be a part of a Combination"))
            }
            Action::Custom(custom) => custom.check(),
            Action::Named(named) => named.check(),
            Action::Turn(turn) => turn.check(),
        }
    }
}

impl Param for Step {
    fn slot(&mut self) -> Slot<'_> {
        Slot::Choice(self)
    }
}

impl Choice for Step {
    fn variants(&self) -> &'static [Variant] {
        &VARIANTS
    }

    fn index(&self) -> usize {
        let name = match &self.0.action {
            Action::Named(named) => named.entry.name,
            Action::Custom(_) => "Custom",
            Action::Turn(_) => "Turn",
        };
        VARIANTS.iter().position(|variant| variant.name == name).unwrap_or_default()
    }

    fn select(&mut self, index: usize) {
        *self = match VARIANTS[index].name {
            "Custom" => Action::Custom(Custom::default()).into(),
            "Turn" => Action::Turn(Turn::default()).into(),
            name => Named::called(name).into(),
        };
    }

    fn payload(&mut self) -> Option<&mut dyn Param> {
        Some(&mut self.0)
    }
}
