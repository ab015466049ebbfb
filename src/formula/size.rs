//! How large a module is once a driver has expanded it, found without expanding it.
//!
//! A driver copies a function to each of its calls, unrolls short loops, and takes vectors and arrays apart. So size is
//! counted in operations on single numbers, and one that a driver makes a routine of counts as many.

use std::collections::HashSet;

use naga::front::Typifier;
use naga::proc::ResolveContext;
use naga::{
    ArraySize, BinaryOperator, Block, Expression, Function, GlobalVariable, Handle, MathFunction, Module, Span,
    Statement, TypeInner,
};

use super::indexing::{Holder, long_accesses};
use super::machine::Stop;

/// The most operations in a shape.
pub(super) const MAX_OPERATIONS: usize = 50_000;
/// What a sine, a logarithm or the like counts as.
pub(super) const ROUTINE: usize = 20;
/// The most numbers in one value.
pub(super) const MAX_VALUE: usize = 4096;
/// The most numbers in all the arrays and structs of a source, counted wherever one is declared or copied.
pub(super) const MAX_COPIED: usize = 250_000;
/// A value of no more numbers than a matrix is not counted among those.
pub(super) const SMALL_VALUE: usize = 16;
const MAX_TYPE_DEPTH: usize = 16;
/// A long array that stays in memory counts as the square of its numbers, over this.
const IN_MEMORY: usize = 16;
/// A driver may unroll a loop of this many rounds, if that comes to no more operations than the second.
const UNROLLED: [usize; 2] = [32, 800];
/// What an `if`, a `case` or a loop counts as by itself.
const BRANCH: usize = 4;

pub(super) fn too_large_a_value() -> String {
    format!("an array or a struct may be 16 KiB at most, or {MAX_VALUE} numbers")
}

pub(super) fn too_many_copies() -> String {
    format!("written out wherever they are used, the constants and arrays come to over {MAX_COPIED} numbers")
}

/// How many numbers a value holds, and how deep its arrays and structs nest.
#[derive(Clone, Copy, Default)]
struct Extent {
    numbers: usize,
    depth: usize,
}

/// The extent of each type of a module.
struct Extents<'a>(&'a Module, Vec<Extent>);

impl<'a> Extents<'a> {
    fn new(module: &'a Module) -> Self {
        let mut extents = Self(module, Vec::new());
        // A type comes after those that it is made of.
        module.types.iter().for_each(|(_, ty)| extents.1.push(extents.of(&ty.inner)));
        extents
    }

    fn of(&self, ty: &TypeInner) -> Extent {
        let flat = |numbers: usize| Extent { numbers, depth: 0 };
        let with = |whole: Extent, part: Extent, count: usize| Extent {
            numbers: whole.numbers.saturating_add(part.numbers.saturating_mul(count)),
            depth: whole.depth.max(part.depth + 1),
        };
        match ty {
            TypeInner::Vector { size, .. } => flat(*size as usize),
            TypeInner::Matrix { columns, rows, .. } => flat(*columns as usize * *rows as usize),
            TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
                with(flat(0), self.1[base.index()], count.get() as usize)
            }
            TypeInner::Struct { members, .. } => {
                members.iter().fold(flat(0), |whole, member| with(whole, self.1[member.ty.index()], 1))
            }
            _ => flat(1),
        }
    }

    /// That of each expression of a function.
    fn within(&self, function: &Function) -> Vec<Extent> {
        let context = ResolveContext::with_locals(self.0, &function.local_variables, &function.arguments);
        let mut types = Typifier::new();
        let extent = |(handle, _)| match types.grow(handle, &function.expressions, &context) {
            Ok(()) => self.of(types.get(handle, &self.0.types)),
            Err(_) => Extent::default(),
        };
        function.expressions.iter().map(extent).collect()
    }
}

/// Refuses values that would fill the memory of whatever runs or compiles a validated module.
pub(super) fn check_values(module: &Module) -> Result<(), Stop> {
    let (extents, mut copied) = (Extents::new(module), 0);
    let mut check = |Extent { numbers, depth }: Extent, span: Span| {
        copied += if numbers > SMALL_VALUE { numbers.min(MAX_VALUE) } else { 0 };
        let cause = match () {
            () if numbers > MAX_VALUE => too_large_a_value(),
            () if depth > MAX_TYPE_DEPTH => format!("arrays and structs may nest {MAX_TYPE_DEPTH} deep at most"),
            () if copied > MAX_COPIED => too_many_copies(),
            () => return Ok(()),
        };
        Err(Stop { span, cause })
    };
    for (handle, constant) in module.constants.iter() {
        check(extents.1[constant.ty.index()], module.constants.get_span(handle))?;
    }
    for (handle, global) in module.global_variables.iter() {
        check(extents.1[global.ty.index()], module.global_variables.get_span(handle))?;
    }
    for (_, function) in module.functions.iter() {
        for (handle, local) in function.local_variables.iter() {
            check(extents.1[local.ty.index()], function.local_variables.get_span(handle))?;
        }
        for ((handle, _), extent) in function.expressions.iter().zip(extents.within(function)) {
            check(extent, function.expressions.get_span(handle))?;
        }
    }
    Ok(())
}

struct Counter<'a> {
    function: &'a Function,
    extents: Vec<Extent>,
    /// The operations of the functions before it, which are all that it can call.
    earlier: &'a [Result<usize, Stop>],
    so_far: usize,
}

fn too_large(span: Span) -> Stop {
    let cause = format!(
        "with each call written out, the code comes to over {MAX_OPERATIONS} operations here; use a loop for what repeats"
    );
    Stop { span, cause }
}

