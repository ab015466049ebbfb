//! One formula's keys, and the stack of our steps that is being built from them.

use glam::{DMat3, DVec3, EulerRot};

use super::super::settings::{Read, Settings};
use super::super::steps;
use super::catalogue;
use crate::files::InputError;
use crate::formula::deep::MAX_ITERATIONS;
use crate::formula::hybrid::step::Step;

/// A box fold with this limit leaves an axis alone.
pub(super) const UNFOLDED: f64 = 1000.0;

/// From which iteration, and up to but not including which.
pub(super) type Span = [f64; 2];
pub(super) const ALWAYS: Span = [0.0, f64::INFINITY];

/// A key may be written without the `transf_` that most start with.
pub(super) struct Stack<'a> {
    pub keys: &'a Settings<'a>,
    pub version: f64,
    /// The file's iterations. A span that ends past them has no end.
    iterations: f64,
    /// The scale of the file's first formula, which a varying scale starts from.
    pub first_scale: f64,
    pub steps: Vec<Step>,
    span: Span,
    /// Whether a step reads the starting point, even in a Julia set.
    pub reads_point: bool,
    /// Whether its scale drifts, and whether another formula's drift would move it.
    pub drifts: bool,
    pub shares_drift: bool,
    /// The first thing that the formula could not accept.
    refusal: Option<InputError>,
}

/// The numbers of a value, where a switch is 0 or 1. The first of a list's names counts as 0.
fn numbers_in(text: &str) -> Option<Vec<f64>> {
    let number = |word: &str| match word.to_lowercase().as_str() {
        "true" => Some(1.0),
        "false" => Some(0.0),
        word => word.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite()),
    };
    text.split_whitespace().map(number).collect()
}

/// Whether a key's value is that of a list, which a name may stand for.
fn is_listed(key: &str) -> bool {
    key.starts_with("combo") || ["order_of", "_or_", "fold_type", "formula_code"].iter().any(|part| key.contains(part))
}

impl<'a> Stack<'a> {
    /// Refuses a key that is not known, or whose value is not of its kind.
    pub fn new(keys: &'a Settings<'a>, version: f64, iterations: f64, first_scale: f64) -> Read<Self> {
        let unread = keys.clone();
        for key in unread.keys().filter(|key| !is_listed(key)) {
            let default = catalogue::default_of(key)
                .ok_or_else(|| keys.refuse(key, "this setting is not known, and may change the shape"))?;
            let (count, given) = (default.split(' ').count(), unread.text(key).and_then(numbers_in));
            // Some vectors have gained a fourth part.
            if given.is_none_or(|given| given.len() != count && (count, given.len()) != (4, 3)) {
                let expected = match (default, count) {
                    ("true" | "false", _) => "true or false".to_owned(),
                    (_, 1) => "a number".to_owned(),
                    _ => format!("{count} numbers"),
                };
                return Err(keys.refuse(key, format!("expected {expected}")));
            }
        }
        let (steps, span) = (Vec::new(), ALWAYS);
        let (reads_point, drifts, shares_drift, refusal) = Default::default();
        Ok(Self { keys, version, iterations, first_scale, steps, span, reads_point, drifts, shares_drift, refusal })
    }

    /// Adds a formula's steps, or fails with the first thing that it refuses.
    pub fn build(&mut self, formula: fn(&mut Self)) -> Read<()> {
        formula(self);
        self.refusal.take().map_or(Ok(()), Err)
    }

    fn whole_key(key: &str) -> String {
        if catalogue::default_of(key).is_some() { key.to_owned() } else { format!("transf_{key}") }
    }

    fn numbers(&self, key: &str) -> Vec<f64> {
        let key = Self::whole_key(key);
        let default = catalogue::default_of(&key).unwrap_or_else(|| panic!("keys.txt has no {key}"));
        numbers_in(self.keys.text(&key).unwrap_or(default)).unwrap_or_default()
    }

    pub fn number(&self, key: &str) -> f64 {
        self.numbers(key)[0]
    }

    pub fn vector(&self, key: &str) -> DVec3 {
        DVec3::from_slice(&self.numbers(key))
    }

