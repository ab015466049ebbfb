//! Runs a tape in f64. Picking and diving spend most of their time here, so the commonest work has short ways.

use super::Op;
use super::assemble::Instruction;

#[derive(Clone, Copy)]
enum Work {
    Add,
    Sub,
    Mul,
    /// `a·b + c`, `a·b − c` and `c − a·b`, each rounded twice.
    MulAdd,
    MulSub,
    SubMul,
    Min,
    Max,
    Other(Op),
    /// Goes on at `to` unless `a` is this truth.
    Unless(bool),
}

pub(crate) struct Quick(Vec<(Work, u32, [u32; 3])>);

impl Quick {
    /// A product that only one sum uses becomes part of that sum.
    pub(super) fn new(code: &[Instruction], results: &[usize], registers: usize) -> Self {
        let (mut uses, mut products) = (vec![0; registers], vec![None; registers]);
        results.iter().for_each(|result| uses[*result] += 2);
        for instruction in code {
            if let Instruction::Apply { op, to, of } = *instruction {
                of[..op.arity()].iter().for_each(|operand| uses[*operand as usize] += 1);
                products[to as usize] = (op == Op::Mul).then_some(of);
            }
        }
        let mut is_absorbed = vec![false; registers];
        let mut absorb = |register: u32| {
            let product = products[register as usize].filter(|_| uses[register as usize] == 1);
            is_absorbed[register as usize] |= product.is_some();
            product
        };
        let work = |(place, instruction): (usize, &Instruction)| match *instruction {
            Instruction::Unless { truth, is, skip } => (Work::Unless(is), place as u32 + 1 + skip, [truth; 3]),
            Instruction::Apply { op: op @ (Op::Add | Op::Sub), to, of: of @ [a, b, _] } => {
                let [plain, first, second] = if op == Op::Add {
                    [Work::Add, Work::MulAdd, Work::MulAdd]
                } else {
                    [Work::Sub, Work::MulSub, Work::SubMul]
                };
                let fused = absorb(b).map(|[x, y, _]| (second, to, [x, y, a]));
                fused.or_else(|| absorb(a).map(|[x, y, _]| (first, to, [x, y, b]))).unwrap_or((plain, to, of))
            }
            Instruction::Apply { op: Op::Mul, to, of } => (Work::Mul, to, of),
            Instruction::Apply { op: Op::Min, to, of } => (Work::Min, to, of),
            Instruction::Apply { op: Op::Max, to, of } => (Work::Max, to, of),
            Instruction::Apply { op, to, of } => (Work::Other(op), to, of),
        };
        let mut all: Vec<_> = code.iter().enumerate().map(work).collect();
        let is_kept = |(work, to, _): &(Work, u32, [u32; 3])| !matches!(work, Work::Mul) || !is_absorbed[*to as usize];
        let mut kept_before = vec![0];
        all.iter().for_each(|work| kept_before.push(kept_before[kept_before.len() - 1] + u32::from(is_kept(work))));
        all.retain(is_kept);
        all.iter_mut()
            .filter(|(work, ..)| matches!(work, Work::Unless(_)))
            .for_each(|(_, to, _)| *to = kept_before[*to as usize]);
        Self(all)
    }

    pub fn run(&self, registers: &mut [f64]) {
        let (code, mut next) = (&self.0[..], 0);
        while next < code.len() {
            let (work, to, of) = code[next];
            let (a, b, c) = (registers[of[0] as usize], registers[of[1] as usize], registers[of[2] as usize]);
            next += 1;
            let value = match work {
                Work::Add => a + b,
                Work::Sub => a - b,
                Work::Mul => a * b,
                Work::MulAdd => a * b + c,
                Work::MulSub => a * b - c,
                Work::SubMul => c - a * b,
                Work::Min => a.min(b),
                Work::Max => a.max(b),
                Work::Other(op) => op.of(a, b, c),
                Work::Unless(is) => {
                    next = if (a != 0.0) == is { next } else { to as usize };
                    continue;
                }
            };
            registers[to as usize] = value;
        }
    }
}
