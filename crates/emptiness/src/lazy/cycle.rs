//! The proof that a cycle is lost, or a letter that escapes from it.
//!
//! Take a strongly connected set of positions that the refuter's answers never leave. The answer to
//! a letter relies on little: the traces in the components that it wins by, and the atoms that bring
//! about the core of the next position. So it also answers every other letter that has these. If
//! the SAT solver finds a letter that no answer covers, that letter is worth trying. If not, the
//! assumptions that it blames join the core of this position. The cores start empty and grow until
//! they are stable; then each is a lost set, which says nothing of the requirements that play no
//! part.

use amc_acg::StateId;
use amc_acg::universal::ComponentId;
use amc_base::{Budget, Stop};
use amc_boolean::cdcl::{Life, StepId};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::arena::{EdgeId, LetterId, PositionId};
use super::explore::Explorer;
use super::flow::Step;
use super::journal::{Case, Derivation, Node, Reason, Trace};
use super::letters::{Attempt, Found};
use super::partial::{Item, PartialGame, Solution};
use crate::Switch;
use crate::tuning::{LETTERS_PER_EXTRA, MOST_GROWTH_STEPS, SHRINK_PENALTY, SHRINK_REWARD};

/// The refuter's answer to one letter.
pub struct Answer {
    /// The place of the next position in the candidate.
    next: usize,
    /// The traces that it wins by, and their sources and decisions.
    traces: Vec<Trace>,
    pub reached: Vec<StateId>,
    /// For each state that the direction makes active, an atom that does so; sorted.
    supply: Vec<(StateId, StateId)>,
}

impl Answer {
    pub fn new(
        explorer: &mut Explorer,
        (letter, edge): (LetterId, EdgeId),
        next: usize,
        blamed: &FxHashSet<ComponentId>,
    ) -> Self {
        let Explorer { automaton, arena, flow, .. } = explorer;
        flow.unpack(automaton, arena.flow(letter));
        let listed = arena[letter].edges.iter().find(|(other, _)| *other == edge);
        let direction = flow.direction(automaton, listed.expect("the game had this edge").1);
        let served = |demand: Option<u32>| demand.is_none_or(|d| direction.contains(&(d as usize)));
        let mut reached = Vec::new();
        let mut traces = Vec::new();
        for step in flow.steps.iter().filter(|s| blamed.contains(&s.component) && served(s.demand))
        {
            reached.extend(flow.witness(step));
            let Step { component, source, atom, bad, .. } = *step;
            traces.push(Trace { component, source, atom, bad });
        }
        // Where several atoms supply a state, the ones that are relied on anyway come first.
        let others = direction.iter().flat_map(|&demand| flow.demands.atoms_of(demand));
        let atoms =
            traces.iter().map(|trace| &trace.atom).chain(flow.demands.everywhere()).chain(others);
        let mut supply: Vec<_> = atoms
            .flat_map(|&atom| automaton.targets(atom).iter().map(move |&q| (q, atom)))
            .collect();
        supply.sort_by_key(|&(q, _)| q);
        Self { next, traces, reached, supply }
    }

    /// The atoms that it relies on, if the next position has this core.
    pub fn atoms(&self, core: &[StateId]) -> Vec<StateId> {
        let supplier = |q: &StateId| self.supply[self.supply.partition_point(|(r, _)| r < q)].1;
        core.iter().map(supplier).chain(self.traces.iter().map(|trace| trace.atom)).collect()
    }
}

/// Positions that are lost unless the builder has a letter that the answers do not cover.
pub struct Candidate {
    positions: Vec<PositionId>,
    answers: Vec<Answer>,
    /// For each position, the places of the answers to its letters.
    of_position: Vec<Vec<usize>>,
    /// The components that the refuter wins by.
    blamed: FxHashSet<ComponentId>,
}

