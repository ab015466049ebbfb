//! Which global variables a formula's functions use.

use std::collections::HashSet;

use naga::{Block, Expression, Function, Handle, Statement};

use crate::formula::machine::Code;

/// The global variables that some functions mention, and those of them that they store to.
#[derive(Default)]
struct Usage {
    mentioned: HashSet<usize>,
    stored: HashSet<usize>,
    seen: HashSet<Handle<Function>>,
}

fn global_under(function: &Function, pointer: Handle<Expression>) -> Option<usize> {
    match function.expressions[pointer] {
        Expression::GlobalVariable(global) => Some(global.index()),
        Expression::Access { base, .. } | Expression::AccessIndex { base, .. } => global_under(function, base),
        _ => None,
    }
}

impl Usage {
    /// Of the function of this name, and all that it calls.
    fn of(code: &Code, name: &str) -> Self {
        let mut usage = Self::default();
        code.function(name).into_iter().for_each(|(handle, _)| usage.function(code, handle));
        usage
    }

    fn function(&mut self, code: &Code, handle: Handle<Function>) {
        if self.seen.insert(handle) {
            let function = &code.module.functions[handle];
            self.mentioned.extend(function.expressions.iter().filter_map(|(of, _)| global_under(function, of)));
            self.block(code, function, &function.body);
        }
    }

    fn block(&mut self, code: &Code, function: &Function, block: &Block) {
        for statement in block {
            match statement {
                Statement::Block(inner) => self.block(code, function, inner),
                Statement::If { accept: first, reject: second, .. }
                | Statement::Loop { body: first, continuing: second, .. } => {
                    [first, second].into_iter().for_each(|inner| self.block(code, function, inner));
                }
                Statement::Switch { cases, .. } => cases.iter().for_each(|case| self.block(code, function, &case.body)),
                Statement::Store { pointer, .. } => self.stored.extend(global_under(function, *pointer)),
                Statement::Call { function, .. } => self.function(code, *function),
                _ => {}
            }
        }
    }
}

/// Whether this function stores to this variable.
pub(super) fn stores(code: &Code, function: &str, variable: &str) -> bool {
    code.variable(variable).is_some_and(|variable| Usage::of(code, function).stored.contains(&variable))
}

/// Whether it mentions it at all.
pub(super) fn reads(code: &Code, function: &str, variable: &str) -> bool {
    code.variable(variable).is_some_and(|variable| Usage::of(code, function).mentioned.contains(&variable))
}
