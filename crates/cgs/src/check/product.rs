//! The game for a path formula: a coalition's table in step with the formula's automata.
//!
//! The result is a graph with marks on its edges, in which the prover wants to satisfy a condition
//! on the marks. If the prover makes every decision, `cycles` solves it; otherwise `recursion`.

use std::sync::Arc;

use amc_base::Stop;
use amc_syntax::{CoalitionId, FormulaId, Quantifier};
use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Run;
use super::acceptance::{Acceptance, Mark};
use super::objective::Objective;
use crate::game::Halt;
use amc_base::Rows;

pub(super) type Interner<T> = IndexSet<T, FxBuildHasher>;

/// A node of the product. The second number stands for the states of all automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Won,
    Lost,
    /// The automata are about to read this state, and the coalition to pick a choice.
    At(u32, u32),
    /// The others are about to answer this choice; the edges are in the order of its successors.
    Chosen(u32, u32),
}

pub(super) const WON: u32 = 0;
pub(super) const LOST: u32 = 1;
/// The node of the first start state; those of the others follow.
pub(super) const FIRST_START: u32 = 2;

/// Who plays, and how what is unexplored counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Contest {
    /// The prover has the quantifier's side, and loses where the game is unexplored.
    Between(Quantifier),
    /// The prover makes every decision. If hopeful, it wins where the game is unexplored.
    Alone { hopeful: bool },
}

pub(super) struct Product {
    pub places: Interner<Place>,
    pub edges: Rows,
    /// For each edge, its set of marks.
    pub edge_marks: Vec<u32>,
    pub mark_sets: Vec<FixedBitSet>,
    pub mark_count: usize,
    pub acceptance: Acceptance,
}

impl Product {
    pub fn marks(&self, edge: usize) -> &FixedBitSet {
        &self.mark_sets[self.edge_marks[edge] as usize]
    }

    fn link(&mut self, target: Place, marks: u32) {
        self.edges.items.push(self.places.insert_full(target).0 as u32);
        self.edge_marks.push(marks);
    }
}

/// The tuples of automaton states and the sets of marks that have been met.
#[derive(Default)]
struct Names {
    memories: Interner<Vec<u32>>,
    marks: Interner<Vec<Mark>>,
}

fn intern(names: &mut Interner<Vec<u32>>, list: &[u32]) -> u32 {
    names.get_index_of(list).unwrap_or_else(|| names.insert_full(list.to_vec()).0) as u32
}

