//! Where each clause came from, for proofs. As in LRAT, a derived clause lists the clauses through
//! which unit propagation refutes its negation, in order.

use amc_base::{Marks, Rows, id};

use super::{ClauseRef, Lit, Sat};

id!(
    /// A clause of the [`Log`]. Its hints have smaller ids.
    StepId
);

/// Every clause that was added or derived.
#[derive(Default)]
pub struct Log {
    lits: Rows,
    hints: Rows,
    /// By variable: the unit clause that assigned it for good.
    units: Vec<Option<StepId>>,
    /// How much of the trail has such a clause.
    settled: usize,
    /// The last query's refutation: the assumptions that it blames are false, or the session is over.
    pub(super) refutation: Option<StepId>,
    /// The empty clause of the session, if it has one.
    pub(super) empty: Option<StepId>,
    visited: Marks,
}

impl Log {
    /// The id that the next clause gets.
    pub fn end(&self) -> StepId {
        StepId(self.lits.len() as u32)
    }

    pub fn clause(&self, step: StepId) -> impl Iterator<Item = Lit> + '_ {
        self.lits.row(step.0).iter().copied().map(Lit)
    }

    /// There are none for a clause that was added, or that is a tautology.
    pub fn hints(&self, step: StepId) -> impl ExactSizeIterator<Item = StepId> + '_ {
        self.hints.row(step.0).iter().copied().map(StepId)
    }

    /// The clause that the last refuted query derived.
    pub fn refutation(&self) -> StepId {
        self.refutation.expect("a query was refuted")
    }

    /// Ends a step whose hints have been pushed.
    fn close(&mut self, lits: impl IntoIterator<Item = Lit>) -> StepId {
        let step = self.end();
        self.lits.items.extend(lits.into_iter().map(|lit| lit.0));
        self.lits.close();
        self.hints.close();
        step
    }

    fn unit(&self, lit: Lit) -> StepId {
        self.units[lit.var()].expect("what is assigned for good has been logged")
    }

    pub(super) fn set_unit(&mut self, lit: Lit, step: StepId) {
        self.units.resize(self.units.len().max(lit.var() + 1), None);
        self.units[lit.var()] = Some(step);
    }
}

impl Sat {
    /// Logs a clause as it is given, and then without the literals that are false for good.
    pub(super) fn log_added(&mut self, lits: &[Lit]) -> Option<StepId> {
        let log = self.log.as_mut()?;
        let given = log.close(lits.iter().copied());
        let is_false = |lit: &Lit| self.truth[(!*lit).index()];
        if !lits.iter().any(is_false) {
            return Some(given);
        }
        for &lit in lits.iter().filter(|lit| is_false(lit)) {
            log.hints.items.push(log.unit(lit).0);
        }
        log.hints.items.push(given.0);
        Some(log.close(lits.iter().copied().filter(|lit| !is_false(lit))))
    }

    /// Logs what propagation has assigned at level 0 since the last call.
    pub(super) fn log_units(&mut self) {
        let Some(log) = &mut self.log else { return };
        for &lit in &self.trail[log.settled..] {
            if let Some(reason) = self.variables[lit.var()].reason {
                for other in self.clauses.lits(reason).filter(|&other| other != lit) {
                    log.hints.items.push(log.unit(other).0);
                }
                log.hints.items.push(self.clauses.step(reason).0);
                let step = log.close([lit]);
                log.set_unit(lit, step);
            }
        }
        log.settled = self.trail.len();
    }

    /// Logs a clause of false literals that lead to `last` being unit or false.
    pub(super) fn log_derived(&mut self, clause: &[Lit], last: ClauseRef) -> Option<StepId> {
        let log = self.log.as_mut()?;
        log.visited.clear();
        clause.iter().for_each(|lit| _ = log.visited.insert(lit.var()));
        // The reasons in post-order, so that each comes after those of its false literals.
        let mut path = vec![(last, self.clauses.lits(last))];
        while let Some((reason, lits)) = path.last_mut() {
            let Some(lit) = lits.find(|lit| log.visited.insert(lit.var())) else {
                log.hints.items.push(self.clauses.step(*reason).0);
                path.pop();
                continue;
            };
            let variable = self.variables[lit.var()];
            if variable.level == 0 {
                log.hints.items.push(log.unit(lit).0);
            } else {
                let reason = variable.reason.expect("the clause holds every decision on the way");
                path.push((reason, self.clauses.lits(reason)));
            }
        }
        Some(log.close(clause.iter().copied()))
    }

    /// Logs that the assumptions in `core` falsify a clause, or else the last of them.
    pub(super) fn log_refutation(&mut self, core: &[Lit], conflict: Option<ClauseRef>) {
        let Some(log) = &self.log else { return };
        let clause: Vec<Lit> = core.iter().chain([&Lit::SESSION]).map(|&lit| !lit).collect();
        let step = match (conflict, core.last().map(|&lit| (lit, self.variables[lit.var()]))) {
            (Some(conflict), _) => self.log_derived(&clause, conflict),
            (None, Some((lit, variable))) if variable.level == 0 => Some(log.unit(lit)),
            (None, last) => {
                last.and_then(|(_, variable)| self.log_derived(&clause, variable.reason?))
            }
        };
        if let Some(log) = &mut self.log {
            // Two assumptions that are each other's negation need no hints.
            log.refutation = step.or_else(|| Some(log.close(clause)));
        }
    }
}
