//! Automata against iterating their equations, and against the formula that they stand for.

use amc_solver::dump::{Format, Stage, dump};
use amc_solver::{Budget, ReadOptions, Solver, Source, Spec, Verdict};
use fastrand::Rng;
use serde_json::json;

use crate::games::{COALITIONS, Game, PROPOSITIONS, holds};

enum Next {
    Literal(usize, bool),
    Epsilon(usize),
    /// Whether it is a box, the coalition, and the target.
    Atom(bool, usize, usize),
    /// Whether it is a conjunction, and the operands.
    Junction(bool, Box<[Next; 2]>),
}

/// Colours and transitions, with the highest colours first, and the initial state.
struct Automaton(Vec<(u32, Next)>, usize);

impl Next {
    fn random(rng: &mut Rng, states: usize, depth: u32) -> Self {
        match rng.u32(..if depth == 0 { 6 } else { 20 }) {
            0 | 1 => Self::Literal(rng.usize(..2), rng.bool()),
            2 => Self::Epsilon(rng.usize(..states)),
            3..=5 => Self::Atom(rng.bool(), rng.usize(..4), rng.usize(..states)),
            kind => Self::Junction(
                kind > 11,
                Box::new([(); 2].map(|()| Self::random(rng, states, depth - 1))),
            ),
        }
    }

    fn text(&self, state: &dyn Fn(usize) -> String) -> String {
        match *self {
            Self::Literal(p, sign) => format!("{}{}", if sign { "" } else { "!" }, PROPOSITIONS[p]),
            Self::Epsilon(q) => state(q),
            Self::Atom(true, who, q) => format!("<<{}>> X {}", COALITIONS[who], state(q)),
            Self::Atom(false, who, q) => format!("[[{}]] X {}", COALITIONS[who], state(q)),
            Self::Junction(all, ref parts) => {
                let operator = if all { "&" } else { "|" };
                format!("({} {operator} {})", parts[0].text(state), parts[1].text(state))
            }
        }
    }

    fn holds(&self, game: &Game, at: usize, values: &[Vec<bool>]) -> bool {
        match *self {
            Self::Literal(p, sign) => game.labels[at][p] == sign,
            Self::Epsilon(q) => values[q][at],
            Self::Atom(is_box, who, q) => {
                let forces = |post: &Vec<usize>| post.iter().all(|&to| values[q][to] == is_box);
                game.posts(at, who).iter().any(forces) == is_box
            }
            Self::Junction(all, ref parts) => {
                parts.iter().all(|part| part.holds(game, at, values) == all) == all
            }
        }
    }
}

impl Automaton {
    fn random(rng: &mut Rng) -> Self {
        let count = rng.usize(1..=4);
        let mut states =
            Vec::from_iter((0..count).map(|_| (rng.u32(..7), Next::random(rng, count, 2))));
        states.sort_by_key(|&(colour, _)| std::cmp::Reverse(colour));
        Self(states, rng.usize(..count))
    }

    fn file(&self) -> String {
        let name = |q| format!("x{q}");
        let state = |(q, (colour, next)): (usize, &(u32, Next))| json!({"name": name(q), "colour": colour, "next": next.text(&name)});
        let states = Vec::from_iter(self.0.iter().enumerate().map(state));
        json!({"format": "amc-acg", "version": 1, "agents": ["a", "b"], "propositions": PROPOSITIONS,
               "initial": name(self.1), "states": states})
        .to_string()
    }

    /// The equation of a state with the others substituted, the highest colour outermost.
    fn formula(&self, q: usize, bound: &[usize]) -> String {
        if bound.contains(&q) {
            return format!("x{q}");
        }
        let bound = Vec::from_iter(bound.iter().copied().filter(|&outer| outer < q).chain([q]));
        let (colour, next) = &self.0[q];
        let binder = if colour % 2 == 0 { "nu" } else { "mu" };
        format!("({binder} x{q}. {})", next.text(&|r| self.formula(r, &bound)))
    }

    fn as_formula(&self) -> String {
        format!("agents a, b; {}", self.formula(self.1, &[]))
    }

    /// Solves the equations from `q` on by nested iteration.
    fn iterate(&self, game: &Game, q: usize, values: &mut Vec<Vec<bool>>) {
        let Some((colour, next)) = self.0.get(q) else { return };
        values[q] = vec![colour % 2 == 0; game.next.len()];
        loop {
            self.iterate(game, q + 1, values);
            let new = Vec::from_iter(game.states().map(|at| next.holds(game, at, values)));
            if std::mem::replace(&mut values[q], new) == values[q] {
                return;
            }
        }
    }

    fn accepts(&self, game: &Game) -> bool {
        let mut values = vec![Vec::new(); self.0.len()];
        self.iterate(game, 0, &mut values);
        values[self.1][0]
    }
}

#[test]
fn check_decides_acceptance() {
    let (mut rng, mut accepted) = (Rng::with_seed(142), 0);
    for _ in 0..400 {
        let (automaton, game) = (Automaton::random(&mut rng), Game::random(&mut rng, 4));
        let (file, expected) = (automaton.file(), automaton.accepts(&game));
        assert_eq!(holds(&game.json(), &file), expected, "{file}\n{game:?}");
        accepted += usize::from(expected);
    }
    assert!((80..320).contains(&accepted), "{accepted}");
}

#[test]
fn an_automaton_has_the_verdict_of_its_formula_with_a_model_or_a_proof() {
    let (mut rng, mut empty) = (Rng::with_seed(143), 0);
    let solver = Solver::new().proofs(true);
    for round in 0..250 {
        let automaton = Automaton::random(&mut rng);
        let (file, formula) = (automaton.file(), automaton.as_formula());
        let options = ReadOptions::default().with_turn_based(round % 4 == 0);
        let read = |text: &str| Spec::read(&Source::new("", text), &options).unwrap();
        let answer = solver.synth(&read(&file)).unwrap_or_else(|fault| panic!("{fault}\n{file}"));
        match answer.model {
            Some(model) => {
                assert!(holds(&serde_json::from_str(&model.to_json()).unwrap(), &formula))
            }
            None => {
                empty += 1;
                // Substitution can make it exponentially longer, and out of the solver's reach.
                if formula.len() < 500 {
                    let verdict = Solver::new().sat(&read(&formula)).unwrap().verdict;
                    assert_eq!(verdict, Verdict::Unsatisfiable, "{file}");
                }
                assert!(answer.proof.is_some(), "{file}");
                assert!(solver.explain(&read(&file)).unwrap().explanation.is_some(), "{file}");
            }
        }
    }
    assert!((40..210).contains(&empty), "{empty}");
}

#[test]
fn a_dumped_automaton_is_equivalent_to_its_formula() {
    let mut rng = Rng::with_seed(144);
    let paths = ["<<a>> (G F p & F G q)", "turn_based; [[a]] (p U X q); E G F !p", "q1 & !\"X\""];
    let random = (0..40).map(|_| Automaton::random(&mut rng).as_formula());
    for text in random.chain(paths.map(|text| format!("agents a, b; {text}"))) {
        let formula: Spec = text.parse().unwrap();
        let file = dump(&formula, Stage::Acg, Format::Json, &Budget::unlimited()).unwrap();
        let automaton: Spec = file.parse().unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(automaton.turn_based, formula.turn_based);
        for (claim, assumed) in [(&formula, &automaton), (&automaton, &formula)] {
            let query = claim.countermodel_query(Some(assumed)).unwrap();
            let answer = Solver::new().proofs(true).sat(&query);
            assert_eq!(answer.map(|it| it.verdict), Ok(Verdict::Unsatisfiable), "{text}");
        }
    }
}