impl Candidate {
    /// There is none if the positions have changed since the game was solved, or if an answer leads
    /// to an open position outside.
    pub fn new(
        explorer: &mut Explorer,
        game: &PartialGame,
        solution: &Solution,
        positions: Vec<PositionId>,
    ) -> Option<Self> {
        let place: FxHashMap<PositionId, usize> = positions.iter().copied().zip(0..).collect();
        let mut letters: IndexMap<LetterId, EdgeId, FxBuildHasher> = IndexMap::default();
        let mut blamed = FxHashSet::default();
        let mut of_position = Vec::new();
        for &position in &positions {
            let mut own = Vec::new();
            for &(letter, _) in &explorer.arena[position].choices {
                let vertex = game.vertex(Item::Letter(letter))?;
                let owner = game.vertex(Item::Position(position))?;
                game.backward.row(vertex).binary_search(&owner).ok()?;
                let answer = solution.answer[vertex as usize];
                let edge = game.edge(answer);
                place.get(&explorer.arena.target(edge))?;
                blamed.extend(solution.blame[answer as usize].map(ComponentId));
                own.push(letters.insert_full(letter, edge).0);
            }
            if own.is_empty() {
                return None;
            }
            of_position.push(own);
        }
        let answer = |(letter, edge)| {
            let next = place[&explorer.arena.target(edge)];
            Answer::new(explorer, (letter, edge), next, &blamed)
        };
        let answers = letters.into_iter().map(answer).collect();
        Some(Self { positions, answers, of_position, blamed })
    }

    fn answers_at(&self, at: usize) -> impl Iterator<Item = &Answer> {
        self.of_position[at].iter().map(|&answer| &self.answers[answer])
    }

    /// A core for each position, or `None` once the builder has been given a new letter.
    pub fn grow_cores(
        &self,
        explorer: &mut Explorer,
        budget: &Budget,
    ) -> Result<Option<Closed>, Stop> {
        let reused = self.positions.iter().filter(|&&it| explorer.reuse_letter(it, &self.blamed));
        if reused.count() > 0 {
            return Ok(None);
        }
        let count = self.positions.len();
        let mut predecessors = vec![Vec::new(); count];
        for at in 0..count {
            self.answers_at(at).for_each(|answer| predecessors[answer.next].push(at));
        }
        let mut cores = match explorer.automaton.switches.is_on(Switch::Cores) {
            true => vec![Vec::new(); count],
            false => self.positions.iter().map(|&p| explorer.arena.active(p).to_vec()).collect(),
        };
        let mut sessions = vec![Vec::new(); count];
        let (mut growth, mut has_tried_whole) = (vec![0; count], false);
        let mut stale = vec![true; count];
        while stale.contains(&true) {
            let mut escaped = false;
            for (at, &position) in self.positions.iter().enumerate() {
                if !std::mem::take(&mut stale[at]) {
                    continue;
                }
                sessions[at] = self.begin(explorer, at, &cores);
                let Some(blamed) = explorer.add_letter(position, budget)? else {
                    escaped = true;
                    self.add_more_letters(explorer, at, budget)?;
                    continue;
                };
                let blamed = self.shrink(explorer, at, &cores[at], blamed, budget)?;
                sessions[at].extend(explorer.letters.logs().map(|(log, _)| log.refutation()));
                // A larger core takes more atoms to bring about, so fewer letters are covered.
                if blamed.iter().any(|q| cores[at].binary_search(q).is_err()) {
                    cores[at].extend(blamed);
                    cores[at].sort_unstable();
                    cores[at].dedup();
                    predecessors[at].iter().for_each(|&earlier| stale[earlier] = true);
                    growth[at] += 1;
                    if growth[at] == MOST_GROWTH_STEPS
                        && !std::mem::replace(&mut has_tried_whole, true)
                        && let closed @ Some(_) = self.close_whole(explorer, budget)?
                    {
                        return Ok(closed);
                    }
                }
            }
            if escaped {
                return Ok(None);
            }
        }
        Ok(Some(Closed { cores, sessions }))
    }

    /// Starts a session on the letters of a position that no answer covers. Returns the steps of its
    /// cases, if there is a log.
    fn begin(&self, explorer: &mut Explorer, at: usize, cores: &[Vec<StateId>]) -> Vec<StepId> {
        let Explorer { automaton, arena, letters, .. } = explorer;
        let active = arena.active(self.positions[at]);
        letters.begin(
            cores[at].iter().chain(automaton.invariants_among(active)).chain(active).copied(),
            Attempt::Later,
        );
        let forbid = |answer: &Answer| {
            let atoms = answer.atoms(&cores[answer.next]);
            letters.forbid(&answer.reached, &atoms, Life::Session, Some(Reason::Case))
        };
        self.answers_at(at).filter_map(forbid).collect()
    }

