//! Runs a validated naga module on the CPU, over any [`Arithmetic`].
//!
//! Over floats it is an interpreter. Over a graph it records: calls are inlined, loops are unrolled, and a branch that
//! the parameters decide is simply taken. Where the point decides, both sides are run and their variables are merged.

mod expressions;
mod functions;
mod operators;
mod value;

use naga::{Arena, Block, Expression, Function, Handle, Module, Span, Statement, SwitchCase, SwitchValue};

use super::tape::{Arithmetic, Op};
pub(super) use value::Value;

/// The most loop rounds and calls in one run.
const FUEL: u32 = 20_000;
/// The most values that one run may handle. Fuel alone would allow each round a whole source, or a large array.
const MAX_WORK: usize = 10_000_000;
/// The most times that the point may decide one loop's way out.
const MAX_EXITS: usize = 128;

/// Why a formula could not be run.
#[derive(Clone, Debug)]
pub(crate) struct Stop {
    pub span: Span,
    pub cause: String,
}

/// A function that the machine carries out by itself.
pub(crate) enum Intrinsic {
    /// Gives the number that its argument indexes, or π where that is `None`.
    Literal(Vec<Option<f64>>),
    Apply(Op),
}

/// A module, and the functions of it that are not run as they are written.
pub(crate) struct Code {
    pub module: Module,
    pub intrinsics: Vec<(Handle<Function>, Intrinsic)>,
}

impl Code {
    pub fn function(&self, name: &str) -> Option<(Handle<Function>, &Function)> {
        self.module.functions.iter().find(|(_, function)| function.name.as_deref() == Some(name))
    }

    /// The place of a global variable in a machine's memory.
    pub fn variable(&self, name: &str) -> Option<usize> {
        self.module.global_variables.iter().position(|(_, global)| global.name.as_deref() == Some(name))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Next,
    Break,
    Continue,
    Return,
    /// Every path has left, and waits among the exits.
    Gone,
}

/// A path that has left its block for some points only.
struct Exit<N> {
    flow: Flow,
    taken: N,
    memory: Vec<Value<N>>,
}

/// One call of a function.
struct Frame<'a, N> {
    expressions: &'a Arena<Expression>,
    arguments: Vec<Value<N>>,
    /// Where its result is in memory. Its variables follow.
    base: usize,
    /// The expressions that have been emitted.
    known: Vec<Option<Value<N>>>,
}

pub(crate) struct Machine<'a, A: Arithmetic> {
    code: &'a Code,
    pub arithmetic: &'a mut A,
    /// The global variables, and then those of each call under way.
    pub memory: Vec<Value<A::Number>>,
    /// The truth that holds on the path being run.
    taken: A::Number,
    exits: Vec<Exit<A::Number>>,
    fuel: u32,
    /// The values that it has handled.
    pub work: usize,
}

type Run<T> = Result<T, Stop>;

impl<'a, A: Arithmetic> Machine<'a, A> {
    /// With these global variables. If there are none, each takes its initial value.
    pub fn new(code: &'a Code, arithmetic: &'a mut A, memory: Vec<Value<A::Number>>) -> Run<Self> {
        let taken = arithmetic.constant(1.0);
        let mut machine = Self { code, arithmetic, memory, taken, exits: Vec::new(), fuel: FUEL, work: 0 };
        for (_, global) in code.module.global_variables.iter().skip(machine.memory.len()) {
            let value = if let Some(init) = global.init { machine.constant(init) } else { machine.zero(global.ty) }?;
            machine.memory.push(value);
        }
        Ok(machine)
    }

    /// Sets a global scalar or vector, if there is one of that name.
    pub fn set(&mut self, name: &str, parts: &[A::Number]) {
        if let Some(place) = self.code.variable(name) {
            let mut parts = parts.iter();
            self.memory[place].visit(&mut |part| *part = parts.next().copied().unwrap_or(*part));
        }
    }

    /// The parts of what the function of this name gives for these floats and vectors of them.
    pub fn invoke(&mut self, name: &str, arguments: &[&[A::Number]]) -> Run<[A::Number; 4]> {
        let missing = || Stop { span: Span::UNDEFINED, cause: format!("there is no `{name}`") };
        let (_, function) = self.code.function(name).ok_or_else(missing)?;
        Ok(self.call(function, arguments.iter().map(|parts| Value::floats(parts)).collect())?.numbers().parts)
    }

    fn spend(&mut self, span: Span) -> Run<()> {
        let cause =
            || Stop { span, cause: format!("this does not end within {FUEL} rounds and calls of one estimate") };
        self.fuel = self.fuel.checked_sub(1).ok_or_else(cause)?;
        Ok(())
    }

    /// Counts the work of an index that the point decides, which has to try every part of the variable.
    fn search(&mut self, variable: usize, path: &[A::Number]) {
        if path.iter().any(|index| self.arithmetic.known(*index).is_none()) {
            self.work += self.memory[variable].size();
        }
    }

