//! Parses expressions, declarations and statements by recursive descent, to a bounded depth.

use super::MAX_NESTING;
use super::syntax::{Case, Declaration, Declarator, Expression, Form, Loop, Sizes, Statement, Storage, TypeName};
use super::text::{At, Token, mistake};
use crate::formula::Mistake;

type Parsed<T> = Result<T, Mistake>;

/// From the loosest to the tightest.
const LEVELS: [&[&str]; 11] = [
    &["||"],
    &["^^"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const ASSIGNMENTS: [&str; 11] = ["=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^="];
const KEYWORDS: [&str; 13] = [
    "if", "else", "for", "while", "do", "switch", "case", "default", "return", "break", "continue", "discard", "struct",
];

pub(super) struct Parser<'a> {
    rest: &'a [Token],
    /// Of the last token that was taken.
    at: At,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token], at: At) -> Self {
        Self { rest: tokens, at, depth: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn peek(&self, ahead: usize) -> &'a str {
        self.rest.get(ahead).map_or("", |token| &token.text)
    }

    fn take(&mut self) -> Parsed<Token> {
        let Some((first, rest)) = self.rest.split_first() else { return self.expected("more") };
        (self.at, self.rest) = (first.at, rest);
        Ok(first.clone())
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.peek(0) == text && self.take().is_ok()
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        match self.rest.first() {
            // What is missing belongs at the end of the earlier line.
            Some(next) if next.at[0] > self.at[0] => mistake(self.at, format!("expected {what} after this")),
            Some(next) => mistake(next.at, format!("expected {what}, but found `{}`", next.text)),
            None => mistake(self.at, format!("expected {what} after this")),
        }
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    fn is_name(&self, ahead: usize) -> bool {
        self.rest.get(ahead).is_some_and(|token| token.is_word() && !KEYWORDS.contains(&&*token.text))
    }

    pub fn name(&mut self) -> Parsed<Token> {
        if self.is_name(0) { self.take() } else { self.expected("a name") }
    }

    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return mistake(self.at, format!("brackets, operators and `else if`s may nest {MAX_NESTING} deep at most"));
        }
        Ok(())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        self.descend()?;
        let parsed = parse(self);
        self.depth = depth;
        parsed
    }

    fn chain(first: Expression, rest: Vec<(Token, Expression)>) -> Expression {
        if rest.is_empty() {
            first
        } else {
            Expression { token: first.token.clone(), form: Form::Chain(first.into(), rest) }
        }
    }

    pub fn expression(&mut self) -> Parsed<Expression> {
        let (first, mut rest) = (self.assignment()?, Vec::new());
        while self.peek(0) == "," {
            rest.push((self.take()?, self.assignment()?));
        }
        Ok(Self::chain(first, rest))
    }

    fn assignment(&mut self) -> Parsed<Expression> {
        let left = self.binary(0)?;
        if self.peek(0) == "?" {
            let (token, yes) = (self.take()?, self.nested(Self::expression)?);
            self.expect(":")?;
            Ok(Expression { token, form: Form::Choose([left, yes, self.nested(Self::assignment)?].into()) })
        } else if ASSIGNMENTS.contains(&self.peek(0)) {
            Ok(Expression { token: self.take()?, form: Form::Assign([left, self.nested(Self::assignment)?].into()) })
        } else {
            Ok(left)
        }
    }

    fn binary(&mut self, loosest: usize) -> Parsed<Expression> {
        let (first, mut rest) = (self.unary()?, Vec::new());
        while let Some(level) = (loosest..LEVELS.len()).find(|level| LEVELS[*level].contains(&self.peek(0))) {
            rest.push((self.take()?, self.nested(|parser| parser.binary(level + 1))?));
        }
        Ok(Self::chain(first, rest))
    }

    fn unary(&mut self) -> Parsed<Expression> {
        if matches!(self.peek(0), "+" | "-" | "!" | "~" | "++" | "--") {
            return Ok(Expression { token: self.take()?, form: Form::Prefix(self.nested(Self::unary)?.into()) });
        }
        let (depth, mut of) = (self.depth, self.primary()?);
        while matches!(self.peek(0), "." | "[" | "++" | "--") {
            self.descend()?;
            let mut token = self.take()?;
            let form = match &*token.text {
                "[" => Form::Index([of, self.closed("]")?].into()),
                "." => {
                    token = self.name()?;
                    if token.is("length") && self.eat("(") {
                        self.expect(")")?;
                        Form::Length(of.into())
                    } else {
                        Form::Field(of.into())
                    }
                }
                _ => Form::Postfix(of.into()),
            };
            of = Expression { token, form };
        }
        self.depth = depth;
        Ok(of)
    }

    fn closed(&mut self, closer: &str) -> Parsed<Expression> {
        let inside = self.nested(Self::expression)?;
        self.expect(closer)?;
        Ok(inside)
    }

    /// How far ahead the first token is that follows a word and any `[…]` after it.
    fn past_sizes(&self) -> usize {
        let (mut ahead, mut depth) = (1, 0);
        while ahead < self.rest.len() && (depth > 0 || self.peek(ahead) == "[") {
            depth += i32::from(self.peek(ahead) == "[") - i32::from(self.peek(ahead) == "]");
            ahead += 1;
        }
        ahead
    }

    fn primary(&mut self) -> Parsed<Expression> {
        if self.eat("(") {
            return self.closed(")");
        }
        if self.peek(0).trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(Expression { token: self.take()?, form: Form::Number });
        }
        if !self.is_name(0) {
            return self.expected("a value");
        }
        if self.peek(self.past_sizes()) != "(" {
            return Ok(Expression { token: self.take()?, form: Form::Name });
        }
        let (token, sizes) = (self.take()?, self.sizes()?);
        self.expect("(")?;
        self.eat("void");
        Ok(Expression { token, form: Form::Call(sizes, self.list(")", Self::assignment)?) })
    }

    pub fn list<T>(&mut self, closer: &str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(self.nested(item)?);
            if self.peek(0) != closer && !self.eat(",") {
                return self.expected(&format!("`,` or `{closer}`"));
            }
        }
        Ok(items)
    }

    pub fn sizes(&mut self) -> Parsed<Sizes> {
        let mut sizes = Vec::new();
        while self.eat("[") {
            sizes.push(if self.eat("]") { None } else { Some(self.closed("]")?) });
        }
        Ok(sizes)
    }

    fn qualifier(word: &str) -> Option<Storage> {
        Some(match word {
            "const" => Storage::Const,
            "uniform" => Storage::Uniform,
            "in" | "varying" | "attribute" => Storage::In,
            "out" | "inout" => Storage::Out,
            "highp" | "mediump" | "lowp" | "invariant" => Storage::Plain,
            _ => return None,
        })
    }

    pub fn type_name(&mut self) -> Parsed<TypeName> {
        let mut storage = Storage::Plain;
        let is_precise = |parser: &Self| parser.peek(0) == "precise" && parser.is_name(1);
        while let Some(next) = Self::qualifier(self.peek(0)).or(is_precise(self).then_some(Storage::Plain)) {
            self.take()?;
            if next != Storage::Plain && storage != Storage::Out {
                storage = next;
            }
        }
        Ok(TypeName { storage, name: self.name()?, sizes: self.sizes()? })
    }

    fn initialiser(&mut self) -> Parsed<Expression> {
        if self.peek(0) != "{" {
            return self.assignment();
        }
        Ok(Expression { token: self.take()?, form: Form::List(self.list("}", Self::initialiser)?) })
    }

    /// From the first name to the `;`.
    pub fn declaration(&mut self, ty: TypeName) -> Parsed<Declaration> {
        let mut names = Vec::new();
        while names.is_empty() || self.eat(",") {
            let (name, sizes) = (self.name()?, self.sizes()?);
            names.push(Declarator { name, sizes, value: self.eat("=").then(|| self.initialiser()).transpose()? });
        }
        self.expect(";")?;
        Ok(Declaration { ty, names })
    }

    /// Up to a `}` or a label, which is left.
    pub fn statements(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        while !matches!(self.peek(0), "}" | "case" | "default" | "") {
            statements.push(self.nested(Self::statement)?);
        }
        Ok(statements)
    }

    fn optional(&mut self, closer: &str) -> Parsed<Option<Expression>> {
        if self.eat(closer) { Ok(None) } else { self.closed(closer).map(Some) }
    }

    fn condition(&mut self) -> Parsed<Expression> {
        self.expect("(")?;
        self.closed(")")
    }

    /// The body of an `if` or a loop, whose braces are not a further level.
    fn body(&mut self) -> Parsed<Statement> {
        if self.peek(0) == "{" { self.statement() } else { self.nested(Self::statement) }
    }

    fn statement(&mut self) -> Parsed<Statement> {
        if self.is_name(0) && self.is_name(self.past_sizes()) {
            let ty = self.type_name()?;
            return self.declaration(ty).map(Statement::Declare);
        }
        if !KEYWORDS.contains(&self.peek(0)) && self.peek(0) != "{" {
            return Ok(self.optional(";")?.map_or(Statement::Block(Vec::new()), Statement::Evaluate));
        }
        let word = self.take()?;
        match &*word.text {
            "{" => self.statements().and_then(|block| self.expect("}").map(|()| Statement::Block(block))),
            "if" => {
                let (test, yes) = (self.condition()?, self.body()?);
                Ok(Statement::If(test, yes.into(), self.eat("else").then(|| self.body()).transpose()?.map(Box::new)))
            }
            "for" | "while" | "do" => self.repetition(&word),
            "switch" => self.switch(),
            "return" => Ok(Statement::Return(word.at, self.optional(";")?)),
            "break" | "continue" | "discard" => self.expect(";").map(|()| Statement::Jump(word)),
            "struct" => mistake(word.at, "declare this struct outside the function"),
            other => mistake(word.at, format!("`{other}` does not belong here")),
        }
    }

    fn repetition(&mut self, word: &Token) -> Parsed<Statement> {
        let (mut start, mut test, mut step) = (None, None, None);
        if word.is("for") {
            self.expect("(")?;
            (start, test, step) = (Some(self.nested(Self::statement)?), self.optional(";")?, self.optional(")")?);
        } else if word.is("while") {
            test = Some(self.condition()?);
        }
        let (body, tests_last) = (self.body()?, word.is("do"));
        if tests_last {
            self.expect("while")?;
            test = Some(self.condition()?);
            self.expect(";")?;
        }
        Ok(Statement::Loop(Loop { at: word.at, start, test, step, body, tests_last }.into()))
    }

    fn switch(&mut self) -> Parsed<Statement> {
        let (selector, mut cases) = (self.condition()?, Vec::new());
        self.expect("{")?;
        while !self.eat("}") {
            let label =
                if self.eat("default") { None } else { Some(self.expect("case").and_then(|()| self.binary(0))?) };
            self.expect(":")?;
            cases.push(Case { label, body: self.nested(Self::statements)? });
        }
        Ok(Statement::Switch(selector, cases))
    }
}
