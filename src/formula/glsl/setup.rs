//! What a page does before it draws: the globals that it sets for its estimate, and the further arguments that it passes.
//!
//! The page is followed from its start to its first call of the estimate. A statement that does not depend on the pixel is
//! kept whole. One that does is looked into, so that a loop gives its first round and a call gives its body. Of what has
//! been kept, only what the estimate needs is run: a program slice (Weiser 1981).

use std::collections::HashMap;
use std::rc::Rc;

use super::globals::TIME;
use super::items::{Items, VERTEX_START};
use super::parser::Parser;
use super::syntax::{Declaration, Declarator, Expression, Form, Statement, Storage, TypeName};
use super::text::{Token, tokens};
use super::usage::{Names, Usage, reached};

/// The most statements and functions that are looked at, and how deep.
const MAX_WORK: usize = 50_000;
const MAX_DEPTH: usize = 40;

#[derive(Default)]
pub(super) struct Setup {
    pub statements: Vec<Statement>,
    /// The globals that they set.
    pub sets: Names,
    /// Those that the estimate reads, and that only code which is left out would set.
    pub misses: Names,
    pub cautions: Vec<String>,
    /// Whether the camera has been found.
    pub has_eye: bool,
    /// For each part of what the estimate gives, how much the page uses it as the distance.
    pub votes: HashMap<Rc<str>, usize>,
}

/// What statements call one of the estimate's further arguments. No source can name it.
pub(super) fn argument_name(position: usize) -> Rc<str> {
    format!("argument {position}").into()
}

/// What the eye and the direction of a ray are usually called, in lower case.
const EYES: [&str; 9] = ["ro", "eye", "origin", "from", "campos", "camerapos", "rayorigin", "ray_origin", "org"];
const RAYS: [&str; 8] = ["rd", "dir", "ray", "raydir", "direction", "ray_dir", "raydirection", "ray_direction"];

/// What the page is followed for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// The values that hold for every pixel.
    Shape,
    /// The ray through the middle of the picture. Its origin is given as argument 0, and its direction as one more.
    Camera,
    /// None of it is run, and what it would set is only named.
    Names,
}

enum Kept {
    /// With the names that it reads, and those that it writes or declares.
    Statement(Statement, Names, Names),
    Block(Vec<Kept>),
}

struct Follower<'a> {
    items: &'a Items,
    usages: &'a [Usage<'a>],
    entry: usize,
    purpose: Purpose,
    /// The variables in scope, the innermost last, and whether the pixel has a say in each.
    locals: Vec<(Rc<str>, bool)>,
    /// The globals in which it has.
    tainted: Names,
    /// The further arguments that have been given.
    given: Names,
    has_arrived: bool,
    work: usize,
    depth: usize,
}

fn name(text: Rc<str>, like: &Token) -> Expression {
    Expression { token: Token { text, at: like.at }, form: Form::Name }
}

fn assignment(to: Rc<str>, value: Expression) -> Statement {
    let token = Token { text: "=".into(), at: value.token.at };
    Statement::Evaluate(Expression { form: Form::Assign([name(to, &token), value].into()), token })
}

