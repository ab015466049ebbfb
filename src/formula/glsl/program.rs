//! Translates all that the distance estimate reaches, and wraps it in `prepare` and `estimate`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::compiler::{Access, Compiler, Frame, Lines, Outcome, Place, Routine, Value};
use super::items::Origin;
use super::numbers;
use super::setup::argument_name;
use super::text::{At, Token, mistake};
use super::types::{FLOAT, Kind, Type};

/// Functions of a scene that change its look in Fragmentarium or Shadertoy, and what they are for.
const UNUSED: [(&str, &str); 6] = [
    ("baseColor", "colouring"),
    ("color", "colouring"),
    ("backgroundColor", "background"),
    ("density", "fog"),
    ("mainImage", "camera, light and colouring"),
    ("main", "camera, light and colouring"),
];
const MAX_CALL_DEPTH: usize = 32;

/// Each routine's WGSL, and the functions that it calls.
type Written = BTreeMap<Routine, (Lines, Vec<(usize, At)>)>;

impl Compiler<'_> {
    pub fn program(&mut self, entry: usize) -> Outcome<Lines> {
        self.find_constants();
        let init = self.function_taking("init", &[], false)?;
        [init, Some(entry)].into_iter().flatten().for_each(|index| self.need(Routine::Function(index)));
        let mut written = Written::new();
        self.write_waiting(&mut written)?;
        let mut lines = self.set_up(entry)?;
        lines.extend(self.estimate(entry)?);
        self.write_waiting(&mut written)?;
        let mut measured = HashMap::new();
        for routine in written.keys() {
            self.depth(*routine, &written, &mut Vec::new(), &mut measured)?;
        }
        self.at = self.items.functions[entry].name.at;
        lines.extend(self.prepare(init));
        lines.extend(self.declarations());
        lines.extend(written.into_values().flat_map(|(lines, _)| lines));
        Ok(lines)
    }

    fn write_waiting(&mut self, written: &mut Written) -> Outcome<()> {
        while let Some(routine) = self.reach.waiting.pop() {
            let head = match routine {
                Routine::Function(index) => self.function(index)?,
                Routine::Initialiser(index) => self.initialiser(index)?,
            };
            written.insert(routine, (self.finish(head), std::mem::take(&mut self.frame.calls)));
        }
        Ok(())
    }

    fn function_taking(&self, name: &str, types: &[&str], is_prelude: bool) -> Outcome<Option<usize>> {
        if let Some(error) = self.items.broken.get(name).filter(|_| !is_prelude) {
            return Err((**error).clone());
        }
        let mut fitting = self.items.functions_named.get(name).into_iter().flatten().copied().filter(|index| {
            let function = &self.items.functions[*index];
            let taken = function.parameters.iter().map(|(ty, _)| &*ty.name.text);
            function.origin.is_prelude == is_prelude && taken.eq(types.iter().copied())
        });
        match (fitting.next(), fitting.next()) {
            (_, Some(again)) => mistake(self.items.functions[again].name.at, format!("`{name}` is defined twice")),
            (first, None) => Ok(first),
        }
    }

    /// Runs what the page does before it draws. The estimate's further arguments are variables for that to set.
    fn set_up(&mut self, entry: usize) -> Outcome<Lines> {
        let (origin, signature) = (Some(self.items.functions[entry].origin), self.signature(entry)?);
        let (mut scope, mut lines) = (HashMap::new(), Vec::new());
        let direction = Type::Vector(Kind::Float, 3);
        for (position, ty) in signature.parameters.into_iter().map(|(ty, _)| ty).chain([direction]).enumerate() {
            lines.push((self.at, format!("var<private> argument{position}x: {};", ty.wgsl())));
            scope.insert(argument_name(position), Place::new(ty, format!("argument{position}x"), Access::Local));
        }
        let origin = origin.map(|origin| Origin { order: usize::MAX, ..origin });
        self.frame = Frame { origin, scopes: vec![scope], ..Frame::default() };
        self.statements(&self.setup.statements)?;
        lines.extend(self.finish("fn setup()".to_owned()));
        Ok(lines)
    }

    fn estimate(&mut self, entry: usize) -> Outcome<Lines> {
        (self.frame, self.at) = (Frame::default(), self.items.functions[entry].name.at);
        let trap = self.global_named("orbitTrap")?.filter(|index| self.reach.written.contains(index));
        let trap = trap.map(|index| self.reach.globals[&index].clone());
        let trap = trap.filter(|trap| trap.value.ty == Type::Vector(Kind::Float, 4));
        if let Some(trap) = &trap {
            self.line(format!("{} = vec4(10000f);", trap.value.text));
        }
        let signature = self.signature(entry)?;
        let point = Type::Vector(Kind::Float, 3);
        let copy = self.variable(&point, "p");
        self.line(format!("{copy} = p;"));
        let place = Place::new(point, copy, Access::Local);
        let point = self.load(&place);
        let (mut places, mut values) = (vec![place], vec![point]);
        for (position, (ty, _)) in signature.parameters.iter().enumerate().skip(1) {
            let copy = self.variable(ty, "");
            self.line(format!("{copy} = argument{position}x;"));
            places.push(Place::new(ty.clone(), copy, Access::Local));
            values.push(self.load(&places[position]));
        }
        let found = self.invoke(entry, &signature, &places, values)?;
        let Some(distance) = distance_in(&found.ty, &self.setup.votes).map(|way| found.text + &way) else {
            let cause = format!(
                "the distance estimate must return a `float`, a vector or a struct with one, not a `{}`",
                found.ty
            );
            return self.refuse(cause);
        };
        if let (Some(trap), Some(index)) = (trap, self.function_taking("shadeOfTrap", &["vec4"], true)?) {
            let (signature, value) = (self.signature(index)?, self.load(&trap));
            let Value { text, .. } = self.invoke(index, &signature, &[trap], vec![value])?;
            self.line(format!("shade = {text};"));
        }
        self.line(format!("return {distance};"));
        Ok(self.finish("fn estimate(p: vec3<f32>) -> f32".to_owned()))
    }

    /// Sets every global afresh, so that the same machine can be prepared again with other parameters.
    fn prepare(&mut self, init: Option<usize>) -> Lines {
        let (mut zeroed, mut started) = (Vec::new(), Vec::new());
        for (index, Place { value: Value { text, ty, .. }, .. }) in &self.reach.globals {
            if self.reach.routines.contains(&Routine::Initialiser(*index)) {
                started.push(format!("{text}Start();"));
            } else if !self.reach.uniforms.contains_key(index) {
                zeroed.push(format!("{text} = {}();", ty.wgsl()));
            }
        }
        zeroed.into_iter().chain(started).for_each(|start| self.line(start));
        self.line("setup();");
        if let Some(init) = init {
            self.line(format!("{}();", self.function_name(init)));
        }
        self.finish("fn prepare()".to_owned())
    }

    fn declarations(&self) -> Lines {
        let ours = "var<private> shade: f32; var<private> iterations: i32; var<private> time: f32;";
        let mut lines = vec![(self.at, ours.to_owned())];
        for of in self.reach.structs.values() {
            let fields = of.fields.iter().zip(0..).map(|((_, ty), n)| format!("m{n}: {}", ty.wgsl()));
            lines.push((self.at, format!("struct {} {{ {} }}", of.wgsl, fields.collect::<Vec<_>>().join(", "))));
        }
        for (index, place) in &self.reach.globals {
            let Value { ty, text, .. } = &place.value;
            let mut line = format!("var<private> {text}: {}", ty.wgsl());
            if let (Some(uniform), Type::Vector(kind, _)) = (self.reach.uniforms.get(index), ty) {
                let most = f64::from(f32::MAX);
                let parts = uniform.default.iter().map(|part| numbers::wgsl(*kind, part.clamp(-most, most)));
                line += &format!(" = {}({})", ty.wgsl(), parts.collect::<Vec<_>>().join(", "));
            }
            lines.push((self.items.globals[*index].declarator.name.at, line + ";"));
        }
        lines
    }

    /// How deep a routine's calls go.
    fn depth(
        &self,
        routine: Routine,
        written: &Written,
        open: &mut Vec<Routine>,
        measured: &mut HashMap<Routine, usize>,
    ) -> Outcome<usize> {
        if let Some(known) = measured.get(&routine) {
            return Ok(*known);
        }
        let mut depth = 1;
        open.push(routine);
        for &(index, at) in &written[&routine].1 {
            if open.contains(&Routine::Function(index)) {
                let name = &self.items.functions[index].name.text;
                return mistake(at, format!("`{name}` ends up calling itself, which GLSL does not allow"));
            }
            let is_deep = open.len() >= MAX_CALL_DEPTH;
            let below =
                if is_deep { MAX_CALL_DEPTH } else { self.depth(Routine::Function(index), written, open, measured)? };
            depth = depth.max(below + 1);
            if depth > MAX_CALL_DEPTH {
                return mistake(at, format!("calls may nest {MAX_CALL_DEPTH} deep at most"));
            }
        }
        open.pop();
        measured.insert(routine, depth);
        Ok(depth)
    }

    /// What makes the picture's look differ from the one that the source's author saw.
    pub fn notes(&self) -> Vec<String> {
        let is_left_out = |name: &str| {
            self.items.own_functions(name).any(|index| !self.reach.routines.contains(&Routine::Function(index)))
        };
        let unused = UNUSED.iter().filter(|(name, _)| is_left_out(name));
        let mut notes: Vec<String> =
            unused.map(|(name, purpose)| format!("Its own {purpose}, in `{name}`, is left out.")).collect();
        let textures = self.items.globals.iter().filter(|global| global.ty.name.text.contains("sampler"));
        notes.extend(textures.map(|global| format!("The texture `{}` is left out.", global.declarator.name.text)));
        notes.extend(self.reach.has_doubles.then(|| "Its doubles are worked out as floats.".to_owned()));
        notes
    }

    /// Names each value that the shape depends on and that could not be worked out.
    pub fn cautions(&self) -> Vec<String> {
        let mut cautions = self.setup.cautions.clone();
        for index in self.reach.globals.keys() {
            let global = &self.items.globals[*index];
            let Token { text: name, at: [line, _] } = &global.declarator.name;
            if global.is_bare_uniform() && !global.origin.is_prelude && !self.items.sliders.contains(name) {
                cautions.push(format!("line {line}: the source gives `{name}` no value, so it starts at 0"));
            } else if self.setup.misses.contains(name) {
                let kept = if global.declarator.value.is_some() { "keeps its first value" } else { "is 0" };
                cautions.push(format!(
                    "line {line}: `{name}` is set by code that belongs to a pixel, so here it {kept}; set it in `void init()`"
                ));
            }
        }
        cautions
    }
}

