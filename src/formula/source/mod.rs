//! A formula's source, checked by itself and made ready to run. `docs/formula-language.md` is its manual.

mod constants;
mod declarations;
mod literals;
mod mistake;
mod parse;
mod prelude;
#[cfg(test)]
mod tests;
pub(super) mod tokens;
pub(super) mod unroll;
mod usage;

use std::sync::Arc;

use naga::{Scalar, Span, TypeInner, VectorSize};

use super::glsl::{self, Translation};
use super::instance::Instance;
use super::machine::{Code, Intrinsic, Stop};
use super::recent::Recent;
use super::size;
use super::tape::Op;
pub(crate) use declarations::{Declared, Kind, MAX_NUMBERS, Parameter};
pub(crate) use mistake::Mistake;
use parse::Extended;
use tokens::{items, refuse_forbidden, tokens};

const MAX_BYTES: usize = 64 * 1024;

/// What an `iterate` formula does besides its map.
#[derive(Clone, Copy, Default)]
pub(crate) struct MapFeatures {
    pub sets_dr: bool,
    pub sets_shade: bool,
    pub sets_level: bool,
    pub finishes: bool,
    pub has_textbook: bool,
}

pub(crate) enum Language {
    Iterate(MapFeatures),
    Estimate,
    Glsl(Box<Translation>),
}

pub(crate) struct Program {
    pub declared: Declared,
    pub language: Language,
    pub reads_time: bool,
    /// The line of its `iterate` or its `estimate`.
    pub line: usize,
    /// Its size where its text joins a shader, or why that is too large. A map that can be recorded has no need of it.
    pub(super) operations: Result<usize, Mistake>,
    /// What the CPU runs, and the text that its spans are in.
    pub(super) code: Code,
    code_text: String,
    /// The source and all that is added to it.
    text: String,
    /// That text under each prefix that it has been given.
    renamed: Recent<String, Arc<str>>,
    /// The names that it declares.
    names: Vec<String>,
}

impl Program {
    /// The last few are remembered, as a source is asked for on every frame.
    pub fn of(source: &str) -> Result<Arc<Self>, Mistake> {
        static KNOWN: Recent<String, Result<Arc<Program>, Mistake>> = Recent::new(64);
        KNOWN.get(source, || Self::new(source))
    }

    pub(super) fn new(source: &str) -> Result<Arc<Self>, Mistake> {
        if glsl::is_glsl(source) {
            return Self::from_glsl(source);
        }
        if source.len() > MAX_BYTES {
            return Err(Mistake::at(source, 0, "a formula may be 64 KiB at most"));
        }
        Self::from_wgsl(source)
    }

    pub fn is_iterated_map(&self) -> bool {
        matches!(self.language, Language::Iterate(_))
    }

    pub fn map_features(&self) -> Option<MapFeatures> {
        if let Language::Iterate(features) = self.language { Some(features) } else { None }
    }

    pub fn is_glsl(&self) -> bool {
        matches!(self.language, Language::Glsl(_))
    }

    pub fn translation(&self) -> Option<&Translation> {
        if let Language::Glsl(translation) = &self.language { Some(translation) } else { None }
    }

    /// Whether the function of this name reads this parameter.
    pub(super) fn reads(&self, function: &str, parameter: &Parameter) -> bool {
        usage::reads(&self.code, function, &parameter.variable)
    }

    /// Whether its `estimate` reads this one of our variables.
    pub(super) fn estimate_reads(&self, name: &str) -> bool {
        usage::reads(&self.code, "estimate", &self.ours(name))
    }

    pub fn estimate_sets_shade(&self) -> bool {
        usage::stores(&self.code, "estimate", &self.ours("shade"))
    }

    /// Whether its map sets this one of our variables.
    pub(super) fn map_sets(&self, name: &str) -> bool {
        usage::stores(&self.code, "iterate", &self.ours(name))
    }

    /// The parameters that no function reads.
    pub fn unread(&self) -> impl Iterator<Item = &Parameter> {
        let expressions = || self.code.module.functions.iter().flat_map(|(_, function)| function.expressions.iter());
        self.declared.parameters.iter().filter(move |parameter| {
            let place = self.code.variable(&parameter.variable);
            !expressions()
                .any(|(_, of)| matches!(of, naga::Expression::GlobalVariable(global) if Some(global.index()) == place))
        })
    }

