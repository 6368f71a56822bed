//! Strategies as they are written: read back, played against random opponents, and judged by
//! evaluating the formula on the play.

use std::collections::HashMap;

use aiger::{Aiger, Literal, Reader};
use amc_base::Budget;
use amc_ltl::lasso::Lasso;
use amc_realize::{Circuit, Failure, Machine, Problem, Side};
use amc_syntax::{Formulas, Source, parse_ltl};
use fastrand::Rng;

fn problem(text: &str, inputs: &[String], outputs: &[String], moore: bool) -> Problem {
    let mut formulas = Formulas::default();
    let [inputs, outputs] =
        [inputs, outputs].map(|all| all.iter().map(|name| formulas.prop(name)).collect());
    let formula = parse_ltl(&Source::new("test", text), &mut formulas).unwrap().formula;
    Problem { formulas, formula, inputs, outputs, moore }
}

fn numbered(name: &str, count: usize) -> Vec<String> {
    (0..count).map(|at| format!("{name}{at}")).collect()
}

fn synthesise(problem: &Problem) -> (Side, Circuit) {
    let budget = Budget::unlimited();
    let solved = amc_realize::solve(problem, &budget).unwrap();
    (solved.winner(), solved.circuit(u64::MAX).unwrap())
}

fn random_formula(rng: &mut Rng, size: usize) -> String {
    if size <= 1 {
        return ["i0", "i1", "o0", "o1"][rng.usize(..4)].to_owned();
    }
    if rng.u32(..5) < 2 {
        let operator = ["!", "X", "F", "G", "G F", "F G"][rng.usize(..6)];
        return format!("{operator} {}", random_formula(rng, size - 1));
    }
    let (left, operator) =
        (rng.usize(1..size), ["&", "&", "|", "->", "<->", "<->", "U", "W"][rng.usize(..8)]);
    format!("({} {operator} {})", random_formula(rng, left), random_formula(rng, size - left))
}

fn random_problem(rng: &mut Rng) -> (String, Problem) {
    let size = rng.usize(2..14);
    let text = random_formula(rng, size);
    let problem = problem(&text, &numbered("i", 2), &numbered("o", 2), rng.bool());
    (text, problem)
}

/// A circuit as a third party's parser reads it.
struct Simulator {
    records: Vec<Aiger>,
    values: Vec<bool>,
}

impl Simulator {
    fn new(circuit: &Circuit) -> Self {
        let text = circuit.to_aiger();
        let reader = Reader::from_reader(text.as_bytes()).unwrap();
        let values = vec![false; reader.header().m + 1];
        Self { records: reader.records().map(Result::unwrap).collect(), values }
    }

    /// The inputs' names, then the outputs'.
    fn names(&self) -> Vec<String> {
        let name = |record: &Aiger| match record {
            Aiger::Symbol { symbol, .. } => Some(symbol.clone()),
            _ => None,
        };
        self.records.iter().filter_map(name).collect()
    }

    /// The inputs, then the outputs.
    fn step(&mut self, inputs: &[bool]) -> Vec<bool> {
        let of = |values: &[bool], wire: &Literal| values[wire.variable()] != wire.is_inverted();
        let (mut unread, mut letter) = (inputs.iter(), inputs.to_vec());
        let mut now = self.values.clone();
        for record in &self.records {
            match record {
                Aiger::Input(wire) => now[wire.variable()] = *unread.next().unwrap(),
                Aiger::AndGate { output, inputs } => {
                    now[output.variable()] = inputs.iter().all(|w| of(&now, w))
                }
                _ => {}
            }
        }
        for record in &self.records {
            match record {
                Aiger::Output(wire) => letter.push(of(&now, wire)),
                Aiger::Latch { output, input } => self.values[output.variable()] = of(&now, input),
                _ => {}
            }
        }
        letter
    }
}

/// Plays against opponents that repeat themselves, and asserts that `winner` wins each play.
fn assert_wins(problem: &Problem, winner: Side, circuit: &Circuit, rng: &mut Rng, text: &str) {
    let read = if winner == Side::System { problem.inputs.len() } else { problem.outputs.len() };
    for _ in 0..8 {
        let mut simulator = Simulator::new(circuit);
        let props: Vec<_> =
            simulator.names().iter().map(|n| problem.formulas.find_prop(n).unwrap()).collect();
        let word: Vec<Vec<bool>> =
            (0..rng.usize(1..6)).map(|_| (0..read).map(|_| rng.bool()).collect()).collect();
        let (again, mut at) = (rng.usize(..word.len()), 0);
        let (mut seen, mut labels) = (HashMap::new(), Vec::new());
        let loop_start = loop {
            if let Some(first) = seen.insert((at, simulator.values.clone()), labels.len()) {
                break first;
            }
            let letter = props.iter().zip(simulator.step(&word[at]));
            let mut label: Vec<_> = letter.filter(|(_, value)| *value).map(|(&p, _)| p).collect();
            label.sort();
            labels.push(label);
            at = if at + 1 == word.len() { again } else { at + 1 };
        };
        let holds = Lasso { labels, loop_start }.satisfies(
            &problem.formulas,
            problem.formula,
            &Budget::unlimited(),
        );
        assert_eq!(holds, Ok(winner == Side::System), "{text}");
    }
}

