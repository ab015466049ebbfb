//! Cuts a source into its functions, variables and structs, and parses each alone.
//!
//! A mistake is kept with its item, and counts only if the distance estimate turns out to need that item.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::parser::Parser;
use super::syntax::{Declaration, Declarator, Statement, Storage, TypeName};
use super::text::{At, Token, mistake};
use super::uniforms::Widget;
use crate::formula::Mistake;

/// No source can name it.
pub(super) const VERTEX_START: &str = "the vertex shader";

/// Where an item stands among the others, and how much text it is.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub order: usize,
    pub is_prelude: bool,
    pub bytes: usize,
}

pub(super) struct Function {
    pub origin: Origin,
    pub name: Token,
    pub result: TypeName,
    pub parameters: Vec<(TypeName, Declarator)>,
    pub body: Result<Vec<Statement>, Mistake>,
}

pub(super) struct Global {
    pub origin: Origin,
    pub ty: Rc<TypeName>,
    pub declarator: Declarator,
    pub widget: Option<Rc<Widget>>,
}

impl Global {
    /// Whether it is a uniform that the source gives no value.
    pub fn is_bare_uniform(&self) -> bool {
        self.ty.storage == Storage::Uniform && self.widget.is_none() && self.declarator.value.is_none()
    }
}

#[derive(Default)]
pub(super) struct Items {
    pub functions: Vec<Function>,
    pub globals: Vec<Global>,
    pub functions_named: HashMap<Rc<str>, Vec<usize>>,
    pub globals_named: HashMap<Rc<str>, Vec<usize>>,
    pub structs: HashMap<Rc<str>, Vec<Declaration>>,
    /// The order of the first prototype of each name.
    pub prototypes: HashMap<Rc<str>, usize>,
    /// What an item that could not be parsed may have meant to declare.
    pub broken: HashMap<Rc<str>, Rc<Mistake>>,
    /// A bracket that is never closed, which hides all that follows.
    pub unclosed: Option<Mistake>,
    /// The names that a comment has made sliders of. The first global of such a name is the slider, and the only one.
    pub sliders: Vec<Rc<str>>,
    count: usize,
}

impl Items {
    pub fn read(&mut self, mut tokens: &[Token], is_prelude: bool) {
        while !tokens.is_empty() {
            let (item, rest) = tokens.split_at(self.length(tokens));
            let (widget, rest) = Widget::read(rest);
            let bytes = item.iter().map(|token| token.text.len()).sum();
            self.count += 1;
            if let Err(error) = self.add(item, Origin { order: self.count, is_prelude, bytes }, widget.map(Rc::new)) {
                let (error, mut depth) = (Rc::new(error), 0);
                for (before, token) in item.iter().zip(&item[1..]) {
                    depth += step(before);
                    if depth == 0 && token.is_word() && (before.is_word() || before.is(",") || before.is("]")) {
                        self.broken.entry(token.text.clone()).or_insert_with(|| error.clone());
                    }
                }
            }
            tokens = rest;
        }
    }

    /// Adds what only the vertex shader has. Its `main` and its `init` are called [`VERTEX_START`].
    pub fn take_from_vertex_shader(&mut self, vertex: Self) {
        let own: HashSet<Rc<str>> = self.functions.iter().map(|function| function.name.text.clone()).collect();
        for mut function in vertex.functions.into_iter().rev() {
            if function.name.is("init") || function.name.is("main") {
                function.name.text = VERTEX_START.into();
            }
            if !own.contains(&function.name.text) {
                self.functions_named.entry(function.name.text.clone()).or_default().push(self.functions.len());
                self.functions.push(Function { origin: Origin { order: 0, ..function.origin }, ..function });
            }
        }
        for global in vertex.globals {
            match self.globals_named.entry(global.declarator.name.text.clone()) {
                Entry::Vacant(place) => {
                    place.insert(vec![self.globals.len()]);
                    self.globals.push(global);
                }
                // A uniform of both shaders has its widget in only one.
                Entry::Occupied(known) => {
                    let is_bare = |index: &&usize| self.globals[**index].is_bare_uniform() && global.widget.is_some();
                    if let Some(index) = known.get().iter().find(is_bare) {
                        self.globals[*index] = global;
                    }
                }
            }
        }
    }

    /// The user's functions of a name.
    pub fn own_functions(&self, name: &str) -> impl Iterator<Item = usize> {
        let named = self.functions_named.get(name).into_iter().flatten().copied();
        named.filter(|index| !self.functions[*index].origin.is_prelude)
    }

