//! Strategies are played out against every behaviour of the other side.

use amc_base::Budget;
use amc_cgs::strategy::{Kind, Moves, Strategy};
use amc_cgs::{Checker, Game, Model, Rule, State};
use fastrand::Rng;
use indexmap::IndexSet;

use crate::generated::Generated;
use crate::{direct, fairness, random, truth};

fn explain(game: &mut dyn Game, formula: &str) -> Vec<Strategy> {
    let (mut checker, budget) = (Checker::new(&random::spec(formula)), Budget::unlimited());
    let mut run = checker.run(game, &budget);
    run.decide(0).and_then(|holds| run.explain(0, holds)).unwrap()
}

/// The plays that follow a strategy, as a model in which one agent picks among them. Once the
/// strategy has nothing more to say, `done` holds and anything may happen. The labels of
/// [`fairness::remembering`] hold too.
fn played_out(model: &Model, strategy: &Strategy) -> Model {
    let base = fairness::remembering(model);
    let (count, done) = (model.state_count(), base.propositions.len() as u32);
    let mut nodes = IndexSet::from([(model.initial, Some(strategy.starts[0]))]);
    let mut states = Vec::new();
    while let Some(&(number, position)) = nodes.get_index(states.len()) {
        let state = &base.states[number as usize];
        let steps = position.map_or(&[][..], |at| &strategy.positions[at].steps);
        let mut targets = IndexSet::new();
        for joint in direct::joint_moves(state, model.agents.len()) {
            let fits = |moves: &Moves| {
                moves.iter().all(|(name, moves)| {
                    let agent = model.agents().position(|agent| agent == name).unwrap();
                    moves.contains(&state.moves[agent][joint[agent] as usize])
                })
            };
            let target = state.successor(&joint).unwrap();
            let mut meant = steps.iter().filter(|step| fits(&step.against)).peekable();
            let in_play = steps.iter().any(|step| fits(&step.play));
            assert!(meant.peek().is_some() || !in_play, "no step for {joint:?} in {strategy:?}");
            for step in meant.filter(|step| fits(&step.play)) {
                let name = &model.states[target as usize % count].name;
                let next = step.next.iter().find(|&&next| strategy.positions[next].state == *name);
                targets
                    .insert(nodes.insert_full((target, Some(*next.expect("the play goes on")))).0);
            }
            targets.extend(steps.is_empty().then(|| nodes.insert_full((target, None)).0));
        }
        let rule = |(at, &to): (u32, &usize)| Rule { when: vec![(0, vec![at])], to: to as u32 };
        states.push(State {
            name: String::new(),
            labels: state.labels.iter().copied().chain(steps.is_empty().then_some(done)).collect(),
            moves: vec![vec![String::new(); targets.len()]],
            rules: (0..).zip(&targets).map(rule).collect(),
        });
    }
    Model::new(
        random::names(&["all"]),
        [base.propositions, random::names(&["done"])].concat(),
        states,
    )
}

