//! GLSL as it is written, before names and types are known.

use super::text::{At, Token};

#[derive(Clone)]
pub(super) struct Expression {
    /// Its name, number or operator.
    pub token: Token,
    pub form: Form,
}

#[derive(Clone)]
pub(super) enum Form {
    Number,
    Name,
    Prefix(Box<Expression>),
    Postfix(Box<Expression>),
    /// Operators that apply from left to right. A flat list keeps a long sum off the stack.
    Chain(Box<Expression>, Vec<(Token, Expression)>),
    Assign(Box<[Expression; 2]>),
    Choose(Box<[Expression; 3]>),
    Field(Box<Expression>),
    Index(Box<[Expression; 2]>),
    /// `.length()`.
    Length(Box<Expression>),
    /// Of a function or a constructor, which has sizes if it makes an array.
    Call(Sizes, Vec<Expression>),
    /// An initialiser in braces.
    List(Vec<Expression>),
}

/// What stands in each `[]`, outermost first.
pub(super) type Sizes = Vec<Option<Expression>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    Plain,
    Const,
    Uniform,
    /// `in` or `varying`.
    In,
    /// `out` or `inout`.
    Out,
}

#[derive(Clone)]
pub(super) struct TypeName {
    pub storage: Storage,
    pub name: Token,
    pub sizes: Sizes,
}

#[derive(Clone)]
pub(super) struct Declarator {
    pub name: Token,
    pub sizes: Sizes,
    pub value: Option<Expression>,
}

#[derive(Clone)]
pub(super) struct Declaration {
    pub ty: TypeName,
    pub names: Vec<Declarator>,
}

#[derive(Clone)]
pub(super) enum Statement {
    Declare(Declaration),
    Evaluate(Expression),
    Block(Vec<Statement>),
    If(Expression, Box<Statement>, Option<Box<Statement>>),
    Loop(Box<Loop>),
    Switch(Expression, Vec<Case>),
    Return(At, Option<Expression>),
    /// `break`, `continue` or `discard`.
    Jump(Token),
}

#[derive(Clone)]
pub(super) struct Loop {
    pub at: At,
    pub start: Option<Statement>,
    pub test: Option<Expression>,
    pub step: Option<Expression>,
    pub body: Statement,
    pub tests_last: bool,
}

#[derive(Clone)]
pub(super) struct Case {
    /// `None` for `default`.
    pub label: Option<Expression>,
    pub body: Vec<Statement>,
}
