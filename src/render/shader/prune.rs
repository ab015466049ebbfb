//! Drops the code that a variant's constants turn off, before a driver sees it.
//!
//! Drivers inline every call first and remove dead branches afterward, so a feature that is off would
//! still take most of the time of compiling.

use wgpu::naga::compact::{KeepUnused, compact};
use wgpu::naga::{Arena, Block, Constant, Expression, Function, Handle, Literal, Module, Statement};

struct Constants<'a> {
    named: &'a Arena<Constant>,
    values: &'a Arena<Expression>,
    local: &'a Arena<Expression>,
}

impl Constants<'_> {
    fn truth(&self, condition: Handle<Expression>) -> Option<bool> {
        let expression = match self.local[condition] {
            Expression::Constant(constant) => &self.values[self.named[constant].init],
            ref other => other,
        };
        if let Expression::Literal(Literal::Bool(truth)) = expression { Some(*truth) } else { None }
    }

    /// Appends the live statements of `block`, and says whether what follows it can be reached.
    fn keep_live(&self, block: Block, kept: &mut Block) -> bool {
        let live = |block: &mut Block| {
            self.keep_live(std::mem::take(block), block);
        };
        for (mut statement, span) in block.span_into_iter() {
            match &mut statement {
                Statement::If { condition, accept, reject } => {
                    if let Some(truth) = self.truth(*condition) {
                        if !self.keep_live(std::mem::take(if truth { accept } else { reject }), kept) {
                            return false;
                        }
                        continue;
                    }
                    [accept, reject].into_iter().for_each(live);
                }
                Statement::Block(body) | Statement::Loop { body, .. } => live(body),
                _ => {}
            }
            let returns = matches!(statement, Statement::Return { .. });
            kept.push(statement, span);
            if returns {
                return false;
            }
        }
        true
    }
}

pub(super) fn prune(module: &mut Module) {
    let Module { constants, global_expressions, functions, entry_points, .. } = module;
    let prune_function = |function: &mut Function| {
        let known = Constants { named: constants, values: global_expressions, local: &function.expressions };
        known.keep_live(std::mem::take(&mut function.body), &mut function.body);
        // A name would keep a dead expression alive.
        function.named_expressions.clear();
    };
    let entries = entry_points.iter_mut().map(|entry| &mut entry.function);
    functions.iter_mut().map(|(_, function)| function).chain(entries).for_each(prune_function);
    compact(module, KeepUnused::No);
}