    pub fn flag(&self, key: &str) -> bool {
        self.number(key) != 0.0
    }

    /// One of the switches whose keys start with `transf_function_enabled`.
    pub fn on(&self, letters: &str) -> bool {
        self.flag(&format!("function_enabled{letters}"))
    }

    /// The iterations between the two keys that end in these letters.
    pub fn between(&self, start: &str, stop: &str) -> Span {
        [self.number(&format!("start_iterations{start}")), self.number(&format!("stop_iterations{stop}"))]
    }

    pub fn span(&self, letters: &str) -> Span {
        self.between(letters, letters)
    }

    /// The place of a key's value among `names`. Any other value makes [`Self::build`] fail.
    pub fn option(&mut self, key: &str, names: &[&str]) -> usize {
        self.keys.option(key, names, 0).unwrap_or_else(|error| {
            self.refusal.get_or_insert(error);
            0
        })
    }

    /// Makes [`Self::build`] fail at `key`, unless `is_supported`.
    pub fn require(&mut self, is_supported: bool, key: &str, what: &str) {
        if !is_supported {
            self.refusal.get_or_insert(self.keys.unsupported(&Self::whole_key(key), what));
        }
    }

    /// Refuses a key that nothing has read, and that gives this formula another shape.
    pub fn refuse_unread(&self, formula: u32) -> Read<()> {
        let is_changed = |key: &&str| {
            let (given, default) = (self.keys.text(key).unwrap_or_default(), catalogue::default_of(key));
            let is_first_name = ["type1", "xyz"].iter().any(|name| given.eq_ignore_ascii_case(name));
            !is_first_name && numbers_in(given) != default.and_then(numbers_in)
        };
        let lacking = |key: &&str| catalogue::default_of(key).is_none() || catalogue::shapes(formula, key);
        let unread: Vec<&str> = self.keys.unused().filter(lacking).collect();
        let cause = || format!("this option of the formula {} is not supported", catalogue::title(formula));
        unread.into_iter().find(is_changed).map_or(Ok(()), |key| Err(self.keys.refuse(key, cause())))
    }

    /// The steps that `build` adds are taken only in these iterations.
    pub fn during(&mut self, span: Span, build: impl FnOnce(&mut Self)) {
        let outer = self.span;
        self.span = [outer[0].max(span[0]), outer[1].min(span[1])];
        build(self);
        self.span = outer;
    }

    /// The same, and only if `is_on`. Otherwise the keys that `build` would read stay unread.
    pub fn when(&mut self, is_on: bool, span: Span, build: impl FnOnce(&mut Self)) {
        if is_on {
            self.during(span, build);
        }
    }

    pub fn push(&mut self, mut step: Step) {
        let ([from, until], most) = (self.span.map(f64::ceil), f64::from(MAX_ITERATIONS));
        if from < until.min(most) && until > 0.0 {
            let has_end = until < self.iterations.clamp(250.0, most);
            (step.0.when.from, step.0.when.until) = (from as u32, has_end.then_some(until as u32));
            self.steps.push(step);
        }
    }

    pub fn step(&mut self, name: &str, values: &[(&str, &[f64])]) {
        self.push(steps::step(name, values));
    }

    pub fn offset(&mut self, by: DVec3) {
        if by != DVec3::ZERO {
            self.step("Offset", &[("by", &(by + 0.0).to_array())]);
        }
    }

    pub fn abs(&mut self, [x, y, z]: [bool; 3]) {
        if x | y | z {
            self.step("Abs", &[("x", &[x.into()]), ("y", &[y.into()]), ("z", &[z.into()])]);
        }
    }

    /// Keeps the side of a plane that `normal` points to.
    pub fn mirror(&mut self, normal: [f64; 3], offset: f64) {
        self.push(steps::mirror(normal.map(|part| part + 0.0), offset + 0.0));
    }

    /// Reflects what lies past `wall` on an axis.
    pub fn fold_down(&mut self, axis: usize, wall: f64) {
        self.mirror((-DVec3::AXES[axis]).into(), -wall);
    }

    pub fn scale(&mut self, factor: f64) {
        if factor != 1.0 {
            self.push(steps::scale(factor, [0.0; 3], false));
        }
    }