    /// An item ends at a `;` outside brackets, or with a function's body.
    fn length(&mut self, tokens: &[Token]) -> usize {
        let (mut open, mut is_function) = (Vec::<&Token>::new(), false);
        for (index, token) in tokens.iter().enumerate() {
            match &*token.text {
                "{" => {
                    is_function |= open.is_empty() && index > 0 && tokens[index - 1].is(")");
                    open.push(token);
                }
                "}" => drop(open.pop()),
                _ => {}
            }
            if open.is_empty() && (token.is(";") || is_function) {
                return index + 1;
            }
        }
        if let Some(bracket) = open.first() {
            self.unclosed = mistake::<()>(bracket.at, "this `{` is never closed").err();
        }
        tokens.len()
    }

    fn add(&mut self, item: &[Token], origin: Origin, widget: Option<Rc<Widget>>) -> Result<(), Mistake> {
        let mut parser = Parser::new(item, item[0].at);
        if parser.eat(";") || parser.eat("precision") {
            return Ok(());
        }
        let ty = if parser.eat("struct") { self.add_struct(&mut parser)? } else { parser.type_name()? };
        if parser.eat(";") {
            return Ok(());
        }
        if parser.peek(1) != "(" {
            let Declaration { ty, names } = parser.declaration(ty)?;
            let (ty, origin) = (Rc::new(ty), Origin { bytes: origin.bytes / names.len(), ..origin });
            for declarator in names {
                let name = &declarator.name.text;
                let is_own = |index: &usize| !self.globals[*index].origin.is_prelude;
                if self.sliders.contains(name) && self.globals_named.get(name).is_some_and(|all| all.iter().any(is_own))
                {
                    continue;
                }
                self.globals_named.entry(declarator.name.text.clone()).or_default().push(self.globals.len());
                self.globals.push(Global { origin, ty: ty.clone(), declarator, widget: widget.clone() });
            }
            return Ok(());
        }
        let name = parser.name()?;
        parser.expect("(")?;
        parser.eat("void");
        let parameters = parser.list(")", parameter)?;
        if parser.eat(";") {
            self.prototypes.entry(name.text).or_insert(origin.order);
            return Ok(());
        }
        parser.expect("{")?;
        let body = parser.statements().and_then(|body| parser.expect("}").map(|()| body));
        self.functions_named.entry(name.text.clone()).or_default().push(self.functions.len());
        self.functions.push(Function { origin, name, result: ty, parameters, body });
        Ok(())
    }

    fn add_struct(&mut self, parser: &mut Parser) -> Result<TypeName, Mistake> {
        let (name, mut fields) = (parser.name()?, Vec::new());
        parser.expect("{")?;
        while fields.is_empty() || !parser.eat("}") {
            let ty = parser.type_name()?;
            fields.push(parser.declaration(ty)?);
        }
        self.structs.insert(name.text.clone(), fields);
        Ok(TypeName { storage: Storage::Plain, name, sizes: Vec::new() })
    }

    /// Why a name is not to be found.
    pub fn lacking<T>(&self, name: &str, at: At) -> Result<T, Mistake> {
        if let Some(error) = self.broken.get(name).map(|error| &**error).or(self.unclosed.as_ref()) {
            return Err(error.clone());
        }
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        let cause = if starts(&["texture", "texel", "sampler", "isampler", "usampler", "iChannel"]) {
            "needs a texture, which a formula cannot have"
        } else if starts(&["gl_", "dFd", "fwidth"]) {
            "depends on a pixel of the screen, which a formula cannot know"
        } else if self.prototypes.contains_key(name) {
            "is declared, but has no body"
        } else {
            "is not declared"
        };
        mistake(at, format!("`{name}` {cause}"))
    }
}

fn step(token: &Token) -> i32 {
    i32::from(matches!(&*token.text, "(" | "[" | "{")) - i32::from(matches!(&*token.text, ")" | "]" | "}"))
}

fn parameter(parser: &mut Parser) -> Result<(TypeName, Declarator), Mistake> {
    let ty = parser.type_name()?;
    let is_nameless = matches!(parser.peek(0), "," | ")");
    let name = if is_nameless { Token { text: "".into(), at: ty.name.at } } else { parser.name()? };
    Ok((ty, Declarator { name, sizes: parser.sizes()?, value: None }))
}
