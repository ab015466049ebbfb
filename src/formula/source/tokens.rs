//! WGSL as a row of words: what it may not hold, what it declares, and its renaming.

use std::collections::HashSet;

use super::Mistake;

/// Deeper brackets could overflow the stack of whatever reads them.
const MAX_NESTING: usize = 48;
/// So could more tokens in one expression.
const MAX_RUN: usize = 600;

const FORBIDDEN: [&str; 8] = ["override", "enable", "requires", "diagnostic", "discard", "dpdx", "dpdy", "fwidth"];

/// An offset in the source, and the text there.
pub(in crate::formula) type Token<'a> = (usize, &'a str);

/// Each word, number and other character that is not space or comment, with its offset.
pub(in crate::formula) fn tokens(source: &str) -> Vec<Token<'_>> {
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
            _ if rest.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit()) && !rest.starts_with("..") => {
                let is_sign = |index: usize, c: char| {
                    "+-".contains(c) && rest[..index].ends_with(['e', 'E']) && !rest.starts_with("0x")
                };
                let end = rest.char_indices().find(|(index, c)| !(in_word(*c) || *c == '.' || is_sign(*index, *c)));
                tokens.push((at, &rest[..end.map_or(rest.len(), |(index, _)| index)]));
                tokens[tokens.len() - 1].1.len()
            }
            _ => {
                let length = if in_word(first) { rest.find(|c| !in_word(c)).unwrap_or(rest.len()) } else { 1 };
                tokens.push((at, &rest[..length]));
                length
            }
        };
    }
    tokens
}

/// Counts the tokens in a row that may nest as operators do. The items of a list lie side by side, so only the longest counts.
#[derive(Default)]
struct Run {
    length: usize,
    /// For each open bracket: the length before it, and with its longest item.
    open: Vec<[usize; 2]>,
    /// The `<`s that may have opened a type's list, whose commas part no values.
    angles: usize,
}

impl Run {
    fn add(&mut self, token: &str) -> usize {
        self.length += 1;
        match (token, self.open.last_mut()) {
            (";" | "{" | "}", _) => *self = Self::default(),
            ("<", _) => self.angles += 1,
            (">", _) => self.angles = self.angles.saturating_sub(1),
            ("(" | "[", _) => self.open.push([self.length; 2]),
            (")" | "]", _) => self.length = self.length.max(self.open.pop().unwrap_or_default()[1]),
            (",", Some([before, longest])) if self.angles == 0 => {
                *longest = std::mem::replace(&mut self.length, *before).max(*longest);
            }
            _ => {}
        }
        self.length
    }
}

pub(super) fn refuse_forbidden(source: &str) -> Result<(), Mistake> {
    let (mut depth, mut run) = (0_usize, Run::default());
    for (at, token) in tokens(source) {
        depth = (depth + usize::from("([{".contains(token))).saturating_sub(usize::from(")]}".contains(token)));
        let cause = match token {
            "@" => "a formula may have no attributes, and so no bindings or entry points".to_owned(),
            _ if FORBIDDEN.contains(&token.trim_end_matches("Coarse").trim_end_matches("Fine")) => {
                format!("a formula may not use `{token}`")
            }
            _ if depth > MAX_NESTING => format!("brackets may nest {MAX_NESTING} deep at most"),
            _ if run.add(token) > MAX_RUN => {
                format!("this expression is too long, with over {MAX_RUN} tokens; split it")
            }
            _ => continue,
        };
        return Err(Mistake::at(source, at, cause));
    }
    Ok(())
}

/// A declaration outside any function.
pub(super) struct Item<'a> {
    pub keyword: &'a str,
    pub name: &'a str,
    /// The places of the tokens after the name, up to its last semicolon or brace.
    pub rest: std::ops::Range<usize>,
}

pub(super) fn items<'a>(tokens: &[Token<'a>]) -> Vec<Item<'a>> {
    let word = |index: usize| tokens.get(index).map_or("", |(_, word)| word);
    let (mut items, mut depth, mut is_open) = (Vec::<Item<'a>>::new(), 0, false);
    for index in 0..tokens.len() {
        depth += i32::from(word(index) == "{") - i32::from(word(index) == "}");
        match word(index) {
            keyword @ ("var" | "fn" | "const" | "struct" | "alias") if depth == 0 => {
                let name = index + if word(index + 1) == "<" { 4 } else { 1 };
                let end = (name + 1).min(tokens.len());
                items.push(Item { keyword, name: word(name), rest: end..end });
                is_open = true;
            }
            ";" | "}" if depth == 0 && std::mem::take(&mut is_open) => {
                items.last_mut().into_iter().for_each(|item| item.rest.end = index.max(item.rest.start));
            }
            _ => {}
        }
    }
    items
}

/// `text` on one line, with no comments, and with each name that `changed` gives another for. One name changed
/// throughout means the same, so long as members of structs are left alone.
pub(super) fn replace_names(text: &str, changed: impl Fn(&str) -> Option<String>) -> String {
    let tokens = tokens(text);
    let is = |index: usize, word: &str| tokens.get(index).is_some_and(|(_, found)| *found == word);
    let structs = items(&tokens).into_iter().filter(|item| item.keyword == "struct");
    let members: HashSet<usize> = structs.flat_map(|item| item.rest).filter(|index| is(index + 1, ":")).collect();
    let (mut replaced, mut end) = (String::new(), 0);
    for (index, (at, word)) in tokens.iter().enumerate() {
        let is_member = members.contains(&index) || is(index.wrapping_sub(1), ".");
        let changed = changed(word).filter(|_| !is_member);
        replaced.extend([if *at > end { " " } else { "" }, changed.as_deref().unwrap_or(word)]);
        end = at + word.len();
    }
    replaced
}

/// `text` with `prefix` before each name that it declares, so that it can join a shader and touch nothing there.
pub(super) fn rename(text: &str, prefix: &str) -> String {
    let names: HashSet<&str> = items(&tokens(text)).iter().map(|item| item.name).collect();
    replace_names(text, |word| (names.contains(word) || word.starts_with(prefix)).then(|| format!("{prefix}{word}")))
}
