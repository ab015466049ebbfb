//! Writes a graph as WGSL. What depends on parameters alone is worked out beforehand, and arrives as a uniform.

use std::collections::HashMap;
use std::fmt::Write;

use super::schedule::{Item, schedule};
use super::{Arithmetic, Class, Graph, Id, Op, Term};
use crate::formula::source::tokens::tokens;

/// With fewer operations than this, a GPU is quicker to work out both sides of an `if`.
const WORTH_A_BRANCH: usize = 24;
/// Again and again, lavapipe follows a value back through all that it was made from. So in code of more operations than
/// the first, no chain that it can see is longer than the second.
const LONG_CODE: usize = 6000;
const LONGEST_CHAIN: usize = 40;

/// The numbers that a shader reads, four to a vector, as `value_0`, `value_1` and so on.
#[derive(Default)]
pub(crate) struct Uniforms(pub Vec<f64>);

impl Uniforms {
    /// The WGSL that reads `value`.
    pub fn add(&mut self, value: f64) -> String {
        self.0.push(if value.is_nan() { 0.0 } else { value });
        let index = self.0.len() - 1;
        format!("value_{}.{}", index / 4, ["x", "y", "z", "w"][index % 4])
    }
}

/// A driver's own angles are too rough for an orbit.
const ANGLES: &str = include_str!("../../../shaders/lib/angles.wgsl");

/// The statements of a function of [`ANGLES`], ending in `let result = …`. lavapipe inlines in time by the square of the
/// number of calls.
fn inlined(function: &str, argument: &str, result: &str) -> String {
    let (_, rest) = ANGLES.split_once(&format!("fn {function}(")).expect("it is there");
    let (parameter, body) =
        (&rest[..rest.find(':').unwrap_or_default()], rest.split(['{', '}']).nth(1).unwrap_or_default());
    let (mut text, mut locals) = (format!("    let {result}_{parameter} = {argument};"), vec![parameter]);
    let (mut written, mut before) = (0, "");
    for (at, word) in tokens(body) {
        locals.extend((before == "let").then_some(word));
        text += &body[written..at];
        match word {
            "return" => text += &format!("let {result} ="),
            _ if locals.contains(&word) && before != "." => text += &format!("{result}_{word}"),
            _ => text += word,
        }
        (written, before) = (at + word.len(), word);
    }
    text + "\n"
}

pub(crate) struct Writer<'a> {
    graph: &'a Graph,
    uniforms: &'a mut Uniforms,
    /// The WGSL of each input, and whether that is a `bool`.
    input: &'a dyn Fn(usize) -> (String, bool),
    hoisted: HashMap<Id, String>,
    is_truth: Vec<bool>,
    /// For each term, the last that it needs of those from before differentiation. In that order, a derivative is worked
    /// out beside its value. Otherwise every value would be held for it, and a compiler would labour to find them room.
    turns: Vec<Id>,
    /// The terms that hide from the compiler how they came about.
    is_hidden: Vec<bool>,
    /// The angles whose sine and cosine are in scope.
    circles: Vec<Id>,
}

impl<'a> Writer<'a> {
    pub fn new(graph: &'a Graph, uniforms: &'a mut Uniforms, input: &'a dyn Fn(usize) -> (String, bool)) -> Self {
        let mut is_truth: Vec<bool> = Vec::with_capacity(graph.len());
        for id in 0..graph.len() {
            let may_be_one = |id: Id| is_truth[id] || matches!(graph.fixed(id), Some(0.0 | 1.0));
            is_truth.push(match graph.term(id) {
                _ if graph.class(id) < Class::Varying => false,
                Term::Input(number) => input(number).1,
                Term::Apply(Op::Select, [_, a, b]) => (is_truth[a] || is_truth[b]) && may_be_one(a) && may_be_one(b),
                term => matches!(term, Term::Apply(op, _) if op.is_truth()),
            });
        }
        let mut turns: Vec<Id> = Vec::with_capacity(graph.len());
        for id in 0..graph.len() {
            let operands = graph.operands(id).iter().filter(|operand| graph.class(**operand) == Class::Varying);
            let is_derived = graph.first_derived.is_some_and(|first| id >= first);
            let last = operands.map(|operand| turns[*operand]).max();
            // Inputs are there from the start.
            turns.push(last.map_or(0, |last| if is_derived { last } else { id }));
        }
        Self {
            graph,
            uniforms,
            input,
            hoisted: HashMap::new(),
            is_truth,
            turns,
            is_hidden: Vec::new(),
            circles: Vec::new(),
        }
    }

