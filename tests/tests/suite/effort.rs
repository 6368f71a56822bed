//! The search stays small where a plain one is exponential. These count letters, not seconds.

use amc_solver::{Budget, Solver, Spec, Switches, Verdict};

fn join(count: usize, operator: &str, part: impl Fn(usize) -> String) -> String {
    format!("({})", (0..count).map(part).collect::<Vec<_>>().join(operator))
}

/// Decides the specification, and gives one of the sizes of the main search.
fn size(name: &str, text: &str, verdict: Verdict, switches: Switches) -> u64 {
    let (spec, budget) = (text.parse::<Spec>().unwrap(), Budget::unlimited());
    let answer = Solver::new().budget(budget.clone()).switches(switches).sat(&spec).unwrap();
    assert_eq!(answer.verdict, verdict);
    budget.stats().sizes.iter().find(|size| size.0 == name).map_or(0, |size| size.1)
}

fn letters_to_refute(text: &str, switches: Switches) -> u64 {
    size("letters", text, Verdict::Unsatisfiable, switches)
}

fn search_alone() -> Switches {
    let helpers = ["parts", "probes", "small-models", "diagrams"];
    helpers.into_iter().fold(Switches::default(), Switches::without)
}

#[test]
fn recurring_goals_do_not_cost_a_letter_for_each_set_of_them() {
    let all = join(10, " & ", |i| format!("G F p{i}"));
    let other = join(10, " & ", |i| format!("G F q{i}"));
    let text = format!("agents a, b; <<a>> {all}; <<b>> ({other} & !{all})");
    assert!(letters_to_refute(&text, Switches::default().without("probes")) < 500);
}

#[test]
fn a_small_conflict_does_not_wait_for_a_counter_that_shares_its_propositions() {
    let counter = join(40, " & ", |i| {
        let flips = join(i + 1, " & ", |j| if j == i { "true".into() } else { format!("b{j}") });
        format!("!b{i} & AG ((b{i} <-> {flips}) -> AX !b{i}) & AG (!(b{i} <-> {flips}) -> AX b{i})")
    });
    let conflict = "<<a>> X <<a>> G (p & !q); <<b>> X <<b>> (p U q)";
    let text = format!("agents a, b; {counter}; AG (b0 -> p | r); {conflict}");
    assert!(letters_to_refute(&text, Switches::default()) < 5000);
}

#[test]
fn a_reused_letter_does_not_give_a_proposition_both_values() {
    // The first letter leaves `p` open, and the second position demands it both ways.
    let text = "agents a, b; AG r; <<a>> X p; <<b>> X !p";
    assert!(letters_to_refute(text, search_alone()) > 0);
}

#[test]
fn what_has_happened_for_good_adds_no_directions() {
    let text = "agents a[1..8]; for i in 1..8 {
        p[i] & AG (p[i] -> AX p[i]); AG <<a[i]>> X p[i]; AG <<a[i]>> X q[i]; }";
    assert!(size("positions", text, Verdict::Satisfiable, search_alone()) < 10);
}

#[test]
fn independent_clients_are_not_listed() {
    let text = "agents c[1..12]; AG count(i in 1..12: g[i]) <= 1;
        for i in 1..12 { controls c[i]: r[i]; AG (r[i] -> AF g[i]); A (!g[i] W r[i]); }";
    assert!(size("positions", text, Verdict::Satisfiable, Switches::default()) < 100_000);
}

#[test]
fn a_least_fixpoint_without_a_way_out_is_refuted_without_its_forests() {
    let text = "agents a; AG EF s; AG (s -> mu x. mu y. AG <<a>> (A ((<<a>> X y | EX y) W
        [[a]] F AX y) W EF (A ([[a]] (q U p) W [[a]] X y) & (<<a>> X x | EX y))))";
    assert!(letters_to_refute(text, search_alone()) < 2000);
}
