//! Scalars that are known before the code runs: literals, and arithmetic on them.
//!
//! Array sizes, `case` labels and `#if` need their values. Every kind is exact in an f64.

use super::types::Kind;

pub(super) fn literal(text: &str) -> Option<(Kind, f64)> {
    let text = text.to_ascii_lowercase();
    let (kind, digits) = text.strip_suffix('u').map_or((Kind::Int, &*text), |digits| (Kind::Uint, digits));
    let (digits, radix) = match digits.strip_prefix("0x") {
        Some(digits) => (digits, 16),
        None if text.contains(['.', 'e', 'f']) => {
            let (kind, digits) = match text.strip_suffix("lf") {
                Some(digits) => (Kind::Double, digits),
                None => (Kind::Float, text.strip_suffix('f').unwrap_or(&text)),
            };
            return Some((kind, digits.parse::<f32>().ok()?.min(f32::MAX).into()));
        }
        None => (digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    Some((kind, wrapped(kind, u32::from_str_radix(digits, radix).ok()?.into())))
}

fn wrapped(kind: Kind, whole: i64) -> f64 {
    if kind == Kind::Uint { f64::from(whole as u32) } else { f64::from(whole as i32) }
}

pub(super) fn cast(value: f64, to: Kind) -> f64 {
    match to {
        Kind::Bool => f64::from(value != 0.0),
        Kind::Int | Kind::Uint => wrapped(to, value as i64),
        Kind::Float | Kind::Double => (value as f32).into(),
    }
}

pub(super) fn fold_prefix(operator: &str, kind: Kind, value: f64) -> Option<f64> {
    match operator {
        "+" => Some(value),
        "-" => Some(cast(-value, kind)),
        "!" => Some(f64::from(value == 0.0)),
        "~" => Some(wrapped(kind, !(value as i64))),
        _ => None,
    }
}

/// `None` where the answer is not finite or not defined.
pub(super) fn fold(operator: &str, kind: Kind, a: f64, b: f64) -> Option<f64> {
    let (m, n) = (a as i64, b as i64);
    let value = match operator {
        "==" => f64::from(a == b),
        "!=" | "^^" => f64::from(a != b),
        "<" => f64::from(a < b),
        "<=" => f64::from(a <= b),
        ">" => f64::from(a > b),
        ">=" => f64::from(a >= b),
        "&&" => f64::from(a != 0.0 && b != 0.0),
        "||" => f64::from(a != 0.0 || b != 0.0),
        "+" => cast(a + b, kind),
        "-" => cast(a - b, kind),
        "*" if kind.is_whole() => wrapped(kind, m.wrapping_mul(n)),
        "*" => cast(a * b, kind),
        "/" if kind.is_whole() => wrapped(kind, m.checked_div(n)?),
        "/" => cast(a / b, kind),
        "%" => wrapped(kind, m.checked_rem(n)?),
        "&" => wrapped(kind, m & n),
        "|" => wrapped(kind, m | n),
        "^" => wrapped(kind, m ^ n),
        "<<" => wrapped(kind, m << (n & 31)),
        ">>" => wrapped(kind, m >> (n & 31)),
        _ => return None,
    };
    value.is_finite().then_some(value)
}

pub(super) fn wgsl(kind: Kind, value: f64) -> String {
    match kind {
        Kind::Bool => (value != 0.0).to_string(),
        Kind::Int => format!("i32({})", value as i32),
        Kind::Uint => format!("{}u", value as u32),
        Kind::Float | Kind::Double => format!("({:e}f)", value as f32),
    }
}