impl<'a> Follower<'a> {
    /// With what its calls use, and whether one of them leads to the estimate.
    fn whole<'u>(&mut self, mut usage: Usage<'u>) -> (Usage<'u>, bool) {
        let functions = reached(self.items, self.usages, usage.calls.iter().flat_map(|call| self.items.callees(call)));
        self.work += 1 + functions.len();
        for of in functions.iter().map(|index| &self.usages[*index]) {
            usage.reads.extend(of.reads.iter().cloned());
            usage.writes.extend(of.writes.iter().cloned());
        }
        (usage, functions.contains(&self.entry))
    }

    fn is_tainted(&self, name: &Rc<str>) -> bool {
        if let Some((_, is_tainted)) = self.locals.iter().rfind(|(local, _)| local == name) {
            return *is_tainted;
        }
        match self.items.globals_named.get(name).and_then(|all| all.last()) {
            Some(index) => self.tainted.contains(name) || self.items.globals[*index].ty.name.text.contains("sampler"),
            None => !TIME.contains(&&**name) && !matches!(&**name, "true" | "false"),
        }
    }

    fn set_taint(&mut self, name: &Rc<str>, is_tainted: bool) {
        match self.locals.iter_mut().rfind(|(local, _)| local == name) {
            Some(local) => local.1 = is_tainted,
            None if is_tainted => drop(self.tainted.insert(name.clone())),
            None => drop(self.tainted.remove(name)),
        }
    }

    /// What it reads and writes, if it can be run with no pixel.
    fn plain(&mut self, usage: Usage<'_>) -> Option<(Names, Names)> {
        let (usage, draws) = self.whole(usage);
        (!draws && !usage.jumps && !usage.reads.iter().any(|name| self.is_tainted(name)))
            .then_some((usage.reads, usage.writes))
    }

    /// A variable whose value depends on the pixel is still declared, as later code may give it another.
    fn declare(
        &mut self,
        ty: &TypeName,
        declarator: &Declarator,
        value: Option<(Expression, Names)>,
        is_tainted: bool,
    ) -> Kept {
        let (value, reads) = value.map_or((None, Names::new()), |(value, reads)| (Some(value), reads));
        let storage = if ty.storage == Storage::Const && value.is_some() { Storage::Const } else { Storage::Plain };
        let names = vec![Declarator { value, ..declarator.clone() }];
        self.locals.push((declarator.name.text.clone(), is_tainted));
        let statement = Statement::Declare(Declaration { ty: TypeName { storage, ..ty.clone() }, names });
        Kept::Statement(statement, reads, [declarator.name.text.clone()].into())
    }

    fn value(&mut self, expression: &Expression) -> Option<(Expression, Names)> {
        self.plain(self.items.usage_of_expression(expression)).map(|(reads, _)| (expression.clone(), reads))
    }

    /// The innermost variable that has one of these names, and a value.
    fn local_among(&self, names: &[&str], like: &Token) -> Option<(Expression, Names)> {
        let locals = self.locals.iter().rev().map(|(local, _)| local);
        let local =
            locals.filter(|local| !self.is_tainted(local)).find(|local| names.contains(&&*local.to_lowercase()))?;
        Some((name(local.clone(), like), [local.clone()].into()))
    }

    fn block(&mut self, kept: &mut Vec<Kept>, work: impl FnOnce(&mut Self, &mut Vec<Kept>)) {
        let (outer, mut inner) = (self.locals.len(), Vec::new());
        if self.depth < MAX_DEPTH {
            self.depth += 1;
            work(self, &mut inner);
            self.depth -= 1;
        }
        self.locals.truncate(outer);
        kept.push(Kept::Block(inner));
    }

    /// Goes into a function. An argument that is `None` depends on the pixel.
    fn enter(
        &mut self,
        index: usize,
        arguments: Vec<Option<(Expression, Names)>>,
        is_sure: bool,
        kept: &mut Vec<Kept>,
    ) {
        let function = &self.items.functions[index];
        // The caller's variables would hide the globals that the function means.
        let used = self.usages[index].reads.iter().chain(&self.usages[index].writes);
        let hidden: Vec<Rc<str>> =
            used.filter(|name| self.locals.iter().any(|(local, _)| local == *name)).cloned().collect();
        self.block(kept, |this, kept| {
            // No parameter is in scope until every argument has its value.
            let held = |position: usize| Rc::<str>::from(format!("passed {position}"));
            let mut passed = Vec::new();
            for (position, ((ty, declarator), value)) in function.parameters.iter().zip(arguments).enumerate() {
                passed.push(value.is_some().then(|| (name(held(position), &declarator.name), [held(position)].into())));
                let copy =
                    Declarator { name: Token { text: held(position), at: declarator.name.at }, ..declarator.clone() };
                kept.push(this.declare(ty, &copy, value, false));
            }
            for ((ty, declarator), value) in function.parameters.iter().zip(passed) {
                let is_tainted = value.is_none();
                kept.push(this.declare(ty, declarator, value, is_tainted));
            }
            this.locals.extend(hidden.iter().map(|name| (name.clone(), true)));
            function
                .body
                .iter()
                .flatten()
                .for_each(|statement| this.statement(statement, is_sure && hidden.is_empty(), kept));
        });
    }

    /// Follows the calls of an expression that cannot be run as it is.
    fn look_into(&mut self, expression: &'a Expression, is_sure: bool, kept: &mut Vec<Kept>) {
        let usage = self.items.usage_of_expression(expression);
        for call in &usage.calls {
            let Form::Call(_, arguments) = &call.form else { continue };
            let callees: Vec<usize> = self.items.callees(call).collect();
            if self.has_arrived || callees.is_empty() {
                continue;
            }
            let mut values: Vec<_> = arguments.iter().map(|argument| self.value(argument)).collect();
            if !callees.contains(&self.entry) {
                self.enter(callees[0], values, is_sure && callees.len() == 1, kept);
                continue;
            }
            self.has_arrived = true;
            let parameters = &self.items.functions[self.entry].parameters;
            let is_out = |position: usize| parameters.get(position).is_some_and(|(ty, _)| ty.storage == Storage::Out);
            if self.purpose == Purpose::Camera {
                values[0] = self.local_among(&EYES, &call.token).or(values[0].take());
                values.push(self.local_among(&RAYS, &call.token));
            }
            for (position, value) in values.into_iter().enumerate().skip(usize::from(self.purpose != Purpose::Camera)) {
                if let Some((value, reads)) = value.filter(|_| !is_out(position)) {
                    self.given.insert(argument_name(position));
                    kept.push(Kept::Statement(
                        assignment(argument_name(position), value),
                        reads,
                        [argument_name(position)].into(),
                    ));
                }
            }
        }
        usage.writes.iter().for_each(|name| self.set_taint(name, true));
    }

    /// It `is_sure` to run unless the pixel decides that.
    fn statement(&mut self, statement: &'a Statement, is_sure: bool, kept: &mut Vec<Kept>) {
        if self.has_arrived || self.work > MAX_WORK {
            return;
        }
        if let Statement::Declare(Declaration { ty, names }) = statement {
            for declarator in names {
                let value = declarator.value.as_ref().and_then(|value| self.value(value));
                let tainted = declarator.value.as_ref().filter(|_| value.is_none());
                tainted.into_iter().for_each(|value| self.look_into(value, is_sure, kept));
                kept.push(self.declare(ty, declarator, value, tainted.is_some()));
            }
            return;
        }
        if let Some((reads, writes)) = self.plain(self.items.usage_of_statement(statement)) {
            // Only a plain assignment is sure to replace all of a value.
            if !is_sure || matches!(statement, Statement::Evaluate(_)) {
                writes.iter().for_each(|name| self.set_taint(name, !is_sure));
            }
            return kept.extend(is_sure.then(|| Kept::Statement(statement.clone(), reads, writes)));
        }
        self.block(kept, |this, kept| match statement {
            Statement::Evaluate(Expression { form: Form::Chain(first, rest), .. })
                if rest.iter().all(|(sign, _)| sign.is(",")) =>
            {
                std::iter::once(&**first)
                    .chain(rest.iter().map(|(_, next)| next))
                    .for_each(|part| this.look_into(part, is_sure, kept));
            }
            Statement::Evaluate(value) | Statement::Return(_, Some(value)) => this.look_into(value, is_sure, kept),
            Statement::Block(statements) => statements.iter().for_each(|inner| this.statement(inner, is_sure, kept)),
            Statement::Loop(repetition) => {
                repetition.start.iter().for_each(|start| this.statement(start, is_sure, kept));
                repetition.test.iter().for_each(|test| this.look_into(test, is_sure, kept));
                this.statement(&repetition.body, is_sure, kept);
                // Unless the estimate was in it, the later rounds count too.
                if !this.has_arrived {
                    let writes = this.whole(this.items.usage_of_statement(statement)).0.writes;
                    writes.iter().for_each(|name| this.set_taint(name, true));
                }
            }
            Statement::If(test, yes, no) => {
                this.look_into(test, is_sure, kept);
                for side in [Some(yes), no.as_ref()].into_iter().flatten() {
                    // The side that draws is the one that counts.
                    let draws = this.whole(this.items.usage_of_statement(side)).1;
                    this.block(kept, |this, kept| this.statement(side, is_sure && draws, kept));
                }
            }
            Statement::Switch(_, cases) => {
                cases.iter().flat_map(|case| &case.body).for_each(|inner| this.statement(inner, false, kept))
            }
            Statement::Declare(_) | Statement::Return(_, None) | Statement::Jump(_) => {}
        });
    }
}

