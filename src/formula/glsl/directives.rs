//! Obeys GLSL's directives and Fragmentarium's, and leaves the tokens of plain GLSL.

use super::includes::{included_name, is_built_in};
use super::macros::Macros;
use super::numbers::{fold, literal};
use super::parser::Parser;
use super::syntax::{Expression, Form};
use super::text::{At, Line, Token, directive, mistake, tokens};
use super::types::Kind;
use super::{MAX_SOURCE_BYTES, numbers};
use crate::formula::Mistake;

const MAX_REPLACEMENTS: usize = 32;
/// These say nothing about the shape.
const IGNORED: [&str; 12] = [
    "",
    "extension",
    "pragma",
    "line",
    "camera",
    "buffer",
    "buffershader",
    "donotrun",
    "TexParameter",
    "endpreset",
    "endvertex",
    "dontclearonchange",
];

#[derive(Default)]
pub(super) struct Preprocessed {
    pub tokens: Vec<Token>,
    /// Each `#group`, with its line.
    pub groups: Vec<(usize, String)>,
    /// The first `#include` that the prelude stands for.
    pub standard_include: Option<At>,
    pub macros: Macros,
    /// What follows each `#define`.
    pub definitions: Vec<Vec<Token>>,
}

/// An `#if` that has not ended.
struct Condition {
    at: At,
    holds: bool,
    /// No later branch may be taken.
    is_settled: bool,
}

/// A macro that is named in `sliders` is left undefined.
pub(super) fn preprocess(lines: &[Line], defined: &[&str], sliders: &[&str]) -> Result<Preprocessed, Mistake> {
    let mut done = Preprocessed::default();
    for definition in ["__VERSION__ 330"].iter().chain(defined) {
        done.macros.define(&tokens(definition, 1), [1, 1])?;
    }
    let (mut conditions, mut waiting) = (Vec::<Condition>::new(), Vec::new());
    let (mut replacements, mut grown) = (Vec::<(String, String)>::new(), 0);
    let mut lines = lines.iter().zip(1..);
    while let Some((line, number)) = lines.next() {
        let (mut code, mut words) = (line.code.clone(), Vec::new());
        let at = [number, code.chars().take_while(|c| c.is_whitespace()).count() + 1];
        for (from, to) in replacements.iter().filter(|_| !line.code.contains("#replace")) {
            grown += code.matches(from).count() * to.len();
            if grown > MAX_SOURCE_BYTES {
                return mistake(at, "`#replace` makes too much text");
            }
            code = code.replace(from, to);
        }
        words.extend(tokens(&code, number));
        while words.pop_if(|last| last.is("\\")).is_some() {
            words.extend(lines.next().map(|(line, number)| tokens(&line.code, number)).unwrap_or_default());
        }
        let is_live = conditions.last().is_none_or(|condition| condition.holds);
        let Some((word, rest)) = directive(&code) else {
            waiting.extend(words.into_iter().filter(|_| is_live));
            continue;
        };
        let expanded = done.macros.expand(std::mem::take(&mut waiting))?;
        done.tokens.extend(expanded);
        let words = words.get(2..).unwrap_or_default();
        let name = words.first().map_or("", |name| &name.text);
        match word {
            "if" | "ifdef" | "ifndef" => {
                let holds = match word {
                    _ if !is_live => false,
                    "if" => holds(&mut done.macros, words, at)?,
                    _ => done.macros.has(name) == (word == "ifdef"),
                };
                conditions.push(Condition { at, holds, is_settled: holds || !is_live });
            }
            "elif" | "else" | "endif" => {
                let Some(last) = conditions.pop() else { return mistake(at, format!("this `#{word}` has no `#if`")) };
                if word != "endif" {
                    let holds = !last.is_settled && (word == "else" || holds(&mut done.macros, words, at)?);
                    conditions.push(Condition { holds, is_settled: last.is_settled || holds, ..last });
                }
            }
            _ if !is_live || IGNORED.iter().any(|ignored| ignored.eq_ignore_ascii_case(word)) => {}
            "define" if sliders.contains(&name) => {}
            "define" => {
                done.macros.define(words, at)?;
                done.definitions.push(words.to_vec());
            }
            "undef" => done.macros.forget(name),
            "version" => done.macros.define(&tokens(&format!("__VERSION__ {name}"), number), at)?,
            "group" => done.groups.push((number, rest.to_owned())),
            "include" => match included_name(rest) {
                Some(name) if is_built_in(name) => done.standard_include = done.standard_include.or(Some(at)),
                Some(name) => return mistake(at, format!("`{name}` is not a standard include; paste its text here")),
                None => return mistake(at, "`#include` needs a file's name in quotes"),
            },
            "replace" => match rest.split('"').collect::<Vec<_>>()[..] {
                ["", from, _, to, ""] if !from.is_empty() && replacements.len() < MAX_REPLACEMENTS => {
                    replacements.push((from.to_owned(), to.to_owned()));
                }
                _ => {
                    return mistake(at, format!("`#replace` takes two quoted texts, {MAX_REPLACEMENTS} times at most"));
                }
            },
            "error" => return mistake(at, format!("the source stops itself with `#error {rest}`")),
            _ => return mistake(at, format!("`#{word}` is not a known directive")),
        }
    }
    if let Some(open) = conditions.last() {
        return mistake(open.at, "this `#if` has no `#endif`");
    }
    let expanded = done.macros.expand(waiting)?;
    done.tokens.extend(expanded);
    Ok(done)
}

fn holds(macros: &mut Macros, mut words: &[Token], at: At) -> Result<bool, Mistake> {
    let mut plain = Vec::new();
    while let Some((first, rest)) = words.split_first() {
        let name;
        (name, words) = match rest {
            [open, name, _, rest @ ..] if first.is("defined") && open.is("(") => (Some(name), rest),
            [name, rest @ ..] if first.is("defined") => (Some(name), rest),
            _ => (None, rest),
        };
        let answer = |name: &Token| Token { text: if macros.has(&name.text) { "1" } else { "0" }.into(), at };
        plain.push(name.map_or_else(|| first.clone(), answer));
    }
    let expanded = macros.expand(plain)?;
    let mut parser = Parser::new(&expanded, at);
    match whole_number(&parser.expression()?).filter(|_| parser.is_done()) {
        Some(value) => Ok(value != 0.0),
        None => mistake(at, "`#if` needs an expression of whole numbers"),
    }
}

/// As in C, truths are numbers and an undefined name is 0.
fn whole_number(expression: &Expression) -> Option<f64> {
    match &expression.form {
        Form::Number => literal(&expression.token.text).filter(|(kind, _)| kind.is_whole()).map(|(_, value)| value),
        Form::Name => Some(0.0),
        Form::Prefix(of) => numbers::fold_prefix(&expression.token.text, Kind::Int, whole_number(of)?),
        Form::Chain(first, rest) => rest.iter().try_fold(whole_number(first)?, |left, (operator, right)| {
            fold(&operator.text, Kind::Int, left, whole_number(right)?)
        }),
        _ => None,
    }
}
