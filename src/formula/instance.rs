//! A program with values for its parameters, and what its declarations then come to.

use std::fmt::Write;
use std::sync::{Arc, OnceLock};

use glam::{DVec3, DVec4};

use super::machine::{Machine, Stop};
use super::size::MAX_OPERATIONS;
use super::source::{Kind, Program};
use super::tape::{Arithmetic, Floats, Graph, Op, Tape, Uniforms};
use super::{Bound, Escape};
use crate::param::Fault;

/// The bailout of a formula that declares none and has no estimate of its own.
const BAILOUT: f64 = 100.0;

#[derive(Clone)]
pub(super) struct Instance {
    pub program: Arc<Program>,
    /// The numbers of each parameter.
    pub values: Vec<Vec<f64>>,
    pub julia: Option<[f64; 3]>,
    /// Whether its code has Y up.
    pub y_up: bool,
    /// The bailout, lowered where one more iteration from it would overflow an f32's square.
    pub escape_radius: OnceLock<Option<f64>>,
    pub is_logarithmic: OnceLock<bool>,
}

impl Instance {
    pub fn new(program: &Arc<Program>, values: Vec<Vec<f64>>, julia: Option<[f64; 3]>) -> Self {
        Self {
            program: Arc::clone(program),
            values,
            julia,
            y_up: false,
            escape_radius: OnceLock::new(),
            is_logarithmic: OnceLock::new(),
        }
    }

    pub fn with_defaults(program: &Arc<Program>) -> Self {
        let defaults = program.declared.parameters.iter().map(|parameter| parameter.default.clone());
        Self::new(program, defaults.collect(), None)
    }

    /// Each variable that we set, with its type, its numbers, and whether a change of them may change the shader.
    fn settings(&self) -> Vec<(String, &'static str, Vec<f64>, bool)> {
        let Some(features) = self.program.map_features() else { return Vec::new() };
        let radius = self.escape_radius.get().copied().flatten();
        let switches = [
            ("is_julia", self.julia.is_some()),
            ("has_bailout_", radius.is_some()),
            ("is_logarithmic_", self.is_logarithmic.get() == Some(&true)),
            ("sets_dr_", features.sets_dr),
            ("sets_shade_", features.sets_shade),
            ("sets_level_", features.sets_level),
        ];
        let numbers = [
            ("escape_radius", "f32", vec![radius.unwrap_or(1e9)]),
            ("julia", "vec3f", self.julia.unwrap_or_default().to_vec()),
        ];
        let switches = switches.map(|(name, on)| (self.program.ours(name), "bool", vec![f64::from(on)], true));
        let numbers = numbers.map(|(name, ty, parts)| (self.program.ours(name), ty, parts, false));
        switches.into_iter().chain(numbers).collect()
    }

    /// A machine with every parameter set.
    pub fn machine<'a, A: Arithmetic>(&'a self, arithmetic: &'a mut A) -> Result<Machine<'a, A>, Stop> {
        let mut machine = Machine::new(&self.program.code, arithmetic, Vec::new())?;
        let mut set = |name: &str, parts: &[f64], is_fixed: bool, is_angle: bool| {
            let s = &mut *machine.arithmetic;
            let number = |part: &f64| {
                let number = if is_fixed { s.constant(*part) } else { s.parameter(*part) };
                if is_angle { s.radians(number) } else { number }
            };
            let parts: Vec<_> = parts.iter().map(number).collect();
            machine.set(name, &parts);
        };
        for (parameter, parts) in self.program.declared.parameters.iter().zip(&self.values) {
            set(&parameter.variable, parts, matches!(parameter.kind, Kind::Choice(_)), parameter.kind == Kind::Angle);
        }
        self.settings().iter().for_each(|(name, _, parts, is_fixed)| set(name, parts, *is_fixed, false));
        Ok(machine)
    }

    fn evaluate(&self, rule: usize, pixel: f64, iterations: u32) -> Option<f64> {
        let floats = &mut Floats;
        let mut machine = self.machine(floats).ok()?;
        machine.set(&self.program.ours("iterations"), &[iterations.into()]);
        Some(machine.invoke(&format!("rule{rule}_"), &[&[pixel]]).ok()?[0]).filter(|value| value.is_finite())
    }

    /// The value of the declaration of this name, which may read `pixel` and `iterations`.
    pub fn rule_at(&self, name: &str, pixel: f64, iterations: u32) -> Option<f64> {
        self.evaluate(self.program.declared.rule(name)?, pixel, iterations)
    }

    /// The same for a length, which counts only if it is above zero.
    pub fn length(&self, name: &str) -> Option<f64> {
        self.rule_at(name, 1.0, 0).filter(|length| *length > 0.0)
    }

    pub fn bound(&self) -> Bound {
        let radius = self.length("bound");
        Bound { radius, half_width: radius.or_else(|| self.length("cube")) }
    }

