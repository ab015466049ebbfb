//! A scene's parameters: its uniforms, and the `slider[…]`, `checkbox[…]` or `color[…]` that follows each.

use super::text::{self, At, Token, mistake};
use super::types::{Kind, Type};
use crate::formula::source::{self, Mistake, Parameter};
use crate::param::Spec;

const WIDGETS: [&str; 5] = ["slider", "checkbox", "color", "file", "menu"];
const FLAGS: [&str; 6] = ["Locked", "NotLocked", "NotLockable", "AlwaysLocked", "Logarithmic", "Linear"];

/// The kind of parameter that a uniform of this type is, if it can be one.
pub(super) fn kind_of(ty: &Type) -> Option<source::Kind> {
    match ty {
        Type::Vector(Kind::Bool, 1) => Some(source::Kind::Switch),
        Type::Vector(Kind::Int, 1) => Some(source::Kind::Whole),
        Type::Vector(Kind::Float | Kind::Double, _) => Some(source::Kind::Real),
        _ => None,
    }
}

/// A uniform as a parameter, as yet with no help and no group. Presets may go past the ends of its slider.
pub(super) fn parameter(
    name: &Token,
    variable: String,
    kind: source::Kind,
    (default, [min, max]): Settings,
) -> Parameter {
    let real = Spec::ANY.slider(min, if max > min { max } else { min + 1.0 });
    let spec = match kind {
        source::Kind::Whole => Spec { whole: true, ..real },
        source::Kind::Switch => Spec { whole: true, limits: [0.0, 1.0], ..real },
        _ => real,
    };
    Parameter { name: name.text.to_string(), variable, kind, default, spec, help: String::new(), line: name.at[0] }
}

/// A uniform's default, and the ends of its slider, which for a vector are the widest of its parts'.
type Settings = (Vec<f64>, [f64; 2]);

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
    pub fn settings(&self, ty: &Type) -> Result<Settings, Mistake> {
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
