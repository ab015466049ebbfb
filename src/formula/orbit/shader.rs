//! An orbit as WGSL: a `State`, and the functions that `shaders/lib/field.wgsl` loops over.

use super::record::Recorded;
use super::slots::{FIRST_SLOT, Role};
use super::{Mode, Recipe, Steps};
use crate::formula::Drawing;
use crate::formula::source::Mistake;
use crate::formula::tape::{Arithmetic, Id, Uniforms, Writer};

const GIVEN: [&str; FIRST_SLOT] =
    ["p.x", "p.y", "p.z", "f32(done)", "f32(count)", "view.forgetting", "remoteness", "doublings_so_far"];

/// The value of a slot where deep zoom's atlas has skipped ahead. What the atlas does not hold starts anew.
fn resumed(recorded: &Recorded, index: usize, precise: &Steps, writer: &mut Writer<'_>) -> String {
    let part = |slot: usize| {
        precise.parts.iter().chain(&precise.nearest).position(|place| precise.recorded_as[*place] == slot)
    };
    let of = |name: &str, part: usize| format!("skip.{name}{}[{}]", part / 4, part % 4);
    let slot = recorded.slots[index];
    match (slot.role, part(index)) {
        (Role::Nearest, Some(part)) => format!("{} * derivative_unit", of("parts", part)),
        (_, Some(part)) => of("parts", part),
        (Role::Dr, _) => "skip.dr / derivative_unit".to_owned(),
        (Role::Over, _) => "false".to_owned(),
        (Role::NearestDr, _) => "exp2(max(skip.marks.x - view.doublings, -100.0)) / derivative_unit".to_owned(),
        (Role::Level, _) => "skip.marks.y".to_owned(),
        (Role::Slope { of, axis }, _) if let Some(part) = part(of) => {
            format!("skip.slopes{}[{axis}][{}] / derivative_unit", part / 4, part % 4)
        }
        _ if recorded.graph.known(slot.initial).is_some() => writer.read(slot.initial, false),
        _ => "0.0".to_owned(),
    }
}

impl Recipe {
    /// `begin`, `iterate`, `conclude`, `resume`, `point_of` and `revisit`, with `prefix` before them and before `State`.
    pub fn wgsl(
        &self,
        mode: Mode,
        drawing: Drawing,
        prefix: &str,
        uniforms: &mut Uniforms,
    ) -> Result<String, &Mistake> {
        let recorded = self.recorded(mode)?;
        let Recorded { graph, slots, distance, radius, derivative, escaped, colours: [shade, level], .. } = recorded;
        let ends = [*distance, *radius, *derivative, *escaped, *shade, *level];
        let marks = if drawing.is_followed { &recorded.marks[..] } else { &[] };
        let live = recorded.live(&[&ends, marks].concat());
        let is_over = |index: usize| slots[index].role == Role::Over;
        let name = |index: usize| if is_over(index) { "over".to_owned() } else { format!("slot{index}") };
        let input = |input: usize| match input.checked_sub(FIRST_SLOT) {
            Some(index) => (format!("s.{}", name(index)), is_over(index)),
            None => (GIVEN[input].to_owned(), false),
        };
        let mut writer = Writer::new(graph, uniforms, &input);
        let members: String = live
            .iter()
            .map(|index| format!("{}: {}, ", name(*index), if is_over(*index) { "bool" } else { "f32" }))
            .collect();
        let mut state = |term: &dyn Fn(usize) -> Id| {
            let work = writer.statements(&live.iter().map(|index| term(*index)).collect::<Vec<_>>());
            let values: Vec<String> = live.iter().map(|index| writer.read(term(*index), is_over(*index))).collect();
            format!("{work}    return {prefix}State({});", values.join(", "))
        };
        let (begin, iterate) = (state(&|index| slots[index].started), state(&|index| slots[index].after));
        let conclude = writer.statements(&ends);
        let [distance, radius, derivative, shade, level] =
            [distance, radius, derivative, shade, level].map(|id| writer.read(*id, false));
        let escaped = writer.read(*escaped, true);
        let place = |role: Role| slots.iter().position(|slot| slot.role == role).map_or_else(String::new, name);
        let [x, y, z, dr] = [Role::Point(0), Role::Point(1), Role::Point(2), Role::Dr].map(place);
        let mut resume = String::new();
        let mut follow = String::new();
        if let [tally, is_blind] = *marks {
            let work = writer.statements(marks);
            let [tally, is_blind] = [writer.read(tally, false), writer.read(is_blind, true)];
            let skip = format!("if resumes_at(done) {{ s = {prefix}resume(visited_skip); }}");
            let skip = if drawing.is_deep { skip.as_str() } else { "" };
            follow = format!(
                "var s = {prefix}begin(p, count);
                start_visits({prefix}point_of(s, p).xyz);
                var done = 0;
                loop {{
                    if is_visit_over {{ break; }}
                    {skip}
                    s = {prefix}iterate(s, p, done, count);
                    {work}visit({prefix}point_of(s, p), {tally}, {is_blind}, done, count);
                    done++;
                    if TWO_EXITS {{ if is_visit_over {{ break; }} }}
                }}"
            );
        }
        if drawing.is_deep {
            let precise = self.prepared(Mode::PRECISE)?;
            resume = live.iter().map(|index| resumed(recorded, *index, precise, &mut writer) + ", ").collect();
        }
        Ok(format!(
            "struct {prefix}State {{ {members}}}
fn {prefix}prepare() {{}}
fn {prefix}revisit(p: vec3f, count: i32) {{ {follow} }}
fn {prefix}point_of(s: {prefix}State, p: vec3f) -> vec4f {{ return vec4f(s.{x}, s.{y}, s.{z}, s.{dr}); }}
fn {prefix}begin(p: vec3f, count: i32) -> {prefix}State {{\n{begin}\n}}
fn {prefix}resume(skip: Skip) -> {prefix}State {{ return {prefix}State({resume}); }}
fn {prefix}iterate(s: {prefix}State, p: vec3f, done: i32, count: i32) -> {prefix}State {{\n{iterate}\n}}
fn {prefix}conclude(s: {prefix}State, p: vec3f, done: i32, count: i32) -> Orbit {{
{conclude}    return Orbit(tamed({distance}), {radius}, {derivative}, done, {escaped}, tamed({shade}), tamed({level}));
}}\n"
        ))
    }
}
