//! What an explanation calls impossible is, and it stays short.

use amc_solver::{ReadOptions, Solver, Source, Spec};
use amc_tests::oracle::is_satisfiable;

use crate::corpus;

fn explanation(text: &str) -> String {
    let answer = Solver::new().explain(&text.parse().unwrap());
    answer.unwrap_or_else(|fault| panic!("{fault}\n{text}")).explanation.unwrap()
}

/// Feeds each situation back to the solver, with the invariants and the specification's
/// declarations but none of its requirements. Returns how many there are.
fn assert_situations_are_impossible(text: &str) -> usize {
    let (told, original): (_, Spec) = (explanation(text), text.parse().unwrap());
    let mut declarations = text.to_owned();
    for requirement in original.requirements.iter().rev() {
        let rest = declarations.split_off(requirement.span.end);
        declarations.truncate(requirement.span.start);
        declarations += rest.trim_start().trim_start_matches(';');
    }
    let statements = |paragraph: &str| {
        let lines = paragraph
            .lines()
            .take_while(|it| !it.starts_with("  That") && !it.starts_with("  With"));
        Vec::from_iter(lines.filter(|line| line.starts_with("    "))).join("\n")
    };
    let (situations, others): (Vec<&str>, Vec<&str>) =
        told.split("\n\n").partition(|paragraph| paragraph.starts_with("Situation "));
    let preamble = others.first().copied().unwrap_or_default();
    let mut shared = statements(preamble);
    let cited = preamble.replace("\n  ", " ");
    let cited = cited.lines().next().and_then(|line| line.strip_prefix("In every situation, "));
    let cited = cited.unwrap_or_default();
    for requirement in &original.requirements {
        if [", ", " and ", " hold"]
            .iter()
            .any(|after| format!(" {cited}").contains(&format!(" {}{after}", requirement.name)))
        {
            shared +=
                &format!("\n{};", original.cite(requirement).unwrap().1.trim_end_matches(';'));
        }
    }
    for situation in &situations {
        let printed = Source::new(
            "situation",
            [&declarations, &shared, &statements(situation)].map(String::as_str).join("\n"),
        );
        let spec = Spec::read(&printed, &ReadOptions::default().with_agents(original.agents()));
        let spec = spec.unwrap_or_else(|error| panic!("{error}\n{text}\n{told}"));
        assert!(!is_satisfiable(&spec), "{text}\n{told}\n{situation}");
    }
    situations.len()
}

#[test]
fn every_situation_is_unsatisfiable_as_printed() {
    let cases = [corpus::small(), corpus::examples(), corpus::protocols()];
    let unsatisfiable = cases.iter().flatten().filter(|case| !case.satisfiable);
    let count: usize =
        unsatisfiable.map(|case| assert_situations_are_impossible(&case.plain_text())).sum();
    assert!(count > 1000, "only {count} situations");
}

#[test]
fn a_strategy_that_two_goals_share_has_a_name() {
    let told = explanation(&corpus::read("tests/protocols/one_strategy.amc"));
    assert!(told.contains("    S1: <<voter>> (F no & G !punished);\n"), "{told}");
    assert!(told.starts_with("In every situation, threat holds.\n"), "{told}");
}

#[test]
fn the_explanation_of_a_protocol_fits_on_a_page() {
    for (name, most_lines) in [("greedy_handshake", 80), ("sound_receipts", 60)] {
        let spec = corpus::read(&format!("tests/protocols/{name}.amc")).parse().unwrap();
        let answer = Solver::new().explain(&spec).unwrap();
        // The command prints the verdict, a heading, the core and an empty line above it.
        let (above, told) =
            (answer.core.unwrap().requirements.len() + 3, answer.explanation.unwrap());
        assert!(above + told.lines().count() <= most_lines, "{told}");
    }
}
