//! What follows when the refuter wins a view: the builder gets new letters, or a cycle is proved.
//!
//! Take a component of positions that the refuter's answers never leave. His answer to a letter
//! relies on little: the traces of the threats that he wins by, and the atoms that bring about what
//! he *needs* at the next position. So it also answers every other letter that has these. If the
//! SAT solver finds a letter that none of his answers covers, that letter is worth trying. If not,
//! its core is what he needs at this position. Needs start empty and grow until they are stable;
//! then each is a lost set, which says nothing of the requirements that play no part.

use amc_acg::StateId;
use amc_acg::components::Components;
use amc_acg::universal::ThreatId;
use amc_limits::Stop;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Engine;
use super::arena::{ArrivalId, LetterId, PositionId};
use super::lost::{Conflict, CoreId};
use super::sat::Life;
use super::view::{Item, Vertex};
use super::zielonka::Solution;
use crate::switches::Switch;

/// The part of a core's proof that stays in its cycle.
#[derive(Clone, Debug)]
pub struct Cycle {
    /// The first core of the cycle; letters that no case covers lead to older ones.
    pub first: CoreId,
    pub cases: Vec<Case>,
}

/// The letters that reach some states and atoms, and the refuter's answer to them.
#[derive(Clone, Debug)]
pub struct Case {
    pub reached: Vec<StateId>,
    pub conflict: Conflict,
    /// The atoms that carry the traces which he wins by.
    pub pending: Vec<StateId>,
}

/// The refuter's answer to one letter.
struct Answer {
    /// The place of the next position in the component.
    next: usize,
    reached: Vec<StateId>,
    pending: Vec<StateId>,
    /// For each state that the direction makes active, an atom that does so; sorted.
    supply: Vec<(StateId, StateId)>,
}

impl Answer {
    fn atoms(&self, needed: &[StateId]) -> Vec<StateId> {
        let supplier = |q: &StateId| self.supply[self.supply.partition_point(|(r, _)| r < q)].1;
        needed.iter().map(supplier).chain(self.pending.iter().copied()).collect()
    }
}

/// His answers in one component.
struct Answers {
    answers: Vec<Answer>,
    /// For each position, the places of the answers to its letters.
    of_position: Vec<Vec<usize>>,
    /// The threats that he wins by.
    blamed: FxHashSet<ThreatId>,
}

/// A position that escapes gets one more letter for each so many that it has. Setting up the query
/// costs as much as it has letters, so one at a time would be quadratic.
const LETTERS_PER_EXTRA: usize = 3;

impl Engine {
    pub(super) fn refute(&mut self, solution: &Solution) -> Result<(), Stop> {
        let view = &self.view;
        let next = |&letter: &Vertex| view.forward.of(solution.answer[letter as usize])[0];
        let mut components: Vec<Vec<Vertex>> = Vec::new();
        let successors = |position| view.forward.of(position).iter().map(next);
        Components::default().search([0], successors, |component, cyclic| {
            components.extend(cyclic.then(|| component.iter().rev().copied().collect()));
        });
        for component in components {
            let positions: Vec<PositionId> =
                component.iter().map(|&v| self.view.position(v)).collect();
            if let Some(answers) = self.answers(&positions, solution) {
                self.close(&positions, &answers)?;
                self.mend()?;
            }
        }
        Ok(())
    }

    /// There are none if the positions have changed since the view was solved, or if an answer
    /// leads to an open position outside.
    fn answers(&mut self, positions: &[PositionId], solution: &Solution) -> Option<Answers> {
        let place: FxHashMap<PositionId, usize> = positions.iter().copied().zip(0..).collect();
        let mut letters: indexmap::IndexMap<LetterId, ArrivalId, rustc_hash::FxBuildHasher> =
            indexmap::IndexMap::default();
        let (mut blamed, mut of_position) = (FxHashSet::default(), Vec::new());
        for &position in positions {
            let mut own = Vec::new();
            for &(letter, _) in &self.arena[position].choices {
                let vertex = self.view.vertex(Item::Letter(letter))?;
                let seen_here = self
                    .view
                    .backward
                    .of(vertex)
                    .binary_search(&self.view.vertex(Item::Position(position))?);
                let answer = seen_here.ok().map(|_| solution.answer[vertex as usize])?;
                let Item::Arrival(arrival) = self.view.item(answer) else { return None };
                place.get(&self.arena.target(arrival))?;
                blamed.extend(solution.blame[answer as usize]);
                own.push(letters.insert_full(letter, arrival).0);
            }
            of_position.push(Some(own).filter(|own| !own.is_empty())?);
        }
        let answer = |(letter, arrival)| {
            let next = place[&self.arena.target(arrival)];
            self.answer(letter, arrival, next, &blamed)
        };
        let answers = letters.into_iter().map(answer).collect();
        Some(Answers { answers, of_position, blamed })
    }

