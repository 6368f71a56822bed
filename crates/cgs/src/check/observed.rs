//! Incomplete information: what a coalition with one view can enforce, with perfect recall of it.
//!
//! The coalition wins if, against its strategy, a Büchi automaton for the negated path formula has
//! no accepting run. It does not know where the runs are, so it plays on *beliefs*: the sets of
//! pairs of a state and an automaton state that fit what it has seen.
//!
//! | module | job |
//! |---|---|
//! | `views` | the states as the coalition sees them, and its joint moves by name |
//! | `pairs` | the product with the automaton, and what is lost in it even with perfect information |
//! | `beliefs`, `antichain` | safety and reachability games on beliefs, which decide all of ATL |
//! | `forests` | the parity game on Safra's forests, for the other path formulas |
//! | `show` | strategies over observations |

mod antichain;
mod beliefs;
mod forests;
mod pairs;
mod show;
mod views;

use std::rc::Rc;

use amc_base::{Budget, Stop};
use amc_syntax::{CoalitionId, FormulaId, Quantifier};
use fixedbitset::FixedBitSet;

use self::beliefs::{Aim, Beliefs};
use self::forests::Forests;
use self::pairs::{Edge, Pairs};
pub(super) use self::views::Views;
use super::Run;
use super::admit::is_one_step;
use crate::game::Halt;
use crate::model::Observer;

/// What the coalition knows at some point of a play.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Knowledge {
    /// It sees this view, and has won whatever follows.
    Won(u32),
    /// This pair is possible, from which it would lose even with perfect information.
    Doomed(u32),
    /// One of the [`Beliefs`].
    Belief(u32),
    /// A vertex of the game on [`Forests`].
    Forest(u32),
}

/// A joint move, and what the coalition may know after it.
type Outcome = (u32, Vec<Knowledge>);

/// A solved game, in which the coalition wants no run to accept.
struct Solved<'a> {
    /// For each start, whether the coalition wins, and what it knows.
    starts: Vec<(bool, Knowledge)>,
    beliefs: Beliefs<'a>,
    forests: Option<Forests>,
}

impl<'a> Solved<'a> {
    fn new(pairs: &'a Pairs, budget: &'a Budget) -> Result<Self, Stop> {
        // Where some cycles accept and some do not, ending all runs is one way to win among others.
        let is_safety = pairs.has_rejecting_cycle && !pairs.has_accepting_cycle;
        let aim = if is_safety { Aim::StaySafe } else { Aim::EndAll };
        let is_exact = !pairs.has_accepting_cycle || !pairs.has_rejecting_cycle;
        let mut beliefs = Beliefs::new(pairs, aim, budget);
        let (mut starts, mut open) = (Vec::new(), Vec::new());
        for (at, (view, belief)) in pairs.starts.iter().enumerate() {
            starts.push(match belief.iter().find(|&&pair| pairs.is_doomed(pair)) {
                Some(&pair) => (false, Knowledge::Doomed(pair)),
                None if belief.is_empty() => (true, Knowledge::Won(*view)),
                None => {
                    let (wins, known) = beliefs.decide(belief)?;
                    if !wins && !is_exact {
                        open.push(at);
                    }
                    (wins, Knowledge::Belief(known))
                }
            });
        }
        budget.count("beliefs", beliefs.explored);
        let mut forests = None;
        if !open.is_empty() {
            let firsts = Vec::from_iter(open.iter().map(|&at| &pairs.starts[at].1[..]));
            let game = forests.insert(Forests::solve(pairs, &firsts, budget)?);
            open.iter().zip(game.starts()).for_each(|(&at, start)| starts[at] = start);
        }
        Ok(Self { starts, beliefs, forests })
    }
}

impl Run<'_> {
    /// A member of the coalition that does not see the state, if that matters to the path formula.
    /// All members observe the same.
    pub(super) fn observer(&self, who: CoalitionId, path: FormulaId) -> Option<&Observer> {
        let (game, formulas) = (&*self.arena.game, self.formulas());
        let is_member = |it: &&Observer| {
            let agent = formulas.find_agent(&game.agents()[it.agent as usize]);
            agent.is_some_and(|agent| formulas.members(who).contains(&agent))
        };
        game.observers().iter().find(is_member).filter(|_| !is_one_step(formulas, path))
    }

    /// Where a quantifier with an [observer](Self::observer) holds.
    pub(super) fn observed(
        &mut self,
        f: FormulaId,
        (side, who, path): (Quantifier, CoalitionId, FormulaId),
    ) -> Result<FixedBitSet, Halt> {
        let starts = self.asked_in(f);
        let pairs = self.pairs((side, who, path), &starts, true)?;
        let mut states = FixedBitSet::with_capacity(self.arena.len());
        for (&state, (wins, _)) in starts.iter().zip(Solved::new(&pairs, self.arena.budget)?.starts)
        {
            states.set(state as usize, wins == (side == Quantifier::Can));
        }
        Ok(states)
    }

    /// The product in which the coalition plays: for the path, or against it if it cannot avoid it.
    fn pairs(
        &mut self,
        (side, who, path): (Quantifier, CoalitionId, FormulaId),
        starts: &[u32],
        drops_harmless: bool,
    ) -> Result<Pairs, Halt> {
        let budget = self.arena.budget;
        if !self.views.contains_key(&who) {
            let observer = self.observer(who, path).expect("the coalition has an observer");
            let states = self.arena.game.listed().expect("only a listed game has observers");
            let members = self.arena.members(self.formulas(), who);
            let views = Views::new(states, observer, &members, budget)?;
            self.views.insert(who, Rc::new(views));
        }
        let unwanted = if side == Quantifier::Can { !path } else { path };
        let mut automaton = Vec::new();
        for edges in amc_ltl::buchi(&mut self.checker.spec.formulas, unwanted, budget)?.states {
            let edge = |edge: &amc_ltl::Edge| {
                let (target, accepts) = (edge.target, edge.colour.is_multiple_of(2));
                Ok(Edge { states: self.proved(edge.condition)?, target, accepts })
            };
            automaton.push(edges.iter().map(edge).collect::<Result<_, Halt>>()?);
        }
        Ok(Pairs::new(Rc::clone(&self.views[&who]), &automaton, starts, drops_harmless, budget)?)
    }
}
