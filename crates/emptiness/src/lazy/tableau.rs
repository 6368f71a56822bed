//! The refuter's strategy at one core, as a tree of cases that a person can follow.
//!
//! The SAT solver only knows that no letter is left. Here the same is found again by a tableau
//! that splits one disjunction at a time and keeps only the splits that the outcome depends on.

use amc_acg::directions::Demands;
use amc_acg::epsilon::Closure;
use amc_acg::{State, StateId};
use amc_base::{Budget, Stop};
use amc_syntax::{AgentId, PropId};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::cores::{Conflict, Cycle};
use super::explore::Explorer;
use super::letters::separates;
use super::{CoreId, Search};

/// A tableau gives up after this many splits; nobody would read more.
const MOST_SPLITS: usize = 2000;
const MOST_DEPTH: usize = 200;

/// A state, and the state of the core that brought it in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Derived {
    pub state: StateId,
    pub from: StateId,
}

#[derive(Debug)]
pub enum Proof {
    /// A formula and its negation, or `false` alone.
    Clash(Vec<Derived>),
    /// A least fixpoint unfolds for ever without a step.
    Circular(StateId),
    /// A disjunction, the nearest formula that it is part of, and its branches.
    Split {
        within: StateId,
        branches: Vec<(StateId, Proof)>,
    },
    /// The refuter's direction; in a turn-based game, one for each agent that may move.
    Step(Vec<Step>),
    TooLong,
}

#[derive(Debug)]
pub struct Step {
    pub mover: Option<AgentId>,
    pub atoms: Vec<StateId>,
    /// The atoms whose eventualities the refuter keeps open.
    pub pending: Vec<StateId>,
    pub next: CoreId,
}

impl Search {
    /// From now on, keeps what [`Self::proof`] needs.
    pub fn keep_proofs(&mut self) {
        self.explorer.cores.cycles.get_or_insert_default();
    }

    pub fn core_states(&self, core: CoreId) -> &[StateId] {
        self.explorer.cores.states(core)
    }

    pub fn proof(&mut self, core: CoreId, budget: &Budget) -> Result<Proof, Stop> {
        let cycle =
            self.explorer.cores.cycles.as_ref().and_then(|cycles| cycles.get(&core)).cloned();
        let states = self.explorer.cores.states(core).to_vec();
        let cycle = cycle.unwrap_or(Cycle { first: core, cases: Vec::new() });
        let mut tableau = Tableau {
            engine: &mut self.explorer,
            budget,
            cycle,
            parents: Default::default(),
            splits: 0,
        };
        states.iter().for_each(|&q| _ = tableau.parents.insert(q, None));
        tableau.saturate(0);
        Ok(tableau.close(0)?.0)
    }
}

/// The states that a proof relies on.
type Used = FxHashSet<StateId>;

struct Tableau<'a> {
    engine: &'a mut Explorer,
    budget: &'a Budget,
    cycle: Cycle,
    /// The states on the branch, each with the one that brought it in.
    parents: indexmap::IndexMap<StateId, Option<StateId>, FxBuildHasher>,
    splits: usize,
}

