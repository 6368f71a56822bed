//! `exists<<C>>` and `forall<<C>>`: gives `amc-game-logic` the coalition's choices and the truth of
//! the formulas about the whole game.
//!
//! On a part of a game, `exists` is proved if the coalition wins although all that is unknown counts
//! against it, and `forall` if it loses the negation although all that counts for it.

use amc_game_logic::{Automaton, Solved};
use amc_syntax::{CoalitionId, FormulaId, Quantifier};
use fixedbitset::FixedBitSet;

use super::Run;
use super::evaluate::complement;
use super::plan::{Plan, Stage};
use super::product::Interner;
use crate::game::Halt;
use crate::rules::Search;
use crate::strategy::{Kind, Strategy};

type Claim = (Quantifier, CoalitionId, FormulaId);

impl Run<'_> {
    /// Where a strategy quantifier of a coalition that has members is proved.
    pub(super) fn strategic(&mut self, f: FormulaId, claim: Claim) -> Result<FixedBitSet, Halt> {
        let starts = self.asked_in(f);
        let solved = self.tree_game(claim, &starts)?;
        let mut states = FixedBitSet::with_capacity(self.arena.len());
        for (at, &state) in starts.iter().enumerate() {
            states.set(state as usize, solved.wins(at) == (claim.0 == Quantifier::Can));
        }
        Ok(states)
    }

    /// The strategy for `exists` in states where it is proved. Nothing short shows `forall`.
    pub(super) fn tree_strategy(
        &mut self,
        about: (FormulaId, FormulaId),
        claim @ (side, who, _): Claim,
        states: &[u32],
    ) -> Result<Strategy, Halt> {
        let names = self.member_names(who);
        if side == Quantifier::CannotAvoid {
            return Ok(self.titled(about, Kind::Every(names), Vec::new(), Vec::new()));
        }
        let solved = self.tree_game(claim, states)?;
        let plan =
            Plan::grow(states.iter().copied().zip(0..), self.arena.budget, |(_, vertex), _| {
                let arrows = Vec::from_iter(
                    solved.children(vertex).into_iter().map(|key| ((key.0, 0), key)),
                );
                (!arrows.is_empty()).then(|| Stage::new(side, who, arrows))
            })?;
        self.table(who)?;
        self.spell_out(about, Kind::Winning(names), &plan.merged(self.arena.budget)?)
    }

    fn tree_game(&mut self, (side, who, tree): Claim, starts: &[u32]) -> Result<Solved, Halt> {
        let (hopeful, budget) = (side == Quantifier::CannotAvoid, self.arena.budget);
        let automaton =
            Automaton::new(self.formulas(), if hopeful { !tree } else { tree }, budget)?;
        let mut conditions = Vec::new();
        for f in automaton.conditions() {
            conditions.push(match hopeful {
                true => complement(&*self.proved(!f)?),
                false => FixedBitSet::clone(&*self.proved(f)?),
            });
        }
        self.list_choices(who)?;
        Ok(Solved::new(&automaton, (&self.trees[&who], hopeful), &conditions, starts, budget)?)
    }

    /// A [table](super::table) will not do, since it leaves out a set that contains another.
    fn list_choices(&mut self, who: CoalitionId) -> Result<(), Halt> {
        let (all, members) =
            (self.table(CoalitionId::NOBODY)?, self.arena.members(self.formulas(), who));
        let (choices, budget) = (self.trees.entry(who).or_default(), self.arena.budget);
        choices.grow(self.arena.len());
        for state in 0..self.arena.len() as u32 {
            if all.is_expanded(state) && !choices.is_explored(state) {
                let (own, mut sets) =
                    (self.arena.game.describe(state, budget)?, Interner::default());
                Search::new(&own, budget).cubes(&members, &mut |_, outcomes| {
                    let mut set = Vec::from_iter(outcomes.iter().map(|&(target, _)| target));
                    set.sort_unstable();
                    sets.insert(set);
                    false
                })?;
                choices.insert(state, sets)?;
            }
        }
        Ok(())
    }
}
