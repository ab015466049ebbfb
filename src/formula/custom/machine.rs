//! Runs a validated naga module on the CPU, so that picking and flight know a user's formula too.

use glam::DVec3;
use wgpu::naga::{
    Arena, ArraySize, Block, Expression, Function, Handle, Literal, MathFunction, Module, RelationalFunction,
    ScalarKind as Kind, Span, Statement, SwitchValue, Type, TypeInner, UnaryOperator,
};

use super::value::{Numbers, Value, wrapped};

/// The most loop rounds and calls in one estimate.
const FUEL: u32 = 20_000;
/// The most bytes in one variable.
const MAX_BYTES: u32 = 16_384;

/// Why a formula could not be run.
pub(super) struct Stop {
    pub span: Span,
    pub cause: String,
}

enum Flow {
    Next,
    Break,
    Continue,
    Return(Option<Value>),
}

/// One call of a function.
struct Frame<'a> {
    expressions: &'a Arena<Expression>,
    arguments: Vec<Value>,
    /// Where its variables start in memory.
    locals: usize,
    /// The expressions that have been emitted.
    known: Vec<Option<Value>>,
}

pub(super) struct Machine<'a> {
    module: &'a Module,
    /// The global variables, and then those of each call under way.
    memory: Vec<Value>,
    fuel: u32,
}

fn scalar(kind: Kind, value: f64) -> Value {
    Value::Numbers(Numbers::scalar(kind, value))
}

impl<'a> Machine<'a> {
    pub fn new(module: &'a Module) -> Result<Self, Stop> {
        let mut machine = Self { module, memory: Vec::new(), fuel: FUEL };
        for (_, global) in module.global_variables.iter() {
            let value = global.init.map_or_else(|| machine.zero(global.ty), |init| machine.constant(init))?;
            machine.memory.push(value);
        }
        Ok(machine)
    }

    pub fn set(&mut self, name: &str, value: f64) {
        let mut globals = self.module.global_variables.iter();
        if let Some(index) = globals.position(|(_, global)| global.name.as_deref() == Some(name)) {
            self.memory[index] = scalar(self.memory[index].numbers().kind, value);
        }
    }

    pub fn estimate(&mut self, p: DVec3) -> Result<f64, Stop> {
        let p = Value::joined(p.to_array().map(|part| Numbers::scalar(Kind::Float, part)));
        let found = self.module.functions.iter().find(|(_, function)| function.name.as_deref() == Some("estimate"));
        let result = found.map(|(_, function)| self.call(function, vec![p])).transpose()?;
        Ok(result.flatten().map_or(f64::NAN, |result| result.first()))
    }

