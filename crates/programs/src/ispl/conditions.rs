//! The types and the meaning of conditions and values.

use std::ops::Range;

use amc_base::Budget;
use amc_syntax::{Diagnostic, Source, nearest};

use super::lower::{Names, find};
use super::tree::{ENVIRONMENT, Term, TermAt, Terms};
use crate::lcgs::tokens::poll;
use crate::program::Sort;
use crate::{Bounds, Expr, ExprId, Op, Program};

pub(super) struct Lowering<'a, 'r> {
    pub terms: &'r Terms<'a>,
    pub source: &'r Source,
    pub budget: &'r Budget,
    pub program: Program,
    pub names: Names<'a>,
}

/// What a term may read.
#[derive(Clone, Copy)]
pub(super) enum Context {
    /// Every variable, by its full name.
    Global,
    /// What this agent sees.
    Protocol(usize),
    /// That, and everybody's action.
    Evolution(usize),
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Truth(ExprId),
    Number(Fraction),
    /// A variable whose type is an enumeration.
    Member(u32),
    /// A name that is no variable.
    Word(&'a str),
    /// What this agent does.
    Action(usize),
}

/// Division is exact. The denominator is never negative, and is 0 for an infinite value.
#[derive(Clone, Copy)]
struct Fraction(ExprId, ExprId);

impl<'a> Lowering<'a, '_> {
    pub fn error(&self, span: impl Into<Range<usize>>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source, span.into(), message)
    }

    fn refuse<T>(&self, at: TermAt, message: &str, cure: &str) -> Result<T, Diagnostic> {
        Err(self.error(self.terms[at].1, message).help(cure))
    }

    pub fn agent(&self, name: &str, bytes: Range<usize>) -> Result<usize, Diagnostic> {
        find(&self.names.agents, "agent", name, (self.source, bytes)).copied()
    }

    pub fn action(&self, agent: usize, name: &str, bytes: Range<usize>) -> Result<u32, Diagnostic> {
        if let Some(&known) = self.names.actions[agent].get(name) {
            return Ok(known);
        }
        let what = format!("action of {} named", self.program.players[agent].name);
        find(&self.names.actions[agent], &what, name, (self.source, bytes)).copied()
    }

    pub fn condition(&mut self, at: TermAt, context: Context) -> Result<ExprId, Diagnostic> {
        match self.value(at, context)? {
            Value::Truth(holds) => Ok(holds),
            Value::Word(word) => Err(self.no_variable(word, at, context)),
            _ => self.refuse(at, "this is a value, not a condition", "compare it, as in `x = 1`"),
        }
    }

    /// The value that a variable is given, and where that does not lie in its range.
    pub fn assigned(
        &mut self,
        variable: u32,
        at: TermAt,
        context: Context,
    ) -> Result<(ExprId, ExprId), Diagnostic> {
        let value = self.value(at, context)?;
        let (own, range) =
            (self.variable(variable), self.program.variables[variable as usize].range);
        match (own, value) {
            (Value::Truth(_), Value::Truth(holds)) => Ok((holds, ExprId::ZERO)),
            (Value::Member(_), Value::Word(word)) => {
                Ok((self.code(variable, word, at)?, ExprId::ZERO))
            }
            (Value::Member(_), Value::Member(other)) => match self.recoded(other, variable) {
                Some(code) => Ok((code, ExprId::ZERO)),
                None => self.refuse(at, "this has values that the variable lacks", SAME_VALUES),
            },
            (Value::Number(_), Value::Number(Fraction(top, bottom))) => {
                self.check_literal(range, at)?;
                let exprs = &mut self.program.exprs;
                let value = exprs.binary(Op::Divide, top, bottom);
                let (low, high) = (exprs.constant(range.low), exprs.constant(range.high));
                let product = exprs.binary(Op::Multiply, value, bottom);
                let is_exact = exprs.binary(Op::Equal, product, top);
                let faults = vec![
                    exprs.binary(Op::Less, value, low),
                    exprs.binary(Op::Less, high, value),
                    exprs.not(is_exact),
                    exprs.not(bottom),
                ];
                Ok((value, exprs.any(faults)))
            }
            (_, Value::Word(word)) => Err(self.no_variable(word, at, context)),
            _ => self.refuse(at, "this is not of the variable's type", "assign one of its values"),
        }
    }

    fn value(&mut self, at: TermAt, context: Context) -> Result<Value<'a>, Diagnostic> {
        Ok(match self.terms[at].0 {
            Term::Number(value) => {
                Value::Number(Fraction(self.program.exprs.constant(value), ExprId::ONE))
            }
            Term::Truth(holds) => Value::Truth(if holds { ExprId::ONE } else { ExprId::ZERO }),
            Term::Name(agent, name) => self.name(agent, name, at, context)?,
            _ => amc_base::deep(|| self.operation(at, context))?,
        })
    }

    fn operation(&mut self, at: TermAt, context: Context) -> Result<Value<'a>, Diagnostic> {
        poll(self.budget)?;
        Ok(Value::Truth(match self.terms[at].0 {
            Term::Prefix(operand) => {
                let holds = self.condition(operand, context)?;
                self.program.exprs.not(holds)
            }
            Term::All(ref parts) | Term::Any(ref parts) => {
                let parts = parts.iter().map(|&part| self.condition(part, context));
                let parts = parts.collect::<Result<_, _>>()?;
                match self.terms[at].0 {
                    Term::All(_) => self.program.exprs.all(parts),
                    _ => self.program.exprs.any(parts),
                }
            }
            Term::Infix(operator @ ("&" | "|" | "^"), a, b) => {
                let (a, b) = (self.condition(a, context)?, self.condition(b, context)?);
                let exprs = &mut self.program.exprs;
                match operator {
                    "&" => exprs.binary(Op::Min, a, b),
                    "|" => exprs.binary(Op::Max, a, b),
                    _ => {
                        let same = exprs.binary(Op::Equal, a, b);
                        exprs.not(same)
                    }
                }
            }
            Term::Infix(operator @ ("+" | "-" | "*" | "/"), a, b) => {
                let (a, b) = (self.number(a, context)?, self.number(b, context)?);
                return self.arithmetic(operator, a, b, at).map(Value::Number);
            }
            Term::Infix(operator, a, b) => self.comparison(operator, [a, b], at, context)?,
            _ => unreachable!("it has operands"),
        }))
    }

    fn name(
        &mut self,
        owner: Option<&str>,
        name: &'a str,
        at: TermAt,
        context: Context,
    ) -> Result<Value<'a>, Diagnostic> {
        let (bytes, reader) = match context {
            Context::Global => (self.terms[at].1.range(), None),
            Context::Protocol(it) | Context::Evolution(it) => (self.terms[at].1.range(), Some(it)),
        };
        let agent = owner.map(|owner| self.agent(owner, bytes.clone())).transpose()?;
        if name == "Action" {
            return match context {
                Context::Evolution(reader) => Ok(Value::Action(agent.unwrap_or(reader))),
                _ => self.refuse(at, "an action cannot be read here", ONLY_EVOLUTION),
            };
        }
        let Some(agent) = agent else {
            let own = reader.and_then(|reader| self.names.variables[reader].get(name));
            return Ok(own.copied().map_or(Value::Word(name), |it| self.variable(it)));
        };
        let variables = &self.names.variables[agent];
        let variable = *find(variables, "variable", name, (self.source, bytes))?;
        if let Some(reader) = reader
            && self.names.views[reader].binary_search(&variable).is_err()
        {
            let message = format!("{} cannot see this", self.program.players[reader].name);
            return self.refuse(
                at,
                &message,
                match owner {
                    Some(ENVIRONMENT) => {
                        "list it in the agent's `Lobsvars`, or move it to `Obsvars`"
                    }
                    _ => {
                        "an agent sees no other agent's variables; keep this one in the Environment"
                    }
                },
            );
        }
        Ok(self.variable(variable))
    }

    fn read(&mut self, variable: u32) -> ExprId {
        let range = self.program.variables[variable as usize].range;
        self.program.exprs.intern(Expr::Variable(variable), range)
    }

    fn variable(&mut self, at: u32) -> Value<'a> {
        match self.program.variables[at as usize].sort {
            Sort::Boolean => Value::Truth(self.read(at)),
            Sort::Integer => Value::Number(Fraction(self.read(at), ExprId::ONE)),
            Sort::Enumeration(_) => Value::Member(at),
        }
    }

    fn no_variable(&self, word: &str, at: TermAt, context: Context) -> Diagnostic {
        let mut owners = self.names.variables.iter().zip(self.names.agents.keys());
        let own = match context {
            Context::Global => None,
            Context::Protocol(agent) | Context::Evolution(agent) => {
                nearest(word, self.names.variables[agent].keys().copied())
            }
        };
        let cure = match (owners.find(|(variables, _)| variables.contains_key(word)), own) {
            (Some((_, owner)), _) => format!("name its agent, as in `{owner}.{word}`"),
            (_, Some(meant)) => format!("did you mean `{meant}`?"),
            _ => "declare it, or correct the name".to_owned(),
        };
        self.error(self.terms[at].1, format!("there is no variable `{word}` here")).help(cure)
    }

    fn number(&mut self, at: TermAt, context: Context) -> Result<Fraction, Diagnostic> {
        match self.value(at, context)? {
            Value::Number(number) => Ok(number),
            Value::Word(word) => Err(self.no_variable(word, at, context)),
            _ => self.refuse(at, "this is not a number", "arithmetic needs integer variables"),
        }
    }

    fn arithmetic(
        &mut self,
        operator: &str,
        Fraction(a, b): Fraction,
        Fraction(c, d): Fraction,
        at: TermAt,
    ) -> Result<Fraction, Diagnostic> {
        let mut exact = |op, x, y| self.exact(op, x, y, at);
        if operator == "*" {
            return Ok(Fraction(exact(Op::Multiply, a, c)?, exact(Op::Multiply, b, d)?));
        }
        let (left, right) = (exact(Op::Multiply, a, d)?, exact(Op::Multiply, c, b)?);
        if operator != "/" {
            let op = if operator == "+" { Op::Add } else { Op::Subtract };
            return Ok(Fraction(exact(op, left, right)?, exact(Op::Multiply, b, d)?));
        }
        let negated = [left, right].map(|e| exact(Op::Subtract, ExprId::ZERO, e));
        let ([top, bottom], exprs) = (negated, &mut self.program.exprs);
        let is_negative = exprs.binary(Op::Less, right, ExprId::ZERO);
        let (top, bottom) =
            (exprs.choice(is_negative, top?, left), exprs.choice(is_negative, bottom?, right));
        // 0 / 0 is 0.
        let is_defined = exprs.logic(Op::Max, top, right);
        Ok(Fraction(top, exprs.choice(is_defined, bottom, ExprId::ONE)))
    }

    /// Refuses what might not fit 32 bits, where it would wrap.
    fn exact(&mut self, op: Op, a: ExprId, b: ExprId, at: TermAt) -> Result<ExprId, Diagnostic> {
        let exprs = &mut self.program.exprs;
        if op.bounds(exprs.bounds(a), exprs.bounds(b)) == (Bounds { low: i32::MIN, high: i32::MAX })
        {
            return self.refuse(at, "this may need more than 32 bits", "use smaller ranges");
        }
        Ok(exprs.binary(op, a, b))
    }

    fn comparison(
        &mut self,
        operator: &str,
        [left, right]: [TermAt; 2],
        at: TermAt,
        context: Context,
    ) -> Result<ExprId, Diagnostic> {
        let mut values = (self.value(left, context)?, self.value(right, context)?);
        // An action may have the name of a variable.
        if let (Value::Action(_), Term::Name(None, word)) = (values.0, &self.terms[right].0) {
            values.1 = Value::Word(word);
        }
        let (a, b) = match values {
            (Value::Number(a), Value::Number(b)) => {
                return self.compare_numbers(operator, [(a, left), (b, right)], at);
            }
            (Value::Word(word), Value::Word(_) | Value::Number(_) | Value::Truth(_)) => {
                return Err(self.no_variable(word, left, context));
            }
            (Value::Number(_) | Value::Truth(_), Value::Word(word)) => {
                return Err(self.no_variable(word, right, context));
            }
            _ if !matches!(operator, "=" | "<>") => {
                return self.refuse(at, "only numbers have an order", "compare with `=` or `<>`");
            }
            (Value::Truth(a), Value::Truth(b)) => (a, b),
            (Value::Member(x), Value::Word(word)) => (self.read(x), self.code(x, word, right)?),
            (Value::Word(word), Value::Member(x)) => (self.read(x), self.code(x, word, left)?),
            (Value::Member(x), Value::Member(y)) => {
                match self.recoded(x, y).map(|x| (x, y)).or_else(|| Some((self.recoded(y, x)?, x)))
                {
                    Some((code, other)) => (code, self.read(other)),
                    None => return self.refuse(at, "these have different values", SAME_VALUES),
                }
            }
            (Value::Action(agent), Value::Word(word)) => {
                let action = self.action(agent, word, self.terms[right].1.range())?;
                let taken = Expr::Action { player: agent as u32, action };
                (self.program.exprs.intern(taken, Bounds::BOOLEAN), ExprId::ONE)
            }
            _ => return self.refuse(at, "the two sides differ in type", "compare like with like"),
        };
        let same = self.program.exprs.binary(Op::Equal, a, b);
        Ok(if operator == "=" { same } else { self.program.exprs.not(same) })
    }

    fn compare_numbers(
        &mut self,
        operator: &str,
        [(Fraction(a, b), left), (Fraction(c, d), right)]: [(Fraction, TermAt); 2],
        at: TermAt,
    ) -> Result<ExprId, Diagnostic> {
        for (value, side, other) in [(a, left, right), (c, right, left)] {
            if matches!(self.terms[side].0, Term::Name(..)) {
                self.check_literal(self.program.exprs.bounds(value), other)?;
            }
        }
        let (x, y) = (self.exact(Op::Multiply, a, d, at)?, self.exact(Op::Multiply, c, b, at)?);
        let exprs = &mut self.program.exprs;
        let test = match operator {
            "=" | "<>" => exprs.binary(Op::Equal, x, y),
            "<" | ">=" => exprs.binary(Op::Less, x, y),
            _ => exprs.binary(Op::Less, y, x),
        };
        Ok(if operator.len() == 1 { test } else { exprs.not(test) })
    }

    fn check_literal(&self, Bounds { low, high }: Bounds, at: TermAt) -> Result<(), Diagnostic> {
        match self.terms[at].0 {
            Term::Number(value) if !(low..=high).contains(&value) => {
                let message = format!("{value} is outside the variable's range {low}..{high}");
                self.refuse(at, &message, "correct the number, or widen the range")
            }
            _ => Ok(()),
        }
    }

    /// The number of one of a variable's values.
    fn code(&mut self, variable: u32, word: &str, at: TermAt) -> Result<ExprId, Diagnostic> {
        let variable = &self.program.variables[variable as usize];
        let values = variable.sort.names();
        let Ok(code) = values.binary_search_by(|it| it.as_str().cmp(word)) else {
            let cure = match nearest(word, values.iter().map(String::as_str)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "add it to the variable's values, or correct it".to_owned(),
            };
            return self.refuse(
                at,
                &format!("`{word}` is not a value of {}", variable.name),
                &cure,
            );
        };
        Ok(self.program.exprs.constant(code as i32))
    }

    /// The value of `from` as `to` numbers it, if `to` has all its values.
    fn recoded(&mut self, from: u32, to: u32) -> Option<ExprId> {
        let [own, theirs] = [from, to].map(|at| self.program.variables[at as usize].sort.names());
        let codes = own.iter().map(|value| theirs.binary_search(value).ok());
        let codes: Vec<usize> = codes.collect::<Option<_>>()?;
        let (value, exprs) = (self.read(from), &mut self.program.exprs);
        let (mut result, mut last_gap) = (value, 0);
        // Both are in ascending order, so the gap between the two numbers only grows.
        for (own, code) in codes.into_iter().enumerate() {
            if code - own != std::mem::replace(&mut last_gap, code - own) {
                let (first, gap) = (exprs.constant(own as i32), exprs.constant(last_gap as i32));
                let (is_below, shifted) =
                    (exprs.binary(Op::Less, value, first), exprs.binary(Op::Add, value, gap));
                result = exprs.choice(is_below, result, shifted);
            }
        }
        Some(result)
    }
}

const SAME_VALUES: &str = "declare both variables with the same values";
const ONLY_EVOLUTION: &str =
    "only the condition of an evolution sees actions; keep it in a variable";
