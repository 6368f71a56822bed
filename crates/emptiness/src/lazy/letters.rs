//! Letters from a SAT solver: labels and choices are never listed.
//!
//! There is a variable for each proposition and each state ("the letter reaches it"), and the
//! active states are the assumptions. Decisions and atoms are tried false first, so a letter
//! fulfils what it can and demands as little as it can.

use std::sync::Arc;

use amc_acg::epsilon::Closure;
use amc_acg::{Acg, State, StateId};
use amc_base::{Budget, Marks, Stop};
use amc_boolean::cdcl::{Life, Lit, Log, Outcome, Sat, StepId};
use amc_syntax::AgentId;

use super::Automaton;
use super::journal::{Journal, Reason};
use crate::refutation::Variable;
use crate::tuning::{
    FIRST_SHRINK_CREDIT, SHRINK_CONFLICTS, SHRINK_DEPOSIT, SHRINK_PENALTY, SHRINK_REWARD,
};

/// What a query finds.
pub enum Found {
    /// A legal letter, in [`Letters::closure`], with the agent that moves if the game has turns.
    Letter(Option<AgentId>),
    /// No letter is left for these of the active states, which are sorted.
    Core(Vec<StateId>),
}

/// Whether a position has had a letter before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attempt {
    First,
    /// To fulfil all at once has failed, so the letter now rather puts an eventuality off than
    /// promises something for ever.
    Later,
}

pub struct Letters {
    automaton: Arc<Automaton>,
    pub closure: Closure,
    sat: Sat,
    pub journal: Option<Journal>,
    lits: Vec<Lit>,
    /// By agent: "it is the one that moves". Empty unless the game has turns.
    movers: Vec<Lit>,
    /// By agent, and one more: "an agent before it moves".
    earlier_movers: Vec<Lit>,
    active: Vec<StateId>,
    assumptions: Vec<Lit>,
    order: Vec<Lit>,
    attempt: Attempt,
    /// The states that the letter may reach, starting with `cone_roots` active ones.
    cone: Vec<StateId>,
    cone_roots: usize,
    in_cone: Marks,
    clause: Vec<Lit>,
    shrink_credit: i64,
    pub queries: u64,
}

impl Letters {
    /// With `keeps_logs`, every clause is noted with its reason.
    pub fn new(automaton: Arc<Automaton>, keeps_logs: bool) -> Self {
        let mut sat = Sat::default();
        sat.log = keeps_logs.then(Log::default);
        let mut props = vec![None; automaton.acg.prop_count];
        let lit = |state: &State| match *state {
            State::Literal(p, positive) => {
                let lit = *props[p.index()].get_or_insert_with(|| sat.new_variable());
                if positive { lit } else { !lit }
            }
            _ => sat.new_variable(),
        };
        let lits: Vec<Lit> = automaton.acg.states.iter().map(lit).collect();
        let mut letters = Self {
            automaton,
            closure: Closure::default(),
            sat,
            journal: keeps_logs.then(Journal::default),
            lits,
            movers: Vec::new(),
            earlier_movers: Vec::new(),
            active: Vec::new(),
            assumptions: Vec::new(),
            order: Vec::new(),
            attempt: Attempt::First,
            cone: Vec::new(),
            cone_roots: 0,
            in_cone: Marks::default(),
            clause: Vec::new(),
            shrink_credit: FIRST_SHRINK_CREDIT,
            queries: 0,
        };
        letters.add_transitions();
        if letters.automaton.turn_based {
            letters.add_turns();
        }
        letters
    }

    fn add_transitions(&mut self) {
        let automaton = Arc::clone(&self.automaton);
        let acg = &automaton.acg;
        for q in acg.ids() {
            let width = if let State::Any(branches) = &acg[q] { branches.len() } else { 1 };
            let empty = (width == 0).then_some(&[][..]);
            for targets in acg[q].epsilon_moves().chunks(width.max(1)).chain(empty) {
                self.clause.clear();
                self.clause.extend(targets.iter().map(|r| self.lits[r.index()]));
                self.clause.push(!self.lits[q.index()]);
                self.add_clause(Life::Permanent, Some(Reason::Unfolding));
            }
        }
        for &(q, other, clash) in &acg.clashes {
            self.clause = vec![!self.lits[q.index()], !self.lits[other.index()]];
            self.add_clause(Life::Permanent, Some(Reason::Clash(clash)));
        }
    }

