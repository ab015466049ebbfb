//! The comments by which a formula declares its parameters, its rules and its first view.

use std::collections::HashSet;

use super::Mistake;
use crate::param::{Spec, intern, range};

/// The most numbers in all the parameters of one formula.
pub(crate) const MAX_NUMBERS: usize = 256;

/// The declarations that hold a WGSL expression of the parameters.
const RULES: [&str; 10] =
    ["bailout", "bound", "cube", "size", "iterations", "slope", "stride", "converges", "magnifies", "require"];
const OTHERS: [&str; 12] =
    ["param", "whole", "switch", "angle", "choice", "group", "growth", "conformal", "flush", "credit", "eye", "view"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// One number, or a vector of them.
    Real,
    /// The same in degrees. The source sees radians.
    Angle,
    Whole,
    Switch,
    Choice(Vec<String>),
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    /// The global variable that holds it.
    pub variable: String,
    pub kind: Kind,
    pub default: Vec<f64>,
    pub spec: Spec,
    pub help: String,
    /// The line that declares it.
    pub line: usize,
}

impl Parameter {
    /// Its type in WGSL.
    pub fn wgsl(&self) -> &'static str {
        match self.kind {
            Kind::Whole | Kind::Choice(_) => "i32",
            Kind::Switch => "bool",
            Kind::Real | Kind::Angle => ["f32", "vec2f", "vec3f", "vec4f"][self.default.len() - 1],
        }
    }
}

pub(crate) struct Rule {
    pub name: &'static str,
    pub expression: String,
    /// What is said when a `@require` does not hold.
    pub message: String,
    pub line: usize,
}

#[derive(Default)]
pub(crate) struct Declared {
    /// The first paragraph of its opening comment.
    pub summary: String,
    pub credit: String,
    pub parameters: Vec<Parameter>,
    pub rules: Vec<Rule>,
    /// Whether the orbit grows by a power, if that is declared.
    pub is_logarithmic: Option<bool>,
    /// It stretches space equally in all directions, and by just what it does to `dr`.
    pub is_conformal: bool,
    /// The solid has flat faces on its bounding cube.
    pub is_flush: bool,
    pub eye: Option<[f64; 3]>,
    /// Settings of the first view, as `--set` takes them, each with its line.
    pub view: Vec<(usize, String)>,
    /// The declarations of a first view that have been passed over.
    pub misread: Vec<Mistake>,
}

fn number(word: &str) -> Option<f64> {
    word.trim().parse().ok().filter(|number: &f64| number.abs() <= 1e9)
}

/// Takes the first word off `text`. Brackets hold a word together.
fn word<'a>(text: &mut &'a str) -> &'a str {
    let bracket = text.find(')').filter(|_| text.starts_with('(')).map(|end| end + 1);
    let (word, rest) = text.split_at(bracket.or(text.find(char::is_whitespace)).unwrap_or(text.len()));
    *text = rest.trim_start();
    word
}

/// Takes `MIN..MAX` off `text`, if that comes next and is `wanted`, and says whether it ends in `:log`.
fn span(text: &mut &str, wanted: impl Fn([f64; 2]) -> bool) -> Option<([f64; 2], bool)> {
    let mut rest = *text;
    let (min, max) = word(&mut rest).split_once("..")?;
    let ends = Some([number(min)?, number(max.trim_end_matches(":log"))?]).filter(|ends| wanted(*ends))?;
    *text = rest;
    Some((ends, max.ends_with(":log")))
}

fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn parameter(keyword: &str, mut text: &str, line: usize) -> Option<Parameter> {
    let (name, given) = (Some(word(&mut text)).filter(|name| is_name(name))?.to_owned(), word(&mut text));
    let whole = |max: f64| Spec { whole: true, ..range(0.0, max) };
    let (kind, default, spec) = match keyword {
        "switch" => (Kind::Switch, vec![f64::from(given.parse::<bool>().ok()?)], whole(1.0)),
        "choice" => {
            let names: Vec<String> =
                given.split('|').map(|name| is_name(name).then(|| name.to_owned())).collect::<Option<_>>()?;
            let spec = Some(whole(names.len() as f64 - 1.0)).filter(|_| names.len() > 1)?;
            (Kind::Choice(names), vec![0.0], spec)
        }
        _ => {
            let parts = given
                .strip_prefix('(')
                .map_or(Some(vec![given]), |inner| Some(inner.strip_suffix(')')?.split(',').collect()));
            let default: Vec<f64> = parts?.into_iter().map(number).collect::<Option<_>>()?;
            let spec = span(&mut text, |_| true).map(|([min, max], logarithmic)| {
                let limits =
                    span(&mut text, |[low, high]| low <= min && max <= high).map_or([min, max], |(ends, _)| ends);
                Spec { limits, logarithmic, ..range(min, max) }
            });
            match keyword {
                _ if default.len() > 4 => return None,
                "angle" => (Kind::Angle, default, spec.map_or(Spec::BEARING, |spec| spec.unit("°"))),
                "whole" if default.len() == 1 && default[0].fract() == 0.0 => {
                    (Kind::Whole, default, Spec { whole: true, ..spec? })
                }
                "whole" => return None,
                _ => (Kind::Real, default, spec?),
            }
        }
    };
    let help = text.split_whitespace().collect::<Vec<_>>().join(" ");
    Some(Parameter { variable: name.clone(), name, kind, default, spec, help, line })
}

fn form_of(keyword: &str) -> &'static str {
    match keyword {
        "param" => "NAME DEFAULT MIN..MAX Help text`, with decimal points; a vector's default is like `(1, 0, 0.5)",
        "whole" => "NAME DEFAULT MIN..MAX Help text`, with a whole default such as `3",
        "switch" => "NAME true Help text`, or with `false",
        "angle" => "NAME DEGREES Help text",
        "choice" => "NAME First|Second Help text",
        "growth" => "linear` or `// @growth logarithmic",
        "eye" => "X Y Z`, away from the origin, such as `2 -3 1",
        "view" => "NAME=VALUE`, as `--set` takes it, such as `camera.fov=40",
        "require" => "CONDITION; Message",
        "bound" | "bailout" => "RADIUS",
        _ => "EXPRESSION",
    }
}

impl Declared {
    pub fn rule(&self, name: &str) -> Option<usize> {
        self.rules.iter().position(|rule| rule.name == name)
    }

    pub fn read(source: &str) -> Result<Self, Mistake> {
        Self::read_with(source, |_, mistake| Err(mistake))
    }

    /// Other people's comments may look like ours, so one that cannot be read is only a comment.
    pub fn in_glsl(source: &str) -> Self {
        let mut misread = Vec::new();
        let declared = Self::read_with(source, |keyword, mistake| {
            misread.extend(["eye", "view"].contains(&keyword).then_some(mistake));
            Ok(())
        });
        let mut declared = Self { rules: Vec::new(), is_flush: false, misread, ..declared.unwrap_or_default() };
        let mut names = HashSet::new();
        declared
            .parameters
            .retain(|parameter| !matches!(parameter.kind, Kind::Choice(_)) && names.insert(parameter.name.clone()));
        declared.parameters.truncate(MAX_NUMBERS);
        declared
    }

