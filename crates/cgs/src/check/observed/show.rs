//! Strategies over observations: what the coalition plays with what it knows, or for each of its
//! moves an observation after which it is no better off.

use amc_syntax::{CoalitionId, FormulaId, Quantifier};
use indexmap::IndexMap;

use super::pairs::Pairs;
use super::{Knowledge, Outcome, Solved};
use crate::check::Run;
use crate::check::product::Interner;
use crate::game::{Game, Halt};
use crate::strategy::{Kind, Moves, Position, Step, Strategy};

impl Run<'_> {
    /// The strategy behind a quantifier with an observer, which holds in these states. There is none
    /// if a coalition would lose an ATL operator even with perfect information: the usual answer
    /// tells more.
    pub(in crate::check) fn observed_strategy(
        &mut self,
        about: (FormulaId, FormulaId),
        claim @ (side, who, path): (Quantifier, CoalitionId, FormulaId),
        states: &[u32],
    ) -> Result<Option<Strategy>, Halt> {
        // An ATL operator is followed to its end, even where no move matters any more.
        let (is_simple, budget) = (self.formulas().is_simple_path(path), self.arena.budget);
        let pairs = self.pairs(claim, states, !is_simple)?;
        let solved = Solved::new(&pairs, budget)?;
        let wins = side == Quantifier::Can;
        if solved.starts.iter().any(|&(won, _)| won != wins) {
            return Err(Halt::bug("the strategy over observations is not for the verdict"));
        }
        if is_simple && solved.starts.iter().all(|(_, it)| matches!(it, Knowledge::Doomed(_))) {
            return Ok(None);
        }
        let mut known: Interner<Knowledge> = solved.starts.iter().map(|&(_, it)| it).collect();
        let (starts, mut positions) = (Vec::from_iter(0..known.len()), Vec::new());
        let game = &*self.arena.game;
        while let Some(&knowledge) = known.get_index(positions.len()) {
            budget.check()?;
            let (view, belief, mut steps) = solved.describe(&pairs, knowledge);
            steps.sort_by_key(|&(joint, _)| joint);
            // Moves of the last member that are refuted in the same way share a step.
            let mut merged = IndexMap::<_, Moves>::new();
            for (joint, mut next) in steps {
                if wins {
                    add_endings(&pairs, &belief, joint, &solved, &mut next);
                }
                let next = Vec::from_iter(next.into_iter().map(|it| known.insert_full(it).0));
                let mut moves = spell(game, &pairs, view, joint);
                let last = moves.pop();
                let entry = merged.entry((next, moves.clone())).or_insert(moves);
                match (entry.last_mut(), last) {
                    (Some((agent, names)), Some((same, more))) if *agent == same => {
                        names.extend(more)
                    }
                    (_, last) => entry.extend(last),
                }
            }
            let step = |((next, _), moves)| match wins {
                true => Step { against: Moves::new(), play: moves, next },
                false => Step { against: moves, play: Moves::new(), next },
            };
            let listed = game.listed().unwrap_or_default();
            let seen =
                pairs.views.labels(view).iter().map(|&it| game.propositions()[it as usize].clone());
            positions.push(Position {
                state: format!("k{}", positions.len()),
                is_valuation: false,
                facts: Vec::new(),
                labels: seen.collect(),
                belief: Some(belief.iter().map(|&it| listed[it as usize].name.clone()).collect()),
                goal: None,
                steps: merged.into_iter().map(step).collect(),
            });
        }
        let names = self.member_names(who);
        let kind = if wins { Kind::Observing(names) } else { Kind::Misleading(names) };
        Ok(Some(self.titled(about, kind, starts, positions)))
    }
}

impl Solved<'_> {
    fn pairs_of<'s>(&'s self, knowledge: &'s Knowledge) -> &'s [u32] {
        match knowledge {
            Knowledge::Won(_) => &[],
            Knowledge::Doomed(pair) => std::slice::from_ref(pair),
            Knowledge::Belief(belief) => self.beliefs.pairs_of(*belief),
            Knowledge::Forest(vertex) => {
                self.forests.as_ref().map_or(&[], |it| it.pairs_of(*vertex))
            }
        }
    }

    fn view(&self, pairs: &Pairs, knowledge: Knowledge) -> u32 {
        match knowledge {
            Knowledge::Won(view) => view,
            _ => pairs.view(self.pairs_of(&knowledge)[0]),
        }
    }

    /// The view, the states that are possible, and the joint moves with what follows them.
    fn describe(&self, pairs: &Pairs, knowledge: Knowledge) -> (u32, Vec<u32>, Vec<Outcome>) {
        let steps = match knowledge {
            Knowledge::Won(_) => Vec::new(),
            Knowledge::Doomed(pair) => {
                let step = |joint| (joint, vec![Knowledge::Doomed(pairs.answer(pair, joint))]);
                pairs.joint_moves(pair).map(step).collect()
            }
            Knowledge::Belief(belief) => self.beliefs.steps(belief),
            Knowledge::Forest(vertex) => {
                self.forests.iter().flat_map(|it| it.steps(pairs, vertex)).collect()
            }
        };
        let mut states =
            Vec::from_iter(self.pairs_of(&knowledge).iter().map(|&it| pairs.state(it)));
        states.sort_unstable();
        states.dedup();
        (self.view(pairs, knowledge), states, steps)
    }
}

/// Adds the views after a move in which nothing is left to do.
fn add_endings(
    pairs: &Pairs,
    states: &[u32],
    joint: u32,
    solved: &Solved,
    next: &mut Vec<Knowledge>,
) {
    let mut views: Interner<u32> = next.iter().map(|&it| solved.view(pairs, it)).collect();
    let successors = states.iter().flat_map(|&state| pairs.views.post(state, joint));
    let endings = successors.map(|&state| pairs.views.of(state)).filter(|&view| views.insert(view));
    next.extend(endings.map(Knowledge::Won));
}

fn spell(game: &dyn Game, pairs: &Pairs, view: u32, joint: u32) -> Moves {
    let moves = pairs.views.spell(game.listed().unwrap_or_default(), view, joint).into_iter();
    moves
        .map(|(agent, name)| (game.agents()[agent as usize].clone(), vec![name.to_owned()]))
        .collect()
}
