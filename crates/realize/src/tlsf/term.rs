//! Formulas as they were written. Patterns match on this shape, which negation normal form loses.

use amc_base::{Budget, Stop};
use amc_syntax::{FormulaId, Formulas, PropId};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prefix {
    Not,
    Next,
    Eventually,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
    WeakUntil,
    Until,
    Release,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);

impl TermId {
    pub fn truth(value: bool) -> Self {
        Self(u32::from(value))
    }

    pub fn as_truth(self) -> Option<bool> {
        (self.0 < 2).then_some(self.0 == 1)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Truth(bool),
    Signal(PropId),
    Unary(Prefix, TermId),
    Binary(Connective, TermId, TermId),
}

/// Hash-consed terms. Boolean operators over truth values are folded, so that guards can use them.
pub struct Terms(IndexSet<Term, FxBuildHasher>);

impl Terms {
    pub fn new() -> Self {
        Self([false, true].into_iter().map(Term::Truth).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, id: TermId) -> Term {
        self.0[id.index()]
    }

    pub fn add(&mut self, term: Term) -> TermId {
        TermId(self.0.insert_full(term).0 as u32)
    }

    pub fn unary(&mut self, op: Prefix, f: TermId) -> TermId {
        match (op, f.as_truth()) {
            (Prefix::Not, Some(value)) => TermId::truth(!value),
            _ => self.add(Term::Unary(op, f)),
        }
    }

    pub fn binary(&mut self, op: Connective, f: TermId, g: TermId) -> TermId {
        TermId::truth(match (op, f.as_truth().zip(g.as_truth())) {
            (Connective::And, Some((f, g))) => f && g,
            (Connective::Or, Some((f, g))) => f || g,
            (Connective::Implies, Some((f, g))) => !f || g,
            (Connective::Iff, Some((f, g))) => f == g,
            _ => return self.add(Term::Binary(op, f, g)),
        })
    }

    /// Joins by `And` or `Or`, as a balanced tree.
    pub fn join(&mut self, op: Connective, parts: &[TermId]) -> TermId {
        match *parts {
            [] => TermId::truth(op == Connective::And),
            [only] => only,
            _ => {
                let (left, right) = parts.split_at(parts.len().div_ceil(2));
                let (left, right) = (self.join(op, left), self.join(op, right));
                self.binary(op, left, right)
            }
        }
    }

    /// Each term's formula, by [`TermId::index`]. The signals that are `late` stand under an `X`.
    pub fn lower(
        &self,
        formulas: &mut Formulas,
        late: impl Fn(PropId) -> bool,
        budget: &Budget,
    ) -> Result<Vec<FormulaId>, Stop> {
        let mut done: Vec<FormulaId> = Vec::with_capacity(self.0.len());
        for &term in &self.0 {
            budget.check()?;
            done.push(match term {
                Term::Truth(true) => FormulaId::TRUE,
                Term::Truth(false) => FormulaId::FALSE,
                Term::Signal(p) => {
                    let now = formulas.literal(p, true);
                    if late(p) { formulas.next(now) } else { now }
                }
                Term::Unary(Prefix::Not, f) => !done[f.index()],
                Term::Unary(Prefix::Next, f) => formulas.next(done[f.index()]),
                Term::Unary(Prefix::Eventually, f) => formulas.eventually(done[f.index()]),
                Term::Unary(Prefix::Always, f) => formulas.always(done[f.index()]),
                Term::Binary(op, f, g) => {
                    let (f, g) = (done[f.index()], done[g.index()]);
                    match op {
                        Connective::And => formulas.and([f, g]),
                        Connective::Or => formulas.or([f, g]),
                        Connective::Implies => formulas.implies(f, g),
                        Connective::Iff => formulas.iff(f, g),
                        Connective::WeakUntil => formulas.weak_until(f, g),
                        Connective::Until => formulas.until(f, g),
                        Connective::Release => formulas.release(f, g),
                    }
                }
            });
        }
        Ok(done)
    }
}
