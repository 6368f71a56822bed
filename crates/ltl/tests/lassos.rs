//! The automata against direct evaluation of formulas on ultimately periodic words.

use std::collections::HashMap;

use amc_base::Budget;
use amc_boolean::bdd::Manager;
use amc_ltl::{Alphabet, Automaton, Memory, Monitor, buchi, deterministic, simplify};
use amc_syntax::{FormulaId, Formulas, Node};
use fastrand::Rng;

const LETTERS: [&str; 3] = ["a", "b", "c"];

/// Each letter is a set of propositions, as bits.
struct Lasso {
    letters: Vec<u32>,
    loop_start: usize,
}

impl Lasso {
    fn random(rng: &mut Rng) -> Self {
        let letters: Vec<u32> = (0..rng.usize(1..8)).map(|_| rng.u32(..8)).collect();
        Self { loop_start: rng.usize(..letters.len()), letters }
    }

    fn after(&self, at: usize) -> usize {
        if at + 1 == self.letters.len() { self.loop_start } else { at + 1 }
    }

    fn holds(&self, formulas: &Formulas, f: FormulaId, at: usize) -> bool {
        match formulas[f] {
            Node::True => true,
            Node::Literal(p, sign) => (self.letters[at] >> p.0 & 1 == 1) == sign,
            Node::And(ref parts) => parts.iter().all(|&g| self.holds(formulas, g, at)),
            Node::Next(g) => self.holds(formulas, g, self.after(at)),
            Node::Until(left, right) => std::iter::successors(Some(at), |&at| Some(self.after(at)))
                .take(self.letters.len())
                .find(|&at| self.holds(formulas, right, at) || !self.holds(formulas, left, at))
                .is_some_and(|at| self.holds(formulas, right, at)),
            _ => !self.holds(formulas, !f, at),
        }
    }

    /// Whether a reachable edge of even colour lies on a cycle with no higher colour.
    fn is_accepted(&self, formulas: &Formulas, automaton: &Automaton) -> bool {
        let edges = |(at, state): (usize, u32)| {
            let all = automaton.states[state as usize].iter();
            all.filter(move |edge| self.holds(formulas, edge.condition, at))
                .map(move |edge| ((self.after(at), edge.target), edge.colour))
        };
        let reach = |from, highest| {
            let (mut found, mut done) = (vec![from], 0);
            while let Some(&node) = found.get(done) {
                for (next, colour) in edges(node) {
                    if colour <= highest && !found.contains(&next) {
                        found.push(next);
                    }
                }
                done += 1;
            }
            found
        };
        reach((0, 0), u32::MAX).into_iter().any(|node| {
            edges(node).any(|(next, colour)| colour % 2 == 0 && reach(next, colour).contains(&node))
        })
    }
}

fn store() -> Formulas {
    let mut formulas = Formulas::default();
    for name in LETTERS {
        formulas.prop(name);
    }
    formulas
}

fn random_formula(formulas: &mut Formulas, rng: &mut Rng, size: usize) -> FormulaId {
    if size <= 1 {
        let p = formulas.prop(LETTERS[rng.usize(..3)]);
        return formulas.literal(p, rng.bool());
    }
    let f = if rng.u32(..5) < 2 {
        let f = random_formula(formulas, rng, size - 1);
        if rng.u32(..3) == 0 { formulas.next(f) } else { formulas.eventually(f) }
    } else {
        let left = rng.usize(1..size);
        let [f, g] = [left, size - left].map(|size| random_formula(formulas, rng, size));
        match rng.u32(..10) {
            0 => formulas.iff(f, g),
            1 => formulas.weak_until(f, g),
            2 | 3 => formulas.until(f, g),
            _ => formulas.and([f, g]),
        }
    };
    if rng.bool() { f } else { !f }
}

