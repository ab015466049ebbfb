//! Forward automatic differentiation, by the three coordinates of the starting point.

use super::{Arithmetic, Class, Graph, Id, Op, Term};

/// For each term of a graph, an equal one and its three partial derivatives.
///
/// The terms are recorded anew so that a value and its derivatives leave each `if` together.
pub(crate) struct Derivative(Vec<(Id, [Id; 3])>);

impl Derivative {
    /// Of all that `roots` depend on. `seed` gives the derivatives of each input that has any.
    pub fn of(graph: &mut Graph, roots: &[Id], seed: impl Fn(usize) -> Option<[Id; 3]>) -> Self {
        let flat = [graph.constant(0.0); 3];
        graph.first_derived.get_or_insert(graph.len());
        let reached = graph.reached(roots.iter().copied(), |_| false);
        let mut found: Vec<(Id, [Id; 3])> = Vec::with_capacity(reached.len());
        for (id, is_reached) in reached.into_iter().enumerate() {
            found.push(match graph.term(id) {
                Term::Input(number) => (id, seed(number).unwrap_or(flat)),
                Term::Apply(op, operands) if is_reached && graph.class(id) == Class::Varying => {
                    let (values, slopes) = (operands.map(|of| found[of].0), operands.map(|of| found[of].1));
                    let value = graph.apply(op, values);
                    let by_axis = |axis: usize| chain(graph, op, value, values, slopes.map(|slope| slope[axis]));
                    (value, if op.is_discrete() || slopes == [flat; 3] { flat } else { [0, 1, 2].map(by_axis) })
                }
                _ => (id, flat),
            });
        }
        Self(found)
    }

    pub fn value(&self, id: Id) -> Id {
        self.0[id].0
    }

    pub fn slopes(&self, id: Id) -> [Id; 3] {
        self.0[id].1
    }
}

/// One over `x`, which is not negative. At a pole it is large, so that a vanishing derivative gives zero and not NaN.
fn guarded_reciprocal(g: &mut Graph, x: Id) -> Id {
    let (one, safe) = (g.constant(1.0), g.with(Op::Max, x, 1e-20));
    g.binary(Op::Div, one, safe)
}

/// The derivative of `value`, which is `op` of `a`, `b` and `c`, from theirs.
fn chain(g: &mut Graph, op: Op, value: Id, [a, b, _]: [Id; 3], [da, db, dc]: [Id; 3]) -> Id {
    let (zero, one) = (g.constant(0.0), g.constant(1.0));
    let factors = match op {
        Op::Add | Op::Sub | Op::Neg => return g.binary(op, da, db),
        Op::Select => return g.select(a, db, dc),
        Op::Min | Op::Max => {
            let is_less = g.binary(Op::Less, a, b);
            return if op == Op::Min { g.select(is_less, da, db) } else { g.select(is_less, db, da) };
        }
        Op::Abs => {
            let (is_negative, minus) = (g.binary(Op::Less, a, zero), g.constant(-1.0));
            [g.select(is_negative, minus, one), zero]
        }
        Op::Mul => [b, a],
        Op::Div => {
            let (per, negated) = (g.binary(Op::Div, one, b), g.unary(Op::Neg, value));
            [per, g.binary(Op::Mul, negated, per)]
        }
        Op::Sqrt => {
            let per = guarded_reciprocal(g, value);
            [g.with(Op::Mul, per, 0.5), zero]
        }
        Op::InverseSqrt => {
            let (per, half) = (guarded_reciprocal(g, a), g.with(Op::Mul, value, -0.5));
            [g.binary(Op::Mul, half, per), zero]
        }
        Op::Sin => [g.unary(Op::Cos, a), zero],
        Op::Cos => {
            let sine = g.unary(Op::Sin, a);
            [g.unary(Op::Neg, sine), zero]
        }
        Op::Atan2 => {
            let (square, negated) = (g.dot(&[a, b], &[a, b]), g.unary(Op::Neg, a));
            let per = guarded_reciprocal(g, square);
            [b, negated].map(|part| g.binary(Op::Mul, part, per))
        }
        Op::Exp => [value, zero],
        Op::Log => [guarded_reciprocal(g, a), zero],
        Op::Log2 => {
            let per = guarded_reciprocal(g, a);
            [g.with(Op::Mul, per, std::f64::consts::LOG2_E), zero]
        }
        Op::Pow => {
            let (per, safe) = (guarded_reciprocal(g, a), g.with(Op::Max, a, 1e-20));
            let factors = [g.binary(Op::Mul, b, per), g.unary(Op::Log, safe)];
            factors.map(|factor| g.binary(Op::Mul, factor, value))
        }
        _ => [one, zero],
    };
    g.dot(&factors, &[da, db])
}