    /// Checks each `@require`. A fault is put at the first parameter that it names.
    pub fn check(&self) -> Result<(), Fault> {
        let declared = &self.program.declared;
        let mut required = declared.rules.iter().enumerate().filter(|(_, rule)| rule.name == "require");
        let Some((_, rule)) = required.find(|(index, _)| self.evaluate(*index, 1.0, 0) != Some(1.0)) else {
            return Ok(());
        };
        let mut words = rule.expression.split(|c: char| !c.is_alphanumeric() && c != '_');
        let named = words.find(|word| declared.parameters.iter().any(|parameter| parameter.name == *word));
        Err(Fault::new(named.unwrap_or_default(), &rule.message))
    }

    /// How its orbit leaves, if it ever does.
    pub fn escape(&self) -> Option<Escape> {
        let (features, declared) = (self.program.map_features()?, &self.program.declared);
        let is_power = self.is_logarithmic.get_or_init(|| declared.is_logarithmic.unwrap_or_else(|| self.is_a_power()));
        let growth = if *is_power { Escape::Power } else { Escape::Linear };
        (!features.finishes || declared.rule("bailout").is_some()).then_some(growth)
    }

    pub fn bailout(&self) -> Option<f64> {
        self.escape().map(|_| self.length("bailout").unwrap_or(BAILOUT))
    }

