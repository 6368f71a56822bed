//! Rewriting that lets parts of a formula share the states of a nondeterministic automaton:
//! `F a | F b` waits in one state, and `F G a & F G b & G F c` guesses one moment.

use amc_syntax::{FormulaId, Node};

use crate::rewrite::Rewriter;
use crate::shape::Shape;

impl Rewriter<'_> {
    pub fn gather(&mut self, f: FormulaId) -> FormulaId {
        if self.formulas.is_state(f) {
            return f;
        }
        if let Some(&done) = self.gathered.get(&f) {
            return done;
        }
        let operands = match self.formulas[f] {
            Node::And(_) => self.factors(f),
            Node::Or(_) => self.terms(f),
            ref node => node.children().collect(),
        };
        let parts: Vec<_> = amc_base::deep(|| operands.iter().map(|&g| self.gather(g)).collect());
        let done = match self.formulas[f] {
            Node::And(_) => self.gather_conjunction(parts),
            Node::Or(_) => self.gather_disjunction(parts),
            _ => self.with_operands(f, parts),
        };
        self.gathered.insert(f, done);
        done
    }

    fn gather_conjunction(&mut self, parts: Vec<FormulaId>) -> FormulaId {
        let (mut lasting, mut rest) = (Vec::new(), Vec::new());
        for f in parts {
            match self.under_eventually(f) {
                Some(g) if self.shape(g).universal => lasting.push(g),
                _ => rest.push(f),
            }
        }
        if !lasting.is_empty() {
            let limits;
            (limits, rest) = self.partition(rest, Shape::is_limit);
            let together = self.formulas.and(lasting.into_iter().chain(limits));
            rest.push(self.formulas.eventually(together));
        }
        self.formulas.and(rest)
    }

    fn gather_disjunction(&mut self, parts: Vec<FormulaId>) -> FormulaId {
        let (mut recurring, mut later, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for f in parts {
            match (self.under_always(f).and_then(|g| self.under_eventually(g)), &self.formulas[f]) {
                (Some(g), _) => recurring.push(g),
                (None, &Node::Next(g)) => later.push(g),
                _ => rest.push(f),
            }
        }
        let (recurring, later) = (self.formulas.or(recurring), self.formulas.or(later));
        rest.extend([self.plainly_recurs(recurring), self.formulas.next(later)]);
        rest.retain(|&f| f != FormulaId::FALSE);
        let (mut eventual, rest) = self.partition(rest, |shape| shape.eventual);
        if eventual.len() > 1 {
            let goals = eventual.iter().map(|&f| self.under_eventually(f).unwrap_or(f));
            let any = self.formulas.or(goals.collect::<Vec<_>>());
            eventual = vec![self.formulas.eventually(any)];
        }
        self.formulas.or(eventual.into_iter().chain(rest))
    }
}