    fn answer(
        &mut self,
        letter: LetterId,
        arrival: ArrivalId,
        next: usize,
        blamed: &FxHashSet<ThreatId>,
    ) -> Answer {
        let (automaton, flow) = (&*self.automaton, &mut self.flow);
        flow.unpack(automaton, self.arena.flow(letter));
        let listed = self.arena[letter].arrivals.iter().find(|(other, _)| *other == arrival);
        let direction = flow.direction(automaton, listed.expect("the view had this edge").1);
        let served = |demand: Option<u32>| demand.is_none_or(|d| direction.contains(&(d as usize)));
        let (mut reached, mut pending) = (Vec::new(), Vec::new());
        for step in flow.steps.iter().filter(|s| blamed.contains(&s.threat) && served(s.demand)) {
            reached.extend(flow.witness(step));
            pending.push(step.atom);
        }
        // Where several atoms supply a state, the ones that are relied on anyway come first.
        let others = direction.iter().flat_map(|&demand| flow.demands.atoms_of(demand));
        let atoms = pending.iter().chain(flow.demands.everywhere()).chain(others);
        let mut supply: Vec<_> = atoms
            .flat_map(|&atom| automaton.targets(atom).iter().map(move |&q| (q, atom)))
            .collect();
        supply.sort_by_key(|&(q, _)| q);
        Answer { next, reached, pending, supply }
    }

    /// Adds letters that differ from the position's newest in the traces of the blamed threats.
    fn add_more(
        &mut self,
        position: PositionId,
        count: usize,
        blamed: &FxHashSet<ThreatId>,
    ) -> Result<(), Stop> {
        for _ in 0..count {
            let Some(&(newest, _)) = self.arena[position].choices.last() else { break };
            self.flow.unpack(&self.automaton, self.arena.flow(newest));
            let steps = self.flow.steps.iter().filter(|step| blamed.contains(&step.threat));
            let states: Vec<StateId> =
                steps.flat_map(|step| self.flow.witness(step)).copied().collect();
            self.letters.forbid(&states, &[], Life::Session);
            if self.add_letter(position)?.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn close(
        &mut self,
        positions: &[PositionId],
        Answers { answers, of_position, blamed }: &Answers,
    ) -> Result<(), Stop> {
        let mut before = vec![Vec::new(); positions.len()];
        for (at, own) in of_position.iter().enumerate() {
            own.iter().for_each(|&answer| before[answers[answer].next].push(at));
        }
        let cores = self.automaton.switches.is_on(Switch::Cores);
        let start = |&p: &PositionId| if cores { vec![] } else { self.arena.active(p).to_vec() };
        let mut needs: Vec<Vec<StateId>> = positions.iter().map(start).collect();
        let mut stale = vec![true; positions.len()];
        let mut escaped = false;
        while stale.contains(&true) {
            for (at, &position) in positions.iter().enumerate() {
                if !std::mem::take(&mut stale[at]) {
                    continue;
                }
                self.letters.begin(needs[at].iter().chain(self.arena.active(position)).copied());
                for answer in of_position[at].iter().map(|&answer| &answers[answer]) {
                    let atoms = answer.atoms(&needs[answer.next]);
                    self.letters.forbid(&answer.reached, &atoms, Life::Session);
                }
                let Some(core) = self.add_letter(position)? else {
                    escaped = true;
                    self.add_more(position, of_position[at].len() / LETTERS_PER_EXTRA, blamed)?;
                    continue;
                };
                if core.iter().any(|q| needs[at].binary_search(q).is_err()) {
                    needs[at].extend(core);
                    needs[at].sort_unstable();
                    needs[at].dedup();
                    before[at].iter().for_each(|&earlier| stale[earlier] = true);
                }
            }
            if escaped {
                return Ok(());
            }
        }
        let first = CoreId(self.lost.count());
        let ids: Vec<CoreId> =
            needs.iter().map(|need| self.lost.insert(&self.automaton, need)).collect();
        for (&core, own) in ids.iter().zip(of_position).filter(|(core, _)| **core >= first) {
            if let Some(cycles) = &mut self.cycles {
                let case = |answer: &Answer| Case {
                    reached: answer.reached.clone(),
                    conflict: Conflict {
                        atoms: answer.atoms(&needs[answer.next]),
                        core: ids[answer.next],
                    },
                    pending: answer.pending.clone(),
                };
                let cases = own.iter().map(|&answer| case(&answers[answer])).collect();
                cycles.entry(core).or_insert(Cycle { first, cases });
            }
        }
        positions.iter().for_each(|&position| self.lose(position));
        Ok(())
    }
}
