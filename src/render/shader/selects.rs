//! Reads and writes long arrays by a select for each element, so that a driver need not put them in memory.
//!
//! [`crate::formula::indexing`] says which. An element of a variable is copied to a variable of its own before each use, and
//! back after each that may change it.

use std::collections::HashMap;

use wgpu::naga::{
    ArraySize, BinaryOperator, Block, Expression, Function, FunctionArgument, FunctionResult, Handle, Literal,
    LocalVariable, MathFunction, Module, Range, Scalar, ScalarKind, Span, Statement, Type, TypeInner,
};

use crate::formula::indexing::{Holder, Indexed, long_accesses, whole_of};

type Value = Handle<Expression>;

const NOWHERE: Span = Span::UNDEFINED;

/// Adds statements to a block of a function.
struct Builder<'a> {
    function: &'a mut Function,
    block: Block,
}

impl Builder<'_> {
    fn emit(&mut self, value: Value) {
        if !self.function.expressions[value].needs_pre_emit() {
            self.block.push(Statement::Emit(Range::new_from_bounds(value, value)), NOWHERE);
        }
    }

    fn add(&mut self, expression: Expression) -> Value {
        let value = self.function.expressions.append(expression, NOWHERE);
        self.emit(value);
        value
    }

    /// `accept` or `reject`, which may be of any type.
    fn choose(&mut self, module: &Module, ty: Handle<Type>, condition: Value, [accept, reject]: [Value; 2]) -> Value {
        let parts: Vec<Option<Handle<Type>>> = match &module.types[ty].inner {
            TypeInner::Matrix { columns, .. } => vec![None; *columns as usize],
            TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
                vec![Some(*base); length.get() as usize]
            }
            TypeInner::Struct { members, .. } => members.iter().map(|member| Some(member.ty)).collect(),
            _ => return self.add(Expression::Select { condition, accept, reject }),
        };
        let part = |(ty, index): (Option<Handle<Type>>, u32)| {
            let [accept, reject] = [accept, reject].map(|base| self.add(Expression::AccessIndex { base, index }));
            match ty {
                Some(ty) => self.choose(module, ty, condition, [accept, reject]),
                None => self.add(Expression::Select { condition, accept, reject }),
            }
        };
        let components = parts.into_iter().zip(0..).map(part).collect();
        self.add(Expression::Compose { ty, components })
    }
}

/// The type of an array's elements, and how many it has.
fn elements(module: &Module, array: Handle<Type>) -> (Handle<Type>, u32) {
    match module.types[array].inner {
        TypeInner::Array { base, size: ArraySize::Constant(length), .. } => (base, length.get()),
        _ => unreachable!("only arrays of a fixed length are listed"),
    }
}

/// A function of an array and an index. It gives the element there, or if it `writes` the array with another element there.
/// As with wgpu's own checks, an index past the end means the last.
fn accessor(module: &Module, array: Handle<Type>, word: Handle<Type>, writes: bool) -> Function {
    let (element, length) = elements(module, array);
    let arguments = [array, word].into_iter().chain(writes.then_some(element));
    let mut function = Function {
        arguments: arguments.map(|ty| FunctionArgument { name: None, ty, binding: None }).collect(),
        result: Some(FunctionResult { ty: if writes { array } else { element }, binding: None }),
        ..Function::default()
    };
    let mut builder = Builder { function: &mut function, block: Block::new() };
    let [base, arg] = [0, 1].map(|argument| builder.add(Expression::FunctionArgument(argument)));
    let arg1 = Some(builder.add(Expression::Literal(Literal::U32(length - 1))));
    let left = builder.add(Expression::Math { fun: MathFunction::Min, arg, arg1, arg2: None, arg3: None });
    let first =
        builder.add(if writes { Expression::FunctionArgument(2) } else { Expression::AccessIndex { base, index: 0 } });
    let mut components = Vec::new();
    for index in 0..length {
        let right = builder.add(Expression::Literal(Literal::U32(index)));
        let is_meant = builder.add(Expression::Binary { op: BinaryOperator::Equal, left, right });
        let own = builder.add(Expression::AccessIndex { base, index });
        let either = if writes { [first, own] } else { [own, components.last().copied().unwrap_or(first)] };
        components.push(builder.choose(module, element, is_meant, either));
    }
    let value =
        if writes { Some(builder.add(Expression::Compose { ty: array, components })) } else { components.pop() };
    builder.block.push(Statement::Return { value }, NOWHERE);
    function.body = builder.block;
    function
}

struct Rewriter<'a> {
    accesses: HashMap<Value, Indexed>,
    /// The functions that read and write each type of array.
    accessors: &'a HashMap<Handle<Type>, [Handle<Function>; 2]>,
    /// Where each of the module's functions is now.
    moved: &'a [Handle<Function>],
}