    /// Exactly one agent moves. In the sequential encoding the other variables follow by propagation.
    fn add_turns(&mut self) {
        self.movers =
            (0..self.automaton.acg.agent_count).map(|_| self.sat.new_variable()).collect();
        self.earlier_movers = (0..=self.movers.len()).map(|_| self.sat.new_variable()).collect();
        for at in 0..self.movers.len() {
            let (own, before, after) =
                (self.movers[at], self.earlier_movers[at], self.earlier_movers[at + 1]);
            for clause in [[!own, !before], [!own, after], [!before, after]] {
                self.clause = clause.to_vec();
                self.add_clause(Life::Permanent, Some(Reason::Turns));
            }
        }
        self.clause = self.movers.clone();
        self.add_clause(Life::Permanent, Some(Reason::Turns));
    }

    /// Adds the clause in hand, and gives its id if there is a log.
    fn add_clause(&mut self, life: Life, reason: Option<Reason>) -> Option<StepId> {
        let step = self.sat.log.as_ref().map(Log::end);
        if let (Some(journal), Some(step), Some(reason)) = (&mut self.journal, step, reason) {
            journal.reasons.insert(step, reason);
        }
        self.sat.add(&mut self.clause, life);
        step
    }

    pub fn logs(&self) -> Option<(&Log, &Journal)> {
        self.sat.log.as_ref().zip(self.journal.as_ref())
    }

