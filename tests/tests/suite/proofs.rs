//! Every "unsatisfiable" has a proof that the checker accepts, and the checker accepts no other.

use amc_acg::{Acg, Colour, Origin, Shortcuts, State, StateId};
use amc_emptiness::certificate::Certificate;
use amc_solver::proof::{Rejection, verify};
use amc_solver::{Budget, Solver, Source, Spec, Stop, Switches, Verdict};
use amc_tests::draft::Draft;
use amc_tests::generate::Generator;
use amc_tests::oracle::{Setup, is_satisfiable};
use fastrand::Rng;

use crate::corpus;
use crate::laws::for_each_seed;

fn prove(spec: &Spec) -> Option<String> {
    Solver::new().proofs(true).sat(spec).unwrap().proof
}

fn judge(spec: &str, proof: &str) -> Result<(), Rejection> {
    verify(&spec.parse().unwrap(), &Source::new("proof", proof), &Budget::unlimited()).unwrap()
}

#[test]
fn every_unsatisfiable_case_is_verified_and_no_other_gets_a_proof() {
    let small = corpus::small();
    let plainest = Setup { off: Switches::NAMES.to_vec(), threads: 1 };
    let cases = [corpus::examples(), corpus::families(), corpus::protocols()];
    let all = cases.iter().flatten().filter(|case| !case.satisfiable).chain(&small);
    let runs = all
        .map(|case| (case, Setup::default()))
        .chain(small.iter().map(|it| (it, plainest.clone())));
    for (case, setup) in runs {
        let answer = setup.solver(Budget::unlimited()).proofs(true).sat(&case.spec());
        let proof = answer.unwrap_or_else(|fault| panic!("{fault}\n{}\n{setup}", case.text)).proof;
        assert_eq!(
            proof.map(|proof| judge(&case.text, &proof)),
            (!case.satisfiable).then_some(Ok(()))
        );
    }
}

#[test]
fn a_proof_outlasts_requirements_that_are_added_renamed_and_reordered() {
    let mut proved = 0;
    for_each_seed(|rng, logic| {
        let mut generator = Generator::new(rng, logic);
        let (mut draft, more) = (generator.draft(6), generator.state_formula(5));
        let Some(proof) = prove(&draft.spec()) else { return };
        proved += 1;
        draft.requirements.push(more);
        rng.shuffle(&mut draft.requirements);
        // The variables get other names, and a requirement gets one.
        let text = format!("{draft} named: AG p -> p").replace(" x", " y").replace("(x", "(y");
        assert_eq!(judge(&text, &proof), Ok(()), "{text}\n{proof}");
    });
    assert!(proved > 100);
}

/// The two `U` or `R` differ only in that one has the variable and the other its binder.
#[test]
fn a_temporal_operator_may_stand_both_around_a_binder_and_within_it() {
    let mut proved = 0;
    for operator in ["EF", "AG", "<<a>> F", "[[a]] G"] {
        for (outer, inner) in [("mu", "mu"), ("mu", "nu"), ("nu", "mu"), ("nu", "nu")] {
            for body in ["x & @ y", "x | @ y", "p & EX x | !p & AX @ y", "(p | AX x) & EX @ y"] {
                for also in ["true", "AG p", "AG !p", "AG AF p & AG AF !p"] {
                    let body = body.replace('@', operator);
                    let text =
                        format!("agents a, b; {also}; {outer} x. {operator} ({inner} y. {body})");
                    let Some(proof) = prove(&text.parse().unwrap()) else { continue };
                    assert_eq!(judge(&text, &proof), Ok(()), "{text}");
                    proved += 1;
                }
            }
        }
    }
    assert!(proved > 50, "{proved}");
}

/// The proof that the solver writes after `fault` has been put into its automaton. It must be
/// misled into refuting the specification, which has a model.
fn misled(text: &str, turn_based: bool, fault: impl Fn(&mut Acg)) -> Result<String, String> {
    let (mut spec, budget): (Spec, _) = (text.parse().unwrap(), &Budget::unlimited());
    assert!(is_satisfiable(&spec));
    let roots = Vec::from_iter(spec.requirements.iter().map(|it| it.formula));
    let mut acg = amc_acg::translate(&mut spec.formulas, &roots, Shortcuts::On, budget).unwrap();
    fault(&mut acg);
    let states = acg.roots.clone();
    let mut search =
        amc_emptiness::lazy(acg, turn_based, Switches::default(), true, budget).unwrap();
    let root = search.root(&states);
    assert_eq!(search.advance(root, u64::MAX, budget), Ok(Some(false)), "the fault has no effect");
    let refutation = search.refutation(&states, budget).unwrap();
    let mut certificate = Certificate::new(&mut spec.formulas, Switches::default(), budget);
    let last = certificate.add(&refutation).map_err(|abort| format!("{abort:?}"))?;
    Ok(certificate.finish(last))
}

