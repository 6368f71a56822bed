//! Word automata as the ACG and the proofs take them: universal or nondeterministic, with colours on
//! edges, and with the states that accept everything or nothing made constants.
//!
//! A deterministic automaton is read as a universal one. Then a quantifier of any kind can be moved
//! through it, whether or not its conditions exclude each other, and no proof has to show that.

use std::collections::VecDeque;

use amc_base::{Budget, Stop};
use amc_ltl::Automaton;
use amc_syntax::{FormulaId, Formulas};

use crate::StrategyId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    State(u32),
    /// A state that accepts every word, or none.
    Sink(bool),
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// A state formula.
    pub condition: FormulaId,
    pub colour: u32,
    pub target: Target,
}

/// A run accepts if the highest colour that it sees for ever is even.
#[derive(Clone, Debug)]
pub struct WordAutomaton {
    /// Whether every run must accept, or some.
    pub is_universal: bool,
    pub start: Target,
    /// Each has an edge.
    pub states: Vec<Vec<Edge>>,
    /// Unless it is deterministic: for each state, path formulas whose conjunction it accepts, or if
    /// it is universal, rejects.
    obligations: Vec<Vec<FormulaId>>,
}

/// A word automaton whose states are states of an ACG.
#[derive(Clone, Debug)]
pub struct Embedding {
    pub automaton: WordAutomaton,
    /// Whether the ACG has the dual, which accepts the other words.
    pub is_dual: bool,
    /// The quantified formula that it stands for; there is none on a single path.
    pub formula: Option<FormulaId>,
    pub strategy: Option<StrategyId>,
}

impl WordAutomaton {
    pub fn nondeterministic(
        formulas: &mut Formulas,
        path: FormulaId,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Ok(Self::new(&amc_ltl::buchi(formulas, path, budget)?, false, false))
    }

    /// The dual of a Büchi automaton for the negation.
    pub fn universal(
        formulas: &mut Formulas,
        path: FormulaId,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Ok(Self::new(&amc_ltl::buchi(formulas, !path, budget)?, true, true))
    }

    pub fn deterministic(
        formulas: &mut Formulas,
        path: FormulaId,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Ok(Self::new(&amc_ltl::deterministic(formulas, path, budget)?, true, false))
    }

    fn new(given: &Automaton, is_universal: bool, is_dual: bool) -> Self {
        let mut count = 0;
        let target = |(number, edges): (u32, &Vec<amc_ltl::Edge>)| match edges[..] {
            [] => Target::Sink(is_dual),
            [amc_ltl::Edge { condition: FormulaId::TRUE, target, colour }] if target == number => {
                Target::Sink((colour % 2 == 0) != is_dual)
            }
            _ => {
                count += 1;
                Target::State(count - 1)
            }
        };
        let targets: Vec<Target> = (0..).zip(&given.states).map(target).collect();
        let edge = |edge: &amc_ltl::Edge| Edge {
            condition: edge.condition,
            colour: edge.colour - u32::from(is_dual),
            target: targets[edge.target as usize],
        };
        let kept = || (0..targets.len()).filter(|&at| matches!(targets[at], Target::State(_)));
        let states = kept().map(|at| given.states[at].iter().map(edge).collect()).collect();
        let obligations = kept().filter_map(|at| given.obligations.get(at).cloned()).collect();
        Self { is_universal, start: targets[0], states, obligations }
    }

    /// A path formula for the words that a state accepts, given the one for the start.
    pub fn language(
        &self,
        state: u32,
        start: FormulaId,
        formulas: &mut Formulas,
        budget: &Budget,
    ) -> Result<FormulaId, Stop> {
        if let Some(obligations) = self.obligations.get(state as usize) {
            let all = formulas.and(obligations.iter().copied());
            return Ok(if self.is_universal { !all } else { all });
        }
        // A deterministic automaton accepts what is left of the formula after any word that leads there.
        let mut languages = vec![None; self.states.len()];
        languages[0] = Some(start);
        let mut open = VecDeque::from([(0, start)]);
        while let Some((from, language)) = open.pop_front()
            && from != state
        {
            for edge in &self.states[from as usize] {
                if let Target::State(to) = edge.target
                    && languages[to as usize].is_none()
                {
                    languages[to as usize] =
                        amc_ltl::residual(formulas, language, edge.condition, budget)?;
                    open.extend(languages[to as usize].map(|rest| (to, rest)));
                }
            }
        }
        Ok(languages[state as usize].expect("a state that is ever active can be reached"))
    }
}
