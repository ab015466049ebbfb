//! The names that code reads, writes and calls, found from its syntax alone.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use super::items::Items;
use super::syntax::{Expression, Form, Statement, Storage};

pub(super) type Names = BTreeSet<Rc<str>>;

/// Its names are those that are declared outside the code.
#[derive(Clone, Default)]
pub(super) struct Usage<'a> {
    pub reads: Names,
    pub writes: Names,
    /// In the order in which they are made.
    pub calls: Vec<&'a Expression>,
    /// Those of them that are in a loop.
    pub repeated: Vec<&'a Expression>,
    /// Each `value.part` that it reads, with 1 if that is in a loop, and 2 if it is also added to something.
    pub parts: Vec<(&'a Expression, usize)>,
    /// Each variable that is given a value, with that value.
    pub values: Vec<(&'a str, &'a Expression)>,
    /// Whether it may leave the statements that it is among.
    pub jumps: bool,
}

struct Walk<'a> {
    items: &'a Items,
    usage: Usage<'a>,
    locals: Vec<Rc<str>>,
    loops: usize,
    is_in_sum: bool,
}

impl<'a> Walk<'a> {
    fn write(&mut self, place: &Expression) {
        match &place.form {
            Form::Name if !self.locals.contains(&place.token.text) => {
                self.usage.writes.insert(place.token.text.clone());
            }
            Form::Field(of) => self.write(of),
            Form::Index(parts) => self.write(&parts[0]),
            _ => {}
        }
    }

    fn expression(&mut self, expression: &'a Expression) {
        let name = &expression.token.text;
        match &expression.form {
            Form::Name if !self.locals.contains(name) => drop(self.usage.reads.insert(name.clone())),
            Form::Name | Form::Number => {}
            Form::Prefix(of) | Form::Postfix(of) | Form::Field(of) | Form::Length(of) => {
                self.expression(of);
                if matches!(expression.form, Form::Field(_)) {
                    let depth = if self.loops > 0 { 1 + usize::from(self.is_in_sum) } else { 0 };
                    self.usage.parts.push((expression, depth));
                }
                if matches!(&**name, "++" | "--") {
                    self.write(of);
                }
            }
            Form::Chain(first, rest) => {
                self.expression(first);
                rest.iter().for_each(|(_, next)| self.expression(next));
            }
            Form::Assign(sides) => {
                let is_replaced = &**name == "=" && matches!(sides[0].form, Form::Name);
                self.usage.values.extend(is_replaced.then_some((&*sides[0].token.text, &sides[1])));
                let was_in_sum = std::mem::replace(&mut self.is_in_sum, &**name == "+=");
                sides[usize::from(is_replaced)..].iter().for_each(|side| self.expression(side));
                self.is_in_sum = was_in_sum;
                self.write(&sides[0]);
            }
            Form::Choose(parts) => parts.iter().for_each(|part| self.expression(part)),
            Form::Index(parts) => parts.iter().for_each(|part| self.expression(part)),
            Form::List(items) => items.iter().for_each(|item| self.expression(item)),
            Form::Call(_, arguments) => {
                arguments.iter().for_each(|argument| self.expression(argument));
                for index in self.items.callees(expression) {
                    let pairs = self.items.functions[index].parameters.iter().zip(arguments);
                    pairs.filter(|((ty, _), _)| ty.storage == Storage::Out).for_each(|(_, given)| self.write(given));
                }
                self.usage.calls.push(expression);
                self.usage.repeated.extend((self.loops > 0).then_some(expression));
            }
        }
    }

    fn block(&mut self, statements: impl IntoIterator<Item = &'a Statement>) {
        let outer = self.locals.len();
        statements.into_iter().for_each(|statement| self.statement(statement));
        self.locals.truncate(outer);
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Declare(declaration) => {
                for declarator in &declaration.names {
                    declarator.value.iter().for_each(|value| self.expression(value));
                    self.usage.values.extend(declarator.value.as_ref().map(|value| (&*declarator.name.text, value)));
                    self.locals.push(declarator.name.text.clone());
                }
            }
            Statement::Evaluate(expression) => self.expression(expression),
            Statement::Block(statements) => self.block(statements),
            Statement::If(test, yes, no) => {
                self.expression(test);
                [Some(yes), no.as_ref()].into_iter().flatten().for_each(|side| self.block([&**side]));
            }
            Statement::Loop(repetition) => {
                let outer = self.locals.len();
                repetition.start.iter().for_each(|start| self.statement(start));
                self.loops += 1;
                repetition.test.iter().chain(&repetition.step).for_each(|part| self.expression(part));
                self.block([&repetition.body]);
                self.loops -= 1;
                self.locals.truncate(outer);
            }
            Statement::Switch(selector, cases) => {
                self.expression(selector);
                self.loops += 1;
                self.block(cases.iter().flat_map(|case| &case.body));
                self.loops -= 1;
            }
            Statement::Return(_, value) => {
                value.iter().for_each(|value| self.expression(value));
                self.usage.jumps = true;
            }
            Statement::Jump(word) => self.usage.jumps |= self.loops == 0 || word.is("discard"),
        }
    }
}

impl Items {
    /// The user's functions that a call may mean.
    pub fn callees(&self, call: &Expression) -> impl Iterator<Item = usize> {
        let count = if let Form::Call(_, arguments) = &call.form { arguments.len() } else { usize::MAX };
        self.own_functions(&call.token.text).filter(move |index| self.functions[*index].parameters.len() == count)
    }

    fn walk<'a>(&'a self, locals: Vec<Rc<str>>, work: impl FnOnce(&mut Walk<'a>)) -> Usage<'a> {
        let mut walk = Walk { items: self, usage: Usage::default(), locals, loops: 0, is_in_sum: false };
        work(&mut walk);
        walk.usage
    }

    pub fn usage_of_statement<'a>(&'a self, statement: &'a Statement) -> Usage<'a> {
        self.walk(Vec::new(), |walk| walk.statement(statement))
    }

    pub fn usage_of_expression<'a>(&'a self, expression: &'a Expression) -> Usage<'a> {
        self.walk(Vec::new(), |walk| walk.expression(expression))
    }

    /// That of its own body, and not of what it calls.
    pub fn usage_of_function(&self, index: usize) -> Usage<'_> {
        let function = &self.functions[index];
        let parameters = function.parameters.iter().map(|(_, declarator)| declarator.name.text.clone());
        self.walk(parameters.collect(), |walk| walk.block(function.body.iter().flatten()))
    }
}

/// The functions that are reached from `roots`, given the usage of every function.
pub(super) fn reached(items: &Items, usages: &[Usage<'_>], roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    let mut waiting: Vec<usize> = roots.into_iter().collect();
    while let Some(index) = waiting.pop() {
        if seen.insert(index) {
            found.push(index);
            waiting.extend(usages[index].calls.iter().flat_map(|call| items.callees(call)));
        }
    }
    found
}
