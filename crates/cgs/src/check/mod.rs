//! The explicit model checker for AMC and ATL*.
//!
//! It alternates between expanding the game where a requirement depends on it (`explore`) and
//! evaluating the requirement and its negation on what is there (`evaluate`), until one of them is
//! proved. A listed game is evaluated once. Every synthesised model is passed through it. It
//! never uses the ACG, but shares with the solver the store of formulas and, for ATL* paths, the
//! word automata of `amc-ltl`. Game logic, which no synthesised model rests on, is left to
//! `amc-game-logic`.

mod acceptance;
mod admit;
mod appearance;
mod arena;
mod cycles;
mod evaluate;
mod explain;
mod explore;
mod fairness;
mod fixpoint;
mod game_logic;
mod objective;
mod observed;
mod occurring;
mod plan;
mod product;
mod recursion;
mod spell;
mod table;

use std::rc::Rc;
use std::sync::Arc;

use amc_base::{Budget, Stop};
use amc_syntax::{CoalitionId, FormulaId, Formulas, Node, PropId, Quantifier, Spec};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use self::acceptance::Mark;
pub use self::admit::{admit, admit_under_fairness};
use self::arena::Arena;
use self::objective::Objective;
use self::observed::Views;
pub use self::occurring::{instantiate, observe};
use self::table::Table;
use crate::game::{Game, Halt};
use crate::model::Model;

type States = Rc<FixedBitSet>;

/// Whether a model satisfies a specification, `turn_based` included. Names are matched by their
/// text, and a proposition that the model lacks is false.
pub fn holds(model: &Model, spec: &Spec, budget: &Budget) -> Result<bool, Stop> {
    Checker::new(&*instantiate(spec, &mut &*model, budget)?).holds(model, budget)
}

/// A specification, with the automata built for it so far, to check any number of games against.
#[derive(Clone, Debug)]
pub struct Checker {
    spec: Spec,
    /// The requirements, then `turn_based` as an invariant if it is stated.
    goals: Vec<FormulaId>,
    /// The proposition of that invariant.
    turn: Option<PropId>,
    /// By path formula, whether one side plays alone, and the first mark.
    objectives: FxHashMap<(FormulaId, bool, Mark), Arc<Objective>>,
}

impl Checker {
    /// A wide specification must be [instantiated](instantiate) first.
    pub fn new(spec: &Spec) -> Self {
        assert!(!spec.is_wide());
        let (mut spec, mut turn) = (spec.clone(), None);
        let mut goals: Vec<_> = spec.requirements.iter().map(|r| r.formula).collect();
        if spec.turn_based {
            let (formulas, mut name) =
                (&mut spec.formulas, "at most one agent has a choice".to_owned());
            while formulas.find_prop(&name).is_some() {
                name.push('\'');
            }
            let p = *turn.insert(formulas.prop(&name));
            let literal = formulas.literal(p, true);
            let always = formulas.always(literal);
            goals.push(formulas.quantified(Quantifier::Can, CoalitionId::NOBODY, always));
        }
        Self { spec, goals, turn, objectives: FxHashMap::default() }
    }

    /// Whether the model satisfies every requirement, and `turn_based` if that is stated.
    pub fn holds(&mut self, mut model: &Model, budget: &Budget) -> Result<bool, Stop> {
        let mut run = self.run(&mut model, budget);
        for goal in 0..run.goal_count() {
            if !run.decide(goal).map_err(faultless)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For each requirement and each state, whether the requirement holds there.
    pub fn truth(&mut self, mut model: &Model, budget: &Budget) -> Result<Vec<Vec<bool>>, Stop> {
        let count = self.spec.requirements.len();
        let mut run = self.run(&mut model, budget);
        run.outermost.clear();
        let row = |goal: usize| {
            let states = run.proved(run.checker.goals[goal]).map_err(faultless)?;
            Ok((0..states.len()).map(|state| states[state]).collect())
        };
        (0..count).map(row).collect()
    }

    /// The verdict on each requirement, then on `turn_based` if that is stated.
    pub fn check(&mut self, game: &mut dyn Game, budget: &Budget) -> Result<Vec<bool>, Halt> {
        let mut run = self.run(game, budget);
        (0..run.goal_count()).map(|goal| run.decide(goal)).collect()
    }

    /// Starts on a game, to ask about one goal at a time. A model must [`admit`] the specification.
    pub fn run<'a>(&'a mut self, game: &'a mut dyn Game, budget: &'a Budget) -> Run<'a> {
        let arena = Arena::new(game, &self.spec.formulas, self.turn, budget);
        let mut outermost = FxHashSet::default();
        if !arena.game.observers().is_empty() || self.spec.has_game_logic() {
            outermost = outermost_of(&self.spec.formulas, &self.goals);
        }
        let (known, views, trees) = Default::default();
        Run { checker: self, arena, known, outermost, views, trees }
    }
}