fn for_random_formulas(count: u64, mut test: impl FnMut(&mut Formulas, FormulaId, &[Lasso])) {
    let scale = std::env::var("AMC_TEST_SCALE").map_or(1, |text| text.parse().unwrap());
    for seed in 0..count * scale {
        let (mut rng, mut formulas) = (Rng::with_seed(seed), store());
        let size = rng.usize(2..if seed % 8 == 0 { 18 } else { 11 });
        let f = random_formula(&mut formulas, &mut rng, size);
        let words: Vec<Lasso> = (0..16).map(|_| Lasso::random(&mut rng)).collect();
        test(&mut formulas, f, &words);
    }
}

#[test]
fn simplifying_keeps_the_meaning() {
    for_random_formulas(5000, |formulas, f, words| {
        let simple = simplify(formulas, f);
        for word in words {
            assert_eq!(word.holds(formulas, simple, 0), word.holds(formulas, f, 0));
        }
    });
}

#[test]
fn buchi_automata_accept_the_models_and_read_only_their_letters() {
    for_random_formulas(3000, |formulas, f, words| {
        let automaton = buchi(formulas, f, &Budget::unlimited()).unwrap();
        for word in words {
            assert_eq!(word.is_accepted(formulas, &automaton), word.holds(formulas, f, 0));
        }
        let known = formulas.subformulas([f]);
        let conditions = automaton.states.iter().flatten().map(|edge| edge.condition);
        for part in formulas.subformulas(conditions) {
            let is_known = known.contains(&part) || known.contains(&!part);
            assert!(!matches!(formulas[part], Node::Literal(..)) || is_known);
        }
    });
}

#[test]
fn deterministic_automata_accept_the_models_with_one_edge_for_each_letter() {
    for_random_formulas(2000, |formulas, f, words| {
        let automaton = deterministic(formulas, f, &Budget::unlimited()).unwrap();
        for word in words {
            assert_eq!(word.is_accepted(formulas, &automaton), word.holds(formulas, f, 0));
        }
        for (edges, letter) in automaton.states.iter().flat_map(|e| (0..8).map(move |l| (e, l))) {
            let word = Lasso { letters: vec![letter], loop_start: 0 };
            assert_eq!(edges.iter().filter(|e| word.holds(formulas, e.condition, 0)).count(), 1);
        }
    });
}

#[test]
fn running_out_of_work_at_any_point_is_reported() {
    let mut stopped = 0;
    for_random_formulas(2000, |formulas, f, _| {
        let manager = Manager::new(&Budget::unlimited());
        manager.limit_work(u64::from(f.0) * 7 % 300);
        let monitor = Monitor::new(formulas, f, &mut Alphabet::exact(&manager), Memory::History);
        assert!(monitor.is_ok() || manager.check().is_err());
        stopped += u32::from(monitor.is_err());
    });
    assert!(stopped > 200, "{stopped}");
}

#[test]
fn monitors_that_remember_letters_accept_the_models() {
    for_random_formulas(3000, |formulas, f, words| {
        let manager = Manager::new(&Budget::unlimited());
        let mut alphabet = Alphabet::exact(&manager);
        let vars = LETTERS.map(|name| {
            let (p, var) = (formulas.prop(name), manager.new_var());
            alphabet.declare(formulas.literal(p, true), var);
            var
        });
        let monitor = Monitor::new(formulas, f, &mut alphabet, Memory::History).unwrap();
        for word in words {
            let (mut at, mut raised) = (0, Vec::new());
            let (mut seen, mut steps) = (HashMap::new(), Vec::new());
            let cycle = loop {
                if let Some(first) = seen.insert((at, raised.clone()), steps.len()) {
                    break &steps[first..];
                }
                raised.extend((0..3).filter(|p| word.letters[at] >> p & 1 == 1).map(|p| vars[p]));
                let next = monitor.latches.iter().filter(|l| l.next.eval(|v| raised.contains(&v)));
                let next = next.map(|latch| latch.var).collect();
                steps.push(std::mem::replace(&mut raised, next));
                at = word.after(at);
            };
            let marks = &monitor.acceptance.marks;
            let recurs = |mark| cycle.iter().any(|step| marks[&mark].eval(|v| step.contains(&v)));
            assert_eq!(monitor.acceptance.condition.eval(recurs), word.holds(formulas, f, 0));
        }
    });
}