impl Rewriter<'_> {
    /// The accesses on the way to what `pointer` points at, the innermost first.
    fn accesses_to(&self, function: &Function, pointer: Value) -> Vec<Indexed> {
        let outer =
            |part: &Value| self.accesses.get(part).map(|indexed| indexed.base).or_else(|| whole_of(function, *part));
        let found = std::iter::successors(Some(pointer), outer).filter_map(|part| self.accesses.get(&part));
        found.filter(|indexed| indexed.holder == Holder::Local).copied().collect()
    }

    /// Calls an accessor. Its `result` may be an expression that is there already.
    fn call(
        &self,
        builder: &mut Builder<'_>,
        indexed: Indexed,
        array: Value,
        element: Option<Value>,
        result: Option<Value>,
    ) -> Value {
        let function = self.accessors[&indexed.array][usize::from(element.is_some())];
        let index = builder.add(Expression::As { expr: indexed.index, kind: ScalarKind::Uint, convert: None });
        let result =
            result.unwrap_or_else(|| builder.function.expressions.append(Expression::CallResult(function), NOWHERE));
        *builder.function.expressions.get_mut(result) = Expression::CallResult(function);
        let arguments = [array, index].into_iter().chain(element).collect();
        builder.block.push(Statement::Call { function, arguments, result: Some(result) }, NOWHERE);
        result
    }

    fn copy_out_of_arrays(&self, builder: &mut Builder<'_>, pointer: Value) {
        for indexed in self.accesses_to(builder.function, pointer).into_iter().rev() {
            let array = builder.add(Expression::Load { pointer: indexed.base });
            let value = self.call(builder, indexed, array, None, None);
            builder.block.push(Statement::Store { pointer: indexed.access, value }, NOWHERE);
        }
    }

    fn copy_back(&self, builder: &mut Builder<'_>, pointer: Value) {
        for indexed in self.accesses_to(builder.function, pointer) {
            let [array, element] =
                [indexed.base, indexed.access].map(|pointer| builder.add(Expression::Load { pointer }));
            let value = self.call(builder, indexed, array, Some(element), None);
            builder.block.push(Statement::Store { pointer: indexed.base, value }, NOWHERE);
        }
    }

    fn evaluate(&self, builder: &mut Builder<'_>, value: Value) {
        if let Expression::Load { pointer } = builder.function.expressions[value] {
            self.copy_out_of_arrays(builder, pointer);
        }
        match self.accesses.get(&value).filter(|indexed| indexed.holder == Holder::Value) {
            Some(indexed) => drop(self.call(builder, *indexed, indexed.base, None, Some(value))),
            None => builder.emit(value),
        }
    }

    fn block(&self, function: &mut Function, old: Block) -> Block {
        let mut builder = Builder { function, block: Block::new() };
        for (mut statement, span) in old.span_into_iter() {
            let (mut blocks, mut pointers) = (Vec::new(), Vec::new());
            match &mut statement {
                Statement::Emit(range) => {
                    range.for_each(|value| self.evaluate(&mut builder, value));
                    continue;
                }
                Statement::Block(body) => blocks.push(body),
                Statement::If { accept, reject, .. } => blocks.extend([accept, reject]),
                Statement::Loop { body, continuing, .. } => blocks.extend([body, continuing]),
                Statement::Switch { cases, .. } => blocks.extend(cases.iter_mut().map(|case| &mut case.body)),
                Statement::Store { pointer, .. } => pointers.push(*pointer),
                Statement::Call { function, arguments, result } => {
                    *function = self.moved[function.index()];
                    result.iter().for_each(|result| {
                        *builder.function.expressions.get_mut(*result) = Expression::CallResult(*function)
                    });
                    pointers.clone_from(arguments);
                }
                _ => {}
            }
            for block in blocks {
                *block = self.block(builder.function, std::mem::take(block));
            }
            pointers.iter().for_each(|pointer| self.copy_out_of_arrays(&mut builder, *pointer));
            builder.block.push(statement, span);
            pointers.iter().for_each(|pointer| self.copy_back(&mut builder, *pointer));
        }
        builder.block
    }
}

pub(super) fn index_by_selects(module: &mut Module) {
    let entries = module.entry_points.iter().map(|entry| &entry.function);
    let chosen = |function: &Function| {
        let mut all = long_accesses(module, function);
        all.retain(|indexed| !matches!(indexed.holder, Holder::Memory(_)));
        all
    };
    let found: Vec<Vec<Indexed>> =
        module.functions.iter().map(|(_, function)| function).chain(entries).map(chosen).collect();
    if found.iter().all(Vec::is_empty) {
        return;
    }
    // A function has to come after those that it calls.
    let word = module.types.insert(Type { name: None, inner: TypeInner::Scalar(Scalar::U32) }, NOWHERE);
    let (mut old, mut accessors, mut element_of) =
        (std::mem::take(&mut module.functions), HashMap::new(), HashMap::new());
    for &Indexed { array, .. } in found.iter().flatten() {
        element_of.insert(array, elements(module, array).0);
        accessors.entry(array).or_insert_with(|| {
            [false, true]
                .map(|writes| accessor(module, array, word, writes))
                .map(|made| module.functions.append(made, NOWHERE))
        });
    }
    let moved: Vec<_> = old.drain().map(|(_, function, span)| module.functions.append(function, span)).collect();
    for (function, accesses) in super::functions(module).skip(2 * accessors.len()).zip(found) {
        for indexed in accesses.iter().filter(|indexed| indexed.holder == Holder::Local) {
            let element = LocalVariable { name: None, ty: element_of[&indexed.array], init: None };
            *function.expressions.get_mut(indexed.access) =
                Expression::LocalVariable(function.local_variables.append(element, NOWHERE));
        }
        let accesses = accesses.into_iter().map(|indexed| (indexed.access, indexed)).collect();
        let body = std::mem::take(&mut function.body);
        function.body = Rewriter { accesses, accessors: &accessors, moved: &moved }.block(function, body);
    }
}
