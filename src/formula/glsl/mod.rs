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
mod entry;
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
#[cfg(test)]
mod page_tests;
mod parser;
mod program;
mod setup;
mod sliders;
mod statements;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod types;
mod uniforms;
mod usage;

use glam::DVec3;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use self::compiler::Compiler;
use self::directives::{Preprocessed, preprocess};
use self::items::Items;
use self::setup::{Purpose, Setup};
use self::text::{At, Line, Token, directive, mistake};
use self::types::Type;
pub(crate) use self::uniforms::widget_defaults;
use crate::formula::machine::{Code, Machine, Stop};
use crate::formula::source::{Declared, Mistake, Parameter};
use crate::formula::tape::Floats;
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
    /// What may make the shape differ from the one that its author saw.
    pub cautions: Vec<String>,
    /// Whether it is written for a host in which Y is up.
    pub is_page: bool,
    /// Comments that would each make a slider of a constant.
    pub offers: Vec<String>,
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

/// All that a source holds, with what we supply before it.
fn items_of(lines: &[Line<'_>], declared: &[Parameter]) -> Result<(Preprocessed, Items), Mistake> {
    let names: Vec<&str> = declared.iter().map(|parameter| &*parameter.name).collect();
    let (scene, mut items) = (preprocess(lines, &[], &names)?, Items::default());
    items.sliders = names.iter().map(|name| (*name).into()).collect();
    items.read(&prelude(&scene)?, true);
    items.read(&declared.iter().flat_map(sliders::uniform_for).collect::<Vec<_>>(), false);
    items.read(&scene.tokens, false);
    let of_vertex = |line: &Line<'_>| Line {
        written: "",
        code: line.vertex_code.clone(),
        in_preset: false,
        vertex_code: String::new(),
    };
    // A mistake in it counts only by what is then missing.
    if let Ok(shader) = preprocess(&lines.iter().map(of_vertex).collect::<Vec<_>>(), &[], &names) {
        let mut vertex = Items::default();
        vertex.read(&shader.tokens, false);
        items.take_from_vertex_shader(vertex);
    }
    Ok((scene, items))
}

pub(crate) fn translate(source: &str) -> Result<Translation, Mistake> {
    if source.len() > MAX_SOURCE_BYTES {
        return mistake([1, 1], "a GLSL source may be 256 KiB at most, with its includes");
    }
    let (lines, declared) = (text::lines(source), Declared::in_glsl(source).parameters);
    let (scene, items) = items_of(&lines, &declared)?;
    let usages: Vec<_> = (0..items.functions.len()).map(|index| items.usage_of_function(index)).collect();
    let entry = items.entry(&usages)?;
    let [whole, bare] = [Purpose::Shape, Purpose::Names].map(|purpose| Setup::of(&items, &usages, entry, purpose));
    let compiled = |setup| {
        let mut compiler = Compiler::new(&items, setup);
        compiler.program(entry).map(|program| (compiler, program))
    };
    // The rest of a page may do what a formula cannot.
    let (compiler, program) =
        compiled(&whole).or_else(|mistake| if whole.statements.is_empty() { Err(mistake) } else { compiled(&bare) })?;
    let (mut text, mut places) = (String::new(), Vec::new());
    for (at, line) in program {
        places.push((text.len(), at));
        text.extend([&line, "\n"]);
    }
    let (module, wgsl) = std::panic::catch_unwind(|| through_naga(&text))
        .unwrap_or_else(|_| Err((naga::Span::UNDEFINED, "the shader compiler failed".to_owned())))
        .or_else(|(span, cause)| mistake(place(&places, span), format!("this cannot be translated: {cause}")))?;
    let (notes, cautions, offers) =
        (compiler.notes(), compiler.cautions(), sliders::offers(&scene, &items, &usages, entry));
    let is_page = scene.standard_include.is_some()
        || ["mainImage", "main"].iter().any(|name| items.own_functions(name).next().is_some());
    let uniforms = compiler.reach.uniforms.into_iter().map(|(index, uniform)| {
        if items.globals[index].origin.is_prelude {
            return Parameter { spec: uniform.spec.group("Raytracer"), ..uniform };
        }
        if let Some(slider) = declared.iter().find(|slider| slider.name == uniform.name) {
            return Parameter { variable: uniform.variable, ..slider.clone() };
        }
        let above = lines.get(uniform.line.wrapping_sub(2)).and_then(|line| line.written.trim().strip_prefix("//"));
        let help = above.unwrap_or_default().trim_start_matches('/').trim().to_owned();
        let group = scene.groups.iter().rfind(|(line, _)| *line < uniform.line).map_or("", |(_, group)| intern(group));
        Parameter { help, spec: uniform.spec.group(group), ..uniform }
    });
    Ok(Translation {
        module,
        wgsl,
        uniforms: uniforms.collect(),
        reads_time: compiler.reach.reads_time,
        notes,
        cautions,
        is_page,
        offers,
        places,
    })
}

/// Where a page's own camera is at the start of time, and which way it looks. That is zero if it is not known.
pub(crate) fn camera_of(source: &str) -> Option<[DVec3; 2]> {
    let (_, items) = items_of(&text::lines(source), &[]).ok()?;
    let usages: Vec<_> = (0..items.functions.len()).map(|index| items.usage_of_function(index)).collect();
    let entry = items.entry(&usages).ok()?;
    let setup = Some(Setup::of(&items, &usages, entry, Purpose::Camera)).filter(|setup| setup.has_eye)?;
    let text: String =
        Compiler::new(&items, &setup).program(entry).ok()?.into_iter().map(|(_, line)| line + "\n").collect();
    let code = Code { module: std::panic::catch_unwind(|| validated(&text)).ok()?.ok()?.0, intrinsics: Vec::new() };
    let floats = &mut Floats;
    let mut machine = Machine::new(&code, floats, Vec::new()).ok()?;
    machine.invoke("prepare", &[]).ok()?;
    let read = |position: usize| {
        let value = machine.memory[code.variable(&format!("argument{position}x"))?].numbers();
        Some(DVec3::from_slice(&value.parts)).filter(|vector| vector.is_finite())
    };
    Some([read(0)?, read(items.functions[entry].parameters.len()).unwrap_or_default()])
}

/// Our own GLSL, all of it placed at the `#include` that it stands for.
fn prelude(scene: &Preprocessed) -> Result<Vec<Token>, Mistake> {
    let standard = scene.standard_include.map_or("", |_| include_str!("fragmentarium.glsl"));
    let source = [include_str!("builtins.glsl"), standard].concat();
    let defined: &[&str] = if scene.macros.has("WANG_HASH") { &["WANG_HASH"] } else { &[] };
    let at = scene.standard_include.unwrap_or([1, 1]);
    Ok(preprocess(&text::lines(&source), defined, &[])?.tokens.into_iter().map(|token| Token { at, ..token }).collect())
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
