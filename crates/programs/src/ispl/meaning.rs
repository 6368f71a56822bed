//! MCMAS's operators in terms of ours.
//!
//! MCMAS has paths that end, and deletes the states without a fair path. Our game keeps all of
//! these, so each operator says which states and plays count. What a formula is worth in a state
//! that does not count never matters.

use amc_syntax::{CoalitionId, FormulaId, Formulas, Node, Quantifier};
use rustc_hash::FxHashMap;

const NOBODY: CoalitionId = CoalitionId::NOBODY;

pub(super) struct Meaning {
    pub formulas: Formulas,
    /// Every state but the sink.
    pub live: FormulaId,
    /// Where some agent has no action.
    pub stuck: FormulaId,
    /// `G F f` for each fairness constraint, if there is any.
    pub recurring: Option<FormulaId>,
    /// The states that count: the live ones, and of these only those with a fair path.
    pub counts: FormulaId,
}

impl Meaning {
    /// From now on, only the paths count that meet each of these again and again.
    pub fn be_fair(&mut self, constraints: &[FormulaId]) {
        let again = |&f: &FormulaId| {
            let soon = self.formulas.eventually(f);
            self.formulas.always(soon)
        };
        let parts: Vec<FormulaId> = constraints.iter().map(again).collect();
        if !parts.is_empty() {
            self.recurring = Some(self.formulas.and(parts));
            self.counts = self.fair_within(NOBODY, FormulaId::TRUE);
        }
    }

    fn unavoidable(&mut self, who: CoalitionId, path: FormulaId) -> FormulaId {
        self.formulas.quantified(Quantifier::CannotAvoid, who, path)
    }

    /// The path is infinite and fair, and stays where `way` holds.
    fn fair_path(&mut self, way: FormulaId) -> FormulaId {
        let way = self.formulas.and([self.live, way]);
        let stays = self.formulas.always(way);
        self.formulas.and([stays].into_iter().chain(self.recurring))
    }

    fn fair_within(&mut self, who: CoalitionId, way: FormulaId) -> FormulaId {
        let path = self.fair_path(way);
        self.unavoidable(who, path)
    }

    /// The `E` of CTL*.
    pub fn some_path(&mut self, path: FormulaId) -> FormulaId {
        let fair = self.fair_path(FormulaId::TRUE);
        let both = self.formulas.and([path, fair]);
        self.unavoidable(NOBODY, both)
    }

    /// `<<who>>` before a temporal operator over state formulas. With nobody, it is the `A` of CTL.
    pub fn simple(&mut self, who: CoalitionId, operator: &Node) -> FormulaId {
        if who != NOBODY && self.recurring.is_none() {
            return self.enforced(who, operator);
        }
        // The others must be able to break it, and then to keep the play fair.
        let can = if who == NOBODY { self.counts } else { self.fair_within(who, FormulaId::TRUE) };
        let broken = match *operator {
            Node::Next(f) => {
                let wrong = self.formulas.and([can, !f]);
                self.formulas.next(wrong)
            }
            Node::Release(f, g) => {
                let wrong = self.formulas.and([self.counts, !g]);
                self.formulas.until(!f, wrong)
            }
            Node::Until(f, g) if (self.live, self.recurring) == (FormulaId::TRUE, None) => {
                !self.formulas.until(f, g)
            }
            Node::Until(f, g) => {
                let wrong = self.formulas.and([can, !f, !g]);
                let early = self.formulas.until(!g, wrong);
                let ways = [self.unavoidable(who, early), self.fair_within(who, !g)];
                return !self.formulas.or(ways);
            }
            _ => unreachable!("the operator is temporal"),
        };
        !self.unavoidable(who, broken)
    }

    /// `<<who>>` before any other path formula.
    pub fn nested(&mut self, who: CoalitionId, path: FormulaId) -> FormulaId {
        if who == NOBODY || self.recurring.is_some() {
            let fair = self.fair_path(FormulaId::TRUE);
            let broken = self.formulas.and([!path, fair]);
            return !self.unavoidable(who, broken);
        }
        let path = self.unsettled(path, &mut FxHashMap::default());
        self.formulas.quantified(Quantifier::Can, who, path)
    }

    fn enforced(&mut self, who: CoalitionId, operator: &Node) -> FormulaId {
        let (now, path) = self.with_ends(operator);
        let can = self.formulas.quantified(Quantifier::Can, who, path);
        self.formulas.and([now, can])
    }

    /// [`Meaning::with_ends`] for each operator of a path formula.
    fn unsettled(
        &mut self,
        f: FormulaId,
        known: &mut FxHashMap<FormulaId, FormulaId>,
    ) -> FormulaId {
        if self.formulas.is_state(f) {
            return f;
        }
        if let Some(&known) = known.get(&f) {
            return known;
        }
        let node = self.formulas[f].clone();
        let parts = node.children().map(|g| amc_base::deep(|| self.unsettled(g, known)));
        let parts: Vec<FormulaId> = parts.collect();
        let (now, path) = match node {
            Node::And(_) => (FormulaId::TRUE, self.formulas.and(parts)),
            Node::Or(_) => (FormulaId::TRUE, self.formulas.or(parts)),
            Node::Next(_) => self.with_ends(&Node::Next(parts[0])),
            Node::Until(..) => self.with_ends(&Node::Until(parts[0], parts[1])),
            _ => self.with_ends(&Node::Release(parts[0], parts[1])),
        };
        *known.entry(f).or_insert(self.formulas.and([now, path]))
    }

    /// An operator that still needs a step fails at a deadlock, and holds if that step overflows.
    /// The result is a condition on the present state, and one on the path.
    fn with_ends(&mut self, operator: &Node) -> (FormulaId, FormulaId) {
        let (formulas, dead, free) = (&mut self.formulas, !self.live, !self.stuck);
        match *operator {
            Node::Next(f) => {
                let target = formulas.or([dead, f]);
                (free, formulas.next(target))
            }
            Node::Until(f, g) => {
                let (way, target) = (formulas.and([f, free]), formulas.or([dead, g]));
                (FormulaId::TRUE, formulas.until(way, target))
            }
            Node::Release(f, g) => {
                let goes_on = formulas.or([f, free]);
                let kept = formulas.and([g, goes_on]);
                let kept = formulas.or([dead, kept]);
                (FormulaId::TRUE, formulas.release(f, kept))
            }
            _ => unreachable!("the operator is temporal"),
        }
    }
}
