//! Works out naga's expressions.

use naga::{
    ArraySize, Expression, Handle, Literal, RelationalFunction as Relation, ScalarKind as Kind, Type, TypeInner,
};

use super::value::{Numbers, Value};
use super::{Frame, Machine, Run, Stop, functions, operators};
use crate::formula::tape::{Arithmetic, Op};

impl<'a, A: Arithmetic> Machine<'a, A> {
    fn scalar(&mut self, kind: Kind, value: f64) -> Value<A::Number> {
        Value::Numbers(Numbers::scalar(kind, self.arithmetic.constant(value)))
    }

    pub(super) fn zero(&mut self, ty: Handle<Type>) -> Run<Value<A::Number>> {
        let (module, zero) = (&self.code.module, self.arithmetic.constant(0.0));
        let zeros = |kind: Kind, len: usize| Value::Numbers(Numbers { len, ..Numbers::scalar(kind, zero) });
        let (inner, span) = (&module.types[ty].inner, module.types.get_span(ty));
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
                Value::Group(members.iter().map(|member| self.zero(member.ty)).collect::<Run<_>>()?)
            }
            _ => return Err(Stop { span, cause: "a formula may not use this type".to_owned() }),
        })
    }

    pub(super) fn constant(&mut self, expression: Handle<Expression>) -> Run<Value<A::Number>> {
        let expressions = &self.code.module.global_expressions;
        self.work_out(&Frame { expressions, arguments: Vec::new(), base: 0, known: Vec::new() }, expression)
    }

    pub(super) fn value(
        &mut self,
        frame: &Frame<'a, A::Number>,
        expression: Handle<Expression>,
    ) -> Run<Value<A::Number>> {
        let known = frame.known.get(expression.index()).cloned().flatten();
        let value = known.map_or_else(|| self.work_out(frame, expression), Ok)?;
        self.work += value.size();
        Ok(value)
    }

    pub(super) fn work_out(
        &mut self,
        frame: &Frame<'a, A::Number>,
        expression: Handle<Expression>,
    ) -> Run<Value<A::Number>> {
        let stop = |cause: &str| Stop { span: frame.expressions.get_span(expression), cause: cause.to_owned() };
        let on_bits = || stop("this works on the bits of a number that changes along the orbit");
        Ok(match frame.expressions[expression] {
            Expression::Literal(Literal::F32(x)) => self.scalar(Kind::Float, x.into()),
            Expression::Literal(Literal::F64(x)) => self.scalar(Kind::Float, x),
            Expression::Literal(Literal::I32(x)) => self.scalar(Kind::Sint, x.into()),
            Expression::Literal(Literal::U32(x)) => self.scalar(Kind::Uint, x.into()),
            Expression::Literal(Literal::Bool(x)) => self.scalar(Kind::Bool, x.into()),
            Expression::Constant(constant) => self.constant(self.code.module.constants[constant].init)?,
            Expression::ZeroValue(ty) => self.zero(ty)?,
            Expression::Compose { ty, ref components } => {
                let parts: Vec<_> = components.iter().map(|part| self.value(frame, *part)).collect::<Run<_>>()?;
                let is_vector = matches!(self.code.module.types[ty].inner, TypeInner::Vector { .. });
                if is_vector { Value::joined(&parts) } else { Value::Group(parts) }
            }
            Expression::Access { base, index } => {
                let index = self.value(frame, index)?.first();
                self.value(frame, base)?.at(&[index], self.arithmetic)
            }
            Expression::AccessIndex { base, index } => {
                let index = self.arithmetic.constant(index.into());
                self.value(frame, base)?.at(&[index], self.arithmetic)
            }
            Expression::Splat { size, value } => {
                Value::Numbers(Numbers { len: size as usize, ..self.value(frame, value)?.numbers() })
            }
            Expression::Swizzle { size, vector, pattern } => {
                let of = self.value(frame, vector)?.numbers();
                Value::Numbers(Numbers { len: size as usize, parts: pattern.map(|part| of.parts[part as usize]), ..of })
            }
            Expression::FunctionArgument(index) => frame.arguments[index as usize].clone(),
            Expression::GlobalVariable(global) => Value::Pointer(global.index(), Vec::new()),
            Expression::LocalVariable(local) => Value::Pointer(frame.base + 1 + local.index(), Vec::new()),
            Expression::Load { pointer } => match self.value(frame, pointer)? {
                Value::Pointer(variable, path) => {
                    self.search(variable, &path);
                    let value = self.memory[variable].at(&path, self.arithmetic);
                    self.work += value.size();
                    value
                }
                other => other,
            },
            Expression::Unary { op, expr } => {
                let of = self.value(frame, expr)?.numbers();
                Value::Numbers(operators::unary(self.arithmetic, op, of).ok_or_else(on_bits)?)
            }
            Expression::Binary { op, left, right } => {
                let (left, right) = (self.value(frame, left)?, self.value(frame, right)?);
                operators::binary(self.arithmetic, op, &left, &right).ok_or_else(on_bits)?
            }
            Expression::Select { condition, accept, reject } => {
                let [truth, yes, no] = [condition, accept, reject].map(|part| self.value(frame, part));
                let (truth, yes, no) = (truth?.numbers(), yes?.numbers(), no?.numbers());
                let part = |part: usize| self.arithmetic.select(truth.parts[part], yes.parts[part], no.parts[part]);
                Value::Numbers(Numbers::from_fn(yes.kind, yes.len, part))
            }
            Expression::Relational { fun: fun @ (Relation::All | Relation::Any), argument } => {
                let of = self.value(frame, argument)?.numbers();
                let op = if fun == Relation::All { Op::And } else { Op::Or };
                let join = |so_far, part: &A::Number| self.arithmetic.binary(op, so_far, *part);
                Value::Numbers(Numbers::scalar(Kind::Bool, of.used()[1..].iter().fold(of.parts[0], join)))
            }
            Expression::Math { fun, arg, arg1, arg2, .. } => {
                let [a, b, c] = [arg, arg1.unwrap_or(arg), arg2.unwrap_or(arg)].map(|part| self.value(frame, part));
                functions::math(self.arithmetic, fun, [&a?, &b?, &c?])
                    .ok_or_else(|| stop("a formula may not use this function"))?
            }
            Expression::As { expr, kind, convert } => match self.value(frame, expr)? {
                Value::Numbers(of) => {
                    Value::Numbers(operators::cast(self.arithmetic, of, kind, convert.is_some()).ok_or_else(on_bits)?)
                }
                matrix => matrix,
            },
            _ => return Err(stop("a formula may not use this function")),
        })
    }
}
