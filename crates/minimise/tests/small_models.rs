//! Merging keeps every formula's truth, tidying keeps the specification, and the searches agree
//! with known verdicts and with trying every tiny model.

use std::collections::BTreeMap;
use std::path::Path;

use amc_base::Budget;
use amc_cgs::{Checker, Model, Rule, State, holds};
use amc_minimise::{Search, merge, smallest, tidy};
use amc_syntax::{Source, Spec};
use fastrand::Rng;

const LOGICS: [&str; 7] = ["atl", "amc", "mu", "unguarded", "turn_based", "atlstar", "ctlstar"];

fn file(path: &str) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    std::fs::read_to_string(root.join(path)).unwrap()
}

/// Every `step`-th case of each logic: whether it is satisfiable, and its text.
fn corpus(step: usize) -> Vec<(bool, String)> {
    let step = if std::env::var_os("AMC_TEST_SCALE").is_some() { 1 } else { step };
    let mut cases = Vec::new();
    for logic in LOGICS {
        for line in file(&format!("tests/corpus/{logic}.tsv")).lines().step_by(step) {
            let (verdict, text) = line.split_once('\t').unwrap();
            cases.push((verdict == "satisfiable", text.to_owned()));
        }
    }
    cases
}

fn find(spec: &Spec, effort: u64) -> Option<Model> {
    let mut search = Search::new(spec);
    (0..effort / 500).find_map(|_| search.advance(500, &Budget::unlimited()).unwrap())
}

fn numbers(count: usize) -> Vec<String> {
    (0..count).map(|number| number.to_string()).collect()
}

fn model_for(spec: &Spec, states: Vec<State>) -> Model {
    let props = spec.formulas.props().map(|p| spec.formulas.prop_name(p).to_owned()).collect();
    let mut model = Model::new(spec.agents().map(str::to_owned).collect(), props, states);
    model.states.iter_mut().enumerate().for_each(|(at, state)| state.name = at.to_string());
    model
}

fn random_model(spec: &Spec, rng: &mut Rng) -> Model {
    let (count, agents) = (rng.u32(1..7), spec.formulas.agent_count());
    let state = |_| {
        let moves: Vec<usize> = (0..agents).map(|_| [1, 1, 2, 3, 4][rng.usize(..5)]).collect();
        let mut rules = Vec::new();
        for _ in 0..rng.usize(..6) {
            let some =
                |&moves: &usize| (0..moves as u32).filter(|_| rng.bool()).collect::<Vec<_>>();
            let when = (0..).zip(moves.iter().map(some)).filter(|(_, moves)| !moves.is_empty());
            rules.push(Rule { when: when.collect(), to: rng.u32(..count) });
        }
        rules.push(Rule::otherwise(rng.u32(..count)));
        let labels = (0..spec.formulas.prop_count() as u32).filter(|_| rng.bool()).collect();
        State { labels, moves: moves.into_iter().map(numbers).collect(), rules, ..State::default() }
    };
    model_for(spec, (0..count).map(state).collect())
}

/// An equivalent model with several copies of each state.
fn inflate(mut model: Model, copies: u32, rng: &mut Rng) -> Model {
    let count = model.states.len() as u32;
    model.states = (0..copies).flat_map(|_| model.states.clone()).collect();
    for (at, state) in model.states.iter_mut().enumerate() {
        state.name = at.to_string();
        state.rules.iter_mut().for_each(|rule| rule.to += count * rng.u32(..copies));
    }
    model
}

/// Reading it back also checks that names are distinct and every joint move is covered.
fn assert_is_a_model(model: &Model, spec: &Spec) {
    let json = model.to_json();
    let read = Model::from_json(&Source::new("model.json", &json)).unwrap();
    assert!(holds(&read, spec, &Budget::unlimited()).unwrap(), "{json}");
}

#[test]
fn merging_keeps_truth_and_undoes_copying() {
    let (mut rng, budget) = (Rng::with_seed(1), Budget::unlimited());
    for (_, text) in corpus(2).iter().filter(|(_, text)| !text.contains("turn_based")) {
        let spec: Spec = text.parse().unwrap();
        let mut checker = Checker::new(&spec);
        let mut truth = |model: &Model| -> Vec<bool> {
            let rows = checker.truth(model, &budget).unwrap();
            rows.iter().map(|row| row[model.initial_state()]).collect()
        };
        for _ in 0..4 {
            let model = random_model(&spec, &mut rng);
            let merged = merge(inflate(model.clone(), 3, &mut rng), &budget);
            assert_eq!(truth(&merged), truth(&model), "{text}\n{}", model.to_json());
            let again = merge(inflate(merged.clone(), 3, &mut rng), &budget);
            assert!(again.states.len() <= merged.states.len(), "{}", merged.to_json());
        }
    }
}