fn assert_rejected(text: &str, turn_based: bool, fault: impl Fn(&mut Acg), reason: &str) {
    let proof = misled(text, turn_based, fault).unwrap();
    let rejection = judge(text, &proof).expect_err(&proof);
    assert!(rejection.reason.contains(reason), "{rejection}\n{proof}");
}

/// Changes the colours of the states that stand for formulas.
fn recolour(old: u32, new: u32) -> impl Fn(&mut Acg) {
    move |acg| {
        for (state, origin) in acg.states.iter_mut().zip(&acg.origins) {
            if let (State::Coloured(colour, _), Origin::Formula(_)) = (state, origin)
                && colour.0 == old
            {
                *colour = Colour(new);
            }
        }
    }
}

#[test]
fn a_fixpoint_without_its_colour_is_caught() {
    let text = "agents a, b; AG q; AG <<a>> (F !(mu x. AG AX x) & X q)";
    assert_rejected(text, false, recolour(2, 0), "no thread makes progress");
}

#[test]
fn an_even_cycle_that_is_blamed_is_caught() {
    assert_rejected("agents a, b; <<a>> G p", false, recolour(0, 1), "no thread makes progress");
    assert_rejected("nu x. x & p", false, recolour(0, 1), "priority on the loop is even");
}

#[test]
fn coalitions_that_overlap_are_caught() {
    let without_b = |acg: &mut Acg| {
        acg.coalitions.iter_mut().filter(|it| it.len() > 1).for_each(|it| it.set(1, false))
    };
    let text = "agents a, b, c; <<a, b>> X p; <<b, c>> X !p";
    assert_rejected(text, false, without_b, "with simultaneous moves");
}

#[test]
fn a_turn_based_step_with_simultaneous_moves_is_caught() {
    let text = "agents a, b; !<<a>> X p; !<<b>> X !p";
    assert_rejected(text, true, |_| {}, "with simultaneous moves");
}

#[test]
fn one_strategy_for_two_formulas_is_caught() {
    let share = |acg: &mut Acg| {
        for (state, origin) in acg.states.iter_mut().zip(&mut acg.origins) {
            if let State::Atom(atom) = state {
                atom.strategy = atom.strategy.map(|_| amc_acg::StrategyId(0));
            }
            if let Origin::Strategy(_, strategy) = origin {
                *strategy = amc_acg::StrategyId(0);
            }
        }
    };
    let text = "agents a, b; <<a>> (X p & F q); <<a>> (X !p & F r)";
    assert_rejected(text, false, share, "the same strategy");
}

#[test]
fn a_word_automaton_that_accepts_too_little_is_caught() {
    let text = "agents a, b; AG !p; AG <<a>> (G F p | F G q)";
    // Every edge that is taken rejects at once.
    let cut_edges = |acg: &mut Acg| {
        for (state, origin) in acg.states.iter_mut().zip(&acg.origins) {
            if let (State::All(edges), Origin::Word(..)) = (state, origin) {
                edges[0] = StateId::FALSE;
            }
        }
    };
    assert_rejected(text, false, cut_edges, "no part of the conjunction");

    // If the proof lists the automaton as it is used, there is no lemma for it.
    let reject_all = |acg: &mut Acg| {
        cut_edges(acg);
        for edges in &mut acg.words[0].automaton.states {
            edges[0].condition = amc_syntax::FormulaId::TRUE;
            edges[0].target = amc_acg::word::Target::Sink(false);
        }
    };
    assert!(misled(text, false, reject_all).unwrap_err().contains("does not imply"));

    // Nor does the lemma for a formula serve a weaker one.
    let proof = prove(&"agents a, b; AG !p; AG <<a>> (G F p & F G q)".parse().unwrap()).unwrap();
    let forged =
        proof.lines().map(|line| match line.matches('$').count() == 3 && !line.contains(':') {
            true => line.replace(" & ", " | "),
            false => line.to_owned(),
        });
    assert!(judge(text, &Vec::from_iter(forged).join("\n")).is_err());
}