#[test]
fn the_winner_of_a_random_game_has_a_circuit_that_wins() {
    let scale = std::env::var("AMC_TEST_SCALE").map_or(1, |text| text.parse().unwrap());
    let mut realizable = 0;
    for seed in 0..1500 * scale {
        let mut rng = Rng::with_seed(seed);
        let (text, problem) = random_problem(&mut rng);
        let (winner, circuit) = synthesise(&problem);
        assert_wins(&problem, winner, &circuit, &mut rng, &text);
        realizable += u64::from(winner == Side::System);
    }
    assert!((400 * scale..1100 * scale).contains(&realizable), "lopsided sample: {realizable}");
}

/// Evaluates a label of HOA, which has no aliases, up to an unmatched `)`.
fn label_holds(text: &mut std::str::Chars, letter: &[bool]) -> bool {
    let (mut any, mut all, mut negated) = (false, true, false);
    while let Some(c) = text.next().filter(|&c| c != ')') {
        let value = match c {
            '(' => label_holds(text, letter),
            't' | 'f' => c == 't',
            '0'..='9' => letter[c as usize - '0' as usize],
            _ => {
                negated ^= c == '!';
                (any, all) = if c == '|' { (any || all, true) } else { (any, all) };
                continue;
            }
        };
        all &= value != std::mem::take(&mut negated);
    }
    any || all
}

#[test]
fn the_automaton_allows_what_the_circuit_does_and_nothing_else() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (text, problem) = random_problem(&mut rng);
        let circuit = synthesise(&problem).1;
        let hoa = Machine::of(&circuit, u64::MAX, &Budget::unlimited()).unwrap().to_hoa();
        let states: Vec<&str> = hoa.split("\nState: ").skip(1).collect();
        let (mut simulator, mut state) = (Simulator::new(&circuit), 0);
        for _ in 0..30 {
            let played = simulator.step(&[rng.bool(), rng.bool()]);
            let mut allowed = Vec::new();
            for (label, target) in states[state].lines().filter_map(|line| line.split_once("] ")) {
                for outputs in 0..4 {
                    let letter = vec![played[0], played[1], outputs & 1 == 1, outputs > 1];
                    if label_holds(&mut label.chars(), &letter) {
                        allowed.push((letter, target.parse().unwrap()));
                    }
                }
            }
            assert!(allowed.len() == 1 && allowed[0].0 == played, "{text}\n{hoa}");
            state = allowed[0].1;
        }
    }
}

#[test]
fn many_inputs_cost_few_edges_and_gates() {
    let (inputs, outputs) = (numbered("i", 40), numbered("o", 40));
    let each = |shape: &str| {
        (0..40).map(|at| shape.replace('#', &at.to_string())).collect::<Vec<_>>().join(" & ")
    };
    for (text, edges) in [
        (each("G (i# <-> o#)"), Some(1)),
        (format!("G (o0 <-> {})", inputs.join(" <-> ")), Some(2)),
        (format!("G F o0 <-> {}", each("G F i#")), Some(200)),
        (each("G (i# <-> X o#)"), None),
    ] {
        let problem = problem(&text, &inputs, &outputs, false);
        let (winner, circuit) = synthesise(&problem);
        assert!(winner == Side::System && circuit.gate_count() < 2000, "{text}");
        assert_wins(&problem, winner, &circuit, &mut Rng::with_seed(0), &text);
        if let Some(edges) = edges {
            let machine = Machine::of(&circuit, u64::MAX, &Budget::unlimited()).unwrap();
            assert!(machine.edge_count() <= edges && machine.to_hoa().len() < 1 << 20, "{text}");
        }
    }
}

#[test]
fn running_out_of_effort_at_any_point_is_no_fault() {
    let (budget, mut stopped) = (Budget::unlimited(), 0);
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let (text, problem) = random_problem(&mut rng);
        match amc_realize::solve(&problem, &budget).unwrap().circuit(rng.u64(..400)) {
            Ok(circuit) => _ = Machine::of(&circuit, rng.u64(..100), &budget),
            Err(Failure::Stopped(_)) => stopped += 1,
            Err(fault) => panic!("{text}: {fault:?}"),
        }
    }
    assert!(stopped > 300, "{stopped}");
}