    /// Drops from what a query has blamed the states that would make the core larger than it need be.
    /// Invariants cost nothing, since every position has them.
    fn shrink(
        &self,
        explorer: &mut Explorer,
        at: usize,
        core: &[StateId],
        mut blamed: Vec<StateId>,
        budget: &Budget,
    ) -> Result<Vec<StateId>, Stop> {
        let mut free = core.to_vec();
        free.extend(explorer.automaton.invariants_among(explorer.arena.active(self.positions[at])));
        let mut candidates = blamed.clone();
        let is_source = |q: &StateId| self.answers_at(at).any(|answer| answer.reached.contains(q));
        let free_set: FxHashSet<StateId> = free.iter().copied().collect();
        candidates.retain(|q| !free_set.contains(q) && !is_source(q));
        explorer.cycle_shrink_credit += 1;
        for candidate in candidates.into_iter().rev() {
            if explorer.cycle_shrink_credit < 0 || !blamed.contains(&candidate) {
                continue;
            }
            let rest = blamed.iter().filter(|&&q| q != candidate);
            explorer.letters.narrow(free.iter().chain(rest).copied());
            match explorer.find_letter(budget)? {
                Found::Core(smaller) => {
                    blamed = smaller;
                    explorer.cycle_shrink_credit += SHRINK_REWARD;
                }
                Found::Letter(_) => explorer.cycle_shrink_credit -= SHRINK_PENALTY,
            }
        }
        Ok(blamed)
    }

    /// The positions as their own cores, if the answers cover every letter even then.
    fn close_whole(
        &self,
        explorer: &mut Explorer,
        budget: &Budget,
    ) -> Result<Option<Closed>, Stop> {
        let cores: Vec<_> =
            self.positions.iter().map(|&p| explorer.arena.active(p).to_vec()).collect();
        let mut sessions = Vec::new();
        for at in 0..cores.len() {
            let mut steps = self.begin(explorer, at, &cores);
            let Found::Core(_) = explorer.find_letter(budget)? else { return Ok(None) };
            steps.extend(explorer.letters.logs().map(|(log, _)| log.refutation()));
            sessions.push(steps);
        }
        Ok(Some(Closed { cores, sessions }))
    }

    /// Adds letters that differ from the position's newest in the traces of the blamed components.
    fn add_more_letters(
        &self,
        explorer: &mut Explorer,
        at: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let position = self.positions[at];
        for _ in 0..self.of_position[at].len() / LETTERS_PER_EXTRA {
            let Explorer { automaton, arena, flow, letters, .. } = explorer;
            let Some(&(newest, _)) = arena[position].choices.last() else { break };
            flow.unpack(automaton, arena.flow(newest));
            let steps = flow.steps.iter().filter(|step| self.blamed.contains(&step.component));
            let states: Vec<StateId> = steps.flat_map(|step| flow.witness(step)).copied().collect();
            letters.forbid(&states, &[], Life::Session, None);
            if explorer.add_letter(position, budget)?.is_some() {
                break;
            }
        }
        Ok(())
    }

    pub fn establish(&self, explorer: &mut Explorer, Closed { cores, sessions }: Closed) {
        let first = explorer.letters.journal.as_ref().map(|journal| journal.nodes.len());
        let closed = explorer.letters.logs().map(|(log, _)| log.end());
        for (at, (core, mut steps)) in cores.iter().zip(sessions).enumerate() {
            let position = self.positions[at];
            if let (Some(journal), Some(first), Some(closed)) =
                (&mut explorer.letters.journal, first, closed)
            {
                let exhaustive = steps.pop().expect("a session ends with its refutation");
                let case = |(answer, step): (&Answer, StepId)| Case {
                    step,
                    next: first + answer.next,
                    traces: answer.traces.clone(),
                };
                journal.nodes.push(Node {
                    cycle: first..first + cores.len(),
                    closed,
                    memory: explorer.arena.memory(position),
                    exhaustive,
                    cases: self.answers_at(at).zip(steps).map(case).collect(),
                });
            }
            explorer.add_core(core, first.map(|first| Derivation::Node(first + at)));
        }
        self.positions.iter().for_each(|&position| explorer.arena.lose(position));
    }
}

/// What shows a candidate to be lost. Both are by position.
pub struct Closed {
    cores: Vec<Vec<StateId>>,
    /// If there is a log: the steps of the last session's cases, and then of its refutation.
    sessions: Vec<Vec<StepId>>,
}
