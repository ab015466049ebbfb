//! Parses and validates WGSL, and words naga's errors for the formula's author.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{AddressSpace, Block, Expression, Module, Span, Statement};

use super::Mistake;
use super::constants::{first_copy_too_many, first_struct_too_large, shortenings};
use crate::formula::machine::Stop;
use crate::formula::size;

/// Habits from GLSL, by words of the errors that they give.
const HINTS: [(&str, &str); 4] = [
    (
        "left-hand side",
        "; only a `var`, or one part of it, can be assigned: copy an argument with `var w = z;`, and write `w = vec3f(w.yx, w.z);`",
    ),
    ("identifier: `mod`", "; write `a - b * floor(a / b)`"),
    ("identifier: `time`", "; a map has no time, so make it a parameter that a tour changes"),
    ("argument passed to `clamp`", "; its limits must be vectors too, such as `vec3f(-1.0)`"),
];

/// A source with our own WGSL after it, so that the user's lines keep their numbers.
pub(super) struct Extended<'a> {
    pub source: &'a str,
    pub text: String,
    /// Where each added piece starts, and the line of the source that it stands for.
    pieces: Vec<(usize, usize)>,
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

fn offset(span: Span) -> usize {
    span.to_range().map_or(0, |range| range.start)
}

fn parsed(text: &str) -> Result<Module, Stop> {
    naga::front::wgsl::parse_str(text).map_err(|error| {
        let (span, message) = (error.labels().next().map(|(span, _)| span).unwrap_or_default(), error.message());
        let hint = HINTS.iter().find(|(sign, _)| message.contains(sign)).map_or("", |(_, hint)| hint);
        Stop { span, cause: [message, hint].concat() }
    })
}

fn checked(text: &str) -> Result<Module, Stop> {
    let module = parsed(text)?;
    Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).map_err(|error| Stop {
        span: error.spans().last().map(|(span, _)| *span).unwrap_or_default(),
        cause: causes(error.as_inner()),
    })?;
    if let Some((global, _)) = module.global_variables.iter().find(|(_, global)| global.space != AddressSpace::Private)
    {
        let cause = "a formula's variables must be `private`".to_owned();
        return Err(Stop { span: module.global_variables.get_span(global), cause });
    }
    size::check_values(&module)?;
    Ok(module)
}

impl<'a> Extended<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, text: source.to_owned(), pieces: Vec::new() }
    }

    pub fn add(&mut self, line: usize, piece: &str) {
        self.pieces.push((self.text.len() + 1, line));
        self.text.extend(["\n", piece]);
    }

    pub fn place(&self, offset: usize, cause: String) -> Mistake {
        match self.pieces.iter().rfind(|(start, _)| *start <= offset && offset + 1 < self.text.len()) {
            Some(&(_, line)) => Mistake { line, column: 1, cause },
            None => Mistake::at(self.source, offset, cause),
        }
    }

    pub fn locate(&self, Stop { span, cause }: Stop) -> Mistake {
        self.place(offset(span), cause)
    }

    pub fn parse(&self) -> Result<Module, Mistake> {
        if let Some(at) = first_copy_too_many(&self.text) {
            return Err(self.place(at, size::too_many_copies()));
        }
        if let Some(at) = first_struct_too_large(&self.text) {
            return Err(self.place(at, size::too_large_a_value()));
        }
        // Mistakes are first sought in a copy whose arrays are too short to fill the memory.
        let insertions = shortenings(&self.text);
        if !insertions.is_empty() {
            self.parse_with(&insertions)?;
        }
        self.parse_with(&[])
    }

    /// Parses the text with more put in at these offsets.
    fn parse_with(&self, insertions: &[(usize, String)]) -> Result<Module, Mistake> {
        let (mut text, mut end) = (self.text.clone(), self.source.len());
        for (at, more) in insertions.iter().rev() {
            text.insert_str(*at, more);
            end += if *at < self.source.len() { more.len() } else { 0 };
        }
        checked(&text).map_err(|stop| {
            // An unclosed bracket is best reported by itself.
            let alone = parsed(&text[..end]).err().filter(|alone| alone.cause.starts_with("expected"));
            let Stop { span, cause } = alone.unwrap_or(stop);
            let without =
                |at: usize, (start, more): &(usize, String)| at.saturating_sub(more.len()).max(at.min(*start));
            self.place(insertions.iter().fold(offset(span), without), cause)
        })
    }

    /// Whether the user's own functions assign to the global variable of this name, or hand it on by pointer.
    pub fn assigns(&self, module: &Module, name: &str) -> bool {
        fn any(block: &Block, is_it: &dyn Fn(naga::Handle<Expression>) -> bool) -> bool {
            block.iter().any(|statement| match statement {
                Statement::Store { pointer, .. } => is_it(*pointer),
                Statement::Call { arguments, .. } => arguments.iter().any(|argument| is_it(*argument)),
                Statement::Block(block) => any(block, is_it),
                Statement::If { accept: a, reject: b, .. } | Statement::Loop { body: a, continuing: b, .. } => {
                    any(a, is_it) || any(b, is_it)
                }
                Statement::Switch { cases, .. } => cases.iter().any(|case| any(&case.body, is_it)),
                _ => false,
            })
        }
        module.functions.iter().any(|(handle, function)| {
            let is_it = |pointer| match function.expressions[pointer] {
                Expression::GlobalVariable(global) => module.global_variables[global].name.as_deref() == Some(name),
                _ => false,
            };
            let start = module.functions.get_span(handle).to_range().unwrap_or_default().start;
            start < self.source.len() && any(&function.body, &is_it)
        })
    }
}
