//! Finds the distance estimate, translates all that it reaches, and wraps it in `prepare` and `estimate`.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::compiler::{Access, Compiler, Frame, Lines, Outcome, Place, Routine, Value};
use super::numbers;
use super::syntax::Storage;
use super::text::{At, mistake};
use super::types::{Kind, Type};

/// In the order of preference.
const ENTRIES: [&str; 5] = ["DE", "de", "map", "sdf", "scene"];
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
    pub fn program(&mut self) -> Outcome<Lines> {
        self.find_constants();
        let (entry, init) = (self.entry()?, self.function_taking("init", &[], false)?);
        [init, Some(entry)].into_iter().flatten().for_each(|index| self.need(Routine::Function(index)));
        let mut written = Written::new();
        self.write_waiting(&mut written)?;
        let mut lines = self.estimate(entry)?;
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

    fn entry(&self) -> Outcome<usize> {
        if let Some(error) = &self.items.unclosed {
            return Err(error.clone());
        }
        for name in ENTRIES {
            if let Some(index) = self.function_taking(name, &["vec3"], false)? {
                return Ok(index);
            }
        }
        match ENTRIES.iter().find_map(|name| self.items.functions_named.get(*name)?.first()) {
            Some(index) => mistake(
                self.items.functions[*index].name.at,
                "the distance estimate must take one `vec3` and nothing else",
            ),
            None => mistake(
                [1, 1],
                "there is no distance estimate: a `float DE(vec3 p)`, or one named `de`, `map`, `sdf` or `scene`",
            ),
        }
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
        let found = self.invoke(entry, &signature, &[place], vec![point])?;
        let distance = match found.ty {
            Type::Vector(Kind::Float | Kind::Double, 1) => found.text,
            Type::Vector(Kind::Float | Kind::Double, _) => found.text + ".x",
            other => {
                return self
                    .refuse(format!("the distance estimate must return a `float` or a vector, not a `{other}`"));
            }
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

    /// What makes the picture differ from the one that the source's author saw.
    pub fn notes(&self) -> Vec<String> {
        let functions = self.items.functions.iter().enumerate();
        let left_out = functions.filter(|(index, function)| {
            !function.origin.is_prelude && !self.reach.routines.contains(&Routine::Function(*index))
        });
        let (mut notes, mut assigned) = (Vec::new(), HashSet::new());
        for (_, function) in left_out {
            assigned.extend(&function.assigns);
            if let Some((name, purpose)) = UNUSED.iter().find(|(name, _)| function.name.is(name)) {
                notes.push(format!("Its own {purpose}, in `{name}`, is left out."));
            }
        }
        for (index, global) in self.items.globals.iter().enumerate().filter(|(_, global)| !global.origin.is_prelude) {
            let name = &global.declarator.name.text;
            let is_only_read = self.reach.globals.contains_key(&index) && !self.reach.written.contains(&index);
            if global.ty.name.text.contains("sampler") {
                notes.push(format!("The texture `{name}` is left out."));
            } else if is_only_read && global.is_bare_uniform() {
                notes.push(format!("The source gives `{name}` no value, so it starts at 0."));
            } else if is_only_read && global.ty.storage == Storage::Plain && assigned.contains(name) {
                notes.push(format!(
                    "`{name}` is set only by code that is left out, so it never changes. Set it in `init`."
                ));
            }
        }
        if self.reach.has_doubles {
            notes.push("Its doubles are worked out as floats.".to_owned());
        }
        notes.dedup();
        notes
    }
}
