//! The state of one translation, and how it writes WGSL.
//!
//! Every operation becomes a line of its own, `let t7 = t5 * t6;`. That fixes the order of evaluation, lets an
//! assignment stand inside an expression, and ties each line to a place in the user's source. Every name is made
//! afresh, so none can clash with WGSL's or the host's.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use super::items::{Items, Origin};
use super::numbers;
use super::setup::Setup;
use super::syntax::{Sizes, TypeName};
use super::text::{At, Token, mistake};
use super::types::{Kind, Struct, Type};
use crate::formula::source::{Mistake, Parameter};

const MAX_REACHED_BYTES: usize = 64 * 1024;
/// The limit on [`Compiler::work`], which bounds time and memory.
const MAX_WORK: usize = 200_000;
/// The most numbers in one variable. With padding they fit in 16 KiB.
const MAX_SCALARS: usize = 2048;
const MAX_TYPE_DEPTH: usize = 6;

pub(super) type Outcome<T> = Result<T, Mistake>;
pub(super) type Lines = Vec<(At, String)>;

/// A literal, or the name of a `let`.
#[derive(Clone)]
pub(super) struct Value {
    pub ty: Type,
    pub text: String,
    pub known: Option<f64>,
}

impl Value {
    pub const VOID: Self = Self { ty: Type::Void, text: String::new(), known: None };

    pub fn scalar(kind: Kind, value: f64) -> Self {
        Self { ty: Type::Vector(kind, 1), text: numbers::wgsl(kind, value), known: Some(value) }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    /// It is a [`Value`] already.
    Value,
    ReadOnly,
    Local,
    Global(usize),
}

/// A variable or a part of one, not yet read.
#[derive(Clone)]
pub(super) struct Place {
    /// Its text is the way to it.
    pub value: Value,
    pub access: Access,
    /// The components of the vector there, if more than one is picked.
    pub swizzle: Vec<usize>,
}

impl Place {
    pub fn new(ty: Type, text: String, access: Access) -> Self {
        Self { value: Value { ty, text, known: None }, access, swizzle: Vec::new() }
    }
}

impl From<Value> for Place {
    fn from(value: Value) -> Self {
        Self { value, access: Access::Value, swizzle: Vec::new() }
    }
}

/// A function, or a global's initialiser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Routine {
    Function(usize),
    Initialiser(usize),
}

/// The routine that is being written.
#[derive(Default)]
pub(super) struct Frame {
    pub origin: Option<Origin>,
    pub result: Option<Type>,
    pub variables: Lines,
    pub lines: Lines,
    pub scopes: Vec<HashMap<Rc<str>, Place>>,
    pub calls: Vec<(usize, At)>,
    pub loops: usize,
    pub switches: usize,
}

/// What the entry points have been found to need.
#[derive(Default)]
pub(super) struct Reach {
    pub routines: HashSet<Routine>,
    pub waiting: Vec<Routine>,
    pub globals: BTreeMap<usize, Place>,
    pub written: HashSet<usize>,
    pub uniforms: BTreeMap<usize, Parameter>,
    pub structs: BTreeMap<Rc<str>, Rc<Struct>>,
    pub reads_time: bool,
    pub has_doubles: bool,
    pub bytes: usize,
}

pub(super) struct Compiler<'a> {
    pub items: &'a Items,
    pub setup: &'a Setup,
    /// The global `const` scalars whose values are known.
    pub constants: HashMap<usize, Value>,
    pub reach: Reach,
    pub frame: Frame,
    /// The place that new lines and mistakes are tied to.
    pub at: At,
    /// Names made, lines written, overloads tried and numbers held in variables.
    pub work: usize,
    /// How many types are being worked out, one inside another.
    open_types: usize,
}

impl<'a> Compiler<'a> {
    pub fn new(items: &'a Items, setup: &'a Setup) -> Self {
        let (constants, reach, frame) = Default::default();
        Self { items, setup, constants, reach, frame, at: [1, 1], work: 0, open_types: 0 }
    }

    pub fn refuse<T>(&self, cause: impl Into<String>) -> Outcome<T> {
        mistake(self.at, cause)
    }

    pub fn check_size(&self) -> Outcome<()> {
        if self.work > MAX_WORK {
            return self.refuse("the distance estimate has more operations and variables than a GPU can compile");
        }
        if self.reach.bytes > MAX_REACHED_BYTES {
            return self.refuse("the distance estimate and all that it uses may be 64 KiB of code at most");
        }
        Ok(())
    }

    pub fn line(&mut self, text: impl Into<String>) {
        self.work += 1;
        self.frame.lines.push((self.at, text.into()));
    }

