//! One RON value as a slice of its source, so that every fault has a place and no digit is lost.
//! The `ron` crate does the parsing, one level at a time.

use std::borrow::Cow;
use std::fmt;

use ron::value::RawValue;
use serde::de::{self, Deserializer as _};

const MAX_NESTING: usize = 48;

/// Text that is not RON.
pub(super) struct Syntax {
    /// The line and the column.
    pub place: [usize; 2],
    pub cause: String,
}

impl Syntax {
    /// Names the slips that people make, and leaves the rest in `ron`'s words.
    fn of(error: &ron::error::SpannedError, text: &str) -> Self {
        let place = [error.span.end.line, error.span.end.col];
        let line = text.lines().nth(place[0].saturating_sub(1)).unwrap_or_default();
        let (before, after) =
            line.split_at(line.char_indices().nth(place[1].saturating_sub(1)).map_or(line.len(), |(at, _)| at));
        let is_numeric = |c: char| c.is_ascii_digit() || c == ',';
        let number =
            &line[before.trim_end_matches(is_numeric).len()..line.len() - after.trim_start_matches(is_numeric).len()];
        let cause = match (&error.code, after.chars().next()) {
            (ron::Error::ExceededRecursionLimit, _) => format!("brackets may nest {MAX_NESTING} deep at most"),
            (ron::Error::InvalidEscape(_), _) => "in text, write `\\` twice; a path may use `/` instead".to_owned(),
            (_, Some(dash @ ('−' | '–' | '—'))) => format!("`{dash}` is not the minus sign, `-`"),
            (_, Some(quote @ ('“' | '”' | '„'))) => format!("`{quote}` is not the straight quote, `\"`"),
            _ if number.trim_matches(',').contains(',') => "decimals take a point, not a comma".to_owned(),
            (code, _) => code.to_string(),
        };
        Self { place, cause: format!("syntax error: {cause}") }
    }
}

/// `ron` refuses a comment that the end of the text cuts off, so such a text gets its last line ended.
pub(super) fn with_comment_ended(text: &str) -> Cow<'_, str> {
    if text.rsplit('\n').next().is_some_and(|last| last.contains("//")) {
        format!("{text}\n").into()
    } else {
        text.into()
    }
}

/// A fault at a slice of the source.
pub(super) struct Misread<'a> {
    pub at: &'a str,
    pub cause: String,
}

pub(super) type Read<'a, T> = Result<T, Misread<'a>>;

#[derive(Clone, Copy)]
pub(super) struct Node<'a>(pub &'a str);

impl<'a> Node<'a> {
    /// Checks the syntax of all of `text`.
    pub fn root(text: &'a str) -> Result<Self, Syntax> {
        let options = ron::Options::default().with_recursion_limit(MAX_NESTING);
        options.from_str::<&RawValue>(text).map(Self::from_raw).map_err(|error| Syntax::of(&error, text))
    }

    fn from_raw(raw: &'a RawValue) -> Self {
        Self(raw.trim().get_ron())
    }

    pub fn fault(self, cause: impl Into<String>) -> Misread<'a> {
        Misread { at: self.0, cause: cause.into() }
    }

    pub fn expected(self, what: &str) -> Misread<'a> {
        let found: String = self.0.lines().next().unwrap_or_default().chars().take(40).collect();
        self.fault(format!("expected {what}, found `{found}`"))
    }

    /// Splits `Name(...)` into the name and the brackets. Either may be missing.
    pub fn tagged(self) -> (&'a str, Option<Self>) {
        if !self.0.starts_with(char::is_alphabetic) {
            return ("", Some(self));
        }
        let end = self.0.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.0.len());
        let (name, rest) = self.0.split_at(end);
        (name, (!rest.is_empty()).then(|| Self(rest.trim_start())))
    }

    /// The members of `(name: value, ...)`.
    pub fn members(self) -> Read<'a, Vec<(&'a str, Self)>> {
        self.visit(|ron| ron.deserialize_struct("", &[], Members))
            .ok_or_else(|| self.expected("fields in brackets, like `(name: value)`"))
    }

    /// The parts of `(a, b, ...)` or `[a, b, ...]`.
    pub fn items(self) -> Option<Vec<Self>> {
        self.visit(|ron| ron.deserialize_seq(Items)).or_else(|| self.visit(|ron| ron.deserialize_tuple(0, Items)))
    }

    /// The `x` of `(x)`.
    pub fn only_item(self) -> Option<Self> {
        self.items().and_then(|items| <[Self; 1]>::try_from(items).ok()).map(|[item]| item)
    }

    pub fn string(self) -> Option<String> {
        ron::from_str(self.0).ok()
    }

    fn visit<T>(self, how: impl FnOnce(&mut ron::Deserializer<'a>) -> ron::Result<T>) -> Option<T> {
        how(&mut ron::Deserializer::from_str(self.0).ok()?).ok()
    }
}

struct Members;

impl<'a> de::Visitor<'a> for Members {
    type Value = Vec<(&'a str, Node<'a>)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("fields")
    }

    fn visit_map<A: de::MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = Vec::new();
        while let Some((name, value)) = map.next_entry::<&str, &RawValue>()? {
            members.push((name, Node::from_raw(value)));
        }
        Ok(members)
    }
}

struct Items;

impl<'a> de::Visitor<'a> for Items {
    type Value = Vec<Node<'a>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("items")
    }

    fn visit_seq<A: de::SeqAccess<'a>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = seq.next_element::<&RawValue>()? {
            items.push(Node::from_raw(item));
        }
        Ok(items)
    }
}
