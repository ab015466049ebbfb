//! Bounds what naga expands while it parses, from the tokens alone.
//!
//! It copies a whole constant to each place that names it, and writes out a zeroed array before it finds a mistake in
//! how that is used.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::tokens::{Item, Token, items, tokens};
use crate::formula::size::{MAX_COPIED, MAX_VALUE, SMALL_VALUE};

/// The most numbers that a value may hold, and that one part of it may.
#[derive(Clone, Copy)]
struct Size {
    whole: usize,
    part: usize,
}

impl Size {
    const SCALAR: Self = Self { whole: 1, part: 1 };

    fn max(self, other: Self) -> Self {
        Self { whole: self.whole.max(other.whole), part: self.part.max(other.part) }
    }
}

struct Constants<'a> {
    tokens: &'a [Token<'a>],
    /// The names that may make an array or a struct.
    types: HashSet<&'a str>,
    /// The tokens of each global constant that has no size yet.
    waiting: HashMap<&'a str, Range<usize>>,
    globals: HashMap<&'a str, Size>,
    /// Those of one function. Of two with one name, the larger counts.
    locals: HashMap<&'a str, Size>,
}

fn is_vector_or_matrix(word: &str) -> bool {
    (word.starts_with("vec") || word.starts_with("mat")) && word[3..].starts_with(['2', '3', '4'])
}

impl<'a> Constants<'a> {
    fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |(_, word)| word)
    }

    fn named(&self, word: &str) -> Size {
        let least = match is_vector_or_matrix(word) {
            true if word.starts_with("mat") => Size { whole: 16, part: 4 },
            true => Size { whole: 4, part: 1 },
            false => Size::SCALAR,
        };
        [&self.globals, &self.locals].into_iter().filter_map(|sizes| sizes.get(word).copied()).fold(least, Size::max)
    }

    /// Sizes a global constant, after those that it is made of.
    fn settle(&mut self, name: &'a str) {
        if let Some(mut value) = self.waiting.remove(name) {
            value.clone().for_each(|index| self.settle(self.word(index)));
            self.globals.insert(name, self.list(&mut value).1);
        }
    }

    /// Reads values up to the end of their bracket or statement. It gives the sum of their sizes, and the largest.
    fn list(&self, rest: &mut Range<usize>) -> (usize, Size) {
        let (mut sum, mut item, mut largest) = (0_usize, 0, Size::SCALAR);
        while let Some(index) = rest.next() {
            let before = |count: usize| self.word(index.wrapping_sub(count));
            let mut operand = match self.word(index) {
                ")" | "]" | ";" | "{" | "}" => break,
                "," => {
                    sum = sum.saturating_add(std::mem::take(&mut item));
                    continue;
                }
                "(" if self.types.contains(before(1)) || (before(1) == ">" && !is_vector_or_matrix(before(4))) => {
                    let (sum, largest) = self.list(rest);
                    Size { whole: sum.saturating_add(1), part: largest.whole }
                }
                "(" | "[" => self.list(rest).1,
                word => self.named(word),
            };
            if matches!(self.word(rest.start), "[" | ".") {
                operand.whole = operand.part;
            }
            (item, largest) = (item.max(operand.whole), largest.max(operand));
        }
        (sum.saturating_add(item), largest)
    }
}

/// The offset of a struct with too many members, counting those of its members. naga would visit each of them.
pub(super) fn first_struct_too_large(text: &str) -> Option<usize> {
    type Types<'a> = HashMap<&'a str, &'a [Token<'a>]>;
    fn members<'a>(name: &'a str, waiting: &mut Types<'a>, known: &mut HashMap<&'a str, usize>) -> usize {
        if let Some(body) = waiting.remove(name) {
            let is_type = |pair: &&[Token<'a>]| pair[1].1 != ":";
            let of_types: usize = body.windows(2).filter(is_type).map(|pair| members(pair[0].1, waiting, known)).sum();
            known.insert(name, of_types.clamp(1, MAX_VALUE + 1));
        }
        known.get(name).copied().unwrap_or_default()
    }
    let tokens = &tokens(text);
    let mut types = items(tokens);
    types.retain(|item| matches!(item.keyword, "struct" | "alias"));
    let body = |item: &Item<'_>| &tokens[item.rest.start..tokens.len().min(item.rest.end + 1)];
    let (mut waiting, mut known) = (types.iter().map(|item| (item.name, body(item))).collect(), HashMap::new());
    let large = types.iter().find(|item| members(item.name, &mut waiting, &mut known) > MAX_VALUE)?;
    Some(body(large).first()?.0)
}

/// The offset at which the copies of constants pass their limit, if they do.
pub(super) fn first_copy_too_many(text: &str) -> Option<usize> {
    let tokens = &tokens(text);
    let items = items(tokens);
    let types = items.iter().filter(|item| matches!(item.keyword, "struct" | "alias")).map(|item| item.name);
    let global = || items.iter().filter(|item| item.keyword == "const");
    let mut constants = Constants {
        tokens,
        types: types.chain(["array"]).collect(),
        waiting: global().map(|item| (item.name, item.rest.clone())).collect(),
        globals: HashMap::new(),
        locals: HashMap::new(),
    };
    global().for_each(|item| constants.settle(item.name));
    let mut copied = 0_usize;
    for (index, &(at, word)) in tokens.iter().enumerate() {
        match word {
            "fn" => constants.locals.clear(),
            "const" => {
                let name = constants.word(index + 1);
                let size = constants.list(&mut (index + 2..tokens.len())).1.max(constants.named(name));
                constants.locals.insert(name, size);
            }
            _ if constants.named(word).whole <= SMALL_VALUE => {}
            _ => copied = copied.saturating_add(constants.named(word).whole),
        }
        if copied > MAX_COPIED {
            return Some(at);
        }
    }
    None
}

/// What has to be put into `text`, and at which offsets, so that no array is long. An allowed length stays as it is.
/// It is arithmetic because a source may give any function's name another meaning.
pub(super) fn shortenings(text: &str) -> Vec<(usize, String)> {
    let tokens = tokens(text);
    let word = |index: usize| tokens.get(index).map_or("", |(_, word)| word);
    // Each open bracket or list of a type, and where the length starts if it is an array's.
    let (mut open, mut insertions) = (Vec::<(&str, Option<usize>)>::new(), Vec::new());
    for index in 0..tokens.len() {
        let before = word(index.wrapping_sub(1));
        let takes_types = matches!(before, "array" | "ptr" | "bitcast" | "atomic") || is_vector_or_matrix(before);
        match (word(index), open.last_mut()) {
            ("<", _) if takes_types && word(index + 1) != "<" => open.push((before, None)),
            ("(" | "[", _) => open.push(("(", None)),
            (")" | "]", _) => while open.pop().is_some_and(|(opener, _)| opener != "(") {},
            (";" | "{", _) => open.clear(),
            (",", Some(("array", start @ None))) => *start = Some(index + 1),
            (">", Some(&mut (opener, start))) if opener != "(" => {
                open.pop();
                let end = index - usize::from(before == ",");
                let is_allowed = |start: usize| {
                    end == start + 1 && word(start).parse().is_ok_and(|length: usize| length <= MAX_VALUE)
                };
                if let Some(start) = start.filter(|start| *start < end && !is_allowed(*start)) {
                    insertions.push((tokens[start].0, "((".to_owned()));
                    insertions.push((tokens[end].0, format!(") - 1) % {} + 1", 2 * MAX_VALUE)));
                }
            }
            _ => {}
        }
    }
    insertions.sort();
    insertions
}