    /// What one of the names that we supply is called here.
    pub(super) fn ours(&self, name: &str) -> String {
        prelude::own_name(name, &self.names)
    }

    /// Its WGSL with `prefix` before each name that it declares.
    pub(super) fn renamed(&self, prefix: &str) -> Arc<str> {
        self.renamed.get(prefix, || tokens::rename(&self.text, prefix).into())
    }

    /// The line and the cause of a stop of [`Self::code`].
    pub(super) fn place(&self, stop: Stop) -> Mistake {
        match (&self.language, stop.span.to_range()) {
            (Language::Glsl(translation), _) => translation.locate(stop),
            (_, Some(range)) if range.start < self.code_text.len() => {
                Mistake::at(&self.code_text, range.start, stop.cause)
            }
            _ => Mistake { line: self.line, column: 1, cause: stop.cause },
        }
    }

    fn from_glsl(source: &str) -> Result<Arc<Self>, Mistake> {
        let mut translation = glsl::translate(source)?;
        let mut declared = Declared { parameters: Vec::new(), ..Declared::in_glsl(source) };
        for parameter in std::mem::take(&mut translation.uniforms) {
            let line = parameter.line;
            declared.add(parameter).map_err(|cause| Mistake { line, column: 1, cause })?;
        }
        let code = Code { module: std::mem::take(&mut translation.module), intrinsics: Vec::new() };
        let counted =
            size::check_values(&code.module).and_then(|()| size::operations(&code.module, &["prepare", "estimate"]));
        let operations = Ok(counted.map_err(|stop| translation.locate(stop))?);
        let span =
            code.function("estimate").map_or(Span::UNDEFINED, |(handle, _)| code.module.functions.get_span(handle));
        let (text, code_text) = (std::mem::take(&mut translation.wgsl), String::new());
        let (reads_time, line) = (translation.reads_time, translation.place(span)[0]);
        let (language, renamed) = (Language::Glsl(translation.into()), Recent::new(4));
        Self { declared, language, reads_time, line, operations, code, code_text, text, renamed, names: Vec::new() }
            .tried_out()
    }

    fn from_wgsl(source: &str) -> Result<Arc<Self>, Mistake> {
        let declared = Declared::read(source)?;
        refuse_forbidden(source)?;
        let words = tokens(source);
        let own = items(&words);
        let function = |name: &str| own.iter().find(|item| item.keyword == "fn" && item.name == name);
        let main = function("estimate").or(function("iterate"));
        let at = main.map_or(0, |item| words[item.rest.start - 2].0);
        let (line, iterates) = (Mistake::at(source, at, "").line, main.is_some_and(|item| item.name == "iterate"));
        let mut names: Vec<String> = own.iter().map(|item| item.name.to_owned()).collect();
        let mut extended = with_declarations(source, &declared, &mut names)?;
        let mentions = |name: &str| words.iter().any(|(_, word)| *word == name) && !names.iter().any(|own| own == name);
        let reads_time = !iterates && mentions("time");
        if iterates {
            extended.add(line, &prelude::for_source(source, &names)?);
        } else {
            let time = prelude::own_name("time", &names);
            let ours = format!("var<private> iterations: i32; var<private> shade: f32; var<private> {time}: f32;");
            extended.add(line, &ours);
        }
        let mut code = Code { module: extended.parse()?, intrinsics: Vec::new() };
        let assigns = |name: &str| extended.assigns(&code.module, &prelude::own_name(name, &names));
        let entry = if iterates { prelude::own_name("estimate_", &names) } else { "estimate".to_owned() };
        let operations = size::operations(&code.module, &[&entry]).map_err(|stop| extended.locate(stop));
        let (mut language, mut code_text) = (Language::Estimate, source.to_owned());
        if iterates {
            let [sets_dr, sets_shade, sets_level] = ["dr", "shade", "level"].map(assigns);
            let (finishes, has_textbook) = (function("finish").is_some(), mentions("textbook"));
            language = Language::Iterate(MapFeatures { sets_dr, sets_shade, sets_level, finishes, has_textbook });
            code = with_exact_numbers(code, &extended, &names, &mut code_text);
        } else if !has_estimate(&code) {
            let cause = "a formula needs `fn iterate(z: vec3f, c: vec3f) -> vec3f` or `fn estimate(p: vec3f) -> f32`";
            return Err(Mistake::at(source, at, cause));
        } else if let Err(mistake) = operations {
            return Err(mistake);
        }
        let (text, renamed) = (extended.text, Recent::new(4));
        Self { declared, language, reads_time, line, operations, code, code_text, text, renamed, names }.tried_out()
    }

