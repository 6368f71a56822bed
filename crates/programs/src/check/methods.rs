//! The ways to check a program, which [`crate::check::race`] runs against each other.

use std::mem::discriminant;
use std::sync::Arc;

use crate::{Explorer, GuidedSearch, Program};
use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager, STEPS_PER_TICK};
use amc_cgs::{Checker, Halt};
use amc_syntax::Spec;

use crate::Engine;
use crate::check::race::{Lane, Race};
use crate::symbolic::arena::Arena;
use crate::symbolic::encode_program::encode_program;
use crate::symbolic::evaluate::{Evaluator, Globals, Goal};
use crate::symbolic::faults::Faults;
use crate::symbolic::layout::Order;
use crate::symbolic::steps::Forwards;
use crate::tuning::{DIAGRAM_STEP_WORK, HEAD_START, LATE_START, RARE_RATE, WORK_BATCH};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// State by state. Best where few states are reachable, or arithmetic defeats diagrams.
    Explicit,
    /// State by state, nearest to the goal first. It can only find a play, and soon gives up.
    Guided,
    /// Fixpoints over all states. Best where the reachable ones are many and irregular, or the
    /// formula depends on few variables.
    Backwards(Order),
    /// Fixpoints over the states reached so far. Best where unreachable ones are the trouble.
    Forwards(Order),
}

impl Method {
    /// Those that can settle a goal either way. The explicit one comes first.
    pub const COMPLETE: [Self; 5] = [
        Self::Explicit,
        Self::Backwards(Order::ByName),
        Self::Forwards(Order::ByName),
        Self::Backwards(Order::ByPlayer),
        Self::Forwards(Order::ByPlayer),
    ];

    /// The methods for a model in ISPL, each with its handicap and its rate. Such a model was
    /// written for diagrams over its reachable states, and mostly suits them.
    pub(crate) const FOR_ISPL: [(Self, u64, u64); 7] = [
        (Self::Forwards(Order::ByNeed), 0, 1),
        (Self::Explicit, HEAD_START, 1),
        (Self::Forwards(Order::ByEffect), LATE_START, 1),
        (Self::Forwards(Order::Sifted), 2 * LATE_START, 2),
        (Self::Backwards(Order::ByNeed), 2 * LATE_START, RARE_RATE),
        (Self::Forwards(Order::ByName), 2 * LATE_START, RARE_RATE),
        (Self::Guided, LATE_START, RARE_RATE),
    ];

    /// Whether the two compute the same sets, in different orders.
    pub(crate) fn is_twin(self, other: Self) -> bool {
        self != other && discriminant(&self) == discriminant(&other)
    }
}

/// A goal, and which methods can settle it.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    /// Its place among the verdicts.
    pub at: usize,
    pub goal: Goal,
    pub is_symbolic: bool,
    /// Whether it needs all reachable states as one set.
    pub is_global: bool,
    /// Whether diagrams can settle it before all of them are known.
    pub is_early: bool,
}

pub(crate) struct Job<'a> {
    pub program: &'a Program,
    pub spec: &'a Spec,
    pub globals: &'a Globals,
    pub tasks: Vec<Task>,
    pub race: Arc<Race>,
}

