//! Games whose states get their numbers as they are met.

use amc_base::Budget;
use amc_cgs::{Checker, Choices, Game, Halt, Model, Rule, State};
use fastrand::Rng;

use crate::{random, truth};

/// Hands out the states of a function one by one. A state without rules is faulty.
pub struct Generated<F> {
    model: Model,
    make: F,
    met: Vec<u32>,
}

impl<F: Fn(u32) -> State> Generated<F> {
    /// The model gives the names and the initial state.
    pub fn new(model: &Model, make: F) -> Self {
        Self { model: model.clone(), make, met: vec![model.initial] }
    }

    fn original(&self, state: u32) -> State {
        (self.make)(self.met[state as usize])
    }
}

impl<F: Fn(u32) -> State> Game for Generated<F> {
    fn agents(&self) -> &[String] {
        &self.model.agents
    }

    fn propositions(&self) -> &[String] {
        &self.model.propositions
    }

    fn initial(&self) -> u32 {
        0
    }

    fn state_count(&self) -> usize {
        self.met.len()
    }

    fn label(&mut self, state: u32, proposition: u32) -> Result<bool, Halt> {
        Ok(self.original(state).labels.contains(&proposition))
    }

    fn choices(
        &mut self,
        state: u32,
        coalition: &[bool],
        out: &mut Choices,
        budget: &Budget,
    ) -> Result<(), Halt> {
        Ok(self.describe(state, budget)?.choices(coalition, out, budget)?)
    }

    fn name(&mut self, state: u32) -> String {
        self.original(state).name
    }

    fn describe(&mut self, state: u32, _: &Budget) -> Result<State, Halt> {
        let mut state = self.original(state);
        for rule in &mut state.rules {
            let known = self.met.iter().position(|&other| other == rule.to);
            self.met.extend(known.is_none().then_some(rule.to));
            rule.to = known.unwrap_or(self.met.len() - 1) as u32;
        }
        if state.rules.is_empty() { Err(Halt::fault("no way on")) } else { Ok(state) }
    }

    fn is_turn(&mut self, state: u32) -> Result<bool, Halt> {
        Ok(self.original(state).moves.iter().filter(|moves| moves.len() > 1).count() <= 1)
    }
}

#[test]
fn exploring_on_demand_gives_the_verdicts_of_the_listed_game() {
    let mut rng = Rng::with_seed(10);
    for _ in 0..1500 {
        let model = random::model(&mut rng, 25);
        let texts = [random::amc(&mut rng, 5, 0), random::atl_star(&mut rng, 3)];
        let expected = texts.each_ref().map(|text| truth(&model, text)[model.initial_state()]);
        let first = rng.usize(..2);
        let spec = random::spec(&format!("{}; {}", texts[first], texts[1 - first]));
        let mut game = Generated::new(&model, |at| model.states[at as usize].clone());
        let verdicts = Checker::new(&spec).check(&mut game, &Budget::unlimited());
        assert_eq!(
            verdicts,
            Ok(vec![expected[first], expected[1 - first]]),
            "{texts:?} on {}",
            model.to_json()
        );
    }
}

/// A counter that `a` may raise or reset. `p` holds at 20, and it breaks at `limit`.
fn counter(limit: u32) -> Generated<impl Fn(u32) -> State> {
    Generated::new(&Model::new(random::names(&["a"]), random::names(&["p"]), vec![]), move |at| {
        let rules = vec![Rule { when: vec![(0, vec![1])], to: at + 1 }, Rule::otherwise(0)];
        State {
            name: format!("n={at}"),
            labels: if at == 20 { vec![0] } else { vec![] },
            moves: vec![random::names(&["reset", "raise"])],
            rules: if at < limit { rules } else { vec![] },
        }
    })
}

#[test]
fn an_endless_game_is_explored_only_until_the_verdict_is_known() {
    let spec = random::spec("<<a>> F p; AG !p; <<a>> G !p; nu x. mu y. (p & <> x) | <> y; F G !p");
    let mut game = counter(u32::MAX);
    let verdicts = Checker::new(&spec).check(&mut game, &Budget::unlimited());
    assert_eq!(verdicts, Ok(vec![true, false, true, true, false]));
    assert!(game.state_count() < 1000, "{} states", game.state_count());
}

#[test]
fn a_fault_comes_with_the_way_to_it() {
    let outcome = Checker::new(&random::spec("EF p")).check(&mut counter(2), &Budget::unlimited());
    let Err(Halt::Fault(fault)) = outcome else { panic!("{outcome:?}") };
    let way: Vec<_> = fault.way.iter().map(|(state, moves)| (&**state, &**moves)).collect();
    assert_eq!(
        (&*fault.message, way),
        ("no way on", vec![("n=0", "a: raise"), ("n=1", "a: raise"), ("n=2", "")])
    );
}