    /// `refuse` hears the keyword of each line that cannot be read, and may pass over it.
    fn read_with(source: &str, mut refuse: impl FnMut(&str, Mistake) -> Result<(), Mistake>) -> Result<Self, Mistake> {
        let (mut declared, mut group) = (Self::default(), "");
        let opening = source.lines().map_while(|line| line.trim().strip_prefix("//")).map(str::trim);
        declared.summary =
            opening.take_while(|line| !line.is_empty() && !line.starts_with('@')).collect::<Vec<_>>().join(" ");
        for (text, line) in source.lines().zip(1..) {
            let Some(mut rest) = text.trim().strip_prefix("//").map(str::trim) else { continue };
            let Some(keyword) = word(&mut rest).strip_prefix('@') else { continue };
            let known = || RULES.into_iter().chain(OTHERS);
            let is_near = |known: &&str| strsim::jaro(&format!("@{keyword}"), &format!("@{known}")) > 0.85;
            let outcome = match known().find(|known| *known == keyword) {
                Some("group") => {
                    group = intern(rest);
                    continue;
                }
                Some(keyword) => declared.take(keyword, rest, line, group),
                None => known().find(is_near).map_or(Ok(()), |near| Err(format!("did you mean `@{near}`?"))),
            };
            outcome.or_else(|cause| {
                refuse(keyword, Mistake { line, column: text.find('@').unwrap_or_default() + 1, cause })
            })?;
        }
        Ok(declared)
    }

    pub(super) fn add(&mut self, parameter: Parameter) -> Result<(), String> {
        self.parameters.push(parameter);
        let numbers: usize = self.parameters.iter().map(|parameter| parameter.default.len()).sum();
        if numbers > MAX_NUMBERS {
            Err(format!("a formula's parameters may have {MAX_NUMBERS} numbers at most"))
        } else {
            Ok(())
        }
    }

    fn take(&mut self, keyword: &'static str, mut text: &str, line: usize, group: &'static str) -> Result<(), String> {
        let misread = || format!("write it as `// @{keyword} {}`", form_of(keyword));
        let setting = text.split('=').next().unwrap_or_default();
        let is_given = match keyword {
            "eye" => self.eye.is_some(),
            "growth" => self.is_logarithmic.is_some(),
            _ => keyword != "require" && self.rule(keyword).is_some(),
        };
        match keyword {
            _ if is_given => return Err(format!("`@{keyword}` is given twice")),
            "conformal" => self.is_conformal = true,
            "flush" => self.is_flush = true,
            "credit" => self.credit = [&self.credit, text].join(" ").trim().to_owned(),
            "view" if ["formula", "formula.file", "formula.source"].contains(&setting.trim()) => {
                return Err("a first view cannot be of another formula; set its parameters one by one".to_owned());
            }
            "view" if text.contains('=') => self.view.push((line, text.to_owned())),
            "view" => return Err(misread()),
            "growth" => {
                let growth = word(&mut text).to_lowercase();
                self.is_logarithmic =
                    Some(["linear", "logarithmic"].iter().position(|name| *name == growth).ok_or_else(misread)? == 1);
            }
            "eye" => match [(); 3].map(|()| number(word(&mut text))) {
                [Some(x), Some(y), Some(z)] if x.hypot(y).hypot(z) > 1e-6 => self.eye = Some([x, y, z]),
                _ => return Err(misread()),
            },
            _ if RULES.contains(&keyword) => {
                let (expression, message) = text.split_once(';').unwrap_or((text, "is not allowed"));
                // Words may follow a plain number.
                let mut rest = expression;
                let is_plain = |rest: &str| !rest.starts_with(|c: char| "+-*/<>=!".contains(c));
                let plain = number(word(&mut rest)).filter(|_| is_plain(rest));
                let expression = plain.map_or(expression.split("//").next().unwrap_or_default().to_owned(), |number| {
                    format!("{number:?}")
                });
                if expression.trim().is_empty()
                    || expression.contains(['{', '}'])
                    || plain.is_some_and(|number| number <= 0.0)
                {
                    return Err(misread());
                }
                self.rules.push(Rule { name: keyword, expression, message: message.trim().to_owned(), line });
            }
            _ => {
                let mut parameter = parameter(keyword, text, line).ok_or_else(misread)?;
                let ([min, max], slider) = (parameter.spec.limits, parameter.spec.slider);
                if slider[0] >= slider[1] || !parameter.default.iter().all(|part| (min..=max).contains(part)) {
                    return Err("the range must rise, and hold the default".to_owned());
                }
                parameter.spec.group = group;
                self.add(parameter)?;
            }
        }
        Ok(())
    }
}
