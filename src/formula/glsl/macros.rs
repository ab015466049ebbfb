//! Expands macros as C does, within a budget: a few lines of them can stand for more text than there is memory.

use std::collections::HashMap;
use std::rc::Rc;

use super::MAX_NESTING;
use super::text::{At, Token, mistake, tokens};
use crate::formula::Mistake;

/// The most bytes that all expansions together may handle.
const BUDGET: usize = 1 << 20;

struct Macro {
    parameters: Option<HashMap<Rc<str>, usize>>,
    body: Vec<Token>,
}

/// A token, and whether it was met inside its own macro, after which it is never expanded.
type Marked = (Token, bool);

/// A token, or `None` for the end of the innermost macro that is open.
type Pending = Option<Marked>;

#[derive(Default)]
pub(super) struct Macros {
    defined: HashMap<Rc<str>, Rc<Macro>>,
    open: Vec<Rc<str>>,
    spent: usize,
}

impl Macros {
    pub fn has(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    pub fn forget(&mut self, name: &str) {
        self.defined.remove(name);
    }

    /// From what follows `#define`.
    pub fn define(&mut self, words: &[Token], at: At) -> Result<(), Mistake> {
        let Some((name, mut body)) = words.split_first().filter(|(name, _)| name.is_word()) else {
            return mistake(at, "`#define` needs a name");
        };
        let mut parameters = None;
        if body.first().is_some_and(|next| next.is("(") && next.at == [name.at[0], name.at[1] + name.text.len()]) {
            let Some(end) = body.iter().position(|token| token.is(")")) else {
                return mistake(at, "the macro's parameters lack their `)`");
            };
            let names = body[1..end].iter().filter(|token| token.is_word());
            parameters = Some(names.map(|token| token.text.clone()).zip(0..).collect());
            body = &body[end + 1..];
        }
        self.defined.insert(name.text.clone(), Rc::new(Macro { parameters, body: body.to_vec() }));
        Ok(())
    }

    pub fn expand(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>, Mistake> {
        let expanded = self.scan(tokens.into_iter().map(|token| (token, false)).collect(), 0)?;
        Ok(expanded.into_iter().map(|(token, _)| token).collect())
    }

    fn spend(&mut self, token: &Token, at: At) -> Result<(), Mistake> {
        self.spent += token.text.len() + 1;
        if self.spent > BUDGET { mistake(at, "the macros expand to too much text") } else { Ok(()) }
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Marked> {
        loop {
            if let Some((token, marked)) = pending.pop()? {
                let marked = marked || self.open.contains(&token.text);
                return Some((token, marked));
            }
            self.open.pop();
        }
    }

    fn scan(&mut self, input: Vec<Marked>, depth: usize) -> Result<Vec<Marked>, Mistake> {
        let mut pending: Vec<Pending> = input.into_iter().rev().map(Some).collect();
        let mut output = Vec::new();
        while let Some((name, marked)) = self.next(&mut pending) {
            let is_called = || pending.iter().flatten().next_back().is_some_and(|(token, _)| token.is("("));
            let found = self.defined.get(&name.text);
            let Some(found) = found.filter(|found| !marked && (found.parameters.is_none() || is_called())).cloned()
            else {
                output.push((name, marked));
                continue;
            };
            if depth + self.open.len() >= MAX_NESTING {
                return mistake(name.at, format!("macros may nest {MAX_NESTING} deep at most"));
            }
            let arguments = match &found.parameters {
                Some(parameters) => self.arguments(&mut pending, &name, parameters.len())?,
                None => Vec::new(),
            };
            let body = self.substitute(&found, &arguments, name.at, depth)?;
            self.open.push(name.text);
            pending.push(None);
            pending.extend(body.into_iter().rev().map(Some));
        }
        Ok(output)
    }

    fn arguments(
        &mut self,
        pending: &mut Vec<Pending>,
        name: &Token,
        count: usize,
    ) -> Result<Vec<Vec<Marked>>, Mistake> {
        self.next(pending);
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        while let Some(next) = self.next(pending) {
            self.spend(&next.0, name.at)?;
            match &*next.0.text {
                ")" if depth == 0 => {
                    arguments.extend((count > 0 || !argument.is_empty()).then_some(argument));
                    if arguments.len() != count {
                        return mistake(name.at, format!("the macro `{}` takes {count} arguments", name.text));
                    }
                    return Ok(arguments);
                }
                "," if depth == 0 => arguments.push(std::mem::take(&mut argument)),
                text => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    argument.push(next);
                }
            }
        }
        mistake(name.at, format!("the macro `{}` lacks its `)`", name.text))
    }

    fn substitute(
        &mut self,
        of: &Macro,
        arguments: &[Vec<Marked>],
        at: At,
        depth: usize,
    ) -> Result<Vec<Marked>, Mistake> {
        let mut output: Vec<Marked> = Vec::new();
        let is_paste = |index: usize| of.body.get(index).is_some_and(|token| token.is("##"));
        let mut left_is_empty = true;
        for (index, token) in of.body.iter().enumerate() {
            self.spend(token, at)?;
            if token.is("##") {
                continue;
            }
            let joins = is_paste(index.wrapping_sub(1));
            let parameter = of.parameters.as_ref().and_then(|parameters| parameters.get(&token.text));
            let mut piece = match parameter.and_then(|index| arguments.get(*index)) {
                Some(argument) => {
                    argument.iter().try_for_each(|(token, _)| self.spend(token, at))?;
                    if joins || is_paste(index + 1) {
                        argument.clone()
                    } else {
                        self.scan(argument.clone(), depth + 1)?
                    }
                }
                None => vec![(Token { at, ..token.clone() }, false)],
            };
            let is_empty = piece.is_empty();
            if let Some((left, _)) = output.pop_if(|_| joins && !left_is_empty && !is_empty) {
                self.spend(&left, at)?;
                let joined = tokens(&format!("{}{}", left.text, piece[0].0.text), 0);
                piece.splice(..1, joined.into_iter().map(|token| (Token { at, ..token }, false)));
            }
            left_is_empty = is_empty && (left_is_empty || !joins);
            output.append(&mut piece);
        }
        Ok(output)
    }
}
