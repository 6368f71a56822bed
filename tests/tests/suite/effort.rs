//! The search stays small where a plain one is exponential. These count letters, not seconds.

use amc_solver::{Budget, Solver, Spec, Switches, Verdict};

fn join(count: usize, operator: &str, part: impl Fn(usize) -> String) -> String {
    format!("({})", (0..count).map(part).collect::<Vec<_>>().join(operator))
}

/// Refutes the specification, and counts the letters of the main search.
fn letters_to_refute(text: &str, switches: Switches) -> u64 {
    let (spec, budget) = (text.parse::<Spec>().unwrap(), Budget::unlimited());
    let answer = Solver::new().budget(budget.clone()).switches(switches).sat(&spec).unwrap();
    assert_eq!(answer.verdict, Verdict::Unsatisfiable);
    budget.stats().sizes.iter().find(|(name, _)| *name == "letters").unwrap().1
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
