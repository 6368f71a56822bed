//! A conflict-driven SAT solver for millions of small queries against one large clause set.
//!
//! The general-purpose solvers assign every variable on every call, in an order of their own. A
//! query here lists the variables that matter with the value that it prefers for each, so that it
//! costs as much as the part of the automaton that is active, and its first answer is already
//! minimal in that order. Only a query that proves hard is reordered by activity.

mod clauses;
mod learn;
mod log;

use amc_base::{Budget, Stop};

use clauses::{ClauseRef, Clauses};

use crate::tuning::RESTART_UNIT;
pub use log::{Log, StepId};

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    /// Assumed in every query; the temporary clauses hang on it.
    pub const SESSION: Self = Self(0);

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    fn var(self) -> usize {
        self.index() / 2
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// How long a clause stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Life {
    Permanent,
    /// It may be forgotten after a while without use.
    Lemma,
    /// Until [`Sat::end_session`].
    Session,
}

/// The answer to a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// [`Sat::holds`] tells the assignment until the next change.
    Satisfied,
    /// These assumptions cannot hold together.
    Refuted(Vec<Lit>),
    /// The query ran into its limit on conflicts.
    GaveUp,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    level: u32,
    reason: Option<ClauseRef>,
    activity: f32,
    /// The value that it had last.
    phase: bool,
    seen: bool,
}

pub struct Sat {
    clauses: Clauses,
    /// By literal: whether it is true. A variable is unassigned if neither of its literals is.
    truth: Vec<bool>,
    variables: Vec<Variable>,
    trail: Vec<Lit>,
    propagated: usize,
    /// For each level, where it starts on the trail and in the order of decisions.
    levels: Vec<(usize, usize)>,
    bump: f32,
    /// Literals propagated so far: the measure of effort.
    pub ticks: u64,
    /// It must be set before the first clause is added, if at all.
    pub log: Option<Log>,
}

impl Default for Sat {
    fn default() -> Self {
        let mut sat = Self {
            clauses: Clauses::default(),
            truth: Vec::new(),
            variables: Vec::new(),
            trail: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            bump: 1.0,
            ticks: 0,
            log: None,
        };
        sat.new_variable();
        sat
    }
}