/// The statements that `needed` depends on. It gains what they read.
fn slice(kept: Vec<Kept>, needed: &mut Names, written: &mut Names) -> Vec<Statement> {
    let mut statements = Vec::new();
    for item in kept.into_iter().rev() {
        match item {
            Kept::Block(inner) => {
                let inner = slice(inner, needed, written);
                statements.extend((!inner.is_empty()).then_some(Statement::Block(inner)));
            }
            Kept::Statement(statement, reads, writes) if !writes.is_disjoint(needed) => {
                needed.extend(reads.into_iter().chain(writes.iter().cloned()));
                if !matches!(statement, Statement::Declare(_)) {
                    written.extend(writes);
                }
                statements.push(statement);
            }
            Kept::Statement(..) => {}
        }
    }
    statements.reverse();
    statements
}

impl Setup {
    pub fn of(items: &Items, usages: &[Usage<'_>], entry: usize, purpose: Purpose) -> Self {
        let is_varying = |storage: Storage| matches!(storage, Storage::In | Storage::Out);
        let varyings = items.globals.iter().filter(|global| is_varying(global.ty.storage));
        // What the vertex shader sets, if only part by part, depends on the pixel only if its values do.
        let vertex = reached(items, usages, items.own_functions(VERTEX_START).filter(|_| purpose != Purpose::Names));
        let is_unset = |name: &Rc<str>| !vertex.iter().any(|index| usages[*index].writes.contains(name));
        let tainted = varyings.map(|global| global.declarator.name.text.clone()).filter(is_unset).collect();
        let (locals, given, mut kept) = (Vec::new(), Names::new(), Vec::new());
        let mut follower =
            Follower { items, usages, entry, purpose, locals, tainted, given, has_arrived: false, work: 0, depth: 0 };
        let page = items.own_functions("mainImage").chain(items.own_functions("main")).take(1);
        for start in items.own_functions(VERTEX_START).chain(page).filter(|_| purpose != Purpose::Names) {
            let middle = Parser::new(&tokens("0.5 * iResolution.xy", 1), [1, 1])
                .expression()
                .ok()
                .filter(|_| purpose == Purpose::Camera);
            let given = |(ty, _): &(TypeName, Declarator)| {
                middle.clone().filter(|_| ty.name.is("vec2")).map(|value| (value, Names::new()))
            };
            follower.enter(start, items.functions[start].parameters.iter().map(given).collect(), true, &mut kept);
        }
        let drawing = reached(items, usages, items.own_functions("init").chain([entry]));
        let names = |functions: &[usize], of: for<'u> fn(&'u Usage<'_>) -> &'u Names| -> Names {
            functions.iter().flat_map(|index| of(&usages[*index])).cloned().collect()
        };
        let (read, mut setup) = (names(&drawing, |usage| &usage.reads), Self::default());
        let mut needed: Names = read.difference(&follower.tainted).chain(&follower.given).cloned().collect();
        setup.statements = slice(kept, &mut needed, &mut setup.sets);
        setup.sets.retain(|name| !follower.tainted.contains(name));
        setup.votes = items.votes_for_distance(usages, entry);
        setup.has_eye = follower.given.contains(&argument_name(0));
        let is_set = |name: &&Rc<str>| usages.iter().any(|usage| usage.writes.contains(*name));
        let own = names(&drawing, |usage| &usage.writes);
        setup.misses = read
            .iter()
            .filter(is_set)
            .filter(|name| !own.contains(*name) && !setup.sets.contains(*name))
            .cloned()
            .collect();
        for (position, (ty, Declarator { name: token, .. })) in
            items.functions[entry].parameters.iter().enumerate().skip(1)
        {
            if ty.storage == Storage::Out || follower.given.contains(&argument_name(position)) {
                continue;
            }
            if ty.name.is("float") && (token.is("t") || token.text.to_lowercase().contains("time")) {
                setup.statements.push(assignment(argument_name(position), name("iGlobalTime".into(), token)));
            } else {
                let Token { text, at: [line, _] } = token;
                setup.cautions.push(format!(
                    "line {line}: the estimate's argument `{text}` has no value that holds for every pixel, so it is 0"
                ));
            }
        }
        setup
    }
}
