//! A scene's parameters: its uniforms, and the `slider[…]`, `checkbox[…]` or `color[…]` that follows each.

use super::text::{self, At, Token, mistake};
use super::types::{Kind, Type};
use crate::formula::Mistake;

const WIDGETS: [&str; 5] = ["slider", "checkbox", "color", "file", "menu"];
const FLAGS: [&str; 6] = ["Locked", "NotLocked", "NotLockable", "AlwaysLocked", "Logarithmic", "Linear"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum UniformKind {
    Real,
    Whole,
    Switch,
    Vector,
}

impl UniformKind {
    pub(super) fn of(ty: &Type) -> Option<Self> {
        match ty {
            Type::Vector(Kind::Bool, 1) => Some(Self::Switch),
            Type::Vector(Kind::Int, 1) => Some(Self::Whole),
            Type::Vector(Kind::Float | Kind::Double, 1) => Some(Self::Real),
            Type::Vector(Kind::Float | Kind::Double, _) => Some(Self::Vector),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Uniform {
    /// As the user wrote it.
    pub name: String,
    /// Its private global, an `f32`, `i32`, `bool` or vector of `f32` that starts at the default.
    pub variable: String,
    pub kind: UniformKind,
    pub default: Vec<f64>,
    /// The slider's, and for a vector the widest of its parts'. It holds the default.
    pub range: [f64; 2],
    /// The comment on the line above.
    pub help: String,
    /// The last `#group`.
    pub group: String,
    pub line: usize,
}

pub(super) struct Widget {
    at: At,
    is_colour: bool,
    /// `None` if anything in it is not a number.
    numbers: Option<Vec<f64>>,
}

impl Widget {
    /// The widget that the tokens start with, if any, and the tokens after it.
    pub fn read(tokens: &[Token]) -> (Option<Self>, &[Token]) {
        let (mut widget, mut rest) = (None, tokens);
        if let [word, open, after @ ..] = tokens
            && WIDGETS.contains(&&*word.text)
            && open.is("[")
        {
            let length = after.iter().take_while(|token| !token.is("]") && token.at[0] == word.at[0]).count();
            let inside = after[..length].iter().map(|token| &*token.text).filter(|text| !matches!(*text, "(" | ")"));
            let number = |text: &str| match text {
                "true" | "false" => Some(f64::from(text == "true")),
                _ => text.trim_end_matches('f').parse().ok().filter(|number: &f64| number.is_finite()),
            };
            let numbers = inside.collect::<String>().split(',').map(number).collect();
            widget = Some(Self { at: word.at, is_colour: word.is("color"), numbers });
            rest = &after[length + usize::from(after.get(length).is_some_and(|token| token.is("]")))..];
        }
        let is_flag = |token: &&Token| FLAGS.iter().any(|flag| flag.eq_ignore_ascii_case(&token.text));
        let flags = if widget.is_some() { rest.iter().take_while(is_flag).count() } else { 0 };
        (widget, &rest[flags..])
    }

    /// The default and the range for a uniform of this type.
    pub fn settings(&self, ty: &Type) -> Result<(Vec<f64>, [f64; 2]), Mistake> {
        let (length, numbers) = (ty.scalars(), self.numbers.as_deref().unwrap_or_default());
        let (default, ends) = match *numbers {
            // Three colours and a strength, whose slider is written first.
            [low, strength, high, r, g, b] if self.is_colour && length == 4 => {
                (vec![r, g, b, strength], vec![low, high, 0.0, 1.0])
            }
            _ if numbers.len() == length => (numbers.to_vec(), vec![0.0, 1.0]),
            _ if numbers.len() == 3 * length => (numbers[length..2 * length].to_vec(), Vec::new()),
            _ => return mistake(self.at, format!("these are not the numbers for a `{ty}`: least, default and most")),
        };
        Ok((default, range(numbers.iter().chain(&ends))))
    }
}

/// The name, the default and the line of each uniform that has a widget, in a source that has no code to translate.
pub(crate) fn widget_defaults(source: &str) -> Vec<(String, Vec<f64>, usize)> {
    let declared = |(line, number): (&text::Line<'_>, usize)| {
        let tokens = text::tokens(&line.code, number);
        let [keyword, ty, name, _, rest @ ..] = &tokens[..] else { return None };
        let (widget, ty) = Widget::read(rest).0.zip(Type::built_in(&ty.text)).filter(|_| keyword.is("uniform"))?;
        Some((name.text.to_string(), widget.settings(&ty).ok()?.0, number))
    };
    text::lines(source).iter().zip(1..).filter_map(declared).collect()
}

pub(super) fn range<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> [f64; 2] {
    numbers.into_iter().fold([f64::MAX, f64::MIN], |[low, high], number| [low.min(*number), high.max(*number)])
}
