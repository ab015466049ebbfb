//! GLSL's operators, conversions and constructors, in WGSL's stricter terms.

use super::compiler::{Compiler, Outcome, Value};
use super::numbers::{cast, fold, fold_prefix};
use super::text::Token;
use super::types::{BOOL, FLOAT, Kind, Type};

impl Compiler<'_> {
    pub fn apply(&mut self, ty: Type, function: &str, arguments: &[Value]) -> Value {
        let arguments: Vec<&str> = arguments.iter().map(|argument| &*argument.text).collect();
        self.bind(ty, format!("{function}({})", arguments.join(", ")))
    }

    /// Makes a scalar or a vector another kind, and repeats a scalar to `length`.
    pub fn reshape(&mut self, mut value: Value, kind: Kind, length: usize) -> Value {
        let same_length = Type::Vector(kind, value.ty.scalars());
        value = match value.known {
            Some(known) => Value::scalar(kind, cast(known, kind)),
            None if value.ty.wgsl() == same_length.wgsl() => Value { ty: same_length, ..value },
            None => self.apply(same_length.clone(), &same_length.wgsl(), &[value]),
        };
        let ty = Type::Vector(kind, length);
        if value.ty == ty { value } else { self.apply(ty.clone(), &ty.wgsl(), &[value]) }
    }

    /// The conversions that GLSL makes unasked.
    pub fn convert(&mut self, value: Value, to: &Type) -> Outcome<Value> {
        match to {
            _ if value.ty == *to => Ok(value),
            Type::Vector(kind, length) if value.ty.becomes(to) => Ok(self.reshape(value, *kind, *length)),
            _ => self.refuse(format!("this is a `{}`, where a `{to}` is needed", value.ty)),
        }
    }

    pub fn parts(&mut self, of: &Value) -> Vec<Value> {
        of.ty.parts().into_iter().map(|(way, ty)| self.bind(ty, format!("{}{way}", of.text))).collect()
    }

    pub fn prefix(&mut self, sign: &Token, of: Value) -> Outcome<Value> {
        self.at = sign.at;
        let kind = match (&*sign.text, &of.ty) {
            ("+", Type::Matrix(..) | Type::Vector(..)) => return Ok(of),
            ("-", Type::Matrix(..)) => return self.binary("*", of, Value::scalar(Kind::Float, -1.0)),
            ("-", Type::Vector(Kind::Uint, _)) => return self.binary("-", Value::scalar(Kind::Uint, 0.0), of),
            ("-", Type::Vector(kind, _)) if *kind != Kind::Bool => *kind,
            ("!", Type::Vector(Kind::Bool, 1)) => Kind::Bool,
            ("~", Type::Vector(kind, _)) if kind.is_whole() => *kind,
            (sign, ty) => return self.refuse(format!("`{sign}` does not work on a `{ty}`")),
        };
        Ok(match of.known.and_then(|known| fold_prefix(&sign.text, kind, known)) {
            Some(known) => Value::scalar(kind, known),
            None => self.bind(of.ty, format!("{}{}", sign.text, of.text)),
        })
    }

    pub fn binary(&mut self, sign: &str, a: Value, b: Value) -> Outcome<Value> {
        let types = [a.ty.clone(), b.ty.clone()];
        let made = match types {
            [Type::Vector(j, m), Type::Vector(k, n)] => self.on_vectors(sign, (a, j, m), (b, k, n)),
            _ if matches!(sign, "==" | "!=") && a.ty == b.ty && a.ty != Type::Void => {
                let mut all = Value::scalar(Kind::Bool, 1.0);
                for (a, b) in self.parts(&a).into_iter().zip(self.parts(&b)) {
                    let same = self.binary("==", a, b)?;
                    all = self.bind(BOOL, format!("{} & {}", all.text, same.text));
                }
                Some(if sign == "==" { all } else { self.bind(BOOL, format!("!{}", all.text)) })
            }
            _ => self.on_matrices(sign, a, b),
        };
        made.map_or_else(|| self.refuse(format!("`{sign}` does not work on a `{}` and a `{}`", types[0], types[1])), Ok)
    }

    fn on_vectors(
        &mut self,
        sign: &str,
        (a, j, m): (Value, Kind, usize),
        (b, k, n): (Value, Kind, usize),
    ) -> Option<Value> {
        let (is_shift, length) = (matches!(sign, "<<" | ">>"), m.max(n));
        let (fits, compares) = match sign {
            "==" | "!=" => (m == n && (j.becomes(k) || k.becomes(j)), true),
            "^^" => (length == 1 && j.max(k) == Kind::Bool, true),
            "<" | ">" | "<=" | ">=" => (length == 1 && j.min(k) != Kind::Bool, true),
            "+" | "-" | "*" | "/" => (j.min(k) != Kind::Bool, false),
            _ => (j.is_whole() && k.is_whole(), false),
        };
        if !fits || (m != n && m.min(n) != 1) {
            return None;
        }
        let kind = if is_shift { j } else { j.max(k) };
        // Only WGSL's arithmetic takes a scalar beside a vector.
        let [m, n] = if matches!(sign, "+" | "-" | "*" | "/") { [m, n] } else { [length; 2] };
        let (a, mut b) = (self.reshape(a, kind, m), self.reshape(b, if is_shift { Kind::Uint } else { kind }, n));
        let known = a.known.zip(b.known);
        if let Some(folded) = known.and_then(|(a, b)| fold(sign, kind, a, b)) {
            return Some(Value::scalar(if compares { Kind::Bool } else { kind }, folded));
        }
        let is_undefined = |by: f64| (matches!(sign, "/" | "%") && by == 0.0) || (is_shift && by >= 32.0);
        if known.is_some() || b.known.is_some_and(is_undefined) {
            b = self.opaque(b);
        }
        let code = format!("({}) {} ({})", a.text, if sign == "^^" { "!=" } else { sign }, b.text);
        Some(match sign {
            "==" if length > 1 => self.bind(BOOL, format!("all({code})")),
            "!=" if length > 1 => self.bind(BOOL, format!("any({code})")),
            _ => self.bind(if compares { BOOL } else { Type::Vector(kind, length) }, code),
        })
    }

    fn on_matrices(&mut self, sign: &str, a: Value, b: Value) -> Option<Value> {
        let [a, b] = [a, b].map(|side| match side.ty {
            Type::Vector(kind, length) if kind != Kind::Bool => self.reshape(side, Kind::Float, length),
            _ => side,
        });
        let ty = match (sign, &a.ty, &b.ty) {
            ("*", Type::Matrix(m, rows), Type::Matrix(columns, n)) if m == n => Type::Matrix(*columns, *rows),
            ("*", Type::Matrix(m, length), Type::Vector(Kind::Float, n))
            | ("*", Type::Vector(Kind::Float, n), Type::Matrix(length, m))
                if m == n =>
            {
                Type::Vector(Kind::Float, *length)
            }
            ("*", ty @ Type::Matrix(..), &FLOAT) | ("*", &FLOAT, ty @ Type::Matrix(..)) => ty.clone(),
            ("+" | "-" | "/", ..) => return self.by_columns(sign, &a, &b),
            _ => return None,
        };
        Some(self.bind(ty, format!("{} * {}", a.text, b.text)))
    }

    /// Number by number, for two matrices or for a matrix and a float.
    pub fn by_columns(&mut self, sign: &str, a: &Value, b: &Value) -> Option<Value> {
        let ty = if a.ty == FLOAT { &b.ty } else { &a.ty };
        let Type::Matrix(count, _) = *ty else { return None };
        if b.ty != *ty && b.ty != FLOAT {
            return None;
        }
        let [left, right] =
            [a, b].map(|side| if side.ty == FLOAT { vec![side.clone(); count] } else { self.parts(side) });
        let columns = left.into_iter().zip(right).map(|(a, b)| self.binary(sign, a, b).ok());
        let columns = columns.collect::<Option<Vec<_>>>()?;
        Some(self.apply(ty.clone(), &ty.wgsl(), &columns))
    }

    pub fn construct(&mut self, ty: Type, arguments: Vec<Value>) -> Outcome<Value> {
        let zero_or = |is_on: bool, on: &Value| if is_on { on.clone() } else { Value::scalar(Kind::Float, 0.0) };
        let parts = match (&ty, &arguments[..]) {
            (Type::Array(..) | Type::Struct(_), _) => {
                let wanted = ty.parts();
                if wanted.len() != arguments.len() {
                    return self.refuse(format!("a `{ty}` is made of {} values", wanted.len()));
                }
                arguments
                    .into_iter()
                    .zip(wanted)
                    .map(|(part, (_, ty))| self.convert(part, &ty))
                    .collect::<Outcome<_>>()?
            }
            (&Type::Vector(kind, length), [only @ Value { ty: Type::Vector(_, given), .. }])
                if *given == 1 || *given == length =>
            {
                return Ok(self.reshape(only.clone(), kind, length));
            }
            (&Type::Matrix(columns, rows), [only @ Value { ty: Type::Vector(_, 1), .. }]) => {
                let diagonal = self.reshape(only.clone(), Kind::Float, 1);
                (0..columns * rows).map(|n| zero_or(n / rows == n % rows, &diagonal)).collect()
            }
            (&Type::Matrix(columns, rows), [Value { ty: Type::Matrix(width, height), text, .. }]) => {
                let cell = |n: usize| match (n / rows, n % rows) {
                    (column, row) if column < *width && row < *height => {
                        self.bind(FLOAT, format!("{text}[{column}][{row}]"))
                    }
                    (column, row) => zero_or(column == row, &Value::scalar(Kind::Float, 1.0)),
                };
                (0..columns * rows).map(cell).collect()
            }
            _ => self.scalars_for(&ty, arguments)?,
        };
        Ok(if matches!(ty, Type::Vector(_, 1)) { parts[0].clone() } else { self.apply(ty.clone(), &ty.wgsl(), &parts) })
    }

    /// The numbers of all the arguments in a row. The last argument may have some to spare.
    fn scalars_for(&mut self, ty: &Type, arguments: Vec<Value>) -> Outcome<Vec<Value>> {
        let (mut scalars, wanted) = (Vec::new(), ty.scalars());
        for argument in arguments {
            match argument.ty {
                _ if scalars.len() >= wanted => return self.refuse(format!("these are too many values for a `{ty}`")),
                Type::Vector(_, 1) => scalars.push(argument),
                Type::Vector(..) => scalars.extend(self.parts(&argument)),
                Type::Matrix(..) => self.parts(&argument).iter().for_each(|column| scalars.extend(self.parts(column))),
                other => return self.refuse(format!("a `{ty}` cannot be made from a `{other}`")),
            }
        }
        if scalars.len() < wanted || wanted == 0 {
            return self.refuse(format!("a `{ty}` needs {wanted} numbers, and this gives {}", scalars.len()));
        }
        let kind = if let Type::Vector(kind, _) = ty { *kind } else { Kind::Float };
        Ok(scalars.into_iter().take(wanted).map(|scalar| self.reshape(scalar, kind, 1)).collect())
    }
}
