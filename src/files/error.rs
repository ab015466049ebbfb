//! What is wrong with a user's input, and where.

use std::fmt;

/// How much of a long line an error shows on each side of the fault.
const CONTEXT: usize = 60;

/// Input that cannot be used. Commands exit with 2 on it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) struct InputError {
    /// The file or argument.
    pub origin: String,
    place: Option<Place>,
    pub cause: String,
}

#[derive(Clone, Debug, PartialEq)]
struct Place {
    line: usize,
    column: usize,
    excerpt: String,
}

impl InputError {
    /// A fault of the input as a whole.
    pub fn whole(origin: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { origin: origin.to_string(), place: None, cause: cause.to_string() }
    }

    /// A fault at a line and column of `text`, both counted from 1.
    pub(crate) fn at(origin: &str, text: &str, [line, column]: [usize; 2], cause: String) -> Self {
        let source = text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
        let skipped = column.saturating_sub(CONTEXT);
        let tidy = |c: char| if c.is_control() { ' ' } else { c };
        let shown: String = source.chars().skip(skipped).take(2 * CONTEXT).map(tidy).collect();
        let excerpt = format!("    {shown}\n    {:>1$}", "^", column - skipped);
        Self { origin: origin.to_owned(), place: Some(Place { line, column, excerpt }), cause }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { origin, cause, .. } = self;
        match &self.place {
            Some(Place { line, column, excerpt }) => write!(f, "{origin}:{line}:{column}: {cause}\n{excerpt}"),
            None => write!(f, "{origin}: {cause}"),
        }
    }
}

/// Names match in any letter case, and with or without `-` and `_`.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
    letters(a) == letters(b)
}

/// Offers the known name nearest to `unknown`, and the rest too if even that one is far off.
pub(crate) fn suggest(unknown: &str, known: &[&str]) -> String {
    let unknown: String = unknown.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        strsim::jaro_winkler(&unknown, &name) + strsim::normalized_damerau_levenshtein(&unknown, &name)
    };
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 1.3 || strsim::damerau_levenshtein(&unknown, nearest) == 1 => {
            format!("did you mean `{nearest}`?")
        }
        Some(nearest) => format!("the nearest is `{nearest}`, out of: {}", known.join(", ")),
        None => "nothing may be named here".to_owned(),
    }
}
