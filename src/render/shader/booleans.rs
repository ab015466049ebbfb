//! Makes `&` and `|` between two bools logical operators.
//!
//! naga writes them to Metal as they are. There they give an `int`, which the braces of a struct or an array refuse to
//! narrow (wgpu issue 9805). In the IR both operands have been evaluated already, so nothing else changes. Every platform
//! gets this, since Firefox on a Mac goes through naga too.

use wgpu::naga::front::Typifier;
use wgpu::naga::proc::ResolveContext;
use wgpu::naga::{BinaryOperator, Expression, Function, Handle, Module, Scalar, TypeInner};

/// The expressions of `function` that have to change, each with its new operator.
fn bitwise_on_bools(module: &Module, function: &Function) -> anyhow::Result<Vec<(Handle<Expression>, BinaryOperator)>> {
    let context = ResolveContext::with_locals(module, &function.local_variables, &function.arguments);
    let (mut types, mut found) = (Typifier::new(), Vec::new());
    for (handle, expression) in function.expressions.iter() {
        let logical = match expression {
            Expression::Binary { op: BinaryOperator::And, .. } => BinaryOperator::LogicalAnd,
            Expression::Binary { op: BinaryOperator::InclusiveOr, .. } => BinaryOperator::LogicalOr,
            _ => continue,
        };
        types.grow(handle, &function.expressions, &context)?;
        if *types.get(handle, &module.types) == TypeInner::Scalar(Scalar::BOOL) {
            found.push((handle, logical));
        }
    }
    Ok(found)
}

pub(super) fn make_logical(module: &mut Module) -> anyhow::Result<()> {
    let entries = module.entry_points.iter().map(|entry| &entry.function);
    let functions = module.functions.iter().map(|(_, function)| function).chain(entries);
    let changes = functions.map(|function| bitwise_on_bools(module, function)).collect::<anyhow::Result<Vec<_>>>()?;
    for (function, changes) in super::functions(module).zip(changes) {
        for (handle, logical) in changes {
            if let Expression::Binary { op, .. } = function.expressions.get_mut(handle) {
                *op = logical;
            }
        }
    }
    Ok(())
}