    fn call(&mut self, function: &'a Function, arguments: Vec<Value<A::Number>>) -> Run<Value<A::Number>> {
        let (expressions, base) = (&function.expressions, self.memory.len());
        let mut frame = Frame { expressions, arguments, base, known: vec![None; expressions.len()] };
        let nothing = Value::floats(&[self.arithmetic.constant(0.0)]);
        let result = function.result.as_ref().map_or(Ok(nothing), |result| self.zero(result.ty))?;
        self.memory.push(result);
        for (_, local) in function.local_variables.iter() {
            let value = if let Some(init) = local.init { self.value(&frame, init) } else { self.zero(local.ty) }?;
            self.memory.push(value);
        }
        self.work += expressions.len() / 8 + self.memory[base..].iter().map(Value::size).sum::<usize>();
        self.until(Flow::Return, |machine| machine.run(&mut frame, &function.body))?;
        self.memory.truncate(base + 1);
        Ok(self.memory.swap_remove(base))
    }

    /// Runs `body`, and brings together every path that ends it or leaves it by `flow`.
    fn until(&mut self, flow: Flow, body: impl FnOnce(&mut Self) -> Run<Flow>) -> Run<Flow> {
        let (earlier, taken) = (self.exits.len(), self.taken);
        let ended = body(self)?;
        let mut ended = if ended == flow { Flow::Next } else { ended };
        let joining: Vec<_> = self.exits.extract_if(earlier.., |exit| exit.flow == flow).collect();
        for exit in joining.into_iter().rev() {
            self.join(ended, exit.taken, exit);
            ended = Flow::Next;
        }
        if ended == Flow::Next && self.exits.len() == earlier {
            self.taken = taken;
        }
        Ok(ended)
    }

    /// Goes on with the `other` path where `truth` holds, and elsewhere with the present one, which ended in `flow`.
    fn join(&mut self, flow: Flow, truth: A::Number, other: Exit<A::Number>) {
        let present = self.swap(flow, other.taken, other.memory);
        if flow == Flow::Next {
            self.taken = self.arithmetic.binary(Op::Or, other.taken, present.taken);
            let truth = self.arithmetic.unary(Op::Branch, truth);
            self.memory.iter_mut().zip(&present.memory).for_each(|(yes, no)| yes.merge(truth, no, self.arithmetic));
        } else if flow != Flow::Gone {
            self.exits.push(present);
        }
    }

    /// Puts another path in place of the present one, and gives that.
    fn swap(&mut self, flow: Flow, taken: A::Number, memory: Vec<Value<A::Number>>) -> Exit<A::Number> {
        Exit {
            flow,
            taken: std::mem::replace(&mut self.taken, taken),
            memory: std::mem::replace(&mut self.memory, memory),
        }
    }

    /// Runs the side that `truth` chooses, or both if it is not known.
    fn fork(&mut self, truth: A::Number, mut side: impl FnMut(&mut Self, bool) -> Run<Flow>) -> Run<Flow> {
        if let Some(truth) = self.arithmetic.known(truth) {
            return side(self, truth != 0.0);
        }
        let (earlier, taken, memory) = (self.exits.len(), self.taken, self.memory.clone());
        self.work += 4 * memory.iter().map(Value::size).sum::<usize>();
        let falsehood = self.arithmetic.unary(Op::Not, truth);
        let [if_true, if_false] = [truth, falsehood].map(|truth| self.arithmetic.binary(Op::And, taken, truth));
        self.taken = if_true;
        let flow = side(self, true)?;
        let accepted = self.swap(flow, if_false, memory);
        let mut flow = side(self, false)?;
        match accepted.flow {
            Flow::Next => {
                self.join(flow, truth, accepted);
                flow = Flow::Next;
            }
            Flow::Gone => {}
            _ => self.exits.push(accepted),
        }
        if flow == Flow::Next && self.exits.len() == earlier {
            self.taken = taken;
        }
        Ok(flow)
    }

