//! Cutting a formula into conjuncts, and choosing the construction for each.

use amc_base::Stop;
use amc_syntax::{FormulaId, Node};

use super::{Builder, Goal, Memory};
use crate::shape::Shape;
use crate::tuning::LONGEST_HISTORY;

impl Builder<'_> {
    /// The condition under which a run satisfies a normalised formula.
    pub(super) fn goal(&mut self, f: FormulaId) -> Result<Goal, Stop> {
        self.manager.check()?;
        if let Some(known) = self.goals.get(&f) {
            return Ok(known.clone());
        }
        if let Some(known) = self.goals.get(&!f) {
            return Ok(!known.clone());
        }
        let goal = amc_base::deep(|| self.conjunction(f))?;
        self.goals.insert(f, goal.clone());
        Ok(goal)
    }

    fn conjunction(&mut self, f: FormulaId) -> Result<Goal, Stop> {
        let history = self.memory == Memory::History;
        let (mut at_start, mut invariants, mut recurrent) = (Vec::new(), Vec::new(), Vec::new());
        let mut parts = Vec::new();
        for piece in self.pieces(f)? {
            let shape = self.rewriter.shape(piece);
            let body = self.rewriter.under_always(piece);
            let recurring = body.and_then(|g| self.rewriter.under_eventually(g));
            let mut is_local = |f: &FormulaId| {
                let shape = self.rewriter.shape(*f);
                shape.is_bounded() && (history || shape.depth == 0)
            };
            if let Some(recurring) = recurring.filter(&mut is_local) {
                parts.push(Goal::Recurs(self.lately(&[recurring]).remove(0).0));
            } else if let Some(body) = body.filter(&mut is_local) {
                invariants.push(body);
            } else if is_local(&piece) {
                for part in self.rewriter.factors(piece) {
                    let is_deep = self.rewriter.shape(part).depth > LONGEST_HISTORY;
                    match is_deep.then(|| self.by_relay(part)).flatten() {
                        Some(goal) => parts.push(goal),
                        None => at_start.push(part),
                    }
                }
            } else if shape.is_bounded() {
                recurrent.push(piece);
            } else if matches!(self.rewriter.formulas[piece], Node::Or(_)) {
                parts.push(!self.goal(!piece)?);
            } else if let Some(cases) = body.filter(|_| history).and_then(|g| self.by_cases(g)) {
                parts.push(self.goal(cases)?);
            } else if shape.has_release && !shape.release_in_until {
                recurrent.push(piece);
            } else if !shape.until_in_release {
                parts.push(!self.goal(!piece)?);
            } else if let Some(cases) = self.rewriter.without_inner_limit(piece) {
                parts.push(self.goal(cases)?);
            } else {
                parts.push(self.alone(piece)?);
            }
        }
        parts.push(self.by_history(&at_start, &invariants));
        if !recurrent.is_empty() {
            parts.push(self.together(recurrent)?);
        }
        Ok(Goal::all(parts, &self.manager))
    }

    /// `G body` as a disjunction. Only the moment at which an eventual `e` turns false matters to
    /// `G (e | G a | G b)`, so that is `G (e | a) | G (e | b)`, which needs no product of `a` and `b`.
    fn by_cases(&mut self, body: FormulaId) -> Option<FormulaId> {
        let rewriter = &mut self.rewriter;
        let (eventual, rest) = rewriter.partition(rewriter.terms(body), |shape| shape.eventual);
        if eventual.is_empty() || rest.len() < 2 {
            return None;
        }
        let lasting: Vec<_> =
            rest.iter().map(|&f| rewriter.under_always(f)).collect::<Option<_>>()?;
        let case = |f| {
            let either = rewriter.formulas.or(eventual.iter().copied().chain([f]));
            rewriter.always(either)
        };
        let cases: Vec<_> = lasting.into_iter().map(case).collect();
        Some(rewriter.formulas.or(cases))
    }

    /// Formulas whose conjunction is `f`. None is a conjunction unless it is bounded, or an `X`
    /// over an unbounded conjunction or disjunction.
    fn pieces(&mut self, f: FormulaId) -> Result<Vec<FormulaId>, Stop> {
        self.manager.check()?;
        if self.rewriter.shape(f).is_bounded() {
            return Ok(vec![f]);
        }
        if let Some(known) = self.pieces.get(&f) {
            return Ok(known.clone());
        }
        let mut pieces = amc_base::deep(|| self.cut(f))?;
        pieces.sort_unstable();
        pieces.dedup();
        self.pieces.insert(f, pieces.clone());
        Ok(pieces)
    }

    fn cut(&mut self, f: FormulaId) -> Result<Vec<FormulaId>, Stop> {
        let mut parts = Vec::new();
        match self.rewriter.formulas[f] {
            Node::And(_) => {
                let (bounded, rest) =
                    self.rewriter.partition(self.rewriter.factors(f), Shape::is_bounded);
                parts = rest;
                if !bounded.is_empty() {
                    parts.push(self.rewriter.formulas.and(bounded));
                }
            }
            Node::Next(g) => {
                for piece in self.pieces(g)? {
                    parts.push(self.delayed(piece));
                }
            }
            Node::Release(left, right) if left == FormulaId::FALSE => {
                for piece in self.pieces_in_always(right)? {
                    parts.push(self.rewriter.always(piece));
                }
            }
            _ => parts.push(f),
        }
        let mut pieces = Vec::new();
        for part in parts {
            pieces.extend(if part == f { vec![f] } else { self.pieces(part)? });
        }
        Ok(pieces)
    }

    /// Under `G`, a bounded premise is worth repeating for each conjunct of what it implies.
    fn pieces_in_always(&mut self, f: FormulaId) -> Result<Vec<FormulaId>, Stop> {
        let mut found = Vec::new();
        for piece in self.pieces(f)? {
            let (premise, rest) =
                self.rewriter.partition(self.rewriter.terms(piece), Shape::is_bounded);
            let parts = match rest[..] {
                [only] if !premise.is_empty() => self.pieces(only)?,
                _ => Vec::new(),
            };
            if parts.len() < 2 {
                found.push(piece);
                continue;
            }
            for part in parts {
                found.push(self.rewriter.formulas.or(premise.iter().copied().chain([part])));
            }
        }
        Ok(found)
    }

    /// `X f`, with the `X` moved into unbounded conjunctions and disjunctions.
    fn delayed(&mut self, f: FormulaId) -> FormulaId {
        let shape = self.rewriter.shape(f);
        if shape.is_bounded() || shape.is_limit() {
            return self.rewriter.next(f);
        }
        amc_base::deep(|| match self.rewriter.formulas[f].clone() {
            Node::And(parts) => {
                let parts: Vec<_> = parts.iter().map(|&part| self.delayed(part)).collect();
                self.rewriter.formulas.and(parts)
            }
            Node::Or(_) => !self.delayed(!f),
            _ => self.rewriter.formulas.next(f),
        })
    }
}