impl Sat {
    pub fn new_variable(&mut self) -> Lit {
        self.variables.push(Variable::default());
        self.truth.extend([false; 2]);
        self.clauses.watches.extend([Vec::new(), Vec::new()]);
        Lit(self.truth.len() as u32 - 2)
    }

    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.truth[lit.index()]
    }

    /// Adds a clause. The clauses that outlive a session must stay satisfiable.
    pub fn add(&mut self, lits: &mut Vec<Lit>, life: Life) {
        self.backtrack(0);
        if life == Life::Session {
            lits.push(!Lit::SESSION);
        }
        let step = self.log_added(lits);
        lits.retain(|&lit| !self.holds(!lit));
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| self.holds(lit)) || lits.windows(2).any(|w| w[0] == !w[1]) {
            return;
        }
        match lits[..] {
            [] => unreachable!("some game state satisfies the lasting clauses"),
            [only] if only == !Lit::SESSION => {
                self.clauses.session_refuted = true;
                if let Some(log) = &mut self.log {
                    log.empty = step;
                }
            }
            [only] => self.assign_for_good(only, step),
            _ => _ = self.clauses.attach(lits, life, step),
        }
    }

    fn assign_for_good(&mut self, lit: Lit, step: Option<StepId>) {
        self.assign(lit, None);
        if let (Some(log), Some(step)) = (&mut self.log, step) {
            log.set_unit(lit, step);
        }
    }

    /// Drops the session's clauses and all that was learned from them.
    pub fn end_session(&mut self) {
        self.backtrack(0);
        self.clauses.end_session();
    }

    /// Assigns the variables of `order`, each as listed there unless the ones before forbid it.
    /// Clauses over other variables are heeded only as far as propagation goes.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        order: &[Lit],
        conflict_limit: u64,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        if self.clauses.session_refuted {
            if let Some(log) = &mut self.log {
                log.refutation = log.empty;
            }
            return Ok(Outcome::Refuted(Vec::new()));
        }
        let (mut order, mut spent) = (std::borrow::Cow::Borrowed(order), 0);
        for round in 1u64.. {
            budget.check()?;
            self.backtrack(0);
            let allowed = (RESTART_UNIT << round.trailing_zeros()).min(conflict_limit - spent);
            match self.search(assumptions, &order, allowed) {
                Outcome::GaveUp if spent + allowed < conflict_limit => spent += allowed,
                outcome => return Ok(outcome),
            }
            self.backtrack(0);
            self.clauses.forget_stale();
            self.reorder(order.to_mut());
        }
        Ok(Outcome::GaveUp)
    }

    fn reorder(&mut self, order: &mut [Lit]) {
        let activity = |lit: &Lit| self.variables[lit.var()].activity;
        order.sort_by(|a, b| activity(b).total_cmp(&activity(a)));
        for lit in order.iter_mut().take_while(|lit| activity(lit) > 0.0) {
            *lit = Lit(lit.0 & !1 | u32::from(!self.variables[lit.var()].phase));
        }
    }

    /// All assumptions share level 1.
    fn search(&mut self, assumptions: &[Lit], order: &[Lit], mut conflicts: u64) -> Outcome {
        let mut next = 0;
        loop {
            if let Some(conflict) = self.propagate() {
                if self.levels.len() <= 1 {
                    return Outcome::Refuted(self.core_of(conflict));
                }
                if conflicts == 0 {
                    return Outcome::GaveUp;
                }
                conflicts -= 1;
                next = self.learn(conflict);
            } else if self.levels.is_empty() {
                self.log_units();
                self.levels.push((self.trail.len(), 0));
                if let Some(core) = self.assume(assumptions) {
                    return Outcome::Refuted(core);
                }
            } else {
                let unassigned = |lit: &Lit| !self.holds(*lit) && !self.holds(!*lit);
                let Some(skipped) = order[next..].iter().position(unassigned) else {
                    return Outcome::Satisfied;
                };
                next += skipped;
                self.levels.push((self.trail.len(), next));
                self.assign(order[next], None);
            }
        }
    }

    /// Propagates one assumption after another, so that a core prefers the early ones.
    fn assume(&mut self, assumptions: &[Lit]) -> Option<Vec<Lit>> {
        for &lit in [Lit::SESSION].iter().chain(assumptions) {
            if self.holds(!lit) {
                let mut core = self.blame(vec![lit]);
                core.push(lit);
                self.log_refutation(&core, None);
                return Some(core);
            }
            if !self.holds(lit) {
                self.assign(lit, None);
            }
            if let Some(conflict) = self.propagate() {
                return Some(self.core_of(conflict));
            }
        }
        None
    }

    /// The assumptions that make a clause false.
    fn core_of(&mut self, conflict: ClauseRef) -> Vec<Lit> {
        let core = self.blame(self.clauses.lits(conflict).collect());
        self.log_refutation(&core, Some(conflict));
        core
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Option<ClauseRef>) {
        self.truth[lit.index()] = true;
        let variable = &mut self.variables[lit.var()];
        (variable.level, variable.reason) = (self.levels.len() as u32, reason);
        variable.phase = lit.0.is_multiple_of(2);
        self.trail.push(lit);
    }

    fn backtrack(&mut self, level: usize) {
        if let Some(&(start, _)) = self.levels.get(level) {
            self.trail.drain(start..).for_each(|lit| self.truth[lit.index()] = false);
            self.levels.truncate(level);
            self.propagated = start;
        }
    }

    /// Unit propagation with two watched literals. Returns a clause that has become false.
    fn propagate(&mut self) -> Option<ClauseRef> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.clauses.watches[(!lit).index()]);
            self.ticks += 1 + watches.len() as u64 / 4;
            // `retain_mut` would do, but its closure is not inlined, and this is the hottest loop.
            let (mut conflict, mut seen, mut kept) = (None, 0, 0);
            while let Some(mut watch) = watches.get(seen).copied().filter(|_| conflict.is_none()) {
                seen += 1;
                if !self.holds(watch.other) {
                    if !watch.binary && self.clauses.rewatch(&mut watch, !lit, &self.truth) {
                        continue;
                    }
                    if self.holds(!watch.other) {
                        conflict = Some(watch.clause);
                    } else if !self.holds(watch.other) {
                        self.assign(watch.other, Some(watch.clause));
                    }
                }
                watches[kept] = watch;
                kept += 1;
            }
            if kept < seen {
                watches.drain(kept..seen);
            }
            self.clauses.watches[(!lit).index()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_and_cores_agree_with_exhaustive_search() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut sat = Sat::default();
            let vars: Vec<Lit> = (0..10).map(|_| sat.new_variable()).collect();
            for _ in 0..5 {
                let mut lit = || Lit(vars[rng.usize(..10)].0 + rng.u32(..2));
                let clauses: Vec<Vec<Lit>> = (0..36).map(|_| vec![lit(), lit(), lit()]).collect();
                let assumptions = [lit(), lit(), lit()];
                let possible = |assumed: &[Lit]| {
                    (0..1u32 << 11).any(|bits| {
                        let holds = |lit: &Lit| (bits >> lit.var() ^ lit.0) % 2 == 1;
                        assumed.iter().all(holds) && clauses.iter().all(|c| c.iter().any(holds))
                    })
                };
                clauses.iter().for_each(|clause| sat.add(&mut clause.clone(), Life::Session));
                match sat.solve(&assumptions, &vars, u64::MAX, &Budget::unlimited()).unwrap() {
                    Outcome::Refuted(core) => {
                        assert!(core.iter().all(|lit| assumptions.contains(lit)));
                        assert!(!possible(&core));
                    }
                    _ => {
                        assert!(assumptions.iter().all(|&lit| sat.holds(lit)));
                        assert!(clauses.iter().all(|c| c.iter().any(|&lit| sat.holds(lit))));
                    }
                }
                sat.end_session();
            }
        }
    }
}