    /// Runs it at a few points, to find an endless loop before a GPU does.
    fn tried_out(self) -> Result<Arc<Self>, Mistake> {
        let program = Arc::new(self);
        let (instance, mut answered) = (Instance::with_defaults(&program), false);
        // A map's fuel is for one iteration, and this runs four orbits.
        let count = if program.is_iterated_map() { 3 } else { 12 };
        for p in [[0.31, -0.42, 0.23], [1.5, -2.0, 1.1], [-0.9, 0.6, -0.4], [30.0, 20.0, -10.0]] {
            answered |= instance.estimate(p.into(), count, 0.0).map_err(|stop| program.place(stop))?.is_finite();
        }
        let cause = "the estimate is NaN or infinite wherever it was tried".to_owned();
        if answered { Ok(program) } else { Err(Mistake { line: program.line, column: 1, cause }) }
    }
}

/// The source with a variable for each parameter and a function for each rule. Their names are added to `names`.
fn with_declarations<'a>(
    source: &'a str,
    declared: &Declared,
    names: &mut Vec<String>,
) -> Result<Extended<'a>, Mistake> {
    let mut extended = Extended::new(source);
    for parameter in &declared.parameters {
        extended.add(parameter.line, &format!("var<private> {}: {};", parameter.name, parameter.wgsl()));
        names.push(parameter.name.clone());
        let Kind::Choice(choices) = &parameter.kind else { continue };
        for (index, name) in choices.iter().enumerate() {
            extended.add(parameter.line, &format!("const {name} = {index};"));
            names.push(name.clone());
        }
    }
    for (index, rule) in declared.rules.iter().enumerate() {
        refuse_forbidden(&rule.expression).map_err(|mistake| Mistake { line: rule.line, ..mistake })?;
        extended.add(rule.line, &format!("fn rule{index}_(pixel: f32) -> f32 {{ return f32({}); }} ", rule.expression));
    }
    Ok(extended)
}

fn has_estimate(code: &Code) -> bool {
    let types = &code.module.types;
    code.function("estimate").is_some_and(|(_, function)| {
        let point = TypeInner::Vector { size: VectorSize::Tri, scalar: Scalar::F32 };
        matches!(&function.arguments[..], [p] if types[p.ty].inner == point)
            && function.result.as_ref().is_some_and(|result| types[result.ty].inner == TypeInner::Scalar(Scalar::F32))
    })
}

/// The CPU's copy of an `iterate` formula. `source` becomes the part of its text that the user wrote.
fn with_exact_numbers(mut code: Code, extended: &Extended<'_>, names: &[String], source: &mut String) -> Code {
    let mut intrinsics = vec![("rough", Intrinsic::Apply(Op::Rough)), ("rounded_", Intrinsic::Apply(Op::Rounded))];
    if let Some((text, numbers)) =
        literals::rewrite(&extended.text).filter(|_| !names.iter().any(|name| name == literals::CALL))
        && let Ok(module) = Extended::new(&text).parse()
    {
        code.module = module;
        *source = text.split_inclusive('\n').take(source.split('\n').count()).collect();
        intrinsics.push((literals::CALL, Intrinsic::Literal(numbers)));
    }
    literals::widen(&mut code.module);
    let found =
        |(name, intrinsic): (&str, Intrinsic)| Some((code.function(&prelude::own_name(name, names))?.0, intrinsic));
    Code { intrinsics: intrinsics.into_iter().filter_map(found).collect(), ..code }
}
