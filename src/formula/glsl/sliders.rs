//! The constants of a source that could be sliders, and the comments that make them so.

use super::directives::Preprocessed;
use super::items::Items;
use super::numbers::literal;
use super::parser::Parser;
use super::syntax::{Declarator, Expression, Form, Statement, Storage, TypeName};
use super::text::{Token, tokens};
use super::usage::{Usage, reached};
use crate::formula::source::{Kind, Parameter};
use crate::param::brief;

/// The declaration that stands for a parameter.
pub(super) fn uniform_for(parameter: &Parameter) -> Vec<Token> {
    let ty = match parameter.kind {
        Kind::Whole | Kind::Choice(_) => "int",
        Kind::Switch => "bool",
        Kind::Real | Kind::Angle => ["float", "vec2", "vec3", "vec4"][parameter.default.len() - 1],
    };
    tokens(&format!("uniform {ty} {};", parameter.name), parameter.line)
}

/// Its numbers, if it is one literal or a vector of them.
pub(super) fn numbers_of(expression: &Expression) -> Option<Vec<f64>> {
    let text = &*expression.token.text;
    match &expression.form {
        Form::Number => literal(text).and_then(|(_, number)| Some(vec![(number as f32).to_string().parse().ok()?])),
        Form::Prefix(of) if text == "-" => Some(numbers_of(of)?.into_iter().map(|number| -number).collect()),
        Form::Call(_, parts) => {
            let length = ["vec2", "vec3", "vec4"].iter().position(|name| *name == text)? + 2;
            let numbers = parts.iter().map(numbers_of).collect::<Option<Vec<_>>>()?.concat();
            Some(if numbers.len() == 1 { numbers.repeat(length) } else { numbers }).filter(|all| all.len() == length)
        }
        _ => None,
    }
}

/// With a range that reaches as far again.
fn comment(name: &str, numbers: &[f64], is_whole: bool) -> Option<String> {
    let most = numbers.iter().fold(0.0_f64, |most, number| most.max(number.abs()));
    let is_mathematical =
        numbers.len() == 1 && [0.5, 1.0, 2.0].iter().any(|times| (most / times - std::f64::consts::PI).abs() < 5e-3);
    let high = if most > 0.0 { brief(2.0 * most) } else { 1.0 };
    let low = if numbers.iter().all(|number| *number > 0.0) { 0.0 } else { -high };
    let parts: Vec<String> = numbers.iter().map(f64::to_string).collect();
    let default = if let [one] = &parts[..] { one.clone() } else { format!("({})", parts.join(", ")) };
    let keyword = if is_whole { "whole" } else { "param" };
    let can_be_named = name.starts_with(|first: char| first.is_ascii_alphabetic());
    (can_be_named && most < 1e3 && !is_mathematical).then(|| format!("// @{keyword} {name} {default} {low}..{high}"))
}

/// A comment for each macro, global and variable of the estimate that is only ever one plain number or vector.
pub(super) fn offers(scene: &Preprocessed, items: &Items, usages: &[Usage<'_>], entry: usize) -> Vec<String> {
    let (functions, mut offers) = (reached(items, usages, [entry]), Vec::new());
    let mut offer = |name: &Token, value: &Expression, is_whole: bool| {
        if !items.sliders.contains(&name.text) && offers.iter().all(|(known, _)| *known != name.text) {
            offers.extend(
                numbers_of(value)
                    .and_then(|numbers| Some((name.text.clone(), comment(&name.text, &numbers, is_whole)?))),
            );
        }
    };
    for (name, body) in scene.definitions.iter().filter_map(|words| words.split_first()) {
        let mut parser = Parser::new(body, name.at);
        if let Some(value) = parser.expression().ok().filter(|_| parser.is_done()) {
            offer(name, &value, !body.iter().any(|token| token.text.contains(['.', 'e'])));
        }
    }
    let mut declared = |ty: &TypeName, Declarator { name, value, .. }: &Declarator, is_written: bool| {
        value.iter().filter(|_| !is_written).for_each(|value| offer(name, value, ty.name.is("int")));
    };
    for global in
        items.globals.iter().filter(|global| !global.origin.is_prelude && global.ty.storage != Storage::Uniform)
    {
        let name = &global.declarator.name.text;
        declared(&global.ty, &global.declarator, usages.iter().any(|usage| usage.writes.contains(name)));
    }
    for body in functions.iter().filter_map(|index| items.functions[*index].body.as_ref().ok()) {
        let writes: Vec<_> = body.iter().flat_map(|statement| items.usage_of_statement(statement).writes).collect();
        for statement in body {
            let Statement::Declare(declaration) = statement else { continue };
            declaration.names.iter().for_each(|of| declared(&declaration.ty, of, writes.contains(&of.name.text)));
        }
    }
    offers.into_iter().map(|(_, comment)| comment).collect()
}
