//! Turns a plan into a strategy, by finding moves for its arrows and names for everything.

use amc_syntax::{FormulaId, Node, Quantifier};
use rustc_hash::FxHashMap;

use super::Run;
use super::plan::{Arrow, Plan, Stage};
use super::product::Interner;
use crate::game::Halt;
use crate::model::State;
use crate::rules::{ANY, Cube, Outcome, Search};
use crate::strategy::{Kind, Moves, Position, Step, Strategy};

/// Formulas are cut short at this width.
const WIDTH: usize = 160;

impl Run<'_> {
    /// It is `about` a claim, and the requirement that this helps to hold or fail.
    pub(super) fn spell_out(
        &mut self,
        about: (FormulaId, FormulaId),
        kind: Kind,
        plan: &Plan,
    ) -> Result<Strategy, Halt> {
        // The moves that are found may avoid some arrows, so the plan is walked once more.
        let mut nodes: Interner<u32> = plan.starts.iter().copied().collect();
        let (starts, mut positions) = ((0..nodes.len()).collect(), Vec::new());
        let mut goals = FxHashMap::default();
        let needs_all = matches!(self.formulas()[about.0], Node::Strategic(..));
        while let Some(&node) = nodes.get_index(positions.len()) {
            let (state, stage) = &plan.nodes[node as usize];
            let mut steps = stage
                .as_ref()
                .map_or(Ok(Vec::new()), |stage| self.steps(*state, stage, needs_all))?;
            for step in &mut steps {
                step.next.iter_mut().for_each(|next| *next = nodes.insert_full(*next as u32).0);
                step.next.sort_unstable();
                step.next.dedup();
            }
            let shown = |f| {
                goals.entry(f).or_insert_with(|| self.checker.spec.show_within(f, WIDTH)).clone()
            };
            let goal = stage.as_ref().and_then(|stage| stage.goal).map(shown);
            let mut labels = Vec::new();
            for p in self.formulas().props() {
                if Some(p) != self.checker.turn && self.arena.labelled(p)?[*state as usize] {
                    labels.push(self.formulas().prop_name(p).to_owned());
                }
            }
            let game = &mut *self.arena.game;
            let valuation = game.valuation(*state);
            let is_valuation = valuation.is_some();
            let facts = valuation.unwrap_or_else(|| {
                let all = game.listed().into_iter().flat_map(|it| &it[*state as usize].labels);
                all.map(|&p| game.propositions()[p as usize].clone()).collect()
            });
            positions.push(Position {
                state: game.name(*state),
                is_valuation,
                facts,
                labels,
                belief: None,
                goal,
                steps,
            });
        }
        Ok(self.titled(about, kind, starts, positions))
    }

    pub(super) fn titled(
        &self,
        (claim, requirement): (FormulaId, FormulaId),
        kind: Kind,
        starts: Vec<usize>,
        positions: Vec<Position>,
    ) -> Strategy {
        let spec = &self.checker.spec;
        let (subject, breaks_subject) = if claim == requirement || claim == !requirement {
            (None, claim != requirement)
        } else {
            let written = |f| spec.formula_as_written(f);
            // An answer to a coalition is about `[[C]]`, where people write `<<C>>`.
            let is_negated =
                written(!claim).is_some() || matches!(kind, Kind::Answer(_) | Kind::Misleading(_));
            let breaks = is_negated && written(claim).is_none();
            let f = if breaks { !claim } else { claim };
            (Some(written(f).map_or_else(|| spec.show_within(f, WIDTH), str::to_owned)), breaks)
        };
        let claim = spec.show_within(claim, WIDTH);
        Strategy { claim, subject, breaks_subject, kind, starts, positions }
    }

    /// The steps of a stage, leading to nodes of the plan. In game logic it `needs_all` its arrows.
    fn steps(&mut self, number: u32, stage: &Stage, needs_all: bool) -> Result<Vec<Step>, Halt> {
        let budget = self.arena.budget;
        let (mut state, mut list) = (self.arena.game.describe(number, budget)?, None);
        if !self.arena.fairness.is_empty() {
            let (split, arrows) = self.arena.fairness.split(number, state, budget)?;
            (state, list) = (split, Some(arrows));
        }
        let arrow = |target: u32| list.as_ref().map_or((target, 0), |list| list[target as usize]);
        let mut allowed: FxHashMap<Arrow, Vec<usize>> = FxHashMap::default();
        stage
            .arrows
            .iter()
            .for_each(|&(arrow, node)| allowed.entry(arrow).or_default().push(node as usize));
        let next = |(target, _): &Outcome| allowed.get(&arrow(*target));
        let (members, agents) = (&self.arena.side(stage.who).0, self.arena.game.agents());
        let (named, mut steps) = (|cube: &Cube| names(agents, &state, cube), Vec::new());

        if stage.side == Quantifier::CannotAvoid {
            Search::new(&state, budget).cubes(members, &mut |cube, outcomes| {
                let Some((next, joint)) = outcomes.iter().find_map(|o| Some((next(o)?, &o.1)))
                else {
                    return false;
                };
                let theirs =
                    (0..).zip(joint).filter(|&(agent, &at)| at != ANY && !members[agent as usize]);
                let play = named(&theirs.map(|(agent, &at)| (agent, vec![at])).collect());
                steps.push(Step { against: named(cube), play, next: next.clone() });
                false
            })?;
            return Ok(steps);
        }

        let (mut play, mut reached) = (Cube::new(), Vec::new());
        Search::new(&state, budget).cubes(members, &mut |cube, outcomes| {
            play = cube.iter().map(|(agent, moves)| (*agent, vec![moves[0]])).collect();
            reached = outcomes.to_vec();
            outcomes.iter().all(|outcome| next(outcome).is_some())
                && (!needs_all || outcomes.len() == allowed.len())
        })?;
        let targets: Interner<_> = reached.iter().map(|(target, _)| arrow(*target).0).collect();
        let futures: Interner<_> = reached.iter().filter_map(next).collect();
        if futures.len() <= targets.len() {
            let next = futures.into_iter().flatten().copied().collect();
            return Ok(vec![Step { against: Moves::new(), play: named(&play), next }]);
        }
        // Under fairness, what to remember may depend on the others' moves and not only on where
        // they lead.
        let others: Vec<bool> = members.iter().map(|member| !member).collect();
        Search::new(&fixed(&state, members, &play), budget).cubes(
            &others,
            &mut |cube, outcomes| {
                let next = outcomes.iter().filter_map(next).flatten().copied().collect();
                steps.push(Step { against: named(cube), play: named(&play), next });
                false
            },
        )?;
        Ok(steps)
    }
}

/// The state with the members' moves fixed: as in `play`, or else to their first.
fn fixed(state: &State, members: &[bool], play: &Cube) -> State {
    let played =
        |agent: u32| play.iter().find(|(other, _)| *other == agent).map_or(0, |(_, m)| m[0]);
    let mut state = state.clone();
    state.rules.retain_mut(|rule| {
        let own: Cube = rule.when.extract_if(.., |(agent, _)| members[*agent as usize]).collect();
        own.iter().all(|(agent, moves)| moves.contains(&played(*agent)))
    });
    state
}

/// The cube in words, in the order of the agents and without those that it does not restrict.
fn names(agents: &[String], state: &State, cube: &Cube) -> Moves {
    let mut cube: Vec<_> =
        cube.iter().filter(|(a, moves)| moves.len() < state.move_count(*a as usize)).collect();
    cube.sort_unstable();
    let named = |(agent, moves): &(u32, Vec<u32>)| {
        let names = moves.iter().map(|&at| state.moves[*agent as usize][at as usize].clone());
        (agents[*agent as usize].clone(), names.collect())
    };
    cube.into_iter().map(named).collect()
}
