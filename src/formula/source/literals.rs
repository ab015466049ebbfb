//! Brings numbers to the CPU as the decimals that they are written as.
//!
//! naga rounds every literal to 32 bits and folds arithmetic on them, and at a depth of 1e-30 that is another fractal.
//! So in the CPU's copy of a formula, each number in a function is a call that the machine answers from a table, and
//! each constant is written out where it is used.

use std::collections::HashMap;

use naga::{Expression, Literal, Module};

use super::tokens::{Token, items, tokens};

/// The function that stands for a number. The prelude declares it.
pub(super) const CALL: &str = "literal_";
/// With this many digits, a number is π itself.
const PI: &str = "3.14159265358979323846";
/// Constants that are made of each other could grow without end.
const MAX_BYTES: usize = 1 << 20;

struct Rewriter<'a> {
    tokens: &'a [Token<'a>],
    /// The type, if it is given, and the value of each constant, as places of tokens.
    constants: HashMap<&'a str, [std::ops::Range<usize>; 2]>,
    numbers: Vec<Option<f64>>,
    budget: usize,
}

impl Rewriter<'_> {
    fn word(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |(_, word)| word)
    }

    /// What stands for one token in a function.
    fn token(&mut self, index: usize, depth: usize) -> Option<String> {
        let word = self.tokens[index].1;
        self.budget = self.budget.checked_sub(word.len() + 8).filter(|_| depth < 32)?;
        let is_float =
            word.starts_with(|c: char| c.is_ascii_digit() || c == '.') && word.contains(['.', 'e', 'E', 'f']);
        if let Some(number) = word.trim_end_matches('f').parse().ok().filter(|_| is_float) {
            self.numbers.push((!word.starts_with(PI)).then_some(number));
            return Some(format!("{CALL}({})", self.numbers.len() - 1));
        }
        let Some([ty, value]) = self.constants.get(word).filter(|_| self.word(index.wrapping_sub(1)) != ".").cloned()
        else {
            return Some(word.to_owned());
        };
        let ty: String = ty.map(|index| self.word(index)).filter(|_| self.word(value.start) != "array").collect();
        let mut text = String::new();
        for index in value {
            let is_apart = self.tokens[index].0 > self.tokens[index - 1].0 + self.word(index - 1).len();
            text.extend([if is_apart { " " } else { "" }, &self.token(index, depth + 1)?]);
        }
        Some(if text.contains(CALL) { format!("{ty}({text})") } else { word.to_owned() })
    }
}

/// The text with the same lines, and the table of its numbers.
pub(super) fn rewrite(text: &str) -> Option<(String, Vec<Option<f64>>)> {
    let tokens = &tokens(text);
    let mut rewriter = Rewriter { tokens, constants: HashMap::new(), numbers: Vec::new(), budget: MAX_BYTES };
    let (mut in_function, mut locals) = (vec![false; tokens.len()], Vec::new());
    for item in items(tokens) {
        let find = |word: &str| item.rest.clone().find(|index| tokens[*index].1 == word);
        if let ("const", Some(equals)) = (item.keyword, find("=")) {
            rewriter
                .constants
                .insert(item.name, [(item.rest.start + 1).min(equals)..equals, equals + 1..item.rest.end]);
        } else if let ("fn", Some(brace)) = (item.keyword, find("{")) {
            in_function[brace..item.rest.end].fill(true);
            let is_declared =
                |index: &usize| tokens[index + 1].1 == ":" || ["let", "var", "const"].contains(&tokens[index - 1].1);
            locals.extend(item.rest.filter(is_declared).map(|index| tokens[index].1));
        }
    }
    rewriter.constants.retain(|name, _| !locals.contains(name));
    let mut words: Vec<String> = Vec::with_capacity(tokens.len());
    for (index, (_, word)) in tokens.iter().enumerate() {
        words.push(if in_function[index] { rewriter.token(index, 0)? } else { (*word).to_owned() });
    }
    // A function's own constant that now holds a call is no longer constant, nor is any that is made of it.
    let (mut rewritten, mut end, mut demoted) = (String::new(), 0, vec![CALL.to_owned()]);
    for (index, (at, word)) in tokens.iter().enumerate() {
        let mut statement = words[index..].iter().take_while(|word| *word != ";");
        if in_function[index] && *word == "const" && statement.any(|word| word.contains(CALL) || demoted.contains(word))
        {
            demoted.extend(words.get(index + 1).cloned());
            words[index] = "let".to_owned();
        }
        rewritten.extend([&text[end..*at], &words[index]]);
        end = at + word.len();
    }
    Some((rewritten, rewriter.numbers))
}

/// Takes each 32-bit literal that is left as its shortest decimal.
pub(super) fn widen(module: &mut Module) {
    let functions = module.functions.iter_mut().map(|(_, function)| &mut function.expressions);
    for (_, expression) in functions.chain([&mut module.global_expressions]).flat_map(|arena| arena.iter_mut()) {
        if let Expression::Literal(Literal::F32(number)) = *expression {
            *expression = Expression::Literal(Literal::F64(number.to_string().parse().unwrap_or(number.into())));
        }
    }
}