    /// Where one iteration takes a point, with nothing added.
    fn applied(&self, z: DVec4) -> DVec4 {
        let floats = &mut Floats;
        let apply = |mut machine: Machine<'_, Floats>| {
            machine.invoke(&self.program.ours("apply_"), &[&z.to_array(), &[0.0; 4]])
        };
        self.machine(floats).and_then(apply).map_or(DVec4::NAN, DVec4::from)
    }

    /// The power to which one iteration raises a large radius.
    pub fn degree(&self) -> f64 {
        let radius = |z: DVec4| self.applied(z).length();
        let along = |way: DVec4| (radius(way * 1e4) / radius(way * 1e3)).log10();
        let ways = [DVec4::new(0.48, 0.6, 0.64, 0.0), DVec4::new(-0.8, 0.36, -0.48, 0.0)];
        let degree = ways.map(along).into_iter().fold(1.0, f64::max).min(32.0);
        if degree < 1.05 { 1.0 } else { (degree * 1e6).round() / 1e6 }
    }

    /// Whether a hybrid that takes only its map depends on the parameter at `place`. Its `start` may set the map up with it.
    pub fn map_depends_on(&self, place: usize) -> bool {
        let stepped = |instance: &Self| {
            let floats = &mut Floats;
            let (mut machine, mut z) = (instance.machine(floats).ok()?, [0.31, -0.42, 0.23, 0.0]);
            machine.invoke(&self.program.ours("begin_"), &[&z[..3]]).ok()?;
            for _ in 0..3 {
                z = machine.invoke(&self.program.ours("apply_"), &[&z, &[0.2, 0.1, -0.3, 0.0]]).ok()?;
            }
            Some(z)
        };
        let (parameter, mut other) = (&self.program.declared.parameters[place], self.clone());
        other.values[place].iter_mut().for_each(|part| *part = if *part == 1.0 { 0.0 } else { 1.0 });
        self.program.reads("iterate", parameter)
            || (self.program.reads("start", parameter) && stepped(self) != stepped(&other))
    }

    /// The most that it magnifies a point that is far out, if that is more than one.
    pub fn far_magnification(&self) -> f64 {
        (self.applied(DVec4::new(480.0, 600.0, 640.0, 0.0)).length() / 1e3).max(1.0)
    }

    /// Whether, far out, it shears space: it stretches unevenly, but not steadily more along one axis. A twist and a wave do.
    pub fn shears(&self) -> bool {
        let applied = |point: DVec3| self.applied(point.extend(0.0)).truncate();
        let ways = [[0.48, 0.6, 0.64], [-0.8, 0.36, -0.48], [0.1, -0.2, 0.97], [0.58, -0.81, 0.05]];
        let far = ways.map(|way| 1e3 * DVec3::from(way));
        // Only an orbit that goes far out is sheared there.
        if self.program.declared.is_conformal || applied(far[0]).length() < 300.0 || self.degree() != 1.0 {
            return false;
        }
        let shears = |point: &&DVec3| {
            let [[x, y, z], beside] = [**point, **point + DVec3::new(0.9, 1.7, -1.3)]
                .map(|point| DVec3::AXES.map(|axis| (applied(point + 1e-6 * axis) - applied(point)) / 1e-6));
            let volume = x.dot(y.cross(z)).abs().cbrt();
            let mean = ((x.length_squared() + y.length_squared() + z.length_squared()) / 3.0).sqrt();
            let is_steady = [x, y, z].iter().zip(beside).all(|(here, there)| here.distance(there) < 5e-3 * mean);
            let growth = || applied((0..32).fold(**point, |point, _| 1e3 * applied(point).normalize())).length() / 1e3;
            mean > 1.0001 * volume && growth() < volume * if is_steady { 1.04 } else { 1.5 }
        };
        far.iter().filter(shears).count() > 1
    }

    pub fn is_a_power(&self) -> bool {
        self.degree() > 1.5
    }

    /// Fixes the escape radius, if nobody has yet.
    pub fn init_escape_radius(&self) {
        if self.escape_radius.get().is_none() {
            // A derivative that is worked out is squared too, and may be larger.
            let most =
                if self.program.map_features().is_some_and(|features| features.sets_dr) { 1e18_f64 } else { 1e15 };
            let lowered = self.bailout().map(|bailout| bailout.min(most.powf(self.degree().recip())));
            self.escape_radius.get_or_init(|| lowered);
        }
    }

    fn entry(&self) -> String {
        if self.program.is_iterated_map() { self.program.ours("estimate_") } else { "estimate".to_owned() }
    }

    /// Its estimate in any arithmetic.
    fn estimate_in<A: Arithmetic>(
        &self,
        arithmetic: &mut A,
        [x, y, z, time]: [A::Number; 4],
        iterations: u32,
    ) -> Result<A::Number, Stop> {
        self.init_escape_radius();
        let iterations = arithmetic.constant(iterations.into());
        let p = if self.y_up { [x, z, arithmetic.unary(Op::Neg, y)] } else { [x, y, z] };
        let mut machine = self.machine(arithmetic)?;
        machine.set(&self.program.ours("iterations"), &[iterations]);
        machine.set(&self.program.ours("time"), &[time]);
        if self.program.is_glsl() {
            machine.invoke("prepare", &[])?;
        }
        Ok(machine.invoke(&self.entry(), &[&p])?[0])
    }

    /// Its estimate with nothing recorded, in f64.
    pub fn estimate(&self, p: DVec3, iterations: u32, time: f64) -> Result<f64, Stop> {
        self.estimate_in(&mut Floats, [p.x, p.y, p.z, time], iterations)
    }

    /// The values that one estimate handles when nothing is recorded.
    pub fn work(&self, iterations: u32) -> usize {
        let floats = &mut Floats;
        let run = |mut machine: Machine<'_, Floats>| {
            machine.set(&self.program.ours("iterations"), &[iterations.into()]);
            machine.invoke("prepare", &[]).ok();
            machine.invoke(&self.entry(), &[&[0.31, -0.42, 0.23]]).ok();
            machine.work
        };
        self.machine(floats).map_or(0, run)
    }

    /// Its estimate with its loops unrolled, from the point and the time. That runs many times faster, if it can be done.
    pub fn unrolled(&self, iterations: u32) -> Option<Tape> {
        let mut graph = Graph::default();
        let inputs = [0, 1, 2, 3].map(|number| graph.input(number));
        let distance = self.estimate_in(&mut graph, inputs, iterations).ok()?;
        let no = vec![false; graph.len()];
        (graph.len() < MAX_OPERATIONS).then(|| Tape::new(&graph, &inputs, &[vec![distance]], [&no; 3]))
    }

    /// The same in WGSL, as the functions `prepare` and `estimated` with `prefix` before them.
    pub fn wgsl(&self, prefix: &str, uniforms: &mut Uniforms, time: f64) -> String {
        self.init_escape_radius();
        let (program, own) = (&self.program, format!("{prefix}user_"));
        let parameters = program.declared.parameters.iter().zip(&self.values).map(|(parameter, parts)| {
            let factor = if parameter.kind == Kind::Angle { 1_f64.to_radians() } else { 1.0 };
            (parameter.variable.clone(), parameter.wgsl(), parts.iter().map(|part| part * factor).collect(), false)
        });
        let time = program.reads_time.then(|| (program.ours("time"), "f32", vec![time], false));
        let mut text = format!("{}\nfn {prefix}prepare() {{", program.renamed(&own));
        for (name, ty, parts, is_fixed) in parameters.chain(self.settings()).chain(time) {
            let part = |part: &f64| if is_fixed { format!("{part:?}") } else { uniforms.add(*part) };
            write!(text, " {own}{name} = {ty}({});", parts.iter().map(part).collect::<Vec<_>>().join(", ")).ok();
        }
        if program.is_glsl() {
            write!(text, " {own}prepare();").ok();
        }
        let ([iterations, shade], entry) = (["iterations", "shade"].map(|name| program.ours(name)), self.entry());
        let point = if self.y_up { "vec3f(p.xz, -p.y)" } else { "p" };
        format!(
            "{text} }}
            fn {prefix}estimated(p: vec3f, count: i32) -> Orbit {{
                {own}{iterations} = count;
                {own}{shade} = 0.5 * length(p);
                let d = tamed({own}{entry}({point}));
                return Orbit(d, 1.0, 1.0, count, false, tamed({own}{shade}), 10.0 * tamed({own}{shade}));
            }}\n"
        )
    }
}
