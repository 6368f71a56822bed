//! The macro language: calls, cases, patterns and big operators.
//!
//! It is Turing complete, so evaluation is bounded: in steps, in depth and in what it builds.

use std::ops::Range;
use std::rc::Rc;

use amc_base::Budget;
use amc_syntax::{Diagnostic, Formulas, MAX_NESTING, Source};
use rustc_hash::FxHashMap;

use crate::tlsf::Error;
use crate::tlsf::lexer::Token;
use crate::tlsf::term::{Connective, Prefix, Term, TermId, Terms};
use crate::tlsf::tree::{Binary, Definition, Domain, Expr, ExprId, File, Unary};

const MAX_STEPS: u64 = 30_000_000;
const MAX_TERMS: usize = 4_000_000;
const MAX_CALL_DEPTH: usize = 20_000;

/// The most members of a set or a range, and the most signals.
pub const MAX_MEMBERS: i64 = 1_000_000;

pub type Evaluated<T = Value> = Result<T, Error>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Number(i64),
    /// A formula, a signal or a truth value.
    Formula(TermId),
    Bus(Bus),
    /// The patterns of a value of an enum.
    Patterns(Rc<[String]>),
    /// Sorted, without repeats.
    Set(Rc<[Value]>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bus {
    /// The index of the first signal.
    pub first: i64,
    pub signals: Rc<[TermId]>,
}

pub struct Evaluator<'a> {
    pub source: &'a Source,
    pub file: &'a File<'a>,
    pub formulas: Formulas,
    pub terms: Terms,
    /// `None` while a name's own definition is being evaluated.
    pub globals: FxHashMap<&'a str, Option<Value>>,
    budget: &'a Budget,
    locals: Vec<(&'a str, Value)>,
    /// Where the locals of each running call start.
    frames: Vec<usize>,
    depth: usize,
    steps: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(source: &'a Source, file: &'a File<'a>, budget: &'a Budget) -> Self {
        let (formulas, globals, locals, frames, depth, steps) = Default::default();
        let terms = Terms::new();
        Self { source, file, formulas, terms, globals, budget, locals, frames, depth, steps }
    }

    pub fn span(&self, at: ExprId) -> Range<usize> {
        self.file.expressions.span(at)
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>, cure: &str) -> Error {
        Diagnostic::error(self.source, span, message).help(cure).into()
    }

    /// Counts work that is about to be done.
    pub fn spend(&mut self, steps: usize, at: ExprId) -> Evaluated<()> {
        self.budget.check()?;
        self.steps = self.steps.saturating_add(steps as u64);
        let message = if self.steps > MAX_STEPS {
            format!("expanding the file takes more than {MAX_STEPS} steps")
        } else if self.terms.count() > MAX_TERMS {
            format!("the expanded formula has more than {MAX_TERMS} parts")
        } else if self.depth > MAX_NESTING + 1 || self.frames.len() > MAX_CALL_DEPTH {
            "calls and expressions nest too deeply here".to_owned()
        } else {
            return Ok(());
        };
        Err(self.error(
            self.span(at),
            message,
            "lower the parameters, or give the recursion an end",
        ))
    }

    pub fn value(&mut self, at: ExprId) -> Evaluated {
        self.depth += 1;
        self.spend(1, at)?;
        let value = amc_base::deep(|| self.compute(at));
        self.depth -= 1;
        value
    }

    fn compute(&mut self, at: ExprId) -> Evaluated {
        let file = self.file;
        match *file.expressions.get(at) {
            Expr::Number(number) => Ok(Value::Number(number)),
            Expr::Truth(value) => Ok(Value::Formula(TermId::truth(value))),
            Expr::Otherwise => Err(self.error(
                self.span(at),
                "`otherwise` is not a value",
                "it can only be a whole guard",
            )),
            Expr::Wildcard => Err(self.error(
                self.span(at),
                "`_` is not a value",
                "it can only stand in a pattern, after `~`",
            )),
            Expr::Name(name) => {
                let own = &self.locals[self.frames.last().copied().unwrap_or(0)..];
                let (local, searched) = (own.iter().rfind(|(known, _)| *known == name), own.len());
                let local = local.map(|(_, value)| value.clone());
                self.spend(searched / 8, at)?;
                local.map_or_else(|| self.global(name, self.span(at)), Ok)
            }
            Expr::Call(name, ref arguments) => self.call(name, arguments),
            Expr::Index(bus, index) => self.index(bus, index),
            Expr::Set(ref members) => {
                let members = members.iter().map(|&m| self.value(m)).collect::<Result<_, _>>()?;
                self.set_of(members, at)
            }
            Expr::Progression(ends) => self.progression(ends, at),
            Expr::Unary(op, operand) => self.unary(op, operand),
            Expr::Binary(Binary::Matches, formula, pattern) => {
                let formula = self.formula(formula)?;
                Ok(Value::Formula(TermId::truth(self.matches(formula, pattern)?)))
            }
            Expr::Binary(op, left, right) => {
                let operands = [(self.value(left)?, left), (self.value(right)?, right)];
                self.binary(op, operands, at)
            }
            Expr::Window(op, range, operand) => self.window(op, range, operand, at),
            Expr::Big(op, ref binders, body) => {
                let mut values = Vec::new();
                self.collect(binders, body, &mut values)?;
                self.fold(op, values, body, at)
            }
            Expr::Cases(ref cases) => self.cases(cases, at),
        }
    }

    /// Evaluates a definition's body, which sees no local names but these.
    pub fn enter(&mut self, locals: Vec<(&'a str, Value)>, body: ExprId) -> Evaluated {
        let start = self.locals.len();
        self.frames.push(start);
        self.locals.extend(locals);
        let value = self.value(body);
        self.frames.pop();
        self.locals.truncate(start);
        value
    }

    fn call(&mut self, name: Token<'a>, arguments: &[ExprId]) -> Evaluated {
        let Definition::Function(parameters, body) = self.definition(name.text, name.span())?
        else {
            let message = format!("`{}` is not a function", name.text);
            return Err(self.error(
                name.span(),
                message,
                "is an operator or a `;` missing after it?",
            ));
        };
        if parameters.len() != arguments.len() {
            let cure = format!("it is defined as `{}({})`", name.text, parameters.join(", "));
            return Err(self.error(
                name.span(),
                "this call has the wrong number of arguments",
                &cure,
            ));
        }
        let bind = |(&name, &argument): (&&'a str, &ExprId)| Ok((name, self.value(argument)?));
        let locals = parameters.iter().zip(arguments).map(bind).collect::<Evaluated<_>>()?;
        self.enter(locals, *body)
    }

    fn cases(&mut self, cases: &[(ExprId, ExprId)], at: ExprId) -> Evaluated {
        let (outer, mut otherwise) = (self.locals.len(), None);
        for &(guard, result) in cases {
            if matches!(self.file.expressions.get(guard), Expr::Otherwise) {
                otherwise = otherwise.or(Some(result));
                continue;
            }
            match self.formula(guard)?.as_truth() {
                Some(true) => return self.value(result),
                Some(false) => self.locals.truncate(outer),
                None => {
                    let cure =
                        "a guard must be decided when the file is read: use `->` for signals";
                    return Err(self.error(self.span(guard), "this guard is a formula", cure));
                }
            }
        }
        match otherwise {
            Some(result) => self.value(result),
            None => {
                Err(self.error(self.span(at), "no guard holds", "add a case `otherwise : ...`"))
            }
        }
    }

    /// Binds the pattern's names to the parts of the formula, as far as it matches.
    fn matches(&mut self, formula: TermId, pattern: ExprId) -> Evaluated<bool> {
        let mut pending = vec![(formula, pattern)];
        while let Some((formula, pattern)) = pending.pop() {
            self.spend(1, pattern)?;
            match (self.file.expressions.get(pattern), self.terms.get(formula)) {
                (Expr::Wildcard, _) => {}
                (&Expr::Name(name), _) => self.locals.push((name, Value::Formula(formula))),
                (&Expr::Truth(wanted), Term::Truth(found)) if wanted == found => {}
                (&Expr::Unary(Unary::Formula(wanted), p), Term::Unary(op, f)) if wanted == op => {
                    pending.push((f, p));
                }
                (&Expr::Binary(wanted, p, q), Term::Binary(op, f, g))
                    if wanted == Binary::Formula(op) =>
                {
                    pending.extend([(g, q), (f, p)]);
                }
                (
                    Expr::Truth(_)
                    | Expr::Unary(Unary::Formula(_), _)
                    | Expr::Binary(Binary::Formula(_), ..),
                    _,
                ) => {
                    return Ok(false);
                }
                _ => {
                    let cure = "a pattern is made of Boolean and temporal operators, names and `_`";
                    return Err(self.error(self.span(pattern), "this is not a pattern", cure));
                }
            }
        }
        Ok(true)
    }

    /// The body's value for each value of the binders.
    fn collect(
        &mut self,
        binders: &[(&'a str, Domain)],
        body: ExprId,
        values: &mut Vec<Value>,
    ) -> Evaluated<()> {
        let Some((&(name, domain), inner)) = binders.split_first() else {
            values.push(self.value(body)?);
            return Ok(());
        };
        let members = match domain {
            Domain::Set(set) => self.set(set)?,
            Domain::Between([(low, above), (high, below)]) => {
                let first = i128::from(self.number(low)?) + i128::from(above);
                let last = i128::from(self.number(high)?) - i128::from(below);
                self.numbers(first, 1, last, high)?
            }
        };
        let outer = self.locals.len();
        self.depth += 1;
        for member in members.iter() {
            self.spend(1, body)?;
            self.locals.push((name, member.clone()));
            amc_base::deep(|| self.collect(inner, body, values))?;
            self.locals.truncate(outer);
        }
        self.depth -= 1;
        Ok(())
    }

    fn window(
        &mut self,
        op: Connective,
        range: [ExprId; 2],
        operand: ExprId,
        at: ExprId,
    ) -> Evaluated {
        let [first, last] = [self.number(range[0])?, self.number(range[1])?];
        let formula = self.formula(operand)?;
        if first > last {
            return Ok(Value::Formula(TermId::truth(true)));
        }
        if first < 0 {
            let message = format!("this is {first}, but steps count from 0");
            return Err(self.error(self.span(range[0]), message, "formulas cannot look back"));
        }
        let mut term = formula;
        for step in (0..last).rev() {
            self.spend(1, at)?;
            term = self.terms.unary(Prefix::Next, term);
            if step >= first {
                term = self.terms.binary(op, formula, term);
            }
        }
        Ok(Value::Formula(term))
    }
}
