//! Checks a user's source by itself, and renames it so that it can join a shader and touch nothing there.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use glam::DVec3;
use wgpu::naga::{self, AddressSpace, Module, Scalar, SourceLocation, TypeInner, VectorSize};

use super::declarations::Declared;
use super::machine::{Machine, Stop};

const MAX_BYTES: usize = 64 * 1024;
/// Deeper brackets could overflow the stack of whatever reads them.
const MAX_NESTING: usize = 48;
const KEPT: usize = 16;

const FORBIDDEN: [&str; 8] = ["override", "enable", "requires", "diagnostic", "discard", "dpdx", "dpdy", "fwidth"];

/// What is wrong with a source, at a line and a column that count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
pub(crate) struct Mistake {
    pub line: usize,
    pub column: usize,
    pub cause: String,
}

impl Mistake {
    fn at(source: &str, offset: usize, cause: impl Into<String>) -> Self {
        let before = source.get(..offset).unwrap_or(source.trim_end());
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        Self { line: before.split('\n').count(), column, cause: cause.into() }
    }
}

pub(crate) struct Program {
    pub declared: Declared,
    /// The source with `user_` before each name that it declares, and no comments.
    pub(super) renamed: String,
    module: Module,
}

/// Each word and each other character that is not space or comment, with its offset.
fn tokens(source: &str) -> Vec<(usize, &str)> {
    let is_break = |c: char| matches!(c, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
    let in_word = |c: char| c.is_alphanumeric() || c == '_' || (!c.is_ascii() && !c.is_whitespace());
    let (mut tokens, mut at, mut comments) = (Vec::new(), 0, 0);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        at += match first {
            '/' if rest.starts_with("/*") => (2, comments += 1).0,
            '*' if comments > 0 && rest.starts_with("*/") => (2, comments -= 1).0,
            '/' if comments == 0 && rest.starts_with("//") => rest.find(is_break).unwrap_or(rest.len()),
            _ if comments > 0 || first.is_whitespace() => first.len_utf8(),
            _ => {
                let length = if in_word(first) { rest.find(|c| !in_word(c)).unwrap_or(rest.len()) } else { 1 };
                tokens.push((at, &rest[..length]));
                length
            }
        };
    }
    tokens
}

fn refuse_forbidden(source: &str) -> Result<(), Mistake> {
    let (mut depth, mut run) = (0_usize, 0);
    for (at, token) in tokens(source) {
        depth = (depth + usize::from("([{".contains(token))).saturating_sub(usize::from(")]}".contains(token)));
        run = if ";{}".contains(token) { 0 } else { run + 1 };
        let cause = match token {
            "@" => "a formula may have no attributes, and so no bindings or entry points".to_owned(),
            _ if FORBIDDEN.contains(&token.trim_end_matches("Coarse").trim_end_matches("Fine")) => {
                format!("a formula may not use `{token}`")
            }
            _ if depth > MAX_NESTING => format!("brackets may nest {MAX_NESTING} deep at most"),
            _ if run > 600 => "this statement is too long; split it".to_owned(),
            _ => continue,
        };
        return Err(Mistake::at(source, at, cause));
    }
    Ok(())
}

/// One name changed throughout means the same, so long as members of structs are left alone.
fn rename(text: &str) -> String {
    let tokens = tokens(text);
    let word = |index: usize| tokens.get(index).map_or("", |(_, word)| word);
    let (mut names, mut members) = (HashSet::new(), HashSet::new());
    let (mut depth, mut in_struct) = (0, false);
    for index in 0..tokens.len() {
        match word(index) {
            "{" => depth += 1,
            "}" => (depth, in_struct) = (depth - 1, false),
            "var" if depth == 0 => drop(names.insert(word(index + if word(index + 1) == "<" { 4 } else { 1 }))),
            keyword @ ("fn" | "const" | "struct" | "alias") if depth == 0 => {
                names.insert(word(index + 1));
                in_struct = keyword == "struct";
            }
            "." => drop(members.insert(index + 1)),
            _ if in_struct && word(index + 1) == ":" => drop(members.insert(index)),
            _ => {}
        }
    }
    let (mut renamed, mut end) = (String::new(), 0);
    for (index, (at, word)) in tokens.iter().enumerate() {
        let prefixed = (names.contains(word) || word.starts_with("user_")) && !members.contains(&index);
        renamed.extend([if *at > end { " " } else { "" }, if prefixed { "user_" } else { "" }, word]);
        end = at + word.len();
    }
    renamed
}

/// The innermost cause is the one that names the fault.
fn causes(error: &dyn std::error::Error) -> String {
    let last = std::iter::successors(Some(error), |error| error.source()).last();
    // The numbers in brackets are naga's own handles.
    let text = last.map(ToString::to_string).unwrap_or_default();
    if text.starts_with("Operation") {
        return "the two sides have types that do not go together; WGSL converts only with `f32(…)` or `i32(…)`"
            .to_owned();
    }
    if text.contains("`return` expression None") {
        return "this function can end without a `return`".to_owned();
    }
    let is_handle = |word: &&str| word.trim_start_matches("Some(").starts_with('[') && word.contains(']');
    text.split(' ').filter(|word| !is_handle(word)).collect::<Vec<_>>().join(" ")
}

