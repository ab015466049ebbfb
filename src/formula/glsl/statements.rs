//! Writes statements, and whole routines.

use std::collections::HashMap;

use super::compiler::{Access, Compiler, Frame, Lines, Outcome, Place, Value};
use super::sliders::numbers_of;
use super::syntax::{Case, Declaration, Expression, Form, Loop, Statement, Storage};
use super::text::Token;
use super::types::{BOOL, INT, Kind, Type};

impl Compiler<'_> {
    /// Ends the routine that has this head. Its calls are left in the frame.
    pub fn finish(&mut self, head: String) -> Lines {
        self.line("}");
        let Frame { variables, lines, .. } = &mut self.frame;
        [(self.at, head + " {")].into_iter().chain(variables.drain(..)).chain(lines.drain(..)).collect()
    }

    pub fn initialiser(&mut self, index: usize) -> Outcome<String> {
        let (global, place) = (&self.items.globals[index], self.reach.globals[&index].value.clone());
        self.frame = Frame { origin: Some(global.origin), ..Frame::default() };
        if let Some(value) = &global.declarator.value {
            let value = self.initial_value(value, &place.ty)?;
            self.line(format!("{} = {};", place.text, value.text));
        }
        Ok(format!("fn {}Start()", place.text))
    }

    pub fn function(&mut self, index: usize) -> Outcome<String> {
        let (function, signature) = (&self.items.functions[index], self.signature(index)?);
        let (origin, result) = (Some(function.origin), Some(signature.result.clone()));
        self.frame = Frame { origin, result, scopes: vec![HashMap::new()], ..Frame::default() };
        self.at = function.name.at;
        let body = function.body.as_ref().map_err(Clone::clone)?;
        self.reach.bytes += function.origin.bytes;
        self.check_size()?;
        let mut parameters = Vec::new();
        for ((_, declarator), (ty, is_out)) in function.parameters.iter().zip(signature.parameters) {
            let given = self.fresh(&declarator.name.text);
            let way = if is_out {
                parameters.push(format!("{given}: ptr<function, {}>", ty.wgsl()));
                format!("(*{given})")
            } else {
                parameters.push(format!("{given}: {}", ty.wgsl()));
                let copy = self.variable(&ty, &declarator.name.text);
                self.line(format!("{copy} = {given};"));
                copy
            };
            self.name(&declarator.name, Place::new(ty, way, Access::Local));
        }
        self.scoped(|compiler| compiler.statements(body))?;
        self.at = function.name.at;
        let head = format!("fn {}({})", self.function_name(index), parameters.join(", "));
        if signature.result == Type::Void {
            return Ok(head);
        }
        if !body.iter().any(returns) {
            return self.refuse(format!("`{}` never returns its `{}`", function.name.text, signature.result));
        }
        // GLSL lets a function run off its end.
        if !matches!(body.last(), Some(Statement::Return(..))) {
            self.line(format!("return {}();", signature.result.wgsl()));
        }
        Ok(format!("{head} -> {}", signature.result.wgsl()))
    }

    fn name(&mut self, name: &Token, place: Place) {
        if let Some(scope) = self.frame.scopes.last_mut() {
            scope.insert(name.text.clone(), place);
        }
    }

    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        self.frame.scopes.push(HashMap::new());
        write(self)?;
        self.frame.scopes.pop();
        Ok(())
    }

    /// What follows a jump never runs, and is left out.
    pub fn statements(&mut self, statements: &[Statement]) -> Outcome<()> {
        let jump =
            statements.iter().position(|statement| matches!(statement, Statement::Return(..) | Statement::Jump(_)));
        statements[..jump.map_or(statements.len(), |jump| jump + 1)].iter().try_for_each(|one| self.statement(one))
    }

    fn statement(&mut self, statement: &Statement) -> Outcome<()> {
        match statement {
            Statement::Declare(declaration) => self.declare(declaration),
            Statement::Evaluate(expression) => self.value(expression).map(drop),
            Statement::Block(statements) => self.scoped(|compiler| compiler.statements(statements)),
            Statement::If(test, yes, no) => {
                let test = self.value_as(test, &BOOL)?;
                self.line(format!("if {} {{", test.text));
                self.scoped(|compiler| compiler.statement(yes))?;
                if let Some(no) = no {
                    self.line("} else {");
                    self.scoped(|compiler| compiler.statement(no))?;
                }
                self.line("}");
                Ok(())
            }
            Statement::Loop(repetition) => self.scoped(|compiler| compiler.repeat(repetition)),
            Statement::Switch(selector, cases) => self.scoped(|compiler| compiler.switch(selector, cases)),
            Statement::Return(at, value) => {
                let value = value.as_ref().map_or(Ok(Value::VOID), |value| self.value(value))?;
                self.at = *at;
                let value = self.convert(value, &self.frame.result.clone().unwrap_or(Type::Void))?;
                self.line(format!("return {};", value.text));
                Ok(())
            }
            Statement::Jump(word) => self.jump(word),
        }
    }

    fn jump(&mut self, word: &Token) -> Outcome<()> {
        self.at = word.at;
        if word.is("discard") {
            return self.refuse("a formula may not use `discard`");
        }
        if self.frame.loops == 0 && (word.is("continue") || self.frame.switches == 0) {
            return self.refuse(format!("this `{}` is not in a loop", word.text));
        }
        self.line(format!("{};", word.text));
        Ok(())
    }

    fn declare(&mut self, declaration: &Declaration) -> Outcome<()> {
        let is_const = declaration.ty.storage == Storage::Const;
        for declarator in &declaration.names {
            let ty = self.variable_type(&declaration.ty, declarator)?;
            // The name is not in scope in its own initialiser.
            let slider = Expression { token: declarator.name.clone(), form: Form::Name };
            let is_slider = self.items.sliders.contains(&slider.token.text) && !self.in_prelude();
            let given = declarator
                .value
                .as_ref()
                .map(|value| if is_slider && numbers_of(value).is_some() { &slider } else { value });
            let value = given.map(|value| self.initial_value(value, &ty)).transpose()?;
            let place = match value {
                Some(value @ Value { known: Some(_), .. }) if is_const => value.into(),
                _ => {
                    let variable = self.variable(&ty, &declarator.name.text);
                    self.line(format!("{variable} = {};", value.map_or(ty.wgsl() + "()", |value| value.text)));
                    Place::new(ty, variable, if is_const { Access::ReadOnly } else { Access::Local })
                }
            };
            self.name(&declarator.name, place);
        }
        Ok(())
    }

    fn repeat(&mut self, repetition: &Loop) -> Outcome<()> {
        let Loop { at, start, test, step, body, tests_last } = repetition;
        start.iter().try_for_each(|start| self.statement(start))?;
        self.at = *at;
        self.line("loop {");
        if let Some(test) = test.as_ref().filter(|_| !tests_last) {
            let test = self.value_as(test, &BOOL)?;
            self.line(format!("if !{} {{ break; }}", test.text));
        }
        self.frame.loops += 1;
        self.scoped(|compiler| compiler.statement(body))?;
        self.frame.loops -= 1;
        self.line("continuing {");
        step.iter().try_for_each(|step| self.value(step).map(drop))?;
        if let Some(test) = test.as_ref().filter(|_| *tests_last) {
            let test = self.value_as(test, &BOOL)?;
            self.line(format!("break if !{};", test.text));
        }
        self.line("} }");
        Ok(())
    }

    /// WGSL's cases do not fall through. So this finds the first case to run, and then runs each from there on,
    /// inside a `switch` that is only there for `break` to leave.
    fn switch(&mut self, selector: &Expression, cases: &[Case]) -> Outcome<()> {
        let selector = match self.value(selector)? {
            value @ Value { ty: Type::Vector(Kind::Int | Kind::Uint, 1), .. } => value,
            other => return self.refuse(format!("`switch` needs an `int`, not a `{}`", other.ty)),
        };
        let first = self.variable(&INT, "");
        self.line(format!("{first} = {};", cases.iter().position(|case| case.label.is_none()).unwrap_or(cases.len())));
        for (index, case) in cases.iter().enumerate() {
            if let Some(label) = &case.label {
                let label = self.whole_constant(label)?;
                let label = Value::scalar(Kind::Int, super::numbers::cast(label, Kind::Int));
                let matches = self.binary("==", selector.clone(), label)?;
                self.line(format!("if {} {{ {first} = {index}; }}", matches.text));
            }
        }
        self.line("switch 0i { default {");
        self.frame.switches += 1;
        for (index, case) in cases.iter().enumerate().filter(|(_, case)| !case.body.is_empty()) {
            self.line(format!("if {first} <= {index} {{"));
            self.statements(&case.body)?;
            self.line("}");
        }
        self.frame.switches -= 1;
        self.line("} }");
        Ok(())
    }
}

/// Whether there is a `return` anywhere in it.
fn returns(statement: &Statement) -> bool {
    match statement {
        Statement::Return(..) => true,
        Statement::Block(statements) => statements.iter().any(returns),
        Statement::If(_, yes, no) => returns(yes) || no.as_deref().is_some_and(returns),
        Statement::Loop(repetition) => returns(&repetition.body),
        Statement::Switch(_, cases) => cases.iter().flat_map(|case| &case.body).any(returns),
        _ => false,
    }
}