impl Run<'_> {
    /// The part of the product that the given states, all different, lead to.
    pub(super) fn product(
        &mut self,
        who: CoalitionId,
        path: FormulaId,
        contest: Contest,
        starts: impl Iterator<Item = u32>,
    ) -> Result<Product, Halt> {
        let objective = self.objective(path, matches!(contest, Contest::Alone { .. }))?;
        let table = self.table(who)?;
        let hopeful = contest == Contest::Alone { hopeful: true };
        let mut names = Names::default();
        names.memories.insert(vec![0; objective.parts.len()]);
        let starts = starts.map(|state| Place::At(state, 0));
        let mut product = Product {
            places: [Place::Won, Place::Lost].into_iter().chain(starts).collect(),
            edges: Rows::default(),
            edge_marks: Vec::new(),
            mark_sets: Vec::new(),
            mark_count: objective.marks as usize,
            acceptance: self.fair(who, contest, objective.acceptance.clone()),
        };
        let (mut steps, mut marks) = (Vec::new(), Vec::new());
        while let Some(&place) = product.places.get_index(product.edges.len()) {
            self.arena.budget.check()?;
            match place {
                Place::Won | Place::Lost => {}
                Place::At(state, memory) => {
                    self.read(&objective, hopeful, (state, memory), &mut names, &mut steps)?;
                    for (memory, marks) in steps.drain(..) {
                        let states = &names.memories[memory as usize];
                        let verdict = |at: usize| objective.parts[at].verdicts[states[at] as usize];
                        let unexplored = (!table.is_expanded(state)).then_some(hopeful);
                        match objective.acceptance.settled(&verdict).or(unexplored) {
                            Some(won) => {
                                product.link(if won { Place::Won } else { Place::Lost }, marks)
                            }
                            None => table.choices(state).for_each(|choice| {
                                product.link(Place::Chosen(choice, memory), marks);
                            }),
                        }
                    }
                    if product.edges.open_row_is_empty() {
                        product.link(Place::Lost, intern(&mut names.marks, &[]));
                    }
                }
                Place::Chosen(choice, memory) => {
                    for (target, taken) in table.arrows(choice) {
                        marks.clear();
                        marks.extend(self.arena.fairness.marks_on(taken));
                        product.link(Place::At(target, memory), intern(&mut names.marks, &marks));
                    }
                }
            }
            u32::try_from(product.edge_marks.len()).map_err(|_| Stop::Memory)?;
            product.edges.close();
        }
        for list in &names.marks {
            let mut set = FixedBitSet::with_capacity(product.mark_count);
            set.extend(list.iter().map(|&mark| mark as usize));
            product.mark_sets.push(set);
        }
        Ok(product)
    }

    /// Lists the ways in which the automata can read a state: their next states, and the marks.
    fn read(
        &mut self,
        objective: &Objective,
        hopeful: bool,
        (state, memory): (u32, u32),
        names: &mut Names,
        steps: &mut Vec<(u32, u32)>,
    ) -> Result<(), Halt> {
        let mut marks: Vec<Mark> = self.arena.fairness.marks_in(state).collect();
        let mut holds = |f: FormulaId| -> Result<bool, Halt> {
            Ok(self.proved(if hopeful { !f } else { f })?[state as usize] != hopeful)
        };
        for &(test, truth, mark) in &objective.tests {
            marks.extend((holds(test)? == truth).then_some(mark));
        }
        let mut states = names.memories[memory as usize].clone();
        'parts: for (part, at) in objective.parts.iter().zip(&mut states).skip(1) {
            for &(condition, target, mark) in &part.edges[*at as usize] {
                if holds(condition)? {
                    *at = target;
                    marks.extend(mark);
                    continue 'parts;
                }
            }
            return Ok(());
        }
        let Some(first) = objective.parts.first() else {
            steps.push((memory, intern(&mut names.marks, &marks)));
            return Ok(());
        };
        let shared = marks.len();
        for &(condition, target, mark) in &first.edges[states[0] as usize] {
            if holds(condition)? {
                states[0] = target;
                marks.truncate(shared);
                marks.extend(mark);
                steps
                    .push((intern(&mut names.memories, &states), intern(&mut names.marks, &marks)));
            }
        }
        Ok(())
    }

    /// The prover's condition under fairness: its side is fair, and wins if the other side is.
    fn fair(&self, who: CoalitionId, contest: Contest, goal: Acceptance) -> Acceptance {
        let (fairness, members) = (&self.arena.fairness, &self.arena.side(who).0);
        let (coalition, others) = (fairness.kept(|a| members[a]), fairness.kept(|a| !members[a]));
        match contest {
            Contest::Alone { .. } => Acceptance::All(vec![coalition, others, goal]),
            Contest::Between(Quantifier::Can) => {
                Acceptance::All(vec![coalition, Acceptance::Any(vec![others.negated(), goal])])
            }
            Contest::Between(Quantifier::CannotAvoid) => {
                Acceptance::Any(vec![coalition.negated(), Acceptance::All(vec![others, goal])])
            }
        }
    }

    fn objective(&mut self, path: FormulaId, guessing: bool) -> Result<Arc<Objective>, Stop> {
        let first = self.arena.fairness.mark_count();
        if let Some(known) = self.checker.objectives.get(&(path, guessing, first)) {
            return Ok(Arc::clone(known));
        }
        let formulas = &mut self.checker.spec.formulas;
        let objective =
            Arc::new(Objective::new(formulas, path, guessing, first, self.arena.budget)?);
        self.checker.objectives.insert((path, guessing, first), Arc::clone(&objective));
        Ok(objective)
    }
}