    /// It ends in a letter and has no double underscore, so naga's back end leaves it as it is.
    pub fn fresh(&mut self, hint: &str) -> String {
        self.work += 1;
        let hint: String = hint.chars().filter(char::is_ascii_alphabetic).take(24).collect();
        format!("t{}x{hint}", self.work)
    }

    pub fn bind(&mut self, ty: Type, code: impl AsRef<str>) -> Value {
        let text = self.fresh("");
        self.line(format!("let {text} = {};", code.as_ref()));
        Value { ty, text, known: None }
    }

    /// It is declared at the top of the routine, so GLSL's scopes need no match in WGSL.
    pub fn variable(&mut self, ty: &Type, hint: &str) -> String {
        let name = self.fresh(hint);
        self.work += ty.scalars();
        self.frame.variables.push((self.at, format!("var {name}: {};", ty.wgsl())));
        name
    }

    /// Hides a literal's value. WGSL refuses `1.0 / 0.0` or `sqrt(-1.0)` even where it never runs, and GLSL does not.
    pub fn opaque(&mut self, value: Value) -> Value {
        if value.known.is_none() {
            return value;
        }
        let name = self.variable(&value.ty, "");
        self.line(format!("{name} = {};", value.text));
        self.bind(value.ty, name)
    }

    /// Keeps the lines that `write` makes apart, for the caller to put in place.
    pub fn aside<T>(&mut self, write: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<(Lines, T)> {
        let before = std::mem::take(&mut self.frame.lines);
        let made = write(self);
        let lines = std::mem::replace(&mut self.frame.lines, before);
        Ok((lines, made?))
    }

    pub fn need(&mut self, routine: Routine) {
        if self.reach.routines.insert(routine) {
            self.reach.waiting.push(routine);
        }
    }

    /// A name's type, with the sizes after the name and then those after the type. `count` fills an empty `[]`.
    pub fn declared_type(&mut self, ty: &TypeName, sizes: &Sizes, count: Option<usize>) -> Outcome<Type> {
        let base = self.named_type(&ty.name)?;
        let inner = self.array_type(base, &ty.sizes, count)?;
        self.array_type(inner, sizes, count)
    }

    pub fn array_type(&mut self, mut ty: Type, sizes: &Sizes, count: Option<usize>) -> Outcome<Type> {
        for size in sizes.iter().rev() {
            let count = match size {
                Some(size) => self.inside_type(|compiler| compiler.whole_constant(size))? as usize,
                None => count.unwrap_or(0),
            };
            if count == 0 || ty == Type::Void {
                return self.refuse("an array needs a type and a size of at least 1");
            }
            ty = self.bounded(Type::Array(ty.into(), count))?;
        }
        Ok(ty)
    }

    pub fn inside_type<T>(&mut self, work_out: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.open_types >= MAX_TYPE_DEPTH {
            return self.refuse(format!("a type may not hold itself, nor nest more than {MAX_TYPE_DEPTH} deep"));
        }
        self.open_types += 1;
        let found = work_out(self);
        self.open_types -= 1;
        found
    }

    fn bounded(&self, ty: Type) -> Outcome<Type> {
        if ty.scalars() > MAX_SCALARS || ty.depth() > MAX_TYPE_DEPTH {
            return self.refuse(format!("a variable may hold {MAX_SCALARS} numbers, {MAX_TYPE_DEPTH} deep, at most"));
        }
        Ok(ty)
    }

    pub fn named_type(&mut self, name: &Token) -> Outcome<Type> {
        self.at = name.at;
        self.check_size()?;
        if let Some(ty) = Type::built_in(&name.text) {
            return Ok(ty);
        }
        if let Some(known) = self.reach.structs.get(&name.text) {
            return Ok(Type::Struct(known.clone()));
        }
        let Some(declarations) = self.items.structs.get(&name.text) else {
            return self.items.lacking(&name.text, name.at);
        };
        let mut fields = Vec::new();
        let scopes = std::mem::take(&mut self.frame.scopes);
        let read = self.inside_type(|compiler| {
            for declaration in declarations {
                for field in &declaration.names {
                    compiler.work += 1;
                    match compiler.declared_type(&declaration.ty, &field.sizes, None)? {
                        Type::Void => return compiler.refuse("a field cannot be `void`"),
                        ty => fields.push((field.name.text.clone(), ty)),
                    }
                }
            }
            Ok(())
        });
        self.frame.scopes = scopes;
        read?;
        let scalars = fields.iter().map(|(_, ty)| ty.scalars()).sum();
        let depth = 1 + fields.iter().map(|(_, ty)| ty.depth()).max().unwrap_or(0);
        let made = Rc::new(Struct { name: name.text.clone(), wgsl: self.fresh(&name.text), fields, scalars, depth });
        let ty = self.bounded(Type::Struct(made.clone()))?;
        self.reach.structs.insert(name.text.clone(), made);
        Ok(ty)
    }
}
