//! What is wrong with a source, and where.

/// What is wrong with a source, at a line and a column that count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
pub(crate) struct Mistake {
    pub line: usize,
    pub column: usize,
    pub cause: String,
}

impl Mistake {
    pub(super) fn at(source: &str, offset: usize, cause: impl Into<String>) -> Self {
        let before = source.get(..offset).unwrap_or(source.trim_end());
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        Self { line: before.split('\n').count(), column, cause: cause.into() }
    }
}