#[test]
fn a_reported_strategy_or_answer_wins_when_played_out() {
    let (mut rng, mut kinds) = (Rng::with_seed(13), [0; 4]);
    for round in 0..2500 {
        let model = if round % 3 == 0 {
            random::fair_model(&mut rng, 5)
        } else {
            random::model(&mut rng, 8)
        };
        let path =
            if rng.bool() { random::liveness(&mut rng) } else { random::path(&mut rng, 3, false) };
        let coalition = random::coalition(&mut rng);
        let text = format!("<<{}>> {path}", coalition.join(","));
        let strategies = match round % 3 {
            1 => {
                explain(&mut Generated::new(&model, |at| model.states[at as usize].clone()), &text)
            }
            _ => explain(&mut &model, &text),
        };
        // On a generated game, a path formula may be explained piece by piece.
        let whole = |strategy: &&Strategy| {
            strategy.positions[0].state == model.states[model.initial_state()].name
        };
        let [strategy] = &strategies[..] else {
            let is_proper = (1..3).contains(&coalition.len());
            assert!(
                !is_proper || round % 3 == 1 || !path.starts_with("G F"),
                "{text} is not explained"
            );
            continue;
        };
        let holds = truth(&model, &text)[model.initial_state()];
        let (own, others) =
            (fairness::kept(&model, &coalition, true), fairness::kept(&model, &coalition, false));
        let aim = match holds {
            true => format!("(F done & {path}) | (G !done & {own} & ({others} -> {path}))"),
            false => format!("(F done & !{path}) | (G !done & !({own} & ({others} -> {path})))"),
        };
        let shown = random::spec(&text);
        let claim = shown.requirements[0].formula;
        if round % 3 == 1 && strategy.claim != shown.show(if holds { claim } else { !claim }) {
            continue;
        }
        assert!(whole(&strategy));
        assert!(
            truth(&played_out(&model, strategy), &aim)[0],
            "{text}: {strategy:#?} on {}",
            model.to_json()
        );
        kinds[match strategy.kind {
            Kind::Trace => 0,
            Kind::Lasso => 1,
            Kind::Winning(_) => 2,
            _ => 3,
        }] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 30), "{kinds:?}");
}

#[test]
fn the_steps_for_a_fixpoint_win_when_played_out() {
    let pairs = [
        ("nu x. mu y. (p & Q X x) | Q X y", "G F p"),
        ("mu y. nu x. (p & Q X x) | Q X y", "F G p"),
        ("mu x. q | (p & Q X Q X x) | x", "F q"),
    ];
    let (mut rng, mut played) = (Rng::with_seed(14), 0);
    for (fixpoint, path) in pairs.iter().cycle().take(600) {
        let (model, text) =
            (random::model(&mut rng, 8), fixpoint.replace('Q', &random::quantifier(&mut rng)));
        if let ([strategy], true) =
            (&explain(&mut &model, &text)[..], truth(&model, &text)[model.initial_state()])
        {
            assert!(
                truth(&played_out(&model, strategy), path)[0],
                "{text}: {strategy:#?} on {}",
                model.to_json()
            );
            played += 1;
        }
    }
    assert!(played > 100, "only {played} strategies were played");
}

#[test]
fn the_trace_for_a_failed_invariant_is_a_shortest_one() {
    let (mut rng, mut longest) = (Rng::with_seed(15), 0);
    for _ in 0..400 {
        let model = random::model(&mut rng, 30);
        let bad = |&state: &u32| model.states[state as usize].labels.len() == 3;
        let (mut layer, mut distance) = (IndexSet::from([model.initial]), 0);
        while distance < 30 && !layer.iter().any(bad) {
            let next = |&at: &u32| direct::outcomes(&model.states[at as usize], &[false; 3]);
            (layer, distance) = (layer.iter().flat_map(next).flatten().collect(), distance + 1);
        }
        let mut generated = Generated::new(&model, |at| model.states[at as usize].clone());
        for game in [&mut &model as &mut dyn Game, &mut generated] {
            let lengths: Vec<_> =
                explain(game, "AG !(p & q & r)").iter().map(|s| s.positions.len()).collect();
            assert_eq!(lengths, Vec::from_iter((distance < 30).then_some(distance + 1)));
        }
        longest = longest.max(distance % 30);
    }
    assert!(longest > 4);
}

#[test]
fn nested_formulas_are_explained_from_where_they_are_needed() {
    let mut rng = Rng::with_seed(16);
    for _ in 0..1000 {
        let model = random::model(&mut rng, 6);
        let text =
            if rng.bool() { random::amc(&mut rng, 5, 0) } else { random::atl_star(&mut rng, 4) };
        for strategy in explain(&mut &model, &text).iter().filter(|s| !s.claim.contains(['…', '.']))
        {
            let holds = truth(&model, &strategy.claim);
            let number = |at: &usize| strategy.positions[*at].state[1..].parse::<usize>().unwrap();
            assert!(strategy.starts.iter().all(|at| holds[number(at)]), "{text}: {strategy:?}");
        }
    }
}