    /// The literals that stand for something, with what they stand for.
    pub fn meanings(&self) -> impl Iterator<Item = (Lit, Variable)> + '_ {
        let states = (0..).zip(&self.lits).map(|(q, &lit)| (lit, Variable::State(StateId(q))));
        let movers = (0..).zip(&self.movers).map(|(a, &lit)| (lit, Variable::Turn(a..a + 1)));
        let earlier = (0..).zip(&self.earlier_movers).map(|(a, &lit)| (lit, Variable::Turn(0..a)));
        states.chain(movers).chain(earlier)
    }

    pub fn ticks(&self) -> u64 {
        self.sat.ticks
    }

    /// Starts on a set of active states; cores prefer those that come early.
    pub fn begin(&mut self, active: impl IntoIterator<Item = StateId>, attempt: Attempt) {
        self.sat.end_session();
        self.narrow(active);
        let Automaton { acg, components, .. } = &*self.automaton;
        // Neighbouring positions often differ only in literals, which need no decision.
        let compound =
            self.active.iter().copied().filter(|&q| !matches!(acg[q], State::Literal(..)));
        if std::mem::replace(&mut self.attempt, attempt) == attempt
            && !self.order.is_empty()
            && compound.clone().eq(self.cone[..self.cone_roots].iter().copied())
        {
            return;
        }
        self.in_cone.clear();
        self.cone.clear();
        self.cone.extend(compound.filter(|q| self.in_cone.insert(q.index())));
        self.cone_roots = self.cone.len();
        self.order.clear();
        self.clause.clear();
        let mut next = 0;
        while let Some(&q) = self.cone.get(next) {
            next += 1;
            if components.is_decision(q) {
                self.order.push(!self.lits[q.index()]);
            } else if let State::Atom(_) = acg[q] {
                self.clause.push(!self.lits[q.index()]);
            }
            let moves = acg[q].epsilon_moves().iter();
            self.cone.extend(moves.filter(|r| self.in_cone.insert(r.index())));
        }
        if attempt == Attempt::Later {
            let is_lasting = |q: &&StateId| match acg[**q] {
                State::Atom(atom) => {
                    atom.is_universal() && self.automaton.body_of_invariant(atom.target).is_some()
                }
                _ => false,
            };
            self.order
                .splice(..0, self.cone.iter().filter(is_lasting).map(|q| !self.lits[q.index()]));
        }
        self.order.append(&mut self.clause);
        self.order.extend(self.cone.iter().map(|&q| match acg[q] {
            State::Literal(_, false) => self.lits[q.index()],
            _ => !self.lits[q.index()],
        }));
        self.order.extend(&self.movers);
        self.sat.ticks += self.cone.len() as u64;
    }

    /// Goes on in the same session with only some of its active states.
    pub fn narrow(&mut self, active: impl IntoIterator<Item = StateId>) {
        self.in_cone.clear();
        self.active.clear();
        self.active.extend(active.into_iter().filter(|q| self.in_cone.insert(q.index())));
        self.assumptions.clear();
        self.assumptions.extend(self.active.iter().map(|q| self.lits[q.index()]));
    }

    /// Rules out the letters that reach all of `states` and let one successor serve all the atoms
    /// in `together`, which must be compatible if moves are simultaneous.
    pub fn forbid(
        &mut self,
        states: &[StateId],
        together: &[StateId],
        life: Life,
        reason: Option<Reason>,
    ) -> Option<StepId> {
        self.clause.clear();
        self.clause.extend(states.iter().chain(together).map(|q| !self.lits[q.index()]));
        let separating =
            |(agent, _): &(u32, &Lit)| separates(&self.automaton.acg, together, AgentId(*agent));
        self.clause.extend((0..).zip(&self.movers).filter(separating).map(|(_, &mover)| mover));
        self.add_clause(life, reason)
    }

    /// A letter that is not ruled out, or the reason that there is none.
    pub fn next(&mut self, budget: &Budget) -> Result<Found, Stop> {
        loop {
            let Automaton { acg, components, .. } = &*self.automaton;
            self.queries += 1;
            let outcome = self.sat.solve(&self.assumptions, &self.order, u64::MAX, budget)?;
            if let Outcome::Refuted(core) = outcome {
                let mut core = self.among(&self.active, core);
                core.sort_unstable();
                return Ok(Found::Core(core));
            }
            self.closure
                .follow(acg, components, &self.active, |q| self.sat.holds(self.lits[q.index()]));
            self.sat.ticks += self.closure.reached.len() as u64;
            let Some(cycle) = self.closure.odd_cycle(acg, components) else {
                let mover = self.movers.iter().position(|&mover| self.sat.holds(mover));
                return Ok(Found::Letter(mover.map(|agent| AgentId(agent as u32))));
            };
            self.forbid(&cycle, &[], Life::Permanent, Some(Reason::Loop));
        }
    }

    /// Drops states from a core one at a time, for as long as that has lately been paying.
    pub fn shrink(&mut self, core: &mut Vec<StateId>, budget: &Budget) -> Result<(), Stop> {
        self.shrink_credit += 1;
        if self.shrink_credit < SHRINK_DEPOSIT * core.len() as i64 {
            return Ok(());
        }
        for candidate in core.clone() {
            let Ok(at) = core.binary_search(&candidate) else { continue };
            let mut rest = core.clone();
            rest.remove(at);
            let assumed: Vec<Lit> = rest.iter().map(|q| self.lits[q.index()]).collect();
            self.queries += 1;
            match self.sat.solve(&assumed, &self.order, SHRINK_CONFLICTS, budget)? {
                Outcome::Refuted(lits) => {
                    *core = self.among(&rest, lits);
                    self.shrink_credit += SHRINK_REWARD;
                }
                _ => self.shrink_credit -= SHRINK_PENALTY,
            }
        }
        Ok(())
    }

    fn among(&self, states: &[StateId], mut lits: Vec<Lit>) -> Vec<StateId> {
        lits.sort_unstable();
        let blamed = |q: &StateId| lits.binary_search(&self.lits[q.index()]).is_ok();
        states.iter().copied().filter(blamed).collect()
    }
}

/// Whether, with this agent moving, two of the atoms can be served by different successors.
fn separates(acg: &Acg, atoms: &[StateId], mover: AgentId) -> bool {
    let mut some = atoms.iter().filter(|&&q| acg.needs_only_some(acg.atom(q), mover));
    some.next().is_some_and(|&first| {
        let strategy = acg.atom(first).strategy;
        some.any(|&q| q != first && (strategy.is_none() || acg.atom(q).strategy != strategy))
    })
}
