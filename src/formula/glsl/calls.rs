//! Picks which function a call means, and passes its arguments as GLSL does: copied in, and copied back out.

use super::compiler::{Access, Compiler, Frame, Outcome, Place, Routine, Value};
use super::syntax::{Expression, Sizes, Storage};
use super::text::{Token, mistake};
use super::types::{Kind, Type};

pub(super) struct Signature {
    /// Each type, and whether it is `out` or `inout`.
    pub parameters: Vec<(Type, bool)>,
    pub result: Type,
}

/// How far the arguments are from the parameters, if they fit at all. A float is nearer than a double.
fn distance(signature: &Signature, arguments: &[Value]) -> Option<usize> {
    let each = signature.parameters.iter().zip(arguments).map(|((ty, is_out), argument)| match ty {
        _ if argument.ty == *ty => Some(0),
        _ if *is_out || !argument.ty.becomes(ty) => None,
        Type::Vector(Kind::Double, _) => Some(100),
        _ => Some(1),
    });
    each.sum()
}

impl Compiler<'_> {
    pub fn function_name(&self, index: usize) -> String {
        let name = &self.items.functions[index].name.text;
        format!("f{index}x{}", name.chars().filter(char::is_ascii_alphabetic).take(24).collect::<String>())
    }

    pub fn signature(&mut self, index: usize) -> Outcome<Signature> {
        let (function, at) = (&self.items.functions[index], self.at);
        let caller = std::mem::replace(&mut self.frame, Frame { origin: Some(function.origin), ..Frame::default() });
        let parameters = function.parameters.iter();
        let parameters = parameters.map(|(ty, name)| Ok((self.variable_type(ty, name)?, ty.storage == Storage::Out)));
        let parameters = parameters.collect::<Outcome<_>>();
        let result = self.declared_type(&function.result, &Vec::new(), None);
        (self.frame, self.at) = (caller, at);
        Ok(Signature { parameters: parameters?, result: result? })
    }

    pub fn call(&mut self, name: &Token, sizes: &Sizes, arguments: &[Expression]) -> Outcome<Value> {
        let (mut places, mut values) = (Vec::new(), Vec::new());
        for argument in arguments {
            let place = self.place(argument)?;
            values.push(self.load(&place));
            places.push(place);
        }
        self.at = name.at;
        if !sizes.is_empty() || Type::built_in(&name.text).is_some() || self.items.structs.contains_key(&name.text) {
            let base = self.named_type(name)?;
            let ty = self.array_type(base, sizes, Some(values.len()))?;
            return self.construct(ty, values);
        }
        self.call_function(name, &places, values)
    }

    fn call_function(&mut self, name: &Token, places: &[Place], values: Vec<Value>) -> Outcome<Value> {
        let items = self.items;
        if items.broken.contains_key(&name.text) && !self.in_prelude() {
            return items.lacking(&name.text, name.at);
        }
        let here = self.frame.origin.map_or(usize::MAX, |origin| origin.order);
        let is_announced = items.prototypes.get(&name.text).is_some_and(|order| *order < here);
        let (named, had_doubles) = (items.functions_named.get(&name.text), self.reach.has_doubles);
        let (mut fitting, mut failure) = (Vec::new(), None);
        for &index in named.into_iter().flatten() {
            let function = &items.functions[index];
            self.work += 1;
            if function.parameters.len() != values.len() || (self.in_prelude() && !function.origin.is_prelude) {
                continue;
            }
            match self.signature(index) {
                Ok(signature) => {
                    let is_later = !function.origin.is_prelude && function.origin.order > here && !is_announced;
                    let rank = distance(&signature, &values).map(|far| (is_later, far, function.origin.is_prelude));
                    fitting.extend(rank.map(|rank| (rank, index, signature)));
                }
                Err(error) => failure = Some(error),
            }
        }
        self.reach.has_doubles = had_doubles;
        fitting.sort_by_key(|(rank, ..)| *rank);
        // A function of the user's hides a built-in one only after its declaration, and only for its own types.
        if !matches!(fitting.first(), Some(((false, 0, _), ..)))
            && let Some(value) = self.built_in(&name.text, &values)?
        {
            return Ok(value);
        }
        match &fitting[..] {
            [(a, ..), (b, second, _), ..] if a == b => {
                let at = items.functions[*second].name.at;
                mistake(at, format!("two functions named `{}` fit the call on line {} equally", name.text, name.at[0]))
            }
            [(_, index, signature), ..] => self.invoke(*index, signature, places, values),
            [] if named.is_none() && !super::builtins::exists(&name.text) => items.lacking(&name.text, name.at),
            [] if let Some(error) = failure => Err(error),
            [] => {
                let types: Vec<String> = values.iter().map(|value| value.ty.to_string()).collect();
                self.refuse(format!("there is no `{}` that takes `({})`", name.text, types.join(", ")))
            }
        }
    }

    pub fn invoke(
        &mut self,
        index: usize,
        signature: &Signature,
        places: &[Place],
        values: Vec<Value>,
    ) -> Outcome<Value> {
        self.need(Routine::Function(index));
        self.frame.calls.push((index, self.at));
        let (mut passed, mut copies) = (Vec::new(), Vec::new());
        for (position, (value, (ty, is_out))) in values.into_iter().zip(&signature.parameters).enumerate() {
            if *is_out {
                let copy = self.variable(ty, "");
                self.line(format!("{copy} = {};", value.text));
                passed.push(format!("&{copy}"));
                copies.push((&places[position], Place::new(ty.clone(), copy, Access::Local)));
            } else {
                passed.push(self.convert(value, ty)?.text);
            }
        }
        let code = format!("{}({})", self.function_name(index), passed.join(", "));
        let result = if signature.result == Type::Void {
            self.line(code + ";");
            Value::VOID
        } else {
            self.bind(signature.result.clone(), code)
        };
        for (place, copy) in copies {
            let value = self.load(&copy);
            self.store(place, value)?;
        }
        Ok(result)
    }
}
