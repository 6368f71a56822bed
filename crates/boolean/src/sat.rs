//! An incremental SAT solver that honours budgets: batsat behind the few calls that the searches
//! for small models and for lassos need.

use amc_base::{Budget, Stop};
pub use batsat::Lit;
use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};

/// Ends a call when the budget or its share of conflicts runs out.
struct Limit {
    budget: Budget,
    conflicts_left: u64,
}

impl Callbacks for Limit {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.budget.check().is_err()
    }
}

/// A growing set of clauses, solved under assumptions.
pub struct Sat {
    solver: Solver<Limit>,
    clause: Vec<Lit>,
    truth: Lit,
    literals: u64,
}

impl Sat {
    pub fn new(budget: &Budget) -> Self {
        let limit = Limit { budget: budget.clone(), conflicts_left: u64::MAX };
        // The default keeps learnt clauses in proportion to the given ones, which may be very few.
        let options = SolverOpts { min_learnts_lim: 2000, ..SolverOpts::default() };
        let mut solver = Solver::new(options, limit);
        let truth = Lit::new(solver.new_var_default(), true);
        let mut sat = Self { solver, clause: Vec::new(), truth, literals: 0 };
        sat.add([truth]);
        sat
    }

    /// Makes later calls run on another budget.
    pub fn set_budget(&mut self, budget: &Budget) {
        self.solver.cb_mut().budget = budget.clone();
    }

    /// The literal that always has this value.
    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    /// A new variable, tried with the value that it last had and at first with `false`.
    pub fn var(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn vars(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.var()).collect()
    }

    /// A new variable that is always tried with this value first.
    pub fn var_preferring(&mut self, value: bool) -> Lit {
        Lit::new(self.solver.new_var(lbool::new(value), true), true)
    }

    /// A new variable that switches clauses on when assumed, and costs nothing otherwise. The
    /// solver never branches on it, so every clause must hold once all unset switches are off.
    pub fn switch(&mut self) -> Lit {
        Lit::new(self.solver.new_var(lbool::UNDEF, false), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.literals += self.clause.len() as u64;
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// Whether the clauses and the assumptions can hold together.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Stop> {
        loop {
            if let Some(answer) = self.solve_within(assumptions, u64::MAX)? {
                return Ok(answer);
            }
        }
    }

    /// Whether the clauses can hold, or `None` after about this much [`effort`](Self::effort).
    /// What was learnt is kept for the next call.
    pub fn solve_for(&mut self, effort: u64) -> Result<Option<bool>, Stop> {
        let end = self.effort().saturating_add(effort);
        loop {
            // The solver can be stopped by its conflicts only, so their price so far is the guide.
            let conflicts = self.solver.num_conflicts();
            let affordable = (end - self.effort()) / (self.effort() / (conflicts + 1) + 1);
            let answer = self.solve_within(&[], affordable.clamp(10, 2 * conflicts + 100))?;
            if answer.is_some() || self.effort() >= end {
                return Ok(answer);
            }
        }
    }

    fn solve_within(&mut self, assumptions: &[Lit], conflicts: u64) -> Result<Option<bool>, Stop> {
        self.solver.cb_mut().conflicts_left = conflicts;
        let answer = self.solver.solve_limited(assumptions);
        self.solver.cb().budget.check()?;
        Ok((answer != lbool::UNDEF).then(|| answer == lbool::TRUE))
    }

    /// The literal's value in the model of the last call.
    #[inline]
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// Whether the last call needed this assumption to find that there is no model.
    #[inline]
    pub fn blames(&self, assumption: Lit) -> bool {
        self.solver.unsat_core_contains_lit(!assumption)
    }

    /// A repeatable measure of all work so far, in units of roughly a microsecond.
    pub fn effort(&self) -> u64 {
        let solver = &self.solver;
        // Propagation slows down once the clauses outgrow the cache.
        let propagations_per_unit = if solver.num_vars() > 1 << 15 { 4 } else { 8 };
        self.literals / 16
            + u64::from(solver.num_vars()) / 4
            + solver.num_propagations() / propagations_per_unit
            + solver.num_conflicts() * 4
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_assumptions_that_clash_are_blamed() {
        let mut sat = Sat::new(&Budget::unlimited());
        let [a, b, idle] = [sat.var(), sat.var(), sat.var()];
        sat.add([!a, !b]);
        assert_eq!(sat.solve(&[idle, a, b]), Ok(false));
        assert_eq!([a, b, idle].map(|lit| sat.blames(lit)), [true, true, false]);
        assert_eq!(sat.solve(&[a]), Ok(true));
        assert!(sat.holds(!b));
    }

    #[test]
    fn a_call_ends_with_its_effort_or_its_budget() {
        let budget = Budget::unlimited();
        let mut sat = Sat::new(&budget);
        let pigeons: Vec<Vec<Lit>> = (0..7).map(|_| (0..6).map(|_| sat.var()).collect()).collect();
        for (at, holes) in pigeons.iter().enumerate() {
            sat.add(holes.iter().copied());
            for (&mine, &theirs) in pigeons[..at].iter().flat_map(|other| holes.iter().zip(other)) {
                sat.add([!mine, !theirs]);
            }
        }
        assert_eq!(sat.solve_for(3), Ok(None));
        budget.cancel();
        assert_eq!(sat.solve(&[]), Err(Stop::Cancelled));
        sat.set_budget(&Budget::unlimited());
        assert_eq!(sat.solve(&[]), Ok(false));
    }
}