    /// The WGSL of a term that [`Self::statements`] has worked out, as a `bool` or else as an `f32`.
    pub fn read(&mut self, id: Id, as_truth: bool) -> String {
        let text = match (self.graph.term(id), self.graph.fixed(id), self.graph.known(id)) {
            (_, Some(value), _) if as_truth => return (value != 0.0).to_string(),
            (_, Some(value), _) => {
                format!("({:?}f)", if value.is_nan() { 0.0 } else { value.clamp(-3e38, 3e38) as f32 })
            }
            (_, _, Some(value)) => self.hoisted.entry(id).or_insert_with(|| self.uniforms.add(value)).clone(),
            (Term::Input(number), ..) => (self.input)(number).0,
            _ => format!("v{id}"),
        };
        match (self.is_truth[id], as_truth) {
            (true, false) => format!("f32({text})"),
            (false, true) => format!("({text} != 0.0)"),
            _ => text,
        }
    }

    /// The statements that work `roots` out.
    pub fn statements(&mut self, roots: &[Id]) -> String {
        self.is_hidden = self.ends_of_chains(roots);
        let mut text = if self.is_hidden.contains(&true) { "    let zero = opaque(0);\n" } else { "" }.to_owned();
        self.scope(&schedule(self.graph, roots, Class::Varying), &mut text);
        text
    }

    /// In long code, the terms at which to end each chain of operations.
    fn ends_of_chains(&self, roots: &[Id]) -> Vec<bool> {
        let (graph, mut lengths) = (self.graph, Vec::with_capacity(self.graph.len()));
        let is_long = graph.operations(roots.iter().copied()) > LONG_CODE;
        let is_end = |id: Id| {
            let length = 1 + graph.operands(id).iter().map(|operand| lengths[*operand]).max().unwrap_or(0);
            let is_end = is_long && length >= LONGEST_CHAIN && !self.is_truth[id];
            lengths.push(if is_end { 0 } else { length });
            is_end
        };
        (0..graph.len()).map(is_end).collect()
    }

    fn scope(&mut self, items: &[Item], text: &mut String) {
        let outer = self.circles.len();
        for run in items.chunk_by(|a, b| matches!((a, b), (Item::Term(_), Item::Term(_)))) {
            let mut run: Vec<&Item> = run.iter().collect();
            run.sort_by_key(|item| if let Item::Term(id) = item { self.turns[*id] } else { 0 });
            run.into_iter().for_each(|item| self.item(item, text));
        }
        self.circles.truncate(outer);
    }

    fn item(&mut self, item: &Item, text: &mut String) {
        match item {
            Item::Term(id) => {
                match self.graph.term(*id) {
                    Term::Apply(Op::Sin | Op::Cos, [angle, ..]) if !self.circles.contains(&angle) => {
                        let turns = format!("{} * (1.0 / TAU)", self.read(angle, false));
                        *text += &inlined("on_circle", &turns, &format!("circle{angle}"));
                        self.circles.push(angle);
                    }
                    Term::Apply(Op::Atan2, [y, x, _]) => {
                        let point = format!("vec2f({}, {})", self.read(x, false), self.read(y, false));
                        *text += &inlined("turns_to", &point, &format!("turns{id}"));
                    }
                    _ => {}
                }
                let value = self.operation(*id);
                match self.is_hidden[*id] {
                    true => writeln!(text, "    let v{id} = bitcast<f32>(bitcast<i32>({value}) | zero);").ok(),
                    false => writeln!(text, "    let v{id} = {value};").ok(),
                };
            }
            Item::Fork { sides, results, .. } if item.size() - results.len() < WORTH_A_BRANCH => {
                sides.iter().flatten().for_each(|item| self.item(item, text));
                results.iter().for_each(|id| self.item(&Item::Term(*id), text));
            }
            Item::Fork { truth, sides, results } => {
                for id in results {
                    writeln!(text, "    var v{id}: {};", if self.is_truth[*id] { "bool" } else { "f32" }).ok();
                }
                writeln!(text, "    if {} {{", self.read(*truth, true)).ok();
                for (side, end) in [(0, "} else {"), (1, "}")] {
                    self.scope(&sides[side], text);
                    for id in results {
                        let value = self.read(self.graph.operands(*id)[1 + side], self.is_truth[*id]);
                        writeln!(text, "    v{id} = {value};").ok();
                    }
                    writeln!(text, "    {end}").ok();
                }
            }
        }
    }

