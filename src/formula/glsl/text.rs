//! Tells code from everything else in a source, a line at a time, and cuts it into tokens.
//!
//! Fragmentarium's own directives go by lines and hold free text, so they are found before any token is.

use std::rc::Rc;

use crate::formula::Mistake;

/// A line and a column in the user's source, counted from 1.
pub(super) type At = [usize; 2];

pub(super) fn mistake<T>([line, column]: At, cause: impl Into<String>) -> Result<T, Mistake> {
    Err(Mistake { line, column, cause: cause.into() })
}

pub(super) struct Line<'a> {
    pub written: &'a str,
    /// With spaces for comments, so that columns stay. Empty in a preset, a vertex shader or an `#info`.
    pub code: String,
    pub in_preset: bool,
    /// The same for the vertex shader, which is empty everywhere else.
    pub vertex_code: String,
}

/// The word after a leading `#`, and the rest of the line.
pub(super) fn directive(line: &str) -> Option<(&str, &str)> {
    let rest = line.trim_start().strip_prefix('#')?.trim_start();
    // Fragmentarium needs no space before the free text of these two.
    let joined = ["info", "group"].into_iter().find(|word| rest.starts_with(word)).map(str::len);
    let (word, rest) = rest.split_at(joined.or(rest.find(|c| !in_word(c))).unwrap_or(rest.len()));
    Some((word, rest.trim()))
}

pub(super) fn lines(source: &str) -> Vec<Line<'_>> {
    let (mut in_comment, mut in_vertex_comment, mut closer) = (false, false, None);
    let lines = source.lines().map(|written| {
        let word = directive(written).filter(|_| !in_comment).map(|(word, _)| word);
        closer = closer.or(match word {
            Some("preset") => Some("endpreset"),
            Some("vertex") => Some("endvertex"),
            _ => None,
        });
        let is_code = closer.is_none() && word != Some("info");
        let code = if is_code { uncommented(written, &mut in_comment) } else { String::new() };
        let in_preset = closer == Some("endpreset");
        let is_vertex = closer == Some("endvertex") && !matches!(word, Some("vertex" | "endvertex" | "info"));
        let vertex_code = if is_vertex { uncommented(written, &mut in_vertex_comment) } else { String::new() };
        closer = closer.filter(|closer| word != Some(closer));
        Line { written, code, in_preset, vertex_code }
    });
    lines.collect()
}

fn uncommented(line: &str, in_comment: &mut bool) -> String {
    let (mut code, mut rest) = (String::new(), line);
    while let Some(first) = rest.chars().next() {
        if !*in_comment && rest.starts_with("//") {
            break;
        }
        if let Some(after) = rest.strip_prefix(if *in_comment { "*/" } else { "/*" }) {
            (*in_comment, rest) = (!*in_comment, after);
            code += "  ";
        } else {
            code.push(if *in_comment { ' ' } else { first });
            rest = &rest[first.len_utf8()..];
        }
    }
    code
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub text: Rc<str>,
    pub at: At,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    pub fn is_word(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
    }
}

fn in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

const OPERATORS: [&str; 22] = [
    "<<=", ">>=", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "^^", "+=", "-=", "*=", "/=", "%=", "&=",
    "|=", "^=", "##",
];

/// It never fails: a stray character is a token, and is a mistake only in code that runs.
pub(super) fn tokens(code: &str, line: usize) -> Vec<Token> {
    let (mut tokens, mut rest, mut column) = (Vec::new(), code, 1);
    while let Some(first) = rest.chars().next() {
        let length = if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
            let is_hex = rest.starts_with("0x") || rest.starts_with("0X");
            let is_sign = |at: usize, c: char| matches!(c, '+' | '-') && !is_hex && rest[..at].ends_with(['e', 'E']);
            let end = rest.char_indices().find(|&(at, c)| !(in_word(c) || c == '.' || is_sign(at, c)));
            end.map_or(rest.len(), |(at, _)| at)
        } else if in_word(first) {
            rest.find(|c| !in_word(c)).unwrap_or(rest.len())
        } else if first.is_whitespace() {
            first.len_utf8()
        } else {
            OPERATORS.iter().find(|operator| rest.starts_with(**operator)).map_or(first.len_utf8(), |found| found.len())
        };
        let (text, after) = rest.split_at(length);
        if !first.is_whitespace() {
            tokens.push(Token { text: text.into(), at: [line, column] });
        }
        (rest, column) = (after, column + text.chars().count());
    }
    tokens
}
