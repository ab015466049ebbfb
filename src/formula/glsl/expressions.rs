//! Reads and writes variables and their parts, and puts in order whatever has effects or runs only sometimes.

use super::compiler::{Access, Compiler, Outcome, Place, Value};
use super::numbers::literal;
use super::syntax::{Expression, Form};
use super::text::Token;
use super::types::{BOOL, Kind, Type};

const COMPONENTS: [char; 4] = ['x', 'y', 'z', 'w'];

impl Compiler<'_> {
    pub fn value(&mut self, expression: &Expression) -> Outcome<Value> {
        let token = &expression.token;
        self.at = token.at;
        self.check_size()?;
        match &expression.form {
            Form::Number => match literal(&token.text) {
                Some((kind, value)) => Ok(Value::scalar(kind, value)),
                None => self.refuse(format!("`{}` is not a number of 32 bits", token.text)),
            },
            Form::Name | Form::Field(_) | Form::Index(_) => self.place(expression).map(|place| self.load(&place)),
            Form::Prefix(of) if token.text.len() == 1 => self.value(of).and_then(|of| self.prefix(token, of)),
            Form::Prefix(of) => Ok(self.count(token, of)?.1),
            Form::Postfix(of) => Ok(self.count(token, of)?.0),
            Form::Chain(first, rest) => self.chain(first, rest),
            Form::Assign(sides) => self.assign(token, sides),
            Form::Choose(parts) => self.choose(parts),
            Form::Length(of) => match self.place(of)?.value.ty.element() {
                Some((_, count)) => Ok(Value::scalar(Kind::Int, count as f64)),
                None => self.refuse("only an array, a vector or a matrix has a `.length()`"),
            },
            Form::Call(sizes, arguments) => self.call(token, sizes, arguments),
            Form::List(_) => self.refuse("a list in braces does not belong here"),
        }
    }

    pub fn value_as(&mut self, expression: &Expression, ty: &Type) -> Outcome<Value> {
        let value = self.value(expression)?;
        self.convert(value, ty)
    }

    pub fn initial_value(&mut self, expression: &Expression, ty: &Type) -> Outcome<Value> {
        let Form::List(items) = &expression.form else { return self.value_as(expression, ty) };
        let parts = ty.parts();
        if parts.len() != items.len() || parts.is_empty() {
            return self.refuse(format!("a `{ty}` does not have {} parts", items.len()));
        }
        let values = items.iter().zip(parts).map(|(item, (_, ty))| self.initial_value(item, &ty));
        let values = values.collect::<Outcome<Vec<_>>>()?;
        Ok(self.apply(ty.clone(), &ty.wgsl(), &values))
    }

    pub fn whole_constant(&mut self, expression: &Expression) -> Outcome<f64> {
        match self.aside(|compiler| compiler.value(expression))?.1 {
            Value { ty: Type::Vector(Kind::Int | Kind::Uint, 1), known: Some(value), .. } => Ok(value),
            _ => self.refuse("this must be a whole number, made of literals and `const` scalars"),
        }
    }

    pub fn place(&mut self, expression: &Expression) -> Outcome<Place> {
        self.at = expression.token.at;
        match &expression.form {
            Form::Name => self.look_up(&expression.token),
            Form::Field(of) => self.place(of).and_then(|of| self.field(of, &expression.token)),
            Form::Index(parts) => {
                let (of, index) = (self.place(&parts[0])?, self.value(&parts[1])?);
                self.index(of, &index)
            }
            _ => self.value(expression).map(Place::from),
        }
    }

    fn part(of: &Place, ty: Type, way: &str) -> Place {
        let access = if of.access == Access::Value { Access::ReadOnly } else { of.access };
        Place::new(ty, format!("{}{way}", of.value.text), access)
    }

    fn field(&mut self, of: Place, name: &Token) -> Outcome<Place> {
        self.at = name.at;
        match &of.value.ty {
            Type::Struct(fields) => {
                if let Some(index) = fields.fields.iter().position(|(field, _)| *field == name.text) {
                    return Ok(Self::part(&of, fields.fields[index].1.clone(), &format!(".m{index}")));
                }
            }
            &Type::Vector(kind, length) if name.text.len() <= 4 => {
                let picks = |set: &&str| name.text.chars().map(|c| set[..length].find(c)).collect::<Option<Vec<_>>>();
                if let Some(picks) = ["xyzw", "rgba", "stpq"].iter().find_map(picks) {
                    return Ok(self.swizzle(of, kind, picks));
                }
            }
            _ => {}
        }
        self.refuse(format!("a `{}` has no `.{}`", of.value.ty, name.text))
    }

    fn swizzle(&mut self, of: Place, kind: Kind, mut picks: Vec<usize>) -> Place {
        let ty = Type::Vector(kind, picks.len());
        if of.value.ty.scalars() == 1 {
            if picks.len() == 1 {
                return of;
            }
            let scalar = self.load(&of);
            return self.reshape(scalar, kind, picks.len()).into();
        }
        picks.iter_mut().for_each(|pick| *pick = of.swizzle.get(*pick).copied().unwrap_or(*pick));
        match picks[..] {
            [only] => Self::part(&of, ty, &format!(".{}", COMPONENTS[only])),
            _ => Place { swizzle: picks, ..Self::part(&of, ty, "") },
        }
    }

    fn index(&mut self, mut of: Place, index: &Value) -> Outcome<Place> {
        let Some((ty, count)) = of.value.ty.element() else {
            return self.refuse(format!("a `{}` cannot be indexed", of.value.ty));
        };
        if !matches!(index.ty, Type::Vector(Kind::Int | Kind::Uint, 1)) {
            return self.refuse(format!("an index must be an `int`, not a `{}`", index.ty));
        }
        match (index.known, &ty) {
            (Some(known), _) if known < 0.0 || known >= count as f64 => {
                return self.refuse(format!("a `{}` has no part {known}", of.value.ty));
            }
            (Some(known), Type::Vector(kind, 1)) if !of.swizzle.is_empty() => {
                return Ok(self.swizzle(of, *kind, vec![known as usize]));
            }
            _ if !of.swizzle.is_empty() => of = self.load(&of).into(),
            _ => {}
        }
        Ok(Self::part(&of, ty, &format!("[{}]", index.text)))
    }

    pub fn load(&mut self, place: &Place) -> Value {
        if place.access == Access::Value {
            return place.value.clone();
        }
        let picks: String = place.swizzle.iter().map(|pick| COMPONENTS[*pick]).collect();
        let dot = if picks.is_empty() { "" } else { "." };
        self.bind(place.value.ty.clone(), format!("{}{dot}{picks}", place.value.text))
    }

    /// Gives the value as it was stored.
    pub fn store(&mut self, place: &Place, value: Value) -> Outcome<Value> {
        match place.access {
            Access::Value | Access::ReadOnly => {
                return self.refuse("only a variable can be changed, and not a `const` or a `uniform`");
            }
            Access::Global(index) => drop(self.reach.written.insert(index)),
            Access::Local => {}
        }
        let (value, way) = (self.convert(value, &place.value.ty)?, &place.value.text);
        if place.swizzle.is_empty() {
            self.line(format!("{way} = {};", value.text));
        }
        for (from, to) in place.swizzle.iter().enumerate() {
            if place.swizzle[..from].contains(to) {
                return self.refuse("this assigns to one component twice");
            }
            self.line(format!("{way}.{} = {}.{};", COMPONENTS[*to], value.text, COMPONENTS[from]));
        }
        Ok(value)
    }

    fn assign(&mut self, sign: &Token, [left, right]: &[Expression; 2]) -> Outcome<Value> {
        let (place, mut value) = (self.place(left)?, self.value(right)?);
        self.at = sign.at;
        if !sign.is("=") {
            let old = self.load(&place);
            value = self.binary(sign.text.trim_end_matches('='), old, value)?;
        }
        self.store(&place, value)
    }

    /// `++` or `--`: the value before, and the value after.
    fn count(&mut self, sign: &Token, of: &Expression) -> Outcome<(Value, Value)> {
        let place = self.place(of)?;
        let old = self.load(&place);
        let new = self.binary(&sign.text[..1], old.clone(), Value::scalar(Kind::Int, 1.0))?;
        Ok((old, self.store(&place, new)?))
    }

    fn chain(&mut self, first: &Expression, rest: &[(Token, Expression)]) -> Outcome<Value> {
        let mut left = self.value(first)?;
        for (operator, right) in rest {
            left = match &*operator.text {
                "," => self.value(right)?,
                "&&" | "||" => self.short_circuit(operator.is("&&"), left, right)?,
                _ => {
                    let right = self.value(right)?;
                    self.at = operator.at;
                    self.binary(&operator.text, left, right)?
                }
            };
        }
        Ok(left)
    }

    fn short_circuit(&mut self, is_and: bool, left: Value, right: &Expression) -> Outcome<Value> {
        let left = self.convert(left, &BOOL)?;
        if let Some(known) = left.known {
            return if (known != 0.0) == is_and { self.value_as(right, &BOOL) } else { Ok(left) };
        }
        let answer = self.variable(&BOOL, "");
        self.line(format!("{answer} = {0}; if {1}{0} {{", left.text, if is_and { "" } else { "!" }));
        let right = self.value_as(right, &BOOL)?;
        self.line(format!("{answer} = {}; }}", right.text));
        Ok(self.bind(BOOL, answer))
    }

    fn choose(&mut self, [test, yes, no]: &[Expression; 3]) -> Outcome<Value> {
        let test = self.value_as(test, &BOOL)?;
        let (yes, no) = (self.aside(|compiler| compiler.value(yes))?, self.aside(|compiler| compiler.value(no))?);
        let ty = if yes.1.ty.becomes(&no.1.ty) { no.1.ty.clone() } else { yes.1.ty.clone() };
        if let Some(known) = test.known {
            let (lines, value) = if known != 0.0 { yes } else { no };
            self.frame.lines.extend(lines);
            return self.convert(value, &ty);
        }
        let answer = (ty != Type::Void).then(|| self.variable(&ty, ""));
        for (opener, (lines, value)) in [(format!("if {} {{", test.text), yes), ("} else {".to_owned(), no)] {
            self.line(opener);
            self.frame.lines.extend(lines);
            let value = self.convert(value, &ty)?;
            if let Some(answer) = &answer {
                self.line(format!("{answer} = {};", value.text));
            }
        }
        self.line("}");
        Ok(answer.map_or(Value::VOID, |answer| self.bind(ty, answer)))
    }
}