#[test]
fn tidying_a_random_model_keeps_it_one() {
    let (mut rng, budget, mut tidied) = (Rng::with_seed(2), Budget::unlimited(), 0);
    for (_, text) in corpus(3).iter().filter(|(satisfiable, _)| *satisfiable) {
        let spec: Spec = text.parse().unwrap();
        let mut models = (0..20).map(|_| random_model(&spec, &mut rng));
        if let Some(model) = models.find(|model| holds(model, &spec, &budget).unwrap()) {
            let small = tidy(model.clone(), &spec, &budget);
            assert_is_a_model(&small, &spec);
            assert!(small.states.len() <= model.states.len());
            assert_eq!(small, tidy(model, &spec, &budget));
            tidied += 1;
        }
    }
    assert!(tidied > 100, "{tidied}");
}

#[test]
fn the_search_finds_a_model_exactly_where_there_is_one() {
    for (satisfiable, text) in corpus(3) {
        let spec: Spec = text.parse().unwrap();
        let found = find(&spec, if satisfiable { 2_000_000 } else { 2000 });
        assert_eq!(found.is_some(), satisfiable, "{text}");
        found.inspect(|model| assert_is_a_model(model, &spec));
    }
}

/// One state for each way to share the power over two successors among at most two agents.
fn every_step(spec: &Spec) -> Vec<State> {
    let mut steps = BTreeMap::new();
    for table in 0..512 {
        let cell = |row: u32, column: u32| table >> (3 * row + column) & 1;
        let rows = |to| (0..3).any(|row| (0..3).all(|column| cell(row, column) == to));
        let columns = |to| (0..3).any(|column| (0..3).all(|row| cell(row, column) == to));
        let first_alone = (0..9).all(|at| cell(at / 3, at % 3) == cell(at / 3, 0));
        let second_alone = (0..9).all(|at| cell(at / 3, at % 3) == cell(0, at % 3));
        let agents = spec.formulas.agent_count();
        let movers = [!second_alone, !first_alone];
        if (agents == 1 && movers[1]) || (spec.turn_based && movers == [true, true]) {
            continue;
        }
        let rule = |at: u32| {
            let when = [(0, vec![at / 3]), (1, vec![at % 3])].into_iter();
            Rule { when: when.filter(|c| movers[c.0 as usize]).collect(), to: cell(at / 3, at % 3) }
        };
        let moves = movers[..agents].iter().map(|&moves| numbers(3 * usize::from(moves))).collect();
        let state = State { moves, rules: (0..9).map(rule).collect(), ..State::default() };
        steps
            .entry([rows(0), rows(1), columns(0), columns(1), movers == [false; 2]])
            .or_insert(state);
    }
    steps.into_values().collect()
}

/// The fewest states of a model, or 3 if that takes more than two.
fn fewest_by_trying_all(spec: &Spec) -> usize {
    let (mut checker, props) = (Checker::new(spec), spec.formulas.prop_count() as u32);
    let mut is_model =
        |states| checker.holds(&model_for(spec, states), &Budget::unlimited()).unwrap();
    let labelled = |step: State| {
        let labels = move |bits: u32| (0..props).filter(|p| bits >> p & 1 == 1).collect();
        (0..1 << props).map(move |bits| State { labels: labels(bits), ..step.clone() })
    };
    let still = State { rules: vec![Rule::otherwise(0)], ..State::default() };
    let states: Vec<State> = every_step(spec).into_iter().flat_map(labelled).collect();
    let mut pairs = states.iter().flat_map(|a| states.iter().map(|b| vec![a.clone(), b.clone()]));
    match labelled(still).any(|state| is_model(vec![state])) {
        true => 1,
        false if pairs.any(is_model) => 2,
        false => 3,
    }
}

#[test]
fn the_smallest_model_has_as_few_states_as_exhaustive_search_finds() {
    let (mut rng, mut sizes) = (Rng::with_seed(3), [0; 4]);
    for (_, text) in corpus(3).iter().filter(|(satisfiable, _)| *satisfiable) {
        // Most cases have a model of one state, so some get a reason for more.
        let extra =
            ["", "AG EF p & AG EF !p", "AG AF q & EX !q", "EX (p & q) & EX !p"][rng.usize(..4)];
        let spec: Spec = format!("{text} {extra}").parse().unwrap();
        let tiny = spec.formulas.agent_count() <= 2 && spec.formulas.prop_count() <= 2;
        let Some(model) = tiny.then(|| find(&spec, 10_000)).flatten() else { continue };
        let best = smallest(inflate(model, 2, &mut rng), &spec, &Budget::unlimited());
        assert_is_a_model(&best.model, &spec);
        let fewest = fewest_by_trying_all(&spec);
        assert_eq!(
            (best.model.states.len().min(3), best.minimal),
            (fewest, true),
            "{text} {extra}"
        );
        sizes[fewest] += 1;
    }
    assert!(sizes[1..].iter().all(|&count| count >= 5), "{sizes:?}");
}