/// The formulas that only `&` and `|` separate from a goal, and their negations. It is enough to
/// know them in the initial state.
fn outermost_of(formulas: &Formulas, goals: &[FormulaId]) -> FxHashSet<FormulaId> {
    let all = formulas.subformulas(goals.iter().copied());
    let is_boolean = |f: FormulaId| matches!(formulas[f], Node::And(_) | Node::Or(_));
    let operands = all.iter().filter(|&&f| !is_boolean(f)).flat_map(|&f| formulas.parts(f));
    let mut found: FxHashSet<_> = all.iter().flat_map(|&f| [f, !f]).collect();
    for f in formulas.subformulas(operands) {
        found.remove(&f);
        found.remove(&!f);
    }
    found
}

fn faultless(halt: Halt) -> Stop {
    match halt {
        Halt::Stop(why) => why,
        Halt::Fault(_) | Halt::Bug(_) => unreachable!("a model reports no faults"),
    }
}

/// A check in progress. Its goals are the requirements, then `turn_based` if that is stated.
pub struct Run<'a> {
    checker: &'a mut Checker,
    arena: Arena<'a>,
    /// By formula, where it is proved on the arena as it stands.
    known: Vec<Option<States>>,
    /// The formulas of which only the initial state is asked.
    outermost: FxHashSet<FormulaId>,
    /// Of the coalitions that do not see the state.
    views: FxHashMap<CoalitionId, Rc<Views>>,
    /// The choices of the coalitions of game logic.
    trees: FxHashMap<CoalitionId, amc_game_logic::Arena>,
}

impl Run<'_> {
    pub fn goal_count(&self) -> usize {
        self.checker.goals.len()
    }

    /// Whether a goal holds in the initial state.
    pub fn decide(&mut self, goal: usize) -> Result<bool, Halt> {
        loop {
            if let Some(verdict) = self.advance_goal(goal)? {
                return Ok(verdict);
            }
        }
    }

    /// The verdict on a goal if it is known; otherwise explores about as much again as so far.
    pub fn advance_goal(&mut self, goal: usize) -> Result<Option<bool>, Halt> {
        let (f, initial) = (self.checker.goals[goal], self.arena.game.initial() as usize);
        let holds = self.proved(f)?[initial];
        if holds || self.arena.game.listed().is_some() || self.proved(!f)?[initial] {
            return Ok(Some(holds));
        }
        let done = self.arena.expansions;
        self.explore(f, 2 * done + 1, true)?;
        if self.arena.expansions == done {
            // A nested path formula may be settled in one round and, as more choices come to light,
            // take a route in the next that needs more of the game.
            self.explore(f, 2 * done + 1, false)?;
        }
        Ok(None)
    }

    fn formulas(&self) -> &Formulas {
        &self.checker.spec.formulas
    }

    /// The states in which it pays to decide a formula whose cost grows with their number.
    fn asked_in(&self, f: FormulaId) -> Vec<u32> {
        match self.outermost.contains(&f) {
            true => vec![self.arena.game.initial()],
            false => Vec::from_iter(0..self.arena.len() as u32),
        }
    }

    fn member_names(&self, who: CoalitionId) -> Vec<String> {
        let agents = self.arena.game.agents().iter().zip(self.arena.members(self.formulas(), who));
        agents.filter(|&(_, is_member)| is_member).map(|(name, _)| name.clone()).collect()
    }

    fn table(&mut self, who: CoalitionId) -> Result<Rc<Table>, Halt> {
        self.arena.table(&self.checker.spec.formulas, who)
    }
}