impl Job<'_> {
    pub fn run(&self, method: Method, lane: Lane) -> Result<(), Halt> {
        let order = match method {
            Method::Explicit => return self.explicit(lane),
            Method::Guided => return self.guided(lane),
            Method::Backwards(order) | Method::Forwards(order) => order,
        };
        let is_forwards = matches!(method, Method::Forwards(_));
        if self.race.faults_ruled_out() && self.symbolic_tasks(is_forwards).next().is_none() {
            return Ok(());
        }

        let (race, budget) = (Arc::clone(&self.race), &self.race.budget);
        let bdds = if order == Order::Sifted {
            Manager::new(budget)
        } else {
            Manager::with_fixed_order(budget)
        };
        bdds.on_tick(move || race.charge(lane, DIAGRAM_STEP_WORK * STEPS_PER_TICK));
        let (arena, hazards) = encode_program(self.program, &self.spec.formulas, order, bdds)?;
        let progress = || self.race.pass_milestone(lane);
        let faults = Faults::new(self.program, &arena, hazards)?;
        if faults.states.is_false() {
            self.race.rule_out_faults();
        }
        let outcome = match method {
            Method::Backwards(_) => self.backwards(&arena, &faults, &progress),
            _ => self.forwards(&arena, &faults, &progress),
        };
        budget.count("diagram steps", arena.bdds.work());
        outcome
    }

    /// Those that are still open, for a method that knows the reachable states or not.
    fn symbolic_tasks(&self, is_forwards: bool) -> impl Iterator<Item = &Task> {
        let suits = move |task: &&Task| task.is_symbolic && (is_forwards || !task.is_global);
        self.tasks.iter().filter(suits).filter(|task| self.race.is_open(task.at))
    }

    fn meter(&self, lane: Lane) -> impl FnMut(u64) {
        let mut batch = 0;
        move |work| {
            batch += work;
            if batch >= WORK_BATCH {
                self.race.charge(lane, std::mem::take(&mut batch));
            }
        }
    }

    fn guided(&self, lane: Lane) -> Result<(), Halt> {
        for &Task { at, goal, .. } in self.symbolic_tasks(false) {
            let Goal::Formula(f) = goal else { continue };
            for (f, verdict) in [(f, true), (!f, false)] {
                if let Some(quest) = GuidedSearch::new(self.program, &self.spec.formulas, f)
                    && quest.search(self.meter(lane), &self.race.budget)?
                {
                    self.race.answer(at, verdict, Engine::Explicit);
                }
            }
        }
        Ok(())
    }

    fn explicit(&self, lane: Lane) -> Result<(), Halt> {
        let (race, mut game) = (&self.race, Explorer::metered(self.program, self.meter(lane)));
        if game.cannot_start(&race.budget)? {
            self.tasks.iter().for_each(|task| race.answer(task.at, true, Engine::Explicit));
        }
        let mut checker = Checker::new(&self.program.at_start(self.spec));
        let mut run = checker.run(&mut game, &race.budget);
        for goal in self.tasks.iter().filter(|task| !task.is_global).map(|task| task.at) {
            while race.is_open(goal) {
                if let Some(verdict) = run.advance_goal(goal)? {
                    race.answer(goal, verdict, Engine::Explicit);
                }
            }
        }
        drop(run);
        if !race.faults_ruled_out() {
            game.explore_all(&race.budget)?;
        }
        race.rule_out_faults();
        Ok(())
    }

    fn backwards(
        &self,
        arena: &Arena,
        faults: &Faults<'_>,
        progress: &dyn Fn(),
    ) -> Result<(), Halt> {
        if !self.race.faults_ruled_out() {
            faults.rule_out(progress)?;
            self.race.rule_out_faults();
        }
        Ok(self.decide(Evaluator::everywhere(arena, &self.spec.formulas, progress), false)?)
    }

    /// Spends up to a third of its work trying the goals on the states reached so far.
    fn forwards(
        &self,
        arena: &Arena,
        faults: &Faults<'_>,
        progress: &dyn Fn(),
    ) -> Result<(), Halt> {
        let (bdds, mut steps) = (&arena.bdds, Forwards::new(arena)?);
        let (mut reached, mut fresh) = (arena.initial.clone(), arena.initial.clone());
        let formulas = (&self.spec.formulas, self.globals);
        let (mut layers, mut next_try) = (Vec::<Bdd>::new(), 0);
        while !fresh.is_false() {
            if !self.race.faults_ruled_out() {
                layers.push(fresh.clone());
                faults.check_last(&layers)?;
            }
            if bdds.work() >= next_try {
                let start = bdds.work();
                let known = Evaluator::within(arena, formulas, reached.clone(), fresh.clone());
                bdds.attempt(start / 2 + 10_000, || self.decide(known, true))?;
                next_try = bdds.work() + 2 * (bdds.work() - start) + start / 8;
            }
            let from = if fresh.size() < reached.size() { &fresh } else { &reached };
            fresh = bdds.minus(&steps.image(from)?, &reached)?;
            reached = bdds.or(&reached, &fresh)?;
            progress();
        }
        self.race.rule_out_faults();
        Ok(self.decide(Evaluator::within(arena, formulas, reached, fresh), true)?)
    }

    fn decide(&self, mut evaluator: Evaluator<'_>, is_forwards: bool) -> Result<(), Stop> {
        let is_whole = evaluator.is_whole();
        for &Task { at, goal, .. } in
            self.symbolic_tasks(is_forwards).filter(|it| is_whole || it.is_early)
        {
            if let Some(verdict) = evaluator.decide(goal)? {
                self.race.answer(at, verdict, Engine::Symbolic);
            }
        }
        Ok(())
    }
}
