//! Finds where a function reads or writes a long array at an index that it works out.
//!
//! llvmpipe puts such an array in memory, and then takes time by the square of its length to compile. So the renderer turns
//! these accesses into selects where that is no slower to run, and [`size`](super::size) charges for the rest.

use std::collections::HashSet;

use naga::front::Typifier;
use naga::proc::ResolveContext;
use naga::{ArraySize, Block, Expression, Function, Handle, Module, Statement, Type, TypeInner};

/// A shorter array is no burden.
const LONG: u32 = 32;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holder {
    /// A constant or a `let`, which is copied whole to be indexed.
    Value,
    /// A function's variable that none of its loops indexes. Each call fills it anyway.
    Local,
    /// Any other variable, by the expression that names it. A select for each element would slow it down.
    Memory(Handle<Expression>),
}

#[derive(Clone, Copy)]
pub(crate) struct Indexed {
    pub access: Handle<Expression>,
    pub base: Handle<Expression>,
    pub index: Handle<Expression>,
    pub array: Handle<Type>,
    pub holder: Holder,
}

/// The blocks within a statement.
fn blocks_of(statement: &Statement) -> Vec<&Block> {
    match statement {
        Statement::Block(body) => vec![body],
        Statement::If { accept, reject, .. } => vec![accept, reject],
        Statement::Loop { body, continuing, .. } => vec![body, continuing],
        Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        _ => Vec::new(),
    }
}

fn add_looped(block: &Block, is_looped: bool, looped: &mut HashSet<Handle<Expression>>) {
    for statement in block {
        if let (Statement::Emit(range), true) = (statement, is_looped) {
            looped.extend(range.clone());
        }
        let is_looped = is_looped || matches!(statement, Statement::Loop { .. });
        blocks_of(statement).into_iter().for_each(|block| add_looped(block, is_looped, looped));
    }
}

/// What `part` is a part of, if it is one.
pub(crate) fn whole_of(function: &Function, part: Handle<Expression>) -> Option<Handle<Expression>> {
    match function.expressions[part] {
        Expression::Access { base, .. } | Expression::AccessIndex { base, .. } => Some(base),
        _ => None,
    }
}

pub(crate) fn long_accesses(module: &Module, function: &Function) -> Vec<Indexed> {
    let context = ResolveContext::with_locals(module, &function.local_variables, &function.arguments);
    let (mut types, mut looped) = (Typifier::new(), HashSet::new());
    let indexed = |(access, expression): (_, &Expression)| {
        let Expression::Access { base, index } = *expression else { return None };
        types.grow(base, &function.expressions, &context).ok()?;
        let variable = std::iter::successors(Some(base), |part| whole_of(function, *part)).last()?;
        let (array, holder) = match *types.get(base, &module.types) {
            TypeInner::Pointer { base: array, .. } => (array, Holder::Memory(variable)),
            _ => (types[base].handle()?, Holder::Value),
        };
        let is_long = matches!(module.types[array].inner, TypeInner::Array { size: ArraySize::Constant(length), .. } if length.get() >= LONG);
        is_long.then_some(Indexed { access, base, index, array, holder })
    };
    let mut all: Vec<Indexed> = function.expressions.iter().filter_map(indexed).collect();
    add_looped(&function.body, false, &mut looped);
    let in_loops: Vec<Holder> = all.iter().filter(|one| looped.contains(&one.access)).map(|one| one.holder).collect();
    for one in all.iter_mut().filter(|one| !in_loops.contains(&one.holder)) {
        if matches!(one.holder, Holder::Memory(variable) if matches!(function.expressions[variable], Expression::LocalVariable(_)))
        {
            one.holder = Holder::Local;
        }
    }
    all
}
