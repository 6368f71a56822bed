//! `controls` and `owns` by instances agree with their formulas in full, and cost less.

use amc_solver::check::{Engine, Options, System, check};
use amc_solver::{Budget, Solver, Source, Spec, Verdict, proof};
use fastrand::Rng;

const ATOMS: [&str; 7] = ["x", "y", "z", "q", "v = 0", "v = 1", "v > 0"];

fn condition(rng: &mut Rng) -> String {
    let [f, g] =
        [(); 2].map(|()| format!("{}{}", ["", "!"][rng.usize(..2)], ATOMS[rng.usize(..7)]));
    [f.clone(), format!("({f} & {g})"), format!("({f} | {g})"), format!("({f} <-> {g})")]
        [rng.usize(..4)]
    .clone()
}

fn random_text(rng: &mut Rng) -> String {
    let mut text = format!("agents a, b; var v: 0..2; {}", ["", "", "turn_based;"][rng.usize(..3)]);
    let mut names = ["x", "y", "z", "v"];
    rng.shuffle(&mut names);
    let cut = rng.usize(2..=3);
    for (agent, names) in [("a", &names[..cut]), ("b", &names[cut - rng.usize(..8) / 7..])] {
        let power = ["owns", "owns", "controls"][rng.usize(..3)];
        text += &format!("{power} {agent}: {};", names.join(", "));
    }
    // Every model has every proposition, and so can be checked against every text.
    text += "q | !q;";
    for _ in 0..rng.usize(1..5) {
        let above = ["", "", "AG", "EF"][rng.usize(..4)];
        let operator =
            ["", "EX", "AX", "!<<a>> X", "<<b>> X", "<<b>> F", "!<<a>> G", "AF"][rng.usize(..8)];
        text += &format!("{above} {operator} {};", condition(rng));
    }
    text
}

fn results(system: &System, spec: &Spec, engine: Engine) -> Vec<bool> {
    let report = check(system, spec, &Options::default().with_engine(engine), &Budget::unlimited());
    report.unwrap().results().map(|(_, holds)| holds).collect()
}

#[test]
fn instances_give_the_verdicts_models_cores_and_proofs_of_the_whole() {
    let (mut rng, solver, budget) = (Rng::with_seed(16), Solver::new(), Budget::unlimited());
    let (mut counts, mut earlier) = ([0; 2], Vec::<System>::new());
    for _ in 0..150 {
        let text = random_text(&mut rng);
        let whole: Spec = text.parse().unwrap();
        let wide = whole.clone().with_all_wide();
        let verdict = |spec: &Spec| solver.sat(spec).unwrap().verdict;
        assert_eq!(verdict(&wide), verdict(&whole), "{text}");
        for system in earlier.iter().rev().take(3) {
            assert_eq!(
                results(system, &wide, Engine::Explicit),
                results(system, &whole, Engine::Explicit),
                "{text}"
            );
        }
        if let Some(model) = solver.synth(&wide).unwrap().model {
            counts[0] += 1;
            let system = System::from(model);
            assert!(!results(&system, &whole, Engine::Explicit).contains(&false), "{text}");
            earlier.push(system);
            continue;
        }
        counts[1] += 1;
        let answer = solver.clone().proofs(true).explain(&wide).unwrap();
        let core = answer.core.unwrap().requirements;
        assert_eq!(verdict(&whole.only(&core)), Verdict::Unsatisfiable, "{text}");
        for at in 0..core.len() {
            let rest = [&core[..at], &core[at + 1..]].concat();
            assert_eq!(verdict(&whole.only(&rest)), Verdict::Satisfiable, "{text}");
        }
        let proof = Source::new("proof", answer.proof.unwrap());
        assert_eq!(proof::verify(&wide, &proof, &budget).unwrap(), Ok(()), "{text}");
        assert!(proof::verify(&wide.only(&core[1..]), &proof, &budget).unwrap().is_err(), "{text}");
    }
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

#[test]
fn sixteen_propositions_need_few_formulas_where_few_valuations_matter() {
    for (text, verdict) in [
        ("owns a: x[1..16]; !x[1]; <<b>> F x[1]", Verdict::Unsatisfiable),
        (
            "turn_based; owns a: x[1..16]; events x[1..16]; <<a>> F forall i in 1..16: x[i]",
            Verdict::Satisfiable,
        ),
        (
            "owns a: x[1..16]; AG count(i in 1..16: x[i]) <= 1; forall i in 1..8: AG <<a>> F x[i]",
            Verdict::Satisfiable,
        ),
        ("controls a: x[1..16]; AG count(i in 1..16: x[i]) <= 8", Verdict::Unsatisfiable),
        (
            "controls a: x[1..16]; AG (x[1] & !x[9] -> AX x[16] | <<b>> X !x[2])",
            Verdict::Unsatisfiable,
        ),
        (
            "controls a: x[1..16]; for i in 1..16 { AG (x[i] -> <<b>> F y[i]) }",
            Verdict::Satisfiable,
        ),
        ("controls a: x[1..16]; EF count(i in 1..16: x[i]) = 8", Verdict::Satisfiable),
        (
            "owns a: x[1..16]; events x[1..16]; <<b>> F exists i in 1..16: x[i]",
            Verdict::Unsatisfiable,
        ),
        ("turn_based; controls a: x[1..16]; AG (x[7] -> AX y)", Verdict::Satisfiable),
    ] {
        let spec: Spec = format!("agents a, b; {text}").parse().unwrap();
        let budget = Budget::unlimited();
        let answer = Solver::new().budget(budget.clone()).proofs(true).core(&spec).unwrap();
        assert_eq!(answer.verdict, verdict, "{text}");
        let sizes = budget.stats().sizes;
        let states = sizes.iter().find(|(name, _)| *name == "ACG states").unwrap().1;
        assert!(spec.formulas.id_bound() < 2000 && states < 10_000, "{text}: {states}");
        if let Some(text) = answer.proof {
            assert_eq!(proof::verify(&spec, &Source::new("proof", text), &budget).unwrap(), Ok(()));
        }
    }
}

#[test]
fn a_program_is_judged_by_the_valuations_that_it_reaches() {
    let labels: String = (0..16).map(|at| format!("label x{at} = n > {at};")).collect();
    let program = format!(
        "player a = hand; player b = hand; n : [0 .. 16] init 0; n' = min(n + a.up, 16); {labels}
         template hand [up] 1; [rest] 1; endtemplate"
    );
    let system = System::read(&Source::new("steps.lcgs", program), &Budget::unlimited()).unwrap();
    let names = Vec::from_iter((0..16).map(|at| format!("x{at}"))).join(", ");
    let spec = format!("owns a: {names}; owns b: {names}; controls a: {names}").parse().unwrap();
    for engine in [Engine::Explicit, Engine::Symbolic] {
        assert_eq!(results(&system, &spec, engine), [true, false, false]);
    }
}
