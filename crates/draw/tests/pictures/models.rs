//! The models that the tests draw.

use amc_cgs::{Model, Rule, State};

/// Text that means something in HTML, XML, DOT, JSON or a format string.
pub const AWKWARD: &str = r#"</script><!--"\N&lt;{game}]]>"#;

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}

pub fn state(name: &str, labels: &[u32], moves: &[&[&str]], rules: &[Rule]) -> State {
    let moves = moves.iter().map(|moves| names(moves)).collect();
    State { name: name.into(), labels: labels.into(), moves, rules: rules.into() }
}

pub fn rule(when: &[(u32, u32)], to: u32) -> Rule {
    Rule { when: when.iter().map(|&(agent, at)| (agent, vec![at])).collect(), to }
}

pub fn model(agents: &[&str], propositions: &[&str], states: Vec<State>) -> Model {
    Model::new(names(agents), names(propositions), states)
}

/// Matching pennies, after which `a` may ask for another round.
pub fn pennies() -> Model {
    let coin: &[&str] = &["heads", "tails"];
    let toss = [rule(&[(0, 0), (1, 0)], 1), rule(&[(0, 1), (1, 1)], 1), rule(&[], 0)];
    let states = vec![
        state("toss", &[], &[coin, coin], &toss),
        state("match", &[0], &[&["again", "stop"]], &[rule(&[(0, 0)], 0), rule(&[], 2)]),
        state("end", &[0, 1], &[], &[rule(&[], 2)]),
    ];
    model(&["a", "b"], &["same", "over"], states)
}

/// Every name in it is [`AWKWARD`].
pub fn awkward() -> Model {
    let states = vec![
        state(AWKWARD, &[0], &[&[AWKWARD, "\u{1b}\0"]], &[rule(&[(0, 0)], 1), rule(&[], 0)]),
        state("line\nbreak", &[], &[], &[rule(&[], 0)]),
    ];
    model(&[AWKWARD], &[AWKWARD], states)
}

/// Two agents with two moves each, and successors drawn at random.
pub fn random(size: u32, seed: u64) -> Model {
    let mut rng = fastrand::Rng::with_seed(seed);
    let random_state = |at| {
        let mut rules = vec![rule(&[(0, 0), (1, 0)], (at + 1) % size), rule(&[], rng.u32(0..size))];
        if rng.bool() {
            rules.insert(1, rule(&[(rng.u32(0..2), 1)], rng.u32(0..size)));
        }
        let labels: Vec<u32> = (0..3).filter(|_| rng.bool()).collect();
        state(&format!("s{at}"), &labels, &[&["go", "wait"], &["agree", "refuse"]], &rules)
    };
    let states = (0..size).map(random_state).collect();
    model(&["alice", "bob"], &["p", "signed", "a_rather_long_proposition"], states)
}