fn counter(bits: usize) -> Spec {
    let all = |bits: usize| (0..bits).map(|bit| format!("b{bit} & ")).collect::<String>() + "true";
    let step = |bit| {
        let clears = format!("(b{bit} <-> {})", all(bit));
        format!("!b{bit}; AG ({clears} -> AX !b{bit}); AG (!{clears} -> AX b{bit});")
    };
    let steps: String = (0..bits).map(step).collect();
    format!("agents a, b; {steps} <<a>> F ({})", all(bits)).parse().unwrap()
}

#[test]
fn known_minima_are_found_and_proved() {
    let goals = "agents a, b; AG <<a>> F p0; AG <<b>> F p1; AG <<a>> F p2; AG <<b>> F p3;
        AG !(p0 & (p1 | p2 | p3) | p1 & (p2 | p3) | p2 & p3)";
    let example = |name: &str| file(&format!("examples/{name}.amc")).parse().unwrap();
    let cases = [
        (counter(3), 8, 4),
        (goals.parse().unwrap(), 4, 4),
        (example("train_gate"), 2, 4),
        (example("contract_trusted_party"), 4, 4),
    ];
    for (spec, states, move_bound) in cases {
        let model = inflate(find(&spec, 1_000_000).unwrap(), 3, &mut Rng::with_seed(4));
        let best = smallest(model, &spec, &Budget::unlimited());
        assert_is_a_model(&best.model, &spec);
        assert_eq!(
            (best.model.states.len(), best.minimal, best.move_bound),
            (states, true, move_bound)
        );
        assert_eq!(best.lower_bound, states);
    }
}

#[test]
fn names_say_what_holds_and_what_a_move_does() {
    let spec: Spec = "agents a, b; !open; AG (<<a>> X open & <<a>> X !open)".parse().unwrap();
    let model = tidy(find(&spec, 10_000).unwrap(), &spec, &Budget::unlimited());
    let names = |state: &State| {
        let mut moves = state.moves.concat();
        moves.sort();
        format!("{}: {}", state.name, moves.join(" "))
    };
    let names: Vec<String> = model.states.iter().map(names).collect();
    assert_eq!(names, ["start: +open stay", "open: -open stay"]);
}

#[test]
fn a_spent_budget_leaves_a_model_and_claims_nothing() {
    let (spec, budget) = (counter(2), Budget::unlimited());
    let model = inflate(find(&spec, 100_000).unwrap(), 3, &mut Rng::with_seed(5));
    budget.cancel();
    let best = smallest(model, &spec, &budget);
    assert_is_a_model(&best.model, &spec);
    assert_eq!((best.minimal, best.lower_bound), (false, 1));
}

#[test]
fn long_chains_and_large_counters_are_merged() {
    let (spec, budget) = (counter(14), Budget::unlimited());
    let ring = |length: u32, labels: fn(u32) -> Vec<u32>| {
        let rules = |at| vec![Rule::otherwise((at + 1) % length)];
        let state = |at| State { labels: labels(at), rules: rules(at), ..State::default() };
        model_for(&spec, (0..length).map(state).collect())
    };
    let twice = ring(1 << 15, |at| (0..14).filter(|bit| at >> bit & 1 == 1).collect());
    assert_eq!(tidy(twice, &spec, &budget).states.len(), 1 << 14);
    let sparse = ring(150_000, |at| Vec::from_iter((at % 50_000 == 0).then_some(0)));
    assert_eq!(merge(sparse, &budget).states.len(), 50_000);
}

#[test]
fn many_agents_need_no_table_of_joint_moves() {
    let agents = numbers(64).join(", ");
    let unable: String = (0..64).map(|agent| format!("!<<{agent}>> F deal;")).collect();
    let spec: Spec = format!("agents {agents}; {unable} EF deal").parse().unwrap();
    let deal = Rule { when: (0..64).map(|agent| (agent, vec![0])).collect(), to: 1 };
    let rules = vec![deal, Rule::otherwise(0)];
    let start = State { moves: vec![numbers(3); 64], rules, ..State::default() };
    let done = State { labels: vec![0], rules: vec![Rule::otherwise(1)], ..State::default() };
    let model = tidy(model_for(&spec, vec![start, done]), &spec, &Budget::unlimited());
    assert_is_a_model(&model, &spec);
    assert_eq!(model.states.iter().flat_map(|state| state.moves.concat()).count(), 4);
}