    pub fn stretch(&mut self, factors: DVec3) {
        if factors == DVec3::splat(factors.x) {
            self.scale(factors.x);
        } else {
            self.step("Stretch", &[("factors", &factors.to_array())]);
        }
    }

    /// About X, then Y, then Z, in degrees.
    pub fn rotate(&mut self, angles: DVec3) {
        steps::rotate(angles.into(), [0.0; 3]).into_iter().for_each(|step| self.push(step));
    }

    pub fn rotate_by(&mut self, matrix: DMat3) {
        self.rotate(angles_of(matrix).into());
    }

    /// The turn that most formulas have, under this switch and in the iterations of these letters.
    pub fn usual_rotation(&mut self, switch: &str, letters: &str) {
        self.when(self.flag(switch), self.span(letters), |stack| stack.rotate(stack.vector("rotation")));
    }

    pub fn caution(&mut self, factor: f64, extra: f64) {
        if [factor, extra] != [1.0, 0.0] {
            self.step("Caution", &[("factor", &[factor.clamp(0.0, 1e4)]), ("extra", &[extra])]);
        }
    }

    /// The file's own correction of the derivative, if that is switched on; else `extra` alone is added to it.
    pub fn tuned(&mut self, offset: &str, extra: f64) {
        if self.flag("analyticDE_enabled_false") {
            self.caution(self.number("analyticDE_scale_1"), self.number(offset));
        } else {
            self.caution(1.0, extra);
        }
    }

    /// `marks` go to the tally that colours it.
    pub fn box_fold(&mut self, limit: DVec3, marks: DVec3) {
        self.step("BoxFold", &[("limit", &limit.to_array()), ("marks", &marks.to_array())]);
    }

    /// `squares` are those of its two radii. The other values are the step's.
    pub fn sphere_fold(&mut self, squares: [f64; 2], marks: [f64; 2], others: &[(&str, &[f64])]) {
        let [min, fixed] = squares.map(|square| (square.max(0.0).sqrt() * 1e14).round() / 1e14);
        let values: [(&str, &[f64]); 3] = [("min_radius", &[min]), ("fixed_radius", &[fixed]), ("marks", &marks)];
        self.step("SphereFold", &[&values[..], others].concat());
    }

    pub fn square(&mut self, rule: Square) {
        self.reads_point |= matches!(rule, Square::Benesi);
        self.step("Square", &[("rule", &[f64::from(rule as u8)])]);
    }

    /// Adds the starting point, or the Julia constant. The derivative gains only what the formula has added to it.
    pub fn add(&mut self, factor: DVec3, order: Order) {
        let (plain, is_whole) = (steps::step("Caution", &[]), factor.abs().max_element() == 1.0 && self.span == ALWAYS);
        let merged =
            self.steps.iter().rposition(|step| is_whole && *step == plain).map(|place| self.steps.remove(place));
        let [order, caution] = [order as u8, merged.is_some().into()].map(f64::from);
        self.step("Add", &[("factor", &(factor + 0.0).to_array()), ("order", &[order]), ("caution", &[caution])]);
    }

    /// Adds the starting point, even in a Julia set.
    pub fn add_point(&mut self, factor: DVec3, order: Order) {
        self.reads_point = true;
        self.add(factor, order);
    }
}

/// The rules of the step `Square`, in its order.
#[derive(Clone, Copy)]
pub(super) enum Square {
    Quaternion,
    Bulb,
    Bristor,
    Benesi,
    PineTree,
}

/// The orders of the step `Add`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Xyz,
    Yxz,
    Xzy,
}

/// The turn about X, then Y, then Z, by these degrees.
pub(super) fn rotation(angles: [f64; 3]) -> DMat3 {
    let [x, y, z] = angles.map(f64::to_radians);
    DMat3::from_euler(EulerRot::ZYX, z, y, x)
}

/// Undoes [`rotation`].
pub(super) fn angles_of(matrix: DMat3) -> [f64; 3] {
    let (z, y, x) = matrix.to_euler(EulerRot::ZYX);
    [x, y, z].map(|angle| (angle.to_degrees() * 1e10).round() / 1e10 + 0.0)
}
