//! Conflict analysis: the first-UIP clause, and the assumptions behind a final conflict.

use super::{ClauseRef, Life, Lit, Sat};
use crate::tuning::{ACTIVITY_CEILING, ACTIVITY_GROWTH};

impl Sat {
    /// Learns from a conflict above level 1 and jumps back. Returns the place in the order of
    /// decisions from which variables may be unassigned.
    pub(super) fn learn(&mut self, conflict: ClauseRef) -> usize {
        let mut learned = self.first_uip(conflict);
        let level = |lit: &Lit| self.variables[lit.var()].level as usize;
        learned[1..].sort_unstable_by_key(|lit| std::cmp::Reverse(level(lit)));
        let target = learned.get(1).map_or(0, level);
        let step = self.log_derived(&learned, conflict);
        let resume = self.levels[target].1;
        self.backtrack(target);
        let life = if learned.contains(&!Lit::SESSION) { Life::Session } else { Life::Lemma };
        if let [only] = learned[..] {
            self.assign_for_good(only, step);
        } else {
            let reason = self.clauses.attach(&learned, life, step);
            self.assign(learned[0], Some(reason));
        }
        self.bump *= ACTIVITY_GROWTH;
        if self.bump > ACTIVITY_CEILING {
            self.variables.iter_mut().for_each(|v| v.activity /= ACTIVITY_CEILING);
            self.bump /= ACTIVITY_CEILING;
        }
        resume
    }

    fn first_uip(&mut self, mut clause: ClauseRef) -> Vec<Lit> {
        let current = self.levels.len() as u32;
        let (mut learned, mut open, mut at) = (vec![Lit::SESSION], 0, self.trail.len());
        loop {
            self.clauses.touch(clause);
            for lit in self.clauses.lits(clause) {
                let variable = &mut self.variables[lit.var()];
                if variable.seen || variable.level == 0 || self.truth[lit.index()] {
                    continue;
                }
                variable.seen = true;
                variable.activity += self.bump;
                if variable.level == current { open += 1 } else { learned.push(lit) }
            }
            let seen = |lit: &Lit| self.variables[lit.var()].seen;
            at = self.trail[..at].iter().rposition(seen).expect("a literal is open");
            let variable = &mut self.variables[self.trail[at].var()];
            variable.seen = false;
            open -= 1;
            match variable.reason {
                Some(reason) if open > 0 => clause = reason,
                _ => break,
            }
        }
        learned[0] = !self.trail[at];
        let marked = learned.clone();
        let known =
            |lit: Lit| self.variables[lit.var()].seen || self.variables[lit.var()].level == 0;
        learned.retain(|&lit| {
            let reason = self.variables[lit.var()].reason;
            lit == marked[0] || !reason.is_some_and(|reason| self.clauses.lits(reason).all(known))
        });
        marked.iter().for_each(|lit| self.variables[lit.var()].seen = false);
        learned
    }

    /// The assumptions that make all of `falsified` false.
    pub(super) fn blame(&mut self, mut falsified: Vec<Lit>) -> Vec<Lit> {
        let (mut core, mut marked) = (Vec::new(), Vec::new());
        while let Some(lit) = falsified.pop() {
            let variable = &mut self.variables[lit.var()];
            if variable.seen || variable.level == 0 {
                continue;
            }
            variable.seen = true;
            marked.push(lit);
            match variable.reason {
                Some(reason) => {
                    self.clauses.touch(reason);
                    falsified.extend(self.clauses.lits(reason));
                }
                None => core.extend((lit != !Lit::SESSION).then_some(!lit)),
            }
        }
        marked.iter().for_each(|lit| self.variables[lit.var()].seen = false);
        core
    }
}