impl Counter<'_> {
    fn add(&mut self, operations: usize, span: Span) -> Result<(), Stop> {
        self.so_far += operations;
        if self.so_far > MAX_OPERATIONS { Err(too_large(span)) } else { Ok(()) }
    }

    fn numbers(&self, expression: Handle<Expression>) -> usize {
        self.extents[expression.index()].numbers
    }

    /// A scalar or a vector is moved in one operation.
    fn moving(&self, expression: Handle<Expression>) -> usize {
        let Extent { numbers, depth } = self.extents[expression.index()];
        if depth > 0 { numbers } else { numbers.div_ceil(4) }
    }

    fn expression(&self, handle: Handle<Expression>) -> usize {
        use MathFunction::*;
        let numbers = self.numbers(handle);
        match self.function.expressions[handle] {
            Expression::AccessIndex { .. } | Expression::Swizzle { .. } | Expression::Splat { .. } => 0,
            Expression::Load { .. } | Expression::Compose { .. } => self.moving(handle),
            // A value has to be stored before it can be indexed.
            Expression::Access { base, .. } => ROUTINE + self.moving(base),
            Expression::Binary { op: BinaryOperator::Multiply, left, right } => {
                let widest = self.numbers(left).max(self.numbers(right));
                if widest > 4 { 2 * widest * numbers.div_ceil(4) } else { numbers }
            }
            Expression::Binary { op: BinaryOperator::Modulo, .. } => 4 * numbers,
            Expression::Math { fun, arg, .. } => {
                let each = match fun {
                    Abs | Min | Max | Floor | Ceil | Round | Trunc | Sqrt | InverseSqrt | Step | Transpose => 1,
                    Sin | Cos | Exp | Exp2 | Log | Log2 | Asin | Acos | Atan | Atan2 => ROUTINE,
                    Tan | Pow | Sinh | Cosh | Tanh | Asinh | Acosh | Atanh => 2 * ROUTINE,
                    SmoothStep | Refract | Determinant => 8,
                    _ => 3,
                };
                each * numbers.max(self.numbers(arg))
            }
            _ => numbers,
        }
    }

    /// A global variable is charged for once, and then joins those that are `in_memory`.
    fn long_arrays(
        &mut self,
        extents: &Extents<'_>,
        in_memory: &mut HashSet<Handle<GlobalVariable>>,
    ) -> Result<(), Stop> {
        let (expressions, mut own) = (&self.function.expressions, HashSet::new());
        for indexed in long_accesses(extents.0, self.function) {
            let (numbers, span) = (extents.1[indexed.array.index()].numbers, expressions.get_span(indexed.access));
            let Holder::Memory(variable) = indexed.holder else {
                self.add(2 * numbers, span)?;
                continue;
            };
            let is_new = match expressions[variable] {
                Expression::GlobalVariable(global) => in_memory.insert(global),
                _ => own.insert(variable),
            };
            let cause = format!(
                "indexed like this, an array of {numbers} numbers takes the code past {MAX_OPERATIONS} operations"
            );
            self.add(usize::from(is_new) * numbers * numbers / IN_MEMORY, span).map_err(|_| Stop { span, cause })?;
        }
        Ok(())
    }

    fn block(&mut self, block: &Block) -> Result<(), Stop> {
        for (statement, &span) in block.span_iter() {
            let operations = match statement {
                Statement::Emit(range) => range.clone().map(|handle| self.expression(handle)).sum(),
                Statement::Block(body) => self.block(body).map(|()| 0)?,
                Statement::If { accept, reject, .. } => {
                    [accept, reject].into_iter().try_for_each(|side| self.block(side))?;
                    BRANCH
                }
                Statement::Switch { cases, .. } => {
                    cases.iter().try_for_each(|case| self.block(&case.body))?;
                    BRANCH * cases.len()
                }
                Statement::Loop { body, continuing, .. } => {
                    let before = self.so_far;
                    [body, continuing].into_iter().try_for_each(|part| self.block(part))?;
                    let (round, [rounds, most]) = (self.so_far - before, UNROLLED);
                    BRANCH + (rounds * round).min(most).saturating_sub(round)
                }
                Statement::Store { value, .. } | Statement::Return { value: Some(value) } => self.moving(*value),
                Statement::Call { function, arguments, .. } => {
                    let called = self.earlier[function.index()].clone()?;
                    1 + called + arguments.iter().map(|argument| self.moving(*argument)).sum::<usize>()
                }
                _ => 1,
            };
            self.add(operations, span)?;
        }
        Ok(())
    }
}

/// The operations of the functions with these names, in a module that has passed [`check_values`].
pub(super) fn operations(module: &Module, entries: &[&str]) -> Result<usize, Stop> {
    let (extents, mut counted, mut in_memory) = (Extents::new(module), Vec::new(), HashSet::new());
    let mut total = module.global_variables.iter().map(|(_, global)| extents.1[global.ty.index()].numbers).sum();
    for (handle, function) in module.functions.iter() {
        let mut counter = Counter { function, extents: extents.within(function), earlier: &counted, so_far: 0 };
        let variables = &function.local_variables;
        let declare = |(handle, local): (_, &naga::LocalVariable)| {
            counter.add(extents.1[local.ty.index()].numbers, variables.get_span(handle))
        };
        let found = variables.iter().try_for_each(declare).and_then(|()| counter.long_arrays(&extents, &mut in_memory));
        let found = found.and_then(|()| counter.block(&function.body));
        let found = found.map(|()| counter.so_far);
        if function.name.as_deref().is_some_and(|name| entries.contains(&name)) {
            total += found.clone()?;
            if total > MAX_OPERATIONS {
                return Err(too_large(module.functions.get_span(handle)));
            }
        }
        counted.push(found);
    }
    Ok(total)
}
