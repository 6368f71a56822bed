//! Answers "which step can this state take?" under what has been learnt, or says which of its
//! obligations stand in the way.
//!
//! A SAT call costs as much as the solver has variables, whether or not the state needs them. So
//! the solver is replaced when it has grown well past what one state needs, and a lemma enters it
//! only once all that it speaks of is encoded. That keeps long chains of `X` linear.

use amc_base::{Budget, Stop};
use amc_boolean::sat::Lit;
use amc_syntax::{FormulaId, Formulas};
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Circuit, Step};
use super::lemmas::{Claim, Deadline, LemmaId, Lemmas};
use super::set::Obligations;
use crate::tuning::{CORE_PATIENCE, FIRST_SLACK, MOST_STALE_CLAUSES};

pub(super) struct Stepper<'a> {
    formulas: &'a Formulas,
    invariants: &'a Obligations,
    pub budget: &'a Budget,
    pub lemmas: Lemmas,
    pub circuit: Circuit<'a>,
    /// Per eventuality and level, the switch for the lemmas of that level and above.
    switches: FxHashMap<FormulaId, Vec<Lit>>,
    /// How many of the circuit's owable formulas have had their lemmas loaded.
    loaded: usize,
    /// The circuit's gates and owable formulas after its first state.
    base: Option<(usize, usize)>,
    slack: usize,
    litter: usize,
    owable_before: FxHashSet<FormulaId>,
    assumptions: Vec<Lit>,
    pub calls: u64,
    /// The work so far, in the units of [`amc_boolean::sat::Sat::effort`].
    pub effort: u64,
}

impl<'a> Stepper<'a> {
    pub fn new(formulas: &'a Formulas, invariants: &'a Obligations, budget: &'a Budget) -> Self {
        Self {
            formulas,
            invariants,
            budget,
            lemmas: Lemmas::default(),
            circuit: Circuit::new(formulas, invariants, budget),
            switches: FxHashMap::default(),
            loaded: 0,
            base: None,
            slack: FIRST_SLACK,
            litter: 0,
            owable_before: FxHashSet::default(),
            assumptions: Vec::new(),
            calls: 0,
            effort: 0,
        }
    }

    /// Makes `state` the subject of the calls that follow. Literals from before are void.
    pub fn enter(&mut self, state: &[FormulaId]) {
        self.renew_if_bloated();
        self.assumptions.clear();
        for &f in state {
            let gate = self.circuit.now(f);
            self.assumptions.push(self.circuit.lit(gate));
        }
        self.base.get_or_insert((self.circuit.size(), self.circuit.owable.len()));
        let mut seen = FxHashSet::default();
        for at in std::mem::replace(&mut self.loaded, self.circuit.owable.len())..self.loaded {
            for id in self.lemmas.mentioning(self.circuit.owable[at]).to_vec() {
                if seen.insert(id) {
                    self.load(id);
                }
            }
        }
    }

    fn renew_if_bloated(&mut self) {
        let Some((gates, owable)) = self.base else { return };
        let grown = self.circuit.size() > 2 * gates + self.slack;
        if !grown
            && self.litter < MOST_STALE_CLAUSES + self.circuit.size() + self.lemmas.count() / 4
        {
            return;
        }
        let gained = &self.circuit.owable[owable..];
        let again = gained.iter().filter(|f| self.owable_before.contains(f)).count();
        if grown && 2 * again >= gained.len() {
            self.slack *= 2;
        }
        self.owable_before = self.circuit.owable.iter().copied().collect();
        self.circuit = Circuit::new(self.formulas, self.invariants, self.budget);
        self.switches.clear();
        (self.loaded, self.base, self.litter) = (0, None, 0);
    }

    pub fn learn(&mut self, core: Obligations, claim: Claim) {
        let id = self.lemmas.add(core, claim);
        self.load(id);
    }

    fn load(&mut self, id: LemmaId) {
        let Some(mut clause) = self.avoiding(&self.lemmas[id].core) else { return };
        match self.lemmas[id].claim {
            Claim::Dead => {}
            Claim::Misses(deadline) => {
                let Some(postponed) = self.circuit.postponed_lit(deadline.until) else { return };
                clause.extend([!postponed, !self.switch(deadline)]);
            }
            Claim::Retired => return,
        }
        self.circuit.sat.add(clause);
    }

