//! Verdicts against an independent method, against known answers, and on long formulas. `solve`
//! evaluates each lasso itself, so what is left to test is "unsatisfiable" and that evaluation.

use std::path::Path;

use amc_base::{Budget, Stop};
use amc_ltl::lasso::{Lasso, solve};
use amc_syntax::{FormulaId, Formulas, PropId, Source, parse_ltl};
use fastrand::Rng;

fn read(text: &str) -> (Formulas, FormulaId) {
    let mut formulas = Formulas::default();
    let ltl = parse_ltl(&Source::new("test", text), &mut formulas).unwrap();
    (formulas, ltl.formula)
}

fn lasso(text: &str) -> Option<Lasso> {
    let (mut formulas, path) = read(text);
    solve(&mut formulas, path, &Budget::unlimited()).unwrap()
}

fn every(count: usize, conjunct: impl FnMut(usize) -> String) -> String {
    (0..count).map(conjunct).collect::<Vec<_>>().join(" & ")
}

fn random_text(rng: &mut Rng, size: usize) -> String {
    if size <= 1 {
        return format!("{}p{}", ["", "!"][rng.usize(..2)], rng.usize(..3));
    }
    if rng.bool() {
        let operator = ["X", "X", "X X", "F", "G", "G F", "F G", "!"][rng.usize(..8)];
        return format!("{operator} {}", random_text(rng, size - 1));
    }
    let (left, operator) = (rng.usize(1..size), ["&", "|", "|", "U", "R", "<->"][rng.usize(..6)]);
    format!("({} {operator} {})", random_text(rng, left), random_text(rng, size - left))
}

/// Mostly invariants, so that the conjuncts get in one another's way.
fn random_conjunction(rng: &mut Rng) -> String {
    every(rng.usize(1..5), |_| {
        let size = rng.usize(1..6);
        format!("{}{}", ["", "G "][rng.usize(..2)], random_text(rng, size))
    })
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("AMC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

#[test]
fn verdicts_agree_with_the_emptiness_of_the_buchi_automaton() {
    let mut verdicts = [0, 0];
    for seed in seeds(4000) {
        let text = random_conjunction(&mut Rng::with_seed(seed));
        let (mut formulas, path) = read(&text);
        let automaton = amc_ltl::buchi(&mut formulas, path, &Budget::unlimited()).unwrap();
        let satisfiable = !automaton.states[0].is_empty();
        assert_eq!(lasso(&text).is_some(), satisfiable, "{text}");
        verdicts[usize::from(satisfiable)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 800), "{verdicts:?}");
}

#[test]
fn a_word_satisfies_a_formula_exactly_if_its_description_is_consistent_with_it() {
    for seed in seeds(1500) {
        let mut rng = Rng::with_seed(seed);
        let (length, text) = (rng.usize(1..6), random_text(&mut rng, 10));
        let letter = |_| (0..3).filter(|_| rng.bool()).map(PropId).collect();
        let labels: Vec<Vec<PropId>> = (0..length).map(letter).collect();
        let word = Lasso { labels, loop_start: rng.usize(..length) };
        let sign = |at: usize, p: usize| word.labels[at].contains(&PropId(p as u32));
        let letter = |at| every(3, |p| format!("{}p{p}", if sign(at, p) { "" } else { "!" }));
        let start = every(length, |at| format!("{}({})", "X ".repeat(at), letter(at)));
        let period = "X ".repeat(length - word.loop_start);
        let repeats = every(3, |p| format!("(p{p} <-> {period}p{p})"));
        let description = format!("{start} & {}G ({repeats})", "X ".repeat(word.loop_start));
        let (formulas, both) = read(&format!("{description} & {text}"));
        let holds = word.satisfies(&formulas, both, &Budget::unlimited()).unwrap();
        assert_eq!(holds, lasso(&format!("{description} & {text}")).is_some(), "{text} {word:?}");
    }
}

fn counter(bits: usize) -> String {
    every(bits, |bit| {
        let carry = every(bit + 1, |low| if low < bit { format!("b{low}") } else { "true".into() });
        format!("!b{bit} & G ((b{bit} <-> {carry}) <-> X !b{bit})")
    })
}

#[test]
fn a_far_goal_is_reached_and_an_impossible_one_refuted() {
    let (counter, full) = (counter(9), every(9, |bit| format!("b{bit}")));
    let word = lasso(&format!("{counter} & F ({full})")).unwrap();
    assert_eq!((word.labels.len(), word.loop_start), (512, 0));
    assert_eq!(lasso(&format!("{counter} & F G !({full})")), None);
    assert_eq!(lasso(&format!("{counter} & F (b0 & X b0)")), None);
}

#[test]
fn independent_loops_are_laid_over_one_another() {
    let clock = |period: usize| {
        let pause = every(period - 1, |gap| format!("{}!t{period}", "X ".repeat(gap + 1)));
        format!("t{period} & G (t{period} -> {pause} & {}t{period})", "X ".repeat(period))
    };
    for (periods, length) in [(&[2, 3][..], 6), (&[2, 3, 5, 7, 11, 13], 30_030)] {
        let text = every(periods.len(), |at| clock(periods[at]));
        assert_eq!(lasso(&text).unwrap().labels.len(), length);
    }
}

#[test]
fn long_formulas_are_decided() {
    let easy = every(10_000, |i| format!("G (r{i} -> F g{i}) & G F r{i} & G F !g{i}"));
    assert!(lasso(&easy).unwrap().labels.len() <= 4);
    let chain = every(100_000, |i| format!("(!a{i} | a{})", i + 1));
    assert_eq!(lasso(&format!("a0 & {chain} & !a100000")), None);
    let delay = "X ".repeat(10_000);
    let once = lasso(&format!("{delay}p & G (p -> X G !p)")).unwrap();
    assert_eq!(once.labels[10_000], [PropId(0)]);
    assert_eq!(lasso(&format!("G {delay}p & G F !p")), None);
}

#[test]
fn a_spent_budget_gives_no_verdict() {
    let ((mut formulas, path), budget) = (read("G F p & G F !p"), Budget::unlimited());
    budget.cancel();
    assert_eq!(solve(&mut formulas, path, &budget), Err(Stop::Cancelled.into()));
}

#[test]
fn the_public_corpus_gets_its_verdicts() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus/public/ltl");
    let Ok(expected) = std::fs::read_to_string(folder.join("expected.tsv")) else {
        return println!("the public corpus is absent");
    };
    for line in expected.lines().skip(1) {
        let fields: Vec<&str> = line.split('\t').collect();
        let text = std::fs::read_to_string(folder.join(fields[0])).unwrap();
        assert_eq!(lasso(&text).is_some(), fields[1] == "satisfiable", "{}", fields[0]);
    }
}
