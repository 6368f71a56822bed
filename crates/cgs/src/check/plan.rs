//! Strategies as the solvers leave them: graphs over states and memory, with no moves yet.

use amc_base::{Budget, Stop};
use amc_parity::{Player, Vertex};
use amc_syntax::{CoalitionId, FormulaId, Node, Quantifier};

use super::fixpoint::{Evaluation, Gate};
use super::product::{Contest, FIRST_START, Interner, Place};
use super::table::Table;
use super::{Run, appearance, cycles};
use crate::game::Halt;
use crate::tuning::MERGE_EFFORT;

/// A successor, with the set of fairness constraints taken on the way to it.
pub(super) type Arrow = (u32, u32);

/// A state, and a memory whose meaning is up to whoever makes the plan.
pub(super) type Key = (u32, u32);

/// The memory of a node in which nothing is left to do.
const DONE: u32 = u32::MAX;

/// What happens in one node of a plan.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Stage<Next = u32> {
    pub side: Quantifier,
    pub who: CoalitionId,
    pub goal: Option<FormulaId>,
    /// The steps that the prover allows, each with a node in which the plan goes on.
    pub arrows: Vec<(Arrow, Next)>,
}

pub(super) struct Plan {
    pub starts: Vec<u32>,
    /// For each node its state, and its stage unless the aim is reached there.
    pub nodes: Vec<(u32, Option<Stage>)>,
}

impl<Next> Stage<Next> {
    pub fn new(side: Quantifier, who: CoalitionId, arrows: Vec<(Arrow, Next)>) -> Self {
        Self { side, who, goal: None, arrows }
    }

    fn renamed<New>(&self, mut name: impl FnMut(&Next) -> New) -> Stage<New> {
        let arrows = self.arrows.iter().map(|(arrow, next)| (*arrow, name(next))).collect();
        Stage { side: self.side, who: self.who, goal: self.goal, arrows }
    }
}

impl Plan {
    /// The nodes that the starts lead to, breadth first. `stage` is told which nodes exist already.
    pub fn grow(
        starts: impl IntoIterator<Item = Key>,
        budget: &Budget,
        mut stage: impl FnMut(Key, &Interner<Key>) -> Option<Stage<Key>>,
    ) -> Result<Self, Stop> {
        let mut keys: Interner<Key> = starts.into_iter().collect();
        let mut plan = Self { starts: (0..keys.len() as u32).collect(), nodes: Vec::new() };
        while let Some(&key) = keys.get_index(plan.nodes.len()) {
            budget.check()?;
            let stage = (key.1 != DONE).then(|| stage(key, &keys)).flatten();
            plan.nodes
                .push((key.0, stage.map(|s| s.renamed(|&next| keys.insert_full(next).0 as u32))));
        }
        Ok(plan)
    }

    /// Forgets what makes no difference: nodes with the same state and the same future become one.
    pub fn merged(self, budget: &Budget) -> Result<Self, Stop> {
        let mut classes: Vec<u32> = self.nodes.iter().map(|&(state, _)| state).collect();
        let mut count = classes.iter().collect::<Interner<_>>().len();
        let rounds = if count == classes.len() { 0 } else { MERGE_EFFORT / classes.len() };
        for round in 0..rounds {
            budget.check()?;
            let mut futures = Interner::default();
            let future = |(state, stage): &(u32, Option<Stage>)| {
                let stage = stage.as_ref().map(|s| s.renamed(|&next| classes[next as usize]));
                futures.insert_full((*state, stage)).0 as u32
            };
            classes = self.nodes.iter().map(future).collect();
            if std::mem::replace(&mut count, futures.len()) == futures.len() && round > 0 {
                let starts: Interner<u32> =
                    self.starts.iter().map(|&s| classes[s as usize]).collect();
                return Ok(Self {
                    starts: starts.into_iter().collect(),
                    nodes: futures.into_iter().collect(),
                });
            }
        }
        Ok(self)
    }
}