    fn operation(&mut self, id: Id) -> String {
        let Term::Apply(op, operands) = self.graph.term(id) else { return self.read(id, false) };
        let is_truth = |place: usize| match op {
            Op::Select => place == 0 || self.is_truth[id],
            _ => matches!(op, Op::And | Op::Or | Op::Not | Op::Branch),
        };
        let [a, b, c] =
            [0, 1, 2].map(|place| (operands[place], is_truth(place))).map(|(of, truth)| self.read(of, truth));
        let (infix, of_one) = (|sign: &str| format!("{a} {sign} {b}"), |name: &str| format!("{name}({a})"));
        match op {
            Op::Add => infix("+"),
            Op::Sub => infix("-"),
            Op::Mul => infix("*"),
            Op::Div => infix("/"),
            Op::Less => infix("<"),
            Op::LessEqual => infix("<="),
            Op::Equal => infix("=="),
            Op::And => infix("&"),
            Op::Or => infix("|"),
            Op::Neg => of_one("-"),
            Op::Not => of_one("!"),
            Op::Abs => of_one("abs"),
            Op::Floor => of_one("floor"),
            Op::Round => of_one("round"),
            Op::Trunc => of_one("trunc"),
            Op::Sqrt => of_one("sqrt"),
            Op::InverseSqrt => of_one("inverseSqrt"),
            Op::Exp => of_one("exp"),
            Op::Log => of_one("log"),
            Op::Log2 => of_one("log2"),
            Op::Min => format!("min({a}, {b})"),
            Op::Max => format!("max({a}, {b})"),
            Op::Pow => format!("pow({a}, {b})"),
            // Dividing integers is slow on every driver. The half keeps a rounded quotient on the right side.
            Op::Quotient => format!("select(trunc(({a} + 0.5 * sign({a})) / {b}), {a}, {b} == 0.0)"),
            Op::Sin => format!("circle{}.y", operands[0]),
            Op::Cos => format!("circle{}.x", operands[0]),
            Op::Atan2 => format!("TAU * turns{id}"),
            Op::Select => format!("select({c}, {b}, {a})"),
            Op::Branch | Op::Rough | Op::Rounded => a,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Derivative;
    use super::*;

    #[test]
    fn a_long_chain_and_its_derivative_hold_few_values_at_once_and_share_their_circles() {
        let mut graph = Graph::default();
        let start = graph.input(0);
        let end = (0..100).fold(start, |x, _| graph.unary(Op::Sin, x));
        let slopes = [1, 2, 3].map(|input| graph.input(input));
        let derivative = Derivative::of(&mut graph, &[end], |input| (input == 0).then_some(slopes));
        let roots = [&[derivative.value(end)][..], &derivative.slopes(end)].concat();
        let text =
            Writer::new(&graph, &mut Uniforms::default(), &|input| (format!("p{input}"), false)).statements(&roots);
        let lines = Vec::from_iter(text.lines().filter(|line| line.contains("let v")).map(tokens));
        let held_for = |(at, line): (usize, &Vec<(usize, &str)>)| {
            lines.iter().rposition(|later| later.iter().any(|(_, word)| *word == line[1].1)).unwrap() - at
        };
        assert!(lines.iter().enumerate().map(held_for).max().unwrap() < 10, "{text}");
        assert_eq!(text.matches("round(").count(), 100);
    }
}
