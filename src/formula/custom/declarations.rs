//! The comments by which a formula declares its parameters, its bound and its first view.

use super::Mistake;

pub(super) const MAX_PARAMETERS: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub default: f64,
    pub range: [f64; 2],
    pub help: String,
    /// The line that declares it.
    pub(super) line: usize,
}

#[derive(Default)]
pub(crate) struct Declared {
    pub parameters: Vec<Parameter>,
    /// The radius of a ball about the origin that holds the solid.
    pub bound: Option<f64>,
    pub eye: Option<[f64; 3]>,
}

fn number(word: Option<&str>) -> Option<f64> {
    word?.parse().ok().filter(|number: &f64| number.abs() <= 1e9)
}

fn parameter<'a>(mut words: impl Iterator<Item = &'a str>, line: usize) -> Option<Parameter> {
    let is_name = |name: &&str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let (name, default) = (words.next().filter(is_name)?.to_owned(), number(words.next())?);
    let (min, max) = words.next()?.split_once("..")?;
    let range = [number(Some(min))?, number(Some(max))?];
    Some(Parameter { name, default, range, help: words.collect::<Vec<_>>().join(" "), line })
}

impl Declared {
    pub(super) fn read(source: &str) -> Result<Self, Mistake> {
        let mut declared = Self::default();
        for (text, line) in source.lines().zip(1..) {
            let Some(comment) = text.trim_start().strip_prefix("//") else { continue };
            let refuse =
                |cause: &str| Mistake { line, column: text.find('@').unwrap_or_default() + 1, cause: cause.to_owned() };
            let mut words = comment.split_whitespace();
            match words.next() {
                Some("@param") => {
                    let form = "write it as `// @param NAME DEFAULT MIN..MAX Help text`, with decimal points";
                    let parameter = parameter(words, line).ok_or_else(|| refuse(form))?;
                    let [min, max] = parameter.range;
                    if min >= max || !(min..=max).contains(&parameter.default) {
                        return Err(refuse("the range must rise, and hold the default"));
                    }
                    if declared.parameters.len() == MAX_PARAMETERS {
                        return Err(refuse(&format!("a formula may have {MAX_PARAMETERS} parameters at most")));
                    }
                    declared.parameters.push(parameter);
                }
                Some("@bound") if declared.bound.is_some() => return Err(refuse("`@bound` is given twice")),
                Some("@eye") if declared.eye.is_some() => return Err(refuse("`@eye` is given twice")),
                Some("@bound") => {
                    let radius = number(words.next()).filter(|radius| *radius > 0.0);
                    declared.bound = Some(radius.ok_or_else(|| refuse("write it as `// @bound RADIUS`"))?);
                }
                Some("@eye") => match [(); 3].map(|()| number(words.next())) {
                    [Some(x), Some(y), Some(z)] if x.hypot(y).hypot(z) > 1e-6 => declared.eye = Some([x, y, z]),
                    _ => return Err(refuse("write it as `// @eye X Y Z`, away from the origin")),
                },
                Some(word) if word.starts_with('@') && strsim::jaro(word, "@param") > 0.85 => {
                    return Err(refuse("did you mean `@param`?"));
                }
                _ => {}
            }
        }
        Ok(declared)
    }
}
