//! A graph as a flat list of instructions on registers.

use super::quick::Quick;
use super::schedule::{Item, schedule};
use super::{Arithmetic, Class, Graph, Id, Op, Term};

/// What a run in [more than floats](super::Exact) has to know of a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Precision {
    /// A float will do: it is for the derivative, or for a decision that holds for the whole view.
    Float,
    /// How it changes across the view, but only relative to its own size: it is a distance.
    Relative,
    /// Every digit.
    Full,
}

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Apply {
        op: Op,
        to: u32,
        of: [u32; 3],
    },
    /// Skips this many instructions unless the truth is as given.
    Unless {
        truth: u32,
        is: bool,
        skip: u32,
    },
}

/// The instructions that give some roots.
pub(crate) struct Section {
    pub(super) code: Vec<Instruction>,
    /// The same, for f64 alone.
    pub quick: Quick,
    /// The register of each root.
    pub results: Vec<usize>,
}

pub(crate) struct Tape {
    /// What each register holds before a run. The first are the inputs.
    pub registers: Vec<f64>,
    pub(super) precision: Vec<Precision>,
    /// Whether each register changes smoothly with the point.
    pub(super) moves: Vec<bool>,
    pub(super) classes: Vec<Class>,
    pub(super) pi: Option<usize>,
    /// Works out in full what depends on parameters alone.
    pub(super) setup: Section,
    pub sections: Vec<Section>,
}

struct Assembler<'a> {
    graph: &'a Graph,
    /// The term in each register, and the register of each term.
    terms: Vec<Id>,
    registers: Vec<Option<u32>>,
}

impl Assembler<'_> {
    fn register(&mut self, id: Id) -> u32 {
        *self.registers[id].get_or_insert_with(|| {
            self.terms.push(id);
            self.terms.len() as u32 - 1
        })
    }

    fn item(&mut self, item: &Item, code: &mut Vec<Instruction>) {
        match item {
            Item::Term(id) => {
                let Term::Apply(op, operands) = self.graph.term(*id) else { return };
                let of = operands.map(|of| self.register(of));
                code.push(Instruction::Apply { op, of, to: self.register(*id) });
            }
            Item::Fork { truth, sides, results } => {
                for (side, is) in sides.iter().zip([true, false]).filter(|(side, _)| !side.is_empty()) {
                    let mut inner = Vec::new();
                    side.iter().for_each(|item| self.item(item, &mut inner));
                    code.push(Instruction::Unless { truth: self.register(*truth), is, skip: inner.len() as u32 });
                    code.extend(inner);
                }
                results.iter().for_each(|id| self.item(&Item::Term(*id), code));
            }
        }
    }

    fn section(&mut self, roots: &[Id], class: Class) -> Section {
        let mut code = Vec::new();
        schedule(self.graph, roots, class).iter().for_each(|item| self.item(item, &mut code));
        let results: Vec<usize> = roots.iter().map(|root| self.register(*root) as usize).collect();
        Section { quick: Quick::new(&code, &results, self.terms.len()), code, results }
    }
}

impl Tape {
    /// The first result of its first section, in f64.
    pub fn value(&self, inputs: &[f64]) -> f64 {
        let mut registers = self.registers.clone();
        registers[..inputs.len()].copy_from_slice(inputs);
        self.sections[0].quick.run(&mut registers);
        registers[self.sections[0].results[0]]
    }

    /// One section for each list of roots. `inputs` take the first registers. For each term, `shaping` says whether the
    /// shape depends on it, `inexact` whether it is made of floats, and `moves` whether it changes with the point.
    pub fn new(graph: &Graph, inputs: &[Id], roots: &[Vec<Id>], [shaping, inexact, moves]: [&[bool]; 3]) -> Self {
        let mut assembler = Assembler { graph, terms: Vec::new(), registers: vec![None; graph.len()] };
        inputs.iter().for_each(|input| _ = assembler.register(*input));
        let sections = roots.iter().map(|roots| assembler.section(roots, Class::Varying)).collect();
        let is_uniform = |id: &Id| shaping[*id] && graph.class(*id) < Class::Varying;
        let uniforms: Vec<Id> = assembler.terms.iter().copied().filter(is_uniform).collect();
        let (setup, terms) = (assembler.section(&uniforms, Class::Uniform), assembler.terms);
        let precision = |id: &Id| match (shaping[*id], inexact[*id]) {
            (false, _) => Precision::Float,
            (true, true) => Precision::Relative,
            (true, false) => Precision::Full,
        };
        Self {
            registers: terms.iter().map(|id| graph.known(*id).unwrap_or_default()).collect(),
            precision: terms.iter().map(precision).collect(),
            moves: terms.iter().map(|id| moves[*id]).collect(),
            classes: terms.iter().map(|id| graph.class(*id)).collect(),
            pi: terms.iter().position(|id| graph.term(*id) == Term::Pi),
            setup,
            sections,
        }
    }
}