/// The arrows from a state that keep the worst rank of a successor lowest.
fn best(table: &Table, side: Quantifier, state: u32, rank: impl Fn(u32) -> u32) -> Vec<Arrow> {
    let choices = table.choices(state);
    let worst = |&choice: &u32| table.successors(choice).iter().map(|&next| rank(next)).max();
    match side {
        Quantifier::Can => {
            choices.min_by_key(worst).into_iter().flat_map(|c| table.arrows(c)).collect()
        }
        Quantifier::CannotAvoid => choices
            .filter_map(|choice| table.arrows(choice).min_by_key(|&(next, _)| rank(next)))
            .collect(),
    }
}

impl Run<'_> {
    /// For an ATL operator. A goal is approached by a shortest way.
    pub(super) fn simple_plan(
        &mut self,
        (side, who, path): (Quantifier, CoalitionId, FormulaId),
        starts: &[u32],
    ) -> Result<Plan, Halt> {
        let (table, node) = (self.table(who)?, self.formulas()[path].clone());
        let (region, order) = self.temporal(side, who, path)?;
        let (Node::Next(end) | Node::Until(_, end) | Node::Release(end, _)) = node else {
            unreachable!("the path formula is simple")
        };
        let (ends, mut distances) = (self.proved(end)?, vec![u32::MAX; region.len()]);
        (1..).zip(order).for_each(|(distance, state)| distances[state as usize] = distance);
        let is_next = matches!(node, Node::Next(_));
        let starts = starts.iter().map(|&state| (state, 0));
        Ok(Plan::grow(starts, self.arena.budget, |(state, _), known| {
            let rank = |next: u32| match node {
                Node::Release(..) if !region[next as usize] => u32::MAX,
                _ if ends[next as usize] => 0,
                Node::Release(..) => 2 - u32::from(known.contains(&(next, 0))),
                _ => distances[next as usize],
            };
            let onward = |arrow: Arrow| (arrow, (arrow.0, if is_next { DONE } else { 0 }));
            let arrows = || best(&table, side, state, rank).into_iter().map(onward).collect();
            (is_next || !ends[state as usize]).then(|| Stage::new(side, who, arrows()))
        })?)
    }

    /// For a table without any decision: the one path there is, as far as it has been explored.
    pub(super) fn only_path(
        &mut self,
        side: Quantifier,
        who: CoalitionId,
        start: u32,
    ) -> Result<Plan, Halt> {
        let table = self.table(who)?;
        Ok(Plan::grow([(start, 0)], self.arena.budget, |(state, _), _| {
            let arrow = table.arrows(table.choices(state).next()?).next()?;
            Some(Stage::new(side, who, vec![(arrow, (arrow.0, 0))]))
        })?)
    }

    /// For a path formula whose prover makes every decision: a trace or a lasso.
    pub(super) fn lasso_plan(
        &mut self,
        (side, who, path): (Quantifier, CoalitionId, FormulaId),
        start: u32,
    ) -> Result<Option<Plan>, Halt> {
        let product =
            self.product(who, path, Contest::Alone { hopeful: false }, [start].into_iter())?;
        let Some((edges, stem)) = cycles::lasso(&product, FIRST_START, self.arena.budget)? else {
            return Ok(None);
        };
        // Edges alternate between picking a choice and picking one of its successors.
        let (table, mut arrows, mut from) = (self.table(who)?, Vec::new(), FIRST_START);
        for &edge in &edges {
            if let Place::Chosen(choice, _) = product.places[from as usize] {
                arrows.extend(table.arrows(choice).nth(edge - product.edges.span(from).start));
            }
            from = product.edges.items[edge];
        }
        // A loop that starts halfway through a step closes with a step that differs from its first.
        let looping = stem < edges.len();
        if looping && stem % 2 == 1 {
            arrows.push(arrows[stem / 2]);
        }
        let back = if looping { stem.div_ceil(2) as u32 } else { DONE };
        Ok(Some(Plan::grow([(start, 0)], self.arena.budget, |(_, step), _| {
            let &arrow = arrows.get(step as usize)?;
            let next = if step as usize + 1 < arrows.len() { step + 1 } else { back };
            Some(Stage::new(side, who, vec![(arrow, (arrow.0, next))]))
        })?))
    }

    /// For any path formula. The memory is a vertex of the parity game.
    pub(super) fn game_plan(
        &mut self,
        (side, who, path): (Quantifier, CoalitionId, FormulaId),
        starts: &[u32],
    ) -> Result<Option<Plan>, Halt> {
        let product = self.product(who, path, Contest::Between(side), starts.iter().copied())?;
        let (table, end) = (self.table(who)?, FIRST_START + starts.len() as u32);
        let appearance::Solved { vertices, game, solution } =
            appearance::solve(&product, side, end, self.arena.budget)?;
        if (FIRST_START..end).any(|vertex| solution.winner(Vertex(vertex)) == Player::Odd) {
            return Ok(None);
        }
        let starts = starts.iter().copied().zip(FIRST_START..);
        Ok(Some(Plan::grow(starts, self.arena.budget, |(_, vertex), _| {
            let mut arrows = Vec::new();
            for &chosen in solution.moves(&game, Vertex(vertex)) {
                let Place::Chosen(choice, _) = product.places[vertices[chosen.index()].0 as usize]
                else {
                    return None;
                };
                let all = table.arrows(choice).zip(game.successors(chosen));
                let kept = all
                    .filter(|(_, next)| solution.choice(chosen).is_none_or(|only| only == **next));
                arrows.extend(kept.map(|(arrow, next)| (arrow, (arrow.0, next.0))));
            }
            Some(Stage::new(side, who, arrows))
        })?))
    }

    /// For a fixpoint. The memory is a vertex at which a step is due. `need` is told of each closed
    /// subformula on which the plan rests, and where.
    pub(super) fn fixpoint_plan(
        &mut self,
        binder: FormulaId,
        starts: &[u32],
        mut need: impl FnMut(FormulaId, u32),
    ) -> Result<Plan, Halt> {
        let evaluation = self.evaluation(binder)?;
        let Evaluation { gates, positions, game, solution } = &evaluation;
        let starts: Vec<Key> =
            starts.iter().flat_map(|&s| evaluation.due(Vertex(s), &mut need)).collect();
        Ok(Plan::grow(starts, self.arena.budget, |(_, vertex), _| {
            let Gate::Step(goal, side, who, _) = gates[positions[vertex as usize].0 as usize].0
            else {
                return None;
            };
            let answers = solution.moves(game, Vertex(vertex)).iter();
            let next = answers.flat_map(|&answer| solution.moves(game, answer));
            let keys = next.flat_map(|&next| evaluation.due(next, &mut need));
            Some(Stage {
                side,
                who,
                goal: Some(goal),
                arrows: keys.map(|key| ((key.0, 0), key)).collect(),
            })
        })?)
    }
}

impl Evaluation {
    /// The steps that the prover's strategy can be led to from a vertex, within its state.
    fn due(&self, from: Vertex, need: &mut impl FnMut(FormulaId, u32)) -> Vec<Key> {
        let state = self.positions[from.index()].1;
        let (mut seen, mut at, mut found) = (Interner::from_iter([from]), 0, Vec::new());
        while let Some(&vertex) = seen.get_index(at) {
            at += 1;
            match &self.gates[self.positions[vertex.index()].0 as usize].0 {
                Gate::Closed(f, _) => need(*f, state),
                Gate::Pick(player, operands) => {
                    let proved = operands.iter().filter_map(|&gate| match &self.gates[gate].0 {
                        Gate::Closed(f, states) if states[state as usize] => Some(*f),
                        _ => None,
                    });
                    let used = if *player == Player::Even { 1 } else { usize::MAX };
                    proved.take(used).for_each(|f| need(f, state));
                    seen.extend(self.solution.moves(&self.game, vertex));
                }
                Gate::Step(..) | Gate::Answer(..) => found.push((state, vertex.0)),
            }
        }
        if found.is_empty() { vec![(state, DONE)] } else { found }
    }
}