    fn run(&mut self, frame: &mut Frame<'a, A::Number>, block: &'a Block) -> Run<Flow> {
        for (statement, span) in block.span_iter() {
            if self.arithmetic.is_full() {
                return Err(Stop {
                    span: *span,
                    cause: "with its loops unrolled, one iteration has too many operations".to_owned(),
                });
            }
            self.work += 1;
            if self.work > MAX_WORK {
                let cause = format!("with its loops and calls, one estimate handles over {MAX_WORK} values");
                return Err(Stop { span: *span, cause });
            }
            let flow = self.execute(frame, statement, *span)?;
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    /// Tries the cases from `first` on, and then the default.
    fn switch(
        &mut self,
        frame: &mut Frame<'a, A::Number>,
        cases: &'a [SwitchCase],
        selector: A::Number,
        first: usize,
    ) -> Run<Flow> {
        let enter = |machine: &mut Self, frame: &mut Frame<'a, A::Number>, start: usize| {
            for case in &cases[start..] {
                match machine.run(frame, &case.body)? {
                    Flow::Next if case.fall_through => {}
                    flow => return Ok(flow),
                }
            }
            Ok(Flow::Next)
        };
        let value = match cases.get(first).map(|case| case.value) {
            Some(SwitchValue::I32(value)) => f64::from(value),
            Some(SwitchValue::U32(value)) => f64::from(value),
            Some(SwitchValue::Default) => return self.switch(frame, cases, selector, first + 1),
            None => {
                let default = cases.iter().position(|case| case.value == SwitchValue::Default);
                return enter(self, frame, default.unwrap_or(cases.len()));
            }
        };
        let is_it = self.arithmetic.with(Op::Equal, selector, value);
        self.fork(is_it, |machine, is_it| {
            if is_it { enter(machine, frame, first) } else { machine.switch(frame, cases, selector, first + 1) }
        })
    }

    fn repeat(
        &mut self,
        frame: &mut Frame<'a, A::Number>,
        [body, continuing]: [&'a Block; 2],
        break_if: Option<Handle<Expression>>,
        span: Span,
    ) -> Run<Flow> {
        let earlier = self.exits.len();
        loop {
            self.spend(span)?;
            if self.exits.len() > earlier + MAX_EXITS {
                let cause = format!(
                    "this loop has no fixed limit of at most {MAX_EXITS} rounds, and the point decides when it ends"
                );
                return Err(Stop { span, cause });
            }
            let mut flow = self.until(Flow::Continue, |machine| machine.run(frame, body))?;
            if flow == Flow::Next {
                flow = self.run(frame, continuing)?;
            }
            if let (Flow::Next, Some(done)) = (flow, break_if) {
                let done = self.value(frame, done)?.first();
                flow = self.fork(done, |_, done| Ok(if done { Flow::Break } else { Flow::Next }))?;
            }
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
    }

    fn execute(&mut self, frame: &mut Frame<'a, A::Number>, statement: &'a Statement, span: Span) -> Run<Flow> {
        match statement {
            Statement::Emit(range) => {
                for expression in range.clone() {
                    frame.known[expression.index()] = Some(self.work_out(frame, expression)?);
                }
            }
            Statement::Block(block) => return self.run(frame, block),
            Statement::If { condition, accept, reject } => {
                let truth = self.value(frame, *condition)?.first();
                return self.fork(truth, |machine, truth| machine.run(frame, if truth { accept } else { reject }));
            }
            Statement::Switch { selector, cases } => {
                let selector = self.value(frame, *selector)?.first();
                return self.until(Flow::Break, |machine| machine.switch(frame, cases, selector, 0));
            }
            Statement::Loop { body, continuing, break_if } => {
                return self.until(Flow::Break, |machine| machine.repeat(frame, [body, continuing], *break_if, span));
            }
            Statement::Break => return Ok(Flow::Break),
            Statement::Continue => return Ok(Flow::Continue),
            Statement::Return { value } => {
                if let Some(value) = value {
                    self.memory[frame.base] = self.value(frame, *value)?;
                }
                return Ok(Flow::Return);
            }
            Statement::Store { pointer, value } => {
                if let (Value::Pointer(variable, path), value) =
                    (self.value(frame, *pointer)?, self.value(frame, *value)?)
                {
                    self.search(variable, &path);
                    self.memory[variable].store(&path, value, self.arithmetic);
                }
            }
            Statement::Call { function, arguments, result } => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.value(frame, *argument)).collect::<Run<_>>()?;
                let returned = match self.code.intrinsics.iter().find(|(known, _)| known == function) {
                    Some((_, intrinsic)) => Value::floats(&[self.intrinsic(intrinsic, arguments[0].first())]),
                    None => {
                        self.spend(span)?;
                        self.call(&self.code.module.functions[*function], arguments)?
                    }
                };
                if let Some(result) = result {
                    frame.known[result.index()] = Some(returned);
                }
            }
            _ => return Err(Stop { span, cause: "a formula may not use this statement".to_owned() }),
        }
        Ok(Flow::Next)
    }

    fn intrinsic(&mut self, intrinsic: &Intrinsic, argument: A::Number) -> A::Number {
        match intrinsic {
            Intrinsic::Apply(op) => self.arithmetic.unary(*op, argument),
            Intrinsic::Literal(numbers) => {
                match numbers.get(self.arithmetic.known(argument).unwrap_or_default() as usize) {
                    Some(Some(number)) => self.arithmetic.constant(*number),
                    _ => self.arithmetic.pi(),
                }
            }
        }
    }
}