    /// The clause that keeps the next state from containing `core`, unless it cannot anyway.
    fn avoiding(&self, core: &[FormulaId]) -> Option<Vec<Lit>> {
        core.iter().map(|&f| self.circuit.owed_lit(f).map(|owed| !owed)).collect()
    }

    fn switch(&mut self, deadline: Deadline) -> Lit {
        let switches = self.switches.entry(deadline.until).or_default();
        while switches.len() <= deadline.level {
            let switch = self.circuit.sat.switch();
            if let Some(&lower) = switches.last() {
                self.circuit.sat.add([!lower, switch]);
            }
            switches.push(switch);
        }
        switches[deadline.level]
    }

    /// Whether the state entered has a step under these further assumptions.
    pub fn solve(&mut self, further: &[Lit]) -> Result<bool, Stop> {
        self.calls += 1;
        let own = self.assumptions.len();
        self.assumptions.extend_from_slice(further);
        let before = self.circuit.sat.effort();
        let answer = self.circuit.sat.solve(&self.assumptions);
        self.effort += self.circuit.sat.effort() - before + self.circuit.size() as u64 / 32;
        self.assumptions.truncate(own);
        answer
    }

    /// The members of the state entered that the last call blames.
    pub fn core(&self, state: &[FormulaId]) -> Obligations {
        let members = state.iter().zip(&self.assumptions);
        members.filter(|&(_, &lit)| self.circuit.sat.blames(lit)).map(|(&f, _)| f).collect()
    }

    /// A step from `state` that meets the eventuality or may still meet the deadline. If there is
    /// none, the part of the state to blame and what can be claimed of it.
    pub fn step_towards(
        &mut self,
        state: &Obligations,
        deadline: Deadline,
    ) -> Result<Result<Step, (Obligations, Claim)>, Stop> {
        Ok(match self.refute(state, Claim::Misses(deadline), false)? {
            Some(blame) => Err(blame),
            None => Ok(self.circuit.read_step(state)),
        })
    }

    /// Tries to prove a claim of `state` in one step, from the lemmas of the level below and, if
    /// `inductive`, from the claim itself. The claim proved may be stronger, and of a subset.
    fn refute(
        &mut self,
        state: &Obligations,
        claim: Claim,
        inductive: bool,
    ) -> Result<Option<(Obligations, Claim)>, Stop> {
        self.enter(state);
        let mut further = Vec::new();
        let mut hypothesis = None;
        if let Claim::Misses(Deadline { until, level }) = claim
            && let Some(postponed) = self.circuit.postponed_lit(until)
        {
            if level == 0 {
                further.push(!postponed);
            } else {
                further.push(self.switch(Deadline { until, level: level - 1 }));
                if inductive && let Some(clause) = self.avoiding(state) {
                    let switch = *hypothesis.insert(self.circuit.sat.switch());
                    self.circuit.sat.add(clause.into_iter().chain([!postponed, !switch]));
                    further.push(switch);
                }
            }
        }
        let blame = (!self.solve(&further)?).then(|| {
            let conditional = further.iter().any(|&lit| self.circuit.sat.blames(lit));
            (self.core(state), if conditional { claim } else { Claim::Dead })
        });
        if let Some(switch) = hypothesis {
            self.circuit.sat.add([!switch]);
            self.litter += 1;
        }
        Ok(blame)
    }

    /// Learns a claim that holds of `core`, for as small a subset as a few calls can find.
    pub fn generalise(&mut self, mut core: Obligations, mut claim: Claim) -> Result<(), Stop> {
        let mut needed_in_a_row = 0;
        let candidates = core.to_vec();
        for f in candidates {
            let subject = matches!(claim, Claim::Misses(deadline) if deadline.until == f);
            if subject || !core.has(f) {
                continue;
            }
            if let Some(stronger) = self.refute(&core.without(f), claim, true)? {
                ((core, claim), needed_in_a_row) = (stronger, 0);
            } else {
                needed_in_a_row += 1;
                if needed_in_a_row == CORE_PATIENCE {
                    break;
                }
            }
        }
        self.learn(core, claim);
        Ok(())
    }
}