/// The way from what an estimate gives to the distance in it. That is its first part or one named so, unless the page
/// clearly marches by another.
fn distance_in(ty: &Type, votes: &HashMap<Rc<str>, usize>) -> Option<String> {
    let votes_for = |name: &str| votes.get(name).copied().unwrap_or_default();
    match ty {
        Type::Vector(Kind::Float | Kind::Double, 1) => Some(String::new()),
        Type::Vector(Kind::Float | Kind::Double, length) => {
            let merit = |place: usize| ["xyzw", "rgba", "stpq"].map(|names| votes_for(&names[place..=place]));
            let rank = |place: &usize| Reverse(merit(*place).iter().sum::<usize>() + usize::from(*place == 0));
            (0..*length).min_by_key(rank).map(|place| format!(".{}", &"xyzw"[place..=place]))
        }
        Type::Struct(of) => {
            let is_named = |name: &str| ["d", "sd", "sdf", "de"].contains(&name) || name.contains("dist");
            let merit = |name: &str| votes_for(name) + 3 * usize::from(is_named(&name.to_lowercase()));
            let rank = |place: &usize| (of.fields[*place].1 != FLOAT, Reverse(merit(&of.fields[*place].0)));
            let place = (0..of.fields.len()).min_by_key(rank)?;
            Some(format!(".m{place}{}", distance_in(&of.fields[place].1, votes)?))
        }
        _ => None,
    }
}