impl Program {
    /// The last few are remembered, as a source is asked for on every estimate.
    pub fn of(source: &str) -> Result<Arc<Self>, Mistake> {
        type Known = (String, Result<Arc<Program>, Mistake>);
        static KNOWN: Mutex<Vec<Known>> = Mutex::new(Vec::new());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, program)) = known.iter().find(|(text, _)| text == source) {
            return program.clone();
        }
        let program = Self::new(source).map(Arc::new);
        known.truncate(KEPT - 1);
        known.insert(0, (source.to_owned(), program.clone()));
        program
    }

    fn new(source: &str) -> Result<Self, Mistake> {
        if source.len() > MAX_BYTES {
            return Err(Mistake::at(source, 0, "a formula may be 64 KiB at most"));
        }
        let declared = Declared::read(source)?;
        refuse_forbidden(source)?;
        // Ours go last, so that the user's lines keep their numbers.
        let mut text = format!("{source}\nvar<private> iterations: i32; var<private> shade: f32;");
        let mut starts = Vec::new();
        for parameter in &declared.parameters {
            starts.push((text.len(), parameter.line));
            text += &format!(" var<private> {}: f32;", parameter.name);
        }
        let place = |location: Option<SourceLocation>, cause: String| {
            let offset = location.map_or(0, |location| location.offset as usize);
            match starts.iter().rfind(|(start, _)| *start <= offset && offset + 1 < text.len()) {
                Some(&(_, line)) => Mistake { line, column: 1, cause },
                None => Mistake::at(source, offset, cause),
            }
        };
        // An unclosed bracket is best reported by itself.
        let parse = |text: &str| naga::front::wgsl::parse_str(text);
        let module = parse(&text).map_err(|error| {
            let alone = parse(source).err().filter(|alone| alone.message().starts_with("expected"));
            let error = alone.unwrap_or(error);
            let hint =
                "; only a `var`, or one part of it, can be assigned: write `var z = p;` and `z = vec3f(z.yx, z.z);`";
            let hint = if error.message().contains("left-hand side") { hint } else { "" };
            place(error.location(&text), [error.message(), hint].concat())
        })?;
        let mut validator =
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
        validator.validate(&module).map_err(|error| {
            place(error.spans().last().map(|(span, _)| span.location(&text)), causes(error.as_inner()))
        })?;
        if let Some((global, _)) =
            module.global_variables.iter().find(|(_, global)| global.space != AddressSpace::Private)
        {
            let location = module.global_variables.get_span(global).location(&text);
            return Err(place(Some(location), "a formula's variables must be `private`".to_owned()));
        }
        let program = Self { renamed: rename(&text), declared, module };
        program.try_out(source)?;
        Ok(program)
    }

    /// Runs it at a few points, to find an endless loop before a GPU does.
    fn try_out(&self, source: &str) -> Result<(), Mistake> {
        let module = &self.module;
        let found = module.functions.iter().find(|(_, function)| function.name.as_deref() == Some("estimate"));
        let at = found.and_then(|(handle, _)| module.functions.get_span(handle).to_range()).unwrap_or_default().start;
        let fits = found.is_some_and(|(_, function)| {
            let point = TypeInner::Vector { size: VectorSize::Tri, scalar: Scalar::F32 };
            matches!(&function.arguments[..], [p] if module.types[p.ty].inner == point)
                && function
                    .result
                    .as_ref()
                    .is_some_and(|result| module.types[result.ty].inner == TypeInner::Scalar(Scalar::F32))
        });
        if !fits {
            return Err(Mistake::at(source, at, "a formula needs `fn estimate(p: vec3f) -> f32`"));
        }
        let defaults: Vec<f64> = self.declared.parameters.iter().map(|parameter| parameter.default).collect();
        let mut answered = false;
        for p in [[0.31, -0.42, 0.23], [1.5, -2.0, 1.1], [-0.9, 0.6, -0.4], [30.0, 20.0, -10.0]] {
            let estimate = self.estimate(p.into(), &defaults, 12).map_err(|Stop { span, cause }| {
                Mistake::at(source, span.to_range().map_or(at, |range| range.start), cause)
            })?;
            answered |= estimate.is_finite();
        }
        if answered {
            Ok(())
        } else {
            Err(Mistake::at(source, at, "`estimate` gives NaN or infinity wherever it was tried"))
        }
    }

    /// `estimate(p)` on the CPU, in f64.
    pub(super) fn estimate(&self, p: DVec3, values: &[f64], iterations: u32) -> Result<f64, Stop> {
        let mut machine = Machine::new(&self.module)?;
        machine.set("iterations", iterations.into());
        self.declared.parameters.iter().zip(values).for_each(|(parameter, value)| machine.set(&parameter.name, *value));
        machine.estimate(p)
    }
}
