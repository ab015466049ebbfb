//! Finds what a name stands for, and brings a global into the translation when it is first used.

use super::compiler::{Access, Compiler, Frame, Outcome, Place, Reach, Routine, Value};
use super::items::Global;
use super::numbers::cast;
use super::syntax::{Declarator, Expression, Form, Storage, TypeName};
use super::text::{Token, mistake};
use super::types::{BOOL, FLOAT, Kind, Type};
use super::uniforms::{kind_of, parameter, range};

/// Fragmentarium's name for it, Shadertoy's two, and glslCanvas's.
pub(super) const TIME: [&str; 4] = ["time", "iTime", "iGlobalTime", "u_time"];

impl Compiler<'_> {
    /// Works out the `const` scalars in their order, so that a use of one never has to.
    pub fn find_constants(&mut self) {
        for (index, global) in self.items.globals.iter().enumerate() {
            if let (Storage::Const, Some(value), Some(ty @ Type::Vector(_, 1))) =
                (global.ty.storage, &global.declarator.value, Type::built_in(&global.ty.name.text))
                && global.ty.sizes.len() + global.declarator.sizes.len() == 0
            {
                self.frame = Frame { origin: Some(global.origin), ..Frame::default() };
                if let Ok(value @ Value { known: Some(_), .. }) = self.initial_value(value, &ty) {
                    self.constants.insert(index, value);
                }
            }
        }
        (self.reach, self.frame, self.work) = (Reach::default(), Frame::default(), 0);
    }

    pub fn in_prelude(&self) -> bool {
        self.frame.origin.is_some_and(|origin| origin.is_prelude)
    }

    /// The user's comes before the prelude's, except within the prelude.
    pub fn global_named(&self, name: &str) -> Outcome<Option<usize>> {
        let all = self.items.globals_named.get(name).map_or(&[][..], Vec::as_slice);
        let mut own = all.iter().filter(|index| self.items.globals[**index].origin.is_prelude == self.in_prelude());
        let (first, second) = (own.next(), own.next().map(|index| &self.items.globals[*index]));
        if let Some(again) = second.filter(|again| again.ty.storage != Storage::Uniform) {
            return mistake(again.declarator.name.at, format!("`{name}` is declared twice"));
        }
        // A scene may repeat one of the uniforms that its host supplies, to read it.
        if let (Some(own), Some(standard)) = (first, all.first()) {
            let [own, theirs] = [own, standard].map(|index| &self.items.globals[*index]);
            let is_supplied = theirs.widget.is_some() || theirs.ty.storage == Storage::Const;
            let is_slider = self.items.sliders.contains(&own.declarator.name.text);
            if own.is_bare_uniform() && is_supplied && !is_slider && own.ty.name.text == theirs.ty.name.text {
                return Ok(Some(*standard));
            }
        }
        Ok(first.or(all.first().filter(|_| !self.items.broken.contains_key(name))).copied())
    }

    pub fn look_up(&mut self, name: &Token) -> Outcome<Place> {
        if let Some(local) = self.frame.scopes.iter().rev().find_map(|scope| scope.get(&name.text)) {
            return Ok(local.clone());
        }
        if name.is("true") || name.is("false") {
            return Ok(Value::scalar(Kind::Bool, f64::from(name.is("true"))).into());
        }
        let index = self.global_named(&name.text)?;
        let is_clock = |global: &Global| {
            global.ty.storage == Storage::Uniform && global.ty.name.is("float") && global.declarator.sizes.is_empty()
        };
        let is_broken = self.items.broken.contains_key(&name.text);
        if TIME.contains(&&*name.text) && index.map_or(!is_broken, |index| is_clock(&self.items.globals[index])) {
            self.reach.reads_time = true;
            return Ok(Place::new(FLOAT, "time".to_owned(), Access::ReadOnly));
        }
        let Some(index) = index else { return self.items.lacking(&name.text, name.at) };
        if let Some(value) = self.constants.get(&index) {
            return Ok(value.clone().into());
        }
        if let Some(known) = self.reach.globals.get(&index) {
            return Ok(known.clone());
        }
        let global = &self.items.globals[index];
        if global.ty.name.text.contains("sampler") {
            return mistake(name.at, format!("`{}` is a texture, which a formula cannot have", name.text));
        }
        if matches!(global.ty.storage, Storage::In | Storage::Out) && !self.setup.sets.contains(&name.text) {
            return mistake(
                name.at,
                format!("`{}` belongs to a pixel of the screen, which a formula cannot know", name.text),
            );
        }
        let user = std::mem::replace(&mut self.frame, Frame { origin: Some(global.origin), ..Frame::default() });
        let place = self.bring_in(index, global);
        (self.frame, self.at) = (user, name.at);
        place
    }

    fn bring_in(&mut self, index: usize, global: &Global) -> Outcome<Place> {
        let Declarator { name, value, .. } = &global.declarator;
        let ty = self.variable_type(&global.ty, &global.declarator)?;
        let variable = self.fresh(&name.text);
        let access = if matches!(global.ty.storage, Storage::Const | Storage::Uniform) {
            Access::ReadOnly
        } else {
            Access::Global(index)
        };
        let place = Place::new(ty.clone(), variable.clone(), access);
        self.reach.globals.insert(index, place.clone());
        self.reach.bytes += global.origin.bytes;
        self.work += ty.scalars();
        let is_uniform = global.ty.storage == Storage::Uniform;
        let settings = match (kind_of(&ty).filter(|_| is_uniform), &global.widget, value) {
            (Some(kind), Some(widget), _) => Some((kind, widget.settings(&ty)?)),
            (Some(kind), None, value) => {
                let default =
                    value.as_ref().map_or(Some(vec![0.0; ty.scalars()]), |value| self.plain_numbers(value, &ty));
                default.map(|default| {
                    let reach = default.iter().fold(1.0_f64, |most, part| most.max(2.0 * part.abs()));
                    let ends = if ty == BOOL { [0.0, 1.0] } else { range(&[-reach, reach]) };
                    (kind, (default, ends))
                })
            }
            (None, ..) if is_uniform && (value.is_none() || global.widget.is_some()) => {
                return mistake(
                    name.at,
                    format!("a parameter cannot be a `{ty}`, only a float, int, bool or vec2 to vec4"),
                );
            }
            _ => None,
        };
        if let (Some((kind, (mut default, range))), Type::Vector(scalar, _)) = (settings, ty) {
            default.iter_mut().filter(|_| scalar < Kind::Float).for_each(|part| *part = cast(*part, scalar));
            self.reach.uniforms.insert(index, parameter(name, variable, kind, (default, range)));
        } else if value.is_some() {
            self.need(Routine::Initialiser(index));
        }
        Ok(place)
    }

    /// The parts of a uniform's initialiser, if it is only numbers. They are the decimals that were written.
    fn plain_numbers(&mut self, value: &Expression, ty: &Type) -> Option<Vec<f64>> {
        let parts = match &value.form {
            Form::Call(_, parts) if Type::built_in(&value.token.text).as_ref() == Some(ty) => parts,
            _ if ty.scalars() == 1 => std::slice::from_ref(value),
            _ => return None,
        };
        let decimal =
            |part: f64| (part as f32).to_string().parse().ok().filter(|_| part.fract() != 0.0).unwrap_or(part);
        let known = |part| self.inside_type(|compiler| compiler.value(part)).ok()?.known.map(decimal);
        let parts: Vec<f64> = parts.iter().map(known).collect::<Option<_>>()?;
        if parts.len() == 1 { Some(parts.repeat(ty.scalars())) } else { (parts.len() == ty.scalars()).then_some(parts) }
    }

    pub fn variable_type(&mut self, ty: &TypeName, declarator: &Declarator) -> Outcome<Type> {
        let count = match declarator.value.as_ref().map(|value| &value.form) {
            Some(Form::Call(_, items) | Form::List(items)) => Some(items.len()),
            _ => None,
        };
        let ty = self.declared_type(ty, &declarator.sizes, count)?;
        self.at = declarator.name.at;
        self.reach.has_doubles |= matches!(ty, Type::Vector(Kind::Double, _));
        if ty == Type::Void { self.refuse("a variable cannot be `void`") } else { Ok(ty) }
    }
}