/// A few tokens changed, or a line dropped or copied over another.
fn mutant(proof: &str, rng: &mut Rng) -> String {
    let split =
        |line: &str| Vec::from_iter(line.split('#').next().unwrap().split(' ').map(String::from));
    let mut lines =
        Vec::from_iter(proof.lines().skip(1).filter(|line| !line.is_empty()).map(split));
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..lines.len()), lines[rng.usize(..lines.len())].clone());
        let (line, place) = (&mut lines[at], rng.usize(..1000));
        let place = place % line.len();
        match rng.u8(..8) {
            0 => *line = [&line[..1], &other[1..]].concat(),
            1 if line.len() > 2 => {
                drop(line.drain(place..(place + 2).min(line.len() - 1).max(place)))
            }
            2 => {
                line[place] =
                    line[place].strip_prefix('!').map_or(format!("!{}", line[place]), String::from)
            }
            3 => line.push(other[other.len() - 1].clone()),
            4 => {
                let words = [
                    "&", "|", "U", "R", "F", "G", "mu", "nu", "A", "E", "<<a>>", "[[b]]", "p", "q",
                ];
                line[place] = words[rng.usize(..words.len())].into();
            }
            _ => line[place] = other[rng.usize(..other.len())].clone(),
        }
    }
    format!("amc-proof 1\n{}", Vec::from_iter(lines.iter().map(|line| line.join(" "))).join("\n"))
}

#[test]
fn no_proof_of_a_neighbour_and_no_mutation_of_one_is_accepted_for_a_satisfiable_specification() {
    let mut tried = 0;
    for_each_seed(|rng, logic| {
        let draft = Generator::new(rng, logic).draft(5);
        let Some(proof) = prove(&draft.spec()) else { return };
        let mut neighbours = Vec::from_iter(draft.simpler());
        rng.shuffle(&mut neighbours);
        for neighbour in neighbours.iter().take(12).map(Draft::spec).filter(is_satisfiable) {
            for text in (0..30).map(|_| mutant(&proof, rng)).chain([proof.clone()]) {
                let verdict =
                    verify(&neighbour, &Source::new("proof", &text), &Budget::unlimited());
                assert!(verdict.unwrap().is_err(), "{draft}\n{text}");
                tried += 1;
            }
        }
    });
    assert!(tried > 10_000, "{tried}");
}

#[test]
fn a_damaged_proof_is_refused_with_its_line() {
    let text = corpus::read("examples/contract_in_turns.amc");
    let proof = prove(&text.parse().unwrap()).unwrap();
    for end in (0..proof.trim_end().len() - 2).filter(|&end| proof.is_char_boundary(end)) {
        assert!(judge(&text, &proof[..end]).is_err(), "cut at {end}");
    }
    let refusal = |proof: &str| judge(&text, proof).unwrap_err().to_string();
    assert_eq!(refusal(""), "line 1: the proof is empty");
    assert!(refusal(&text).contains("not a proof of amc"));
    assert!(refusal("amc-proof 2").contains("version 1 of the format, not 2"));
    assert!(refusal("amc-proof 1\n\n$1 = p & $1").starts_with("line 3: `$1` is not defined"));
    assert!(refusal("amc-proof 1\n1: p by propagation 99999999999").contains("expected a number"));
    assert!(refusal(&format!("{proof}contradiction 1")).contains("more after"));
    assert_eq!(judge(&text, &proof.replace('\n', "\r\n")), Ok(()));
}

#[test]
fn the_checker_keeps_to_its_budget_however_deep_the_proof() {
    let (text, mut proof) =
        ("agents a, b; p", "amc-proof 1\n$1 = F p\n$2 = <<a>> with 1 $1\n".to_owned());
    proof.extend((3..100_000).map(|n| format!("${n} = E X ${}\n", n - 1)));
    proof.push_str("1: !$99999 | $99999 by propagation\ncontradiction 1");
    assert!(judge(text, &proof).is_err());
    let budget = Budget::unlimited();
    budget.cancel();
    let stopped = verify(&text.parse().unwrap(), &Source::new("proof", proof), &budget);
    assert_eq!(stopped, Err(Stop::Cancelled));
}

#[test]
fn a_claim_is_proved_against_its_assumptions() {
    let assumed = Source::new("design", corpus::read("examples/train_gate.amc"));
    let query = |claim, assumed| {
        Spec::read_countermodel_query(&Source::new("claim", claim), assumed, &Default::default())
            .unwrap()
    };
    let answer = Solver::new().proofs(true).synth(&query("EF in_gate", Some(&assumed))).unwrap();
    assert_eq!(answer.verdict, Verdict::Unsatisfiable);
    let proof = Source::new("proof", answer.proof.unwrap());
    let accepts = |query: Spec| verify(&query, &proof, &Budget::unlimited()).unwrap().is_ok();
    assert!(accepts(query("EF in_gate", Some(&assumed))));
    assert!(!accepts(query("AF in_gate", Some(&assumed))));
    assert!(!accepts(query("agents train, ctr; EF in_gate", None)));
}
