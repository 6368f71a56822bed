//! Random models and formulas.

use amc_cgs::{Fairness, Model, Rule, State};
use amc_syntax::Spec;
use fastrand::Rng;

pub const AGENTS: [&str; 3] = ["a", "b", "c"];

pub fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

pub fn spec(text: &str) -> Spec {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn subset(rng: &mut Rng, count: usize) -> Vec<u32> {
    (0..count as u32).filter(|_| rng.bool()).collect()
}

/// A state whose rules overlap freely, and may leave gaps.
pub fn state(rng: &mut Rng, agents: usize, most_moves: usize, states: u32) -> State {
    let mut moves = || (0..rng.usize(1..=most_moves)).map(|at| format!("m{at}")).collect();
    let moves: Vec<Vec<String>> = (0..agents).map(|_| moves()).collect();
    let mut rules = Vec::new();
    for _ in 0..rng.usize(0..if agents > 3 { 20 } else { 6 }) {
        let mut when: Vec<_> = subset(rng, agents)
            .into_iter()
            .map(|agent| (agent, subset(rng, moves[agent as usize].len())))
            .collect();
        when.retain(|(_, moves)| !moves.is_empty());
        rules.extend((!when.is_empty()).then(|| Rule { when, to: rng.u32(..states) }));
    }
    State { name: String::new(), labels: subset(rng, 3), moves, rules }
}

/// A model over `a, b, c` and `p, q, r`; now and then one without any choice.
pub fn model(rng: &mut Rng, most_states: u32) -> Model {
    let (count, most_moves) = (rng.u32(1..=most_states), [1, 2, 2, 2, 3, 3][rng.usize(..6)]);
    let state = |at| {
        let mut state = state(rng, AGENTS.len(), most_moves, count);
        state.rules.push(Rule::otherwise(rng.u32(..count)));
        State { name: format!("s{at}"), ..state }
    };
    let mut model =
        Model::new(names(&AGENTS), names(&["p", "q", "r"]), (0..count).map(state).collect());
    model.initial = rng.u32(..count);
    model
}

/// Fairness matters where an agent can stall, so each state waits for a move of one or two agents.
pub fn fair_model(rng: &mut Rng, most_states: u32) -> Model {
    let mut model = model(rng, most_states);
    let count = model.states.len() as u32;
    for (at, state) in (0..).zip(&mut model.states).filter(|(at, _)| at % 3 < 2) {
        state.moves = vec![names(&["m0", "m1"]); AGENTS.len()];
        let leave =
            |_| Rule { when: vec![(rng.u32(..3), vec![1])], to: (at + rng.u32(1..3)) % count };
        state.rules = (0..1 + at % 2).map(leave).chain([Rule::otherwise(at)]).collect();
    }
    for _ in 0..rng.usize(1..=3) {
        let agent = rng.usize(..AGENTS.len());
        let mut some = |state: &State| match state.move_count(agent) {
            2 if rng.u32(..4) > 0 => vec![1],
            count => subset(rng, count),
        };
        let mut moves: Vec<_> =
            (0..).zip(&model.states).map(|(at, state)| (at, some(state))).collect();
        moves.retain(|(_, moves)| !moves.is_empty());
        model.fairness.push(Fairness { agent: agent as u32, strong: rng.bool(), moves });
    }
    model
}

/// A path formula that waits for something, or its negation.
pub fn liveness(rng: &mut Rng) -> String {
    let shape =
        ["F #", "G #", "G F #", "F G #", "(# U #)", "G (# | F #)", "(F # & G F #)"][rng.usize(..7)];
    shape.chars().map(|c| if c == '#' { literal(rng) } else { c.to_string() }).collect()
}

pub fn coalition(rng: &mut Rng) -> Vec<&'static str> {
    subset(rng, AGENTS.len()).into_iter().map(|agent| AGENTS[agent as usize]).collect()
}

pub fn quantifier(rng: &mut Rng) -> String {
    let members = coalition(rng).join(",");
    if rng.bool() { format!("<<{members}>>") } else { format!("[[{members}]]") }
}

pub fn literal(rng: &mut Rng) -> String {
    ["p", "q", "r", "!p", "!q", "!r"][rng.usize(..6)].to_owned()
}

/// A formula of AMC with ATL operators, in which `bound` variables may be free.
pub fn amc(rng: &mut Rng, depth: u32, bound: u32) -> String {
    let kind = if depth == 0 { 0 } else { rng.u32(..12) };
    let inner = |rng: &mut Rng| amc(rng, depth - 1, bound);
    match kind {
        0 if bound > 0 && rng.u32(..4) > 0 => format!("x{}", rng.u32(..bound)),
        0 => literal(rng),
        1..=4 => format!("({} {} {})", inner(rng), ["&", "|"][rng.usize(..2)], inner(rng)),
        5..=7 => format!(
            "({} {} {})",
            quantifier(rng),
            ["X", "X", "X", "F", "G"][rng.usize(..5)],
            inner(rng)
        ),
        8 => format!("({} ({} {} {}))", quantifier(rng), inner(rng), binary(rng), inner(rng)),
        _ => format!(
            "({} x{bound}. {})",
            ["mu", "nu"][rng.usize(..2)],
            amc(rng, depth - 1, bound + 1)
        ),
    }
}

fn binary(rng: &mut Rng) -> &'static str {
    ["U", "R", "W"][rng.usize(..3)]
}

/// A path formula; `nested` allows quantifiers in it.
pub fn path(rng: &mut Rng, depth: u32, nested: bool) -> String {
    let kind = if depth == 0 { 0 } else { rng.u32(..10) };
    let inner = |rng: &mut Rng| path(rng, depth - 1, nested);
    match kind {
        0 => literal(rng),
        1..=3 => format!("({} {} {})", inner(rng), ["&", "|"][rng.usize(..2)], inner(rng)),
        4..=6 => format!("({} {})", ["X", "F", "G", "G F", "F G"][rng.usize(..5)], inner(rng)),
        7 if nested => format!("({} {})", quantifier(rng), inner(rng)),
        _ => format!("({} {} {})", inner(rng), binary(rng), inner(rng)),
    }
}

pub fn atl_star(rng: &mut Rng, depth: u32) -> String {
    format!("{} {}", quantifier(rng), path(rng, depth, true))
}