impl Tableau<'_> {
    fn saturate(&mut self, mut next: usize) {
        while let Some((&q, _)) = self.parents.get_index(next) {
            next += 1;
            let state = &self.engine.automaton.acg[q];
            for &r in if let State::Any(_) = state { &[] } else { state.epsilon_moves() } {
                self.parents.entry(r).or_insert(Some(q));
            }
        }
    }

    /// Runs `then` with one more state on the branch.
    fn assuming<T>(
        &mut self,
        of: StateId,
        branch: StateId,
        then: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.parents.len();
        self.parents.insert(branch, Some(of));
        self.saturate(before);
        let result = then(self);
        self.parents.truncate(before);
        result
    }

    fn ancestry(&self, q: StateId) -> impl Iterator<Item = StateId> + '_ {
        std::iter::successors(Some(q), |q| self.parents[q])
    }

    fn used(&self, states: impl IntoIterator<Item = StateId>) -> Used {
        states.into_iter().flat_map(|q| self.ancestry(q)).collect()
    }

    fn close(&mut self, depth: usize) -> Result<(Proof, Used), Stop> {
        self.budget.check()?;
        if let Some(closed) = self.clash().or_else(|| self.step()) {
            return Ok(closed);
        }
        let automaton = std::sync::Arc::clone(&self.engine.automaton);
        let branches = |q: StateId| automaton.acg[q].epsilon_moves();
        let is_open = |&q: &StateId| {
            matches!(automaton.acg[q], State::Any(_))
                && !branches(q).iter().any(|r| self.parents.contains_key(r))
        };
        let open: Vec<StateId> = self.parents.keys().copied().filter(is_open).collect();
        self.splits += 1;
        if self.splits > MOST_SPLITS || depth > MOST_DEPTH {
            return Ok((Proof::TooLong, self.parents.keys().copied().collect()));
        }
        // The disjunction that leaves the fewest cases, and among equals an eventuality.
        let cases = |&q: &StateId| {
            let survives = |&&r: &&StateId| self.assuming(q, r, |this| this.clash().is_none());
            let safe = automaton.components.around(q).next().is_none();
            (branches(q).iter().filter(survives).count(), safe)
        };
        let Some(split) = open.into_iter().take(MOST_DEPTH).min_by_key(cases) else {
            return Ok(self.circular());
        };
        let (mut proofs, mut all_used) = (Vec::new(), self.used([split]));
        for &branch in branches(split) {
            let (proof, used) = self.assuming(split, branch, |this| this.close(depth + 1))?;
            if !used.contains(&branch) {
                return Ok((proof, used));
            }
            all_used.extend(used.into_iter().filter(|q| self.parents.contains_key(q)));
            proofs.push((branch, proof));
        }
        let named = |q: &StateId| automaton.acg.origins[q.index()] != amc_acg::Origin::Piece;
        let within = self.ancestry(split).find(named).unwrap_or(split);
        Ok((Proof::Split { within, branches: proofs }, all_used))
    }

    fn clash(&self) -> Option<(Proof, Used)> {
        let mut signs: FxHashMap<(PropId, bool), StateId> = FxHashMap::default();
        let states = self.parents.keys().find_map(|&q| match self.engine.automaton.acg[q] {
            State::Literal(p, sign) => {
                signs.insert((p, sign), q);
                signs.get(&(p, !sign)).map(|&other| vec![q, other])
            }
            State::Any(ref branches) if branches.is_empty() => Some(vec![q]),
            State::All(_) | State::Any(_) => None,
            _ => {
                let other = self.engine.automaton.complement(q)?;
                self.parents.contains_key(&other).then(|| vec![q, other])
            }
        })?;
        let derived = |&state: &StateId| Derived {
            state,
            from: self.ancestry(state).last().unwrap_or(state),
        };
        Some((Proof::Clash(states.iter().map(derived).collect()), self.used(states)))
    }

    fn step(&mut self) -> Option<(Proof, Used)> {
        let Explorer { automaton, cores, .. } = &mut *self.engine;
        let acg = &automaton.acg;
        let movers: Vec<Option<AgentId>> = match automaton.turn_based {
            true => (0..acg.agent_count as u32).map(|agent| Some(AgentId(agent))).collect(),
            false => vec![None],
        };
        let (mut steps, mut relied_on, mut demands) = (Vec::new(), Vec::new(), Demands::default());
        for mover in movers {
            let atoms = self.parents.keys().copied().filter(|&q| matches!(acg[q], State::Atom(_)));
            demands.load(acg, atoms, mover);
            let older = cores.conflict(automaton, &demands, self.cycle.first, self.budget).ok()?;
            let (Conflict { mut atoms, core }, pending) =
                older.map(|c| (c, Vec::new())).or_else(|| {
                    let case = self.cycle.cases.iter().find(|case| {
                        let atoms = &case.conflict.atoms;
                        case.reached.iter().chain(atoms).all(|q| self.parents.contains_key(q))
                            && !mover.is_some_and(|mover| separates(acg, atoms, mover))
                    })?;
                    relied_on.extend(&case.reached);
                    Some((case.conflict.clone(), case.pending.clone()))
                })?;
            atoms.sort_unstable();
            atoms.dedup();
            relied_on.extend(&atoms);
            steps.push(Step { mover, atoms, pending, next: core });
        }
        Some((Proof::Step(steps), self.used(relied_on)))
    }

    /// Every disjunction is resolved and no direction loses, so the letter is illegal.
    fn circular(&self) -> (Proof, Used) {
        let (automaton, mut closure) = (&self.engine.automaton, Closure::default());
        let states: Vec<StateId> = self.parents.keys().copied().collect();
        closure.follow(&automaton.acg, &automaton.components, &states, |q| {
            self.parents.contains_key(&q)
        });
        match closure.odd_cycle(&automaton.acg, &automaton.components) {
            Some(cycle) => {
                let binder = cycle.iter().copied().max_by_key(|&q| automaton.acg[q].colour());
                (binder.map_or(Proof::TooLong, Proof::Circular), self.used(cycle))
            }
            None => (Proof::TooLong, self.used(states)),
        }
    }
}
