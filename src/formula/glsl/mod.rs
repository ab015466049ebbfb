//! Turns a distance estimate in GLSL, from a Fragmentarium scene or pasted from Shadertoy, into a naga module.
//!
//! The source is preprocessed and cut into items. Starting from the estimate and `init`, each item that is reached is
//! type-checked and written as WGSL, which naga reads and validates. Code that is not reached cannot fail a file.
//!
//! naga's own GLSL front end is not used. It gives a different shape with no error where a global's initialiser reads
//! a uniform or `&&` guards a call, and it refuses much that scenes do, such as `m[0].x = 1.0` and `inout` of one
//! component. Mending those beforehand needs the type of every expression, and with the types known, WGSL is as easy
//! to write as GLSL. The tests compare the results with Mesa's compiler.

mod builtins;
mod calls;
mod compiler;
mod directives;
mod expressions;
mod globals;
#[cfg(test)]
mod include_tests;
pub(crate) mod includes;
mod items;
mod macros;
#[cfg(all(test, target_os = "linux"))]
mod mesa;
mod numbers;
mod operators;
mod parser;
mod program;
mod statements;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod types;
mod uniforms;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use self::compiler::Compiler;
use self::directives::{Preprocessed, preprocess};
use self::items::Items;
use self::text::{At, Line, Token, directive, mistake};
use self::types::Type;
pub(crate) use self::uniforms::widget_defaults;
use crate::formula::machine::Stop;
use crate::formula::source::{Mistake, Parameter};
use crate::param::intern;

const MAX_SOURCE_BYTES: usize = 256 * 1024;
/// Deeper code could overflow the stack of whatever reads it.
const MAX_NESTING: usize = 48;

/// A module with `fn prepare()`, `fn estimate(p: vec3<f32>) -> f32`, and the private globals `shade`, `iterations` and
/// `time`. The host sets `time` and the uniforms' variables, calls `prepare` once, and then `estimate` at will.
pub(crate) struct Translation {
    /// Validated.
    pub module: naga::Module,
    /// The same module, with the same names.
    pub wgsl: String,
    /// Those that the estimate reads, in the source's order. Each one's variable starts at its default.
    pub uniforms: Vec<Parameter>,
    pub reads_time: bool,
    /// What is left out, a sentence each.
    pub notes: Vec<String>,
    /// Where each line starts in the text that the module's spans point into, and where it came from.
    places: Vec<(usize, At)>,
}

impl Translation {
    /// The line and column in the user's source of a span in `module`.
    pub fn place(&self, span: naga::Span) -> [usize; 2] {
        place(&self.places, span)
    }

    pub(super) fn locate(&self, Stop { span, cause }: Stop) -> Mistake {
        let [line, column] = self.place(span);
        Mistake { line, column, cause }
    }
}

fn place(places: &[(usize, At)], span: naga::Span) -> At {
    let offset = span.to_range().map_or(0, |range| range.start);
    places[..places.partition_point(|(start, _)| *start <= offset)].last().map_or([1, 1], |(_, at)| *at)
}

/// Whether a source is meant as GLSL rather than WGSL, even if it has mistakes.
pub(crate) fn is_glsl(source: &str) -> bool {
    let lines = text::lines(source);
    let code = lines.iter().filter(|line| directive(&line.code).is_none());
    let tokens: Vec<Token> = code.flat_map(|line| text::tokens(&line.code, 0)).collect();
    let before_name = || tokens.windows(2).filter(|pair| pair[1].is_word()).map(|pair| &pair[0]);
    let is_directive =
        |line: &Line| directive(&line.code).is_some() || line.in_preset || line.written.starts_with("#info");
    !before_name().any(|word| word.is("fn"))
        && (lines.iter().any(is_directive)
            || before_name().any(|word| word.is("uniform") || Type::built_in(&word.text).is_some()))
}

pub(crate) fn translate(source: &str) -> Result<Translation, Mistake> {
    if source.len() > MAX_SOURCE_BYTES {
        return mistake([1, 1], "a GLSL source may be 256 KiB at most, with its includes");
    }
    let lines = text::lines(source);
    let scene = preprocess(&lines, &[])?;
    let mut items = Items::default();
    items.read(&prelude(&scene)?, true);
    items.read(&scene.tokens, false);
    let mut compiler = Compiler::new(&items);
    let (mut text, mut places) = (String::new(), Vec::new());
    for (at, line) in compiler.program()? {
        places.push((text.len(), at));
        text.extend([&line, "\n"]);
    }
    let (module, wgsl) = std::panic::catch_unwind(|| through_naga(&text))
        .unwrap_or_else(|_| Err((naga::Span::UNDEFINED, "the shader compiler failed".to_owned())))
        .or_else(|(span, cause)| mistake(place(&places, span), format!("this cannot be translated: {cause}")))?;
    let notes = compiler.notes();
    let uniforms = compiler.reach.uniforms.into_iter().map(|(index, uniform)| {
        if items.globals[index].origin.is_prelude {
            return Parameter { spec: uniform.spec.group("Raytracer"), ..uniform };
        }
        let above = lines.get(uniform.line.wrapping_sub(2)).and_then(|line| line.written.trim().strip_prefix("//"));
        let help = above.unwrap_or_default().trim_start_matches('/').trim().to_owned();
        let group = scene.groups.iter().rfind(|(line, _)| *line < uniform.line).map_or("", |(_, group)| intern(group));
        Parameter { help, spec: uniform.spec.group(group), ..uniform }
    });
    Ok(Translation { module, wgsl, uniforms: uniforms.collect(), reads_time: compiler.reach.reads_time, notes, places })
}

/// Our own GLSL, all of it placed at the `#include` that it stands for.
fn prelude(scene: &Preprocessed) -> Result<Vec<Token>, Mistake> {
    let standard = scene.standard_include.map_or("", |_| include_str!("fragmentarium.glsl"));
    let source = [include_str!("builtins.glsl"), standard].concat();
    let defined: &[&str] = if scene.macros.has("WANG_HASH") { &["WANG_HASH"] } else { &[] };
    let at = scene.standard_include.unwrap_or([1, 1]);
    Ok(preprocess(&text::lines(&source), defined)?.tokens.into_iter().map(|token| Token { at, ..token }).collect())
}

fn through_naga(text: &str) -> Result<(naga::Module, String), (naga::Span, String)> {
    let (module, info) = validated(text)?;
    let written = naga::back::wgsl::write_string(&module, &info, naga::back::wgsl::WriterFlags::empty());
    let wgsl = written.map_err(|error| (naga::Span::UNDEFINED, plain(&error)))?;
    validated(&wgsl).map_err(|(_, cause)| (naga::Span::UNDEFINED, cause))?;
    Ok((module, wgsl))
}

fn validated(text: &str) -> Result<(naga::Module, ModuleInfo), (naga::Span, String)> {
    let module = naga::front::wgsl::parse_str(text)
        .map_err(|error| (error.labels().next().map(|(span, _)| span).unwrap_or_default(), plain(&error)))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
        .validate(&module)
        .map_err(|error| (error.spans().last().map(|(span, _)| *span).unwrap_or_default(), plain(error.as_inner())))?;
    Ok((module, info))
}

/// The innermost cause, without naga's handles.
fn plain(error: &dyn std::error::Error) -> String {
    let last = std::iter::successors(Some(error), |error| error.source()).last();
    let text = last.map(ToString::to_string).unwrap_or_default();
    text.split(' ').filter(|word| !(word.contains('[') && word.contains(']'))).collect::<Vec<_>>().join(" ")
}
