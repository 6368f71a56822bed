//! Decides which strategies a verdict rests on.
//!
//! It starts from the requirement, or from its negation if it fails, and goes inwards: each
//! operator gets a plan from the states in which it is needed, and the plan says where its operands
//! are needed in turn. A claim about all paths has no strategy of its own.

use std::collections::BTreeMap;

use amc_syntax::{CoalitionId, FormulaId, Node, Quantifier};

use super::Run;
use super::plan::Plan;
use super::product::Interner;
use crate::game::Halt;
use crate::strategy::{Kind, Strategy};

/// The states in which each formula has to be explained.
type Needs = BTreeMap<FormulaId, Interner<u32>>;

impl Run<'_> {
    /// The strategies that show a goal to hold, or to fail, outermost first.
    ///
    /// # Panics
    /// If `holds`, which may come from another engine, turns out to be wrong.
    pub fn explain(&mut self, goal: usize, holds: bool) -> Result<Vec<Strategy>, Halt> {
        let requirement = self.checker.goals[goal];
        let claim = if holds { requirement } else { !requirement };
        let has_moves = |f: FormulaId| match self.formulas()[f] {
            Node::Quantified(side, who, path) => {
                self.plays(side, who).contains(&true) || self.observer(who, path).is_some()
            }
            Node::Strategic(_, who, _) => who != CoalitionId::NOBODY,
            _ => false,
        };
        if !self.formulas().subformulas([claim]).into_iter().any(has_moves) {
            return Ok(Vec::new());
        }
        assert_eq!(self.decide(goal)?, holds, "the engines disagree");
        let mut needs = Needs::from([(claim, Interner::from_iter([self.arena.game.initial()]))]);
        let mut found = Vec::new();
        while let Some((f, states)) = needs.pop_last() {
            let states: Vec<u32> = states.into_iter().collect();
            match self.formulas()[f].clone() {
                _ if self.formulas().is_linear(f) => {}
                Node::And(parts) => {
                    parts.iter().for_each(|&part| needs.entry(part).or_default().extend(&states))
                }
                Node::Or(mut parts) => {
                    parts.sort_by_key(|&part| !self.formulas().is_linear(part));
                    let mut left = states;
                    for part in parts {
                        if !left.is_empty() {
                            let proved = self.proved(part)?;
                            left.extract_if(.., |s| proved[*s as usize])
                                .for_each(|s| need(&mut needs, part, s));
                        }
                    }
                }
                Node::Quantified(side, who, path) => {
                    if self.observer(who, path).is_some()
                        && let Some(strategy) =
                            self.observed_strategy((f, requirement), (side, who, path), &states)?
                    {
                        found.push(strategy);
                    } else if let Some((plan, kind)) =
                        self.quantifier((side, who, path), &states, &mut needs)?
                    {
                        found.push(self.spell_out((f, requirement), kind, &plan)?);
                    }
                }
                Node::Strategic(_, CoalitionId::NOBODY, tree) => {
                    needs.entry(tree).or_default().extend(states)
                }
                Node::Strategic(side, who, tree) => {
                    found.push(self.tree_strategy((f, requirement), (side, who, tree), &states)?);
                }
                _ => {
                    let plan =
                        self.fixpoint_plan(f, &states, |g, state| need(&mut needs, g, state))?;
                    let mut stages = plan.nodes.iter().filter_map(|(_, stage)| stage.as_ref());
                    if stages.any(|stage| self.plays(stage.side, stage.who).contains(&true)) {
                        found.push(self.spell_out((f, requirement), Kind::Fixpoint, &plan)?);
                    }
                }
            }
        }
        Ok(found)
    }

    /// The plan to show for a quantifier, if there is one.
    fn quantifier(
        &mut self,
        claim @ (side, who, path): (Quantifier, CoalitionId, FormulaId),
        states: &[u32],
        needs: &mut Needs,
    ) -> Result<Option<(Plan, Kind)>, Halt> {
        let (freedom, formulas) = (self.freedom(side, who)?, self.formulas());
        let (plays, node) = (self.plays(side, who), formulas[path].clone());
        let (passive, alone) = (!plays.contains(&true), !plays.contains(&false));
        let simple = formulas.is_simple_path(path);
        if passive && formulas.is_linear(path) {
            return Ok(None);
        }
        let wants_lasso = alone && states.len() == 1 && matches!(node, Node::Release(..));
        let splits = alone && matches!(node, Node::Or(_));
        let plan = if self.needs_no_automaton(side, who, path)? && !wants_lasso {
            Some(self.simple_plan(claim, states)?)
        } else if passive || splits && !freedom.refuter {
            None
        } else if !alone {
            self.game_plan(claim, states)?
        } else if simple || freedom.prover {
            self.lasso_plan(claim, states[0])?
        } else {
            Some(self.only_path(side, who, states[0])?)
        };
        let Some(plan) = plan else {
            if let Some(simpler) = self.reduce(side, who, path)? {
                needs.entry(simpler).or_default().extend(states);
            }
            return Ok(None);
        };
        for (state, stage) in plan.nodes.iter().filter(|_| simple) {
            let used = match (&node, stage.is_none()) {
                (&Node::Next(f), true) | (&Node::Until(_, f), true) => [Some(f), None],
                (&Node::Until(f, _), false) => [Some(f), None],
                (&Node::Release(f, g), last) => [Some(g), last.then_some(f)],
                _ => [None, None],
            };
            for f in used.into_iter().flatten() {
                if self.proved(f)?[*state as usize] && !self.formulas().is_linear(f) {
                    need(needs, f, *state);
                }
            }
        }
        let members = |wanted: bool| {
            let agents = self.arena.game.agents().iter().zip(&plays);
            agents.filter(|(_, plays)| **plays == wanted).map(|(name, _)| name.clone()).collect()
        };
        let kind = match plan.nodes.last() {
            _ if passive => return Ok(None),
            Some((_, None)) if alone && plan.starts.len() == 1 => Kind::Trace,
            _ if alone && plan.starts.len() == 1 => Kind::Lasso,
            _ if alone || side == Quantifier::Can => Kind::Winning(members(true)),
            _ => Kind::Answer(members(false)),
        };
        Ok(Some((plan.merged(self.arena.budget)?, kind)))
    }

    /// For each agent, whether it is on the side that makes the quantifier true.
    fn plays(&self, side: Quantifier, who: CoalitionId) -> Vec<bool> {
        let members = self.arena.members(self.formulas(), who);
        members.into_iter().map(|member| member == (side == Quantifier::Can)).collect()
    }
}

fn need(needs: &mut Needs, f: FormulaId, state: u32) {
    needs.entry(f).or_default().insert(state);
}