    fn zero(&self, ty: Handle<Type>) -> Result<Value, Stop> {
        let zeros = |kind: Kind, len: usize| Value::Numbers(Numbers { len, ..Numbers::scalar(kind, 0.0) });
        let (inner, span) = (&self.module.types[ty].inner, self.module.types.get_span(ty));
        if inner.size(self.module.to_ctx()) > MAX_BYTES {
            return Err(Stop { span, cause: "a formula's variables may be 16 KiB each at most".to_owned() });
        }
        Ok(match inner {
            TypeInner::Scalar(scalar) => zeros(scalar.kind, 1),
            TypeInner::Vector { size, scalar } => zeros(scalar.kind, *size as usize),
            TypeInner::Matrix { columns, rows, .. } => {
                Value::Group(vec![zeros(Kind::Float, *rows as usize); *columns as usize])
            }
            TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
                Value::Group(vec![self.zero(*base)?; count.get() as usize])
            }
            TypeInner::Struct { members, .. } => {
                Value::Group(members.iter().map(|member| self.zero(member.ty)).collect::<Result<_, _>>()?)
            }
            _ => return Err(Stop { span, cause: "a formula may not use this type".to_owned() }),
        })
    }

    fn constant(&self, expression: Handle<Expression>) -> Result<Value, Stop> {
        let frame =
            Frame { expressions: &self.module.global_expressions, arguments: Vec::new(), locals: 0, known: Vec::new() };
        self.work_out(&frame, expression)
    }

    fn spend(&mut self, span: Span) -> Result<(), Stop> {
        let cause =
            || Stop { span, cause: format!("this does not end within {FUEL} rounds and calls of one estimate") };
        self.fuel = self.fuel.checked_sub(1).ok_or_else(cause)?;
        Ok(())
    }

    fn call(&mut self, function: &'a Function, arguments: Vec<Value>) -> Result<Option<Value>, Stop> {
        let (expressions, locals) = (&function.expressions, self.memory.len());
        let mut frame = Frame { expressions, arguments, locals, known: vec![None; expressions.len()] };
        for (_, local) in function.local_variables.iter() {
            let value = local.init.map_or_else(|| self.zero(local.ty), |init| self.value(&frame, init))?;
            self.memory.push(value);
        }
        let flow = self.run(&mut frame, &function.body)?;
        self.memory.truncate(locals);
        Ok(if let Flow::Return(value) = flow { value } else { None })
    }

    fn run(&mut self, frame: &mut Frame<'a>, block: &'a Block) -> Result<Flow, Stop> {
        for (statement, span) in block.span_iter() {
            let flow = self.execute(frame, statement, *span)?;
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn execute(&mut self, frame: &mut Frame<'a>, statement: &'a Statement, span: Span) -> Result<Flow, Stop> {
        match statement {
            Statement::Emit(range) => {
                for expression in range.clone() {
                    frame.known[expression.index()] = Some(self.work_out(frame, expression)?);
                }
            }
            Statement::Block(block) => return self.run(frame, block),
            Statement::If { condition, accept, reject } => {
                let taken = if self.value(frame, *condition)?.first() != 0.0 { accept } else { reject };
                return self.run(frame, taken);
            }
            Statement::Switch { selector, cases } => {
                let chosen = self.value(frame, *selector)?.first();
                let find = |wanted: &[SwitchValue]| cases.iter().position(|case| wanted.contains(&case.value));
                let start = find(&[SwitchValue::I32(chosen as i32), SwitchValue::U32(chosen as u32)]);
                for case in &cases[start.or(find(&[SwitchValue::Default])).unwrap_or(cases.len())..] {
                    match self.run(frame, &case.body)? {
                        Flow::Next if case.fall_through => {}
                        Flow::Next | Flow::Break => break,
                        flow => return Ok(flow),
                    }
                }
            }
            Statement::Loop { body, continuing, break_if } => loop {
                self.spend(span)?;
                match self.run(frame, body)? {
                    Flow::Break => break,
                    flow @ Flow::Return(_) => return Ok(flow),
                    _ => self.run(frame, continuing)?,
                };
                if break_if.map(|done| self.value(frame, done)).transpose()?.is_some_and(|done| done.first() != 0.0) {
                    break;
                }
            },
            Statement::Break => return Ok(Flow::Break),
            Statement::Continue => return Ok(Flow::Continue),
            Statement::Return { value } => {
                return Ok(Flow::Return(value.map(|value| self.value(frame, value)).transpose()?));
            }
            Statement::Store { pointer, value } => {
                if let (Value::Pointer(variable, path), value) =
                    (self.value(frame, *pointer)?, self.value(frame, *value)?)
                {
                    self.memory[variable].store(&path, value);
                }
            }
            Statement::Call { function, arguments, result } => {
                self.spend(span)?;
                let arguments =
                    arguments.iter().map(|argument| self.value(frame, *argument)).collect::<Result<_, _>>()?;
                let returned = self.call(&self.module.functions[*function], arguments)?;
                if let Some(result) = result {
                    frame.known[result.index()] = returned;
                }
            }
            _ => return Err(Stop { span, cause: "a formula may not use this statement".to_owned() }),
        }
        Ok(Flow::Next)
    }

    fn value(&self, frame: &Frame<'a>, expression: Handle<Expression>) -> Result<Value, Stop> {
        frame.known.get(expression.index()).cloned().flatten().map_or_else(|| self.work_out(frame, expression), Ok)
    }

    fn work_out(&self, frame: &Frame<'a>, expression: Handle<Expression>) -> Result<Value, Stop> {
        let value = |part: &Handle<Expression>| self.value(frame, *part);
        let numbers = |part: &Handle<Expression>| value(part).map(|value| value.numbers());
        let refused = || Stop {
            span: frame.expressions.get_span(expression),
            cause: "a formula may not use this function".to_owned(),
        };
        Ok(match &frame.expressions[expression] {
            Expression::Literal(Literal::F32(x)) => scalar(Kind::Float, (*x).into()),
            Expression::Literal(Literal::I32(x)) => scalar(Kind::Sint, (*x).into()),
            Expression::Literal(Literal::U32(x)) => scalar(Kind::Uint, (*x).into()),
            Expression::Literal(Literal::Bool(x)) => scalar(Kind::Bool, (*x).into()),
            Expression::Constant(constant) => self.constant(self.module.constants[*constant].init)?,
            Expression::ZeroValue(ty) => self.zero(*ty)?,
            Expression::Compose { ty, components } => {
                let parts: Vec<Value> = components.iter().map(value).collect::<Result<_, _>>()?;
                let is_vector = matches!(self.module.types[*ty].inner, TypeInner::Vector { .. });
                if is_vector { Value::joined(parts.iter().map(Value::numbers)) } else { Value::Group(parts) }
            }
            Expression::Access { base, index } => value(base)?.at(&[value(index)?.first() as usize]),
            Expression::AccessIndex { base, index } => value(base)?.at(&[*index as usize]),
            Expression::Splat { size, value } => Value::Numbers(Numbers { len: *size as usize, ..numbers(value)? }),
            Expression::Swizzle { size, vector, pattern } => {
                let of = numbers(vector)?;
                Value::Numbers(Numbers {
                    len: *size as usize,
                    parts: pattern.map(|part| of.parts[part as usize]),
                    ..of
                })
            }
            Expression::FunctionArgument(index) => frame.arguments[*index as usize].clone(),
            Expression::GlobalVariable(global) => Value::Pointer(global.index(), Vec::new()),
            Expression::LocalVariable(local) => Value::Pointer(frame.locals + local.index(), Vec::new()),
            Expression::Load { pointer } => match value(pointer)? {
                Value::Pointer(variable, path) => self.memory[variable].at(&path),
                other => other,
            },
            Expression::Unary { op, expr } => {
                let of = numbers(expr)?;
                Value::Numbers(of.map(of.kind, |x| match op {
                    UnaryOperator::Negate => -x,
                    UnaryOperator::LogicalNot => 1.0 - x,
                    UnaryOperator::BitwiseNot => wrapped(of.kind, !(x as i64)),
                }))
            }
            Expression::Binary { op, left, right } => value(left)?.binary(*op, &value(right)?),
            Expression::Select { condition, accept, reject } => {
                let pick = |yes: f64, no: f64, which: f64| if which != 0.0 { yes } else { no };
                Value::Numbers(numbers(accept)?.zip(numbers(reject)?, numbers(condition)?, pick))
            }
            Expression::Relational { fun, argument } => {
                let Numbers { len, parts, .. } = numbers(argument)?;
                let held = parts[..len].iter().filter(|part| **part != 0.0).count();
                scalar(Kind::Bool, f64::from(if *fun == RelationalFunction::All { held == len } else { held > 0 }))
            }
            Expression::Math { fun: MathFunction::Transpose, arg, .. } => value(arg)?.transposed(),
            Expression::Math { fun, arg, arg1, arg2, .. } => {
                let [a, b, c] = [*arg, arg1.unwrap_or(*arg), arg2.unwrap_or(*arg)].map(|argument| numbers(&argument));
                Value::Numbers(a?.math(*fun, b?, c?).ok_or_else(refused)?)
            }
            Expression::As { expr, kind, convert } => match value(expr)? {
                Value::Numbers(of) => Value::Numbers(of.cast(*kind, convert.is_some())),
                matrix => matrix,
            },
            _ => return Err(refused()),
        })
    }
}
