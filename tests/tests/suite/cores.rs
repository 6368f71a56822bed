//! A core clashes, and no member of it is needless.

use amc_solver::Budget;
use amc_tests::draft::{AGENTS, Draft};
use amc_tests::generate::Generator;
use amc_tests::oracle::{Setup, is_satisfiable};

use crate::corpus;
use crate::laws::for_each_seed;

#[test]
fn every_core_is_unsatisfiable_and_loses_that_with_any_member() {
    let mut cores = 0;
    for_each_seed(|rng, logic| {
        let mut generator = Generator::new(rng, logic);
        let mut draft = generator.draft(5);
        draft.requirements.extend([(); 3].map(|()| generator.state_formula(3)));
        let setup = Setup::random(rng);
        let answer = setup.solver(Budget::unlimited()).core(&draft.spec()).unwrap();
        assert_eq!(answer.core.is_none(), is_satisfiable(&draft.spec()), "{draft}\n{setup}");
        let Some(core) = answer.core else { return };
        cores += 1;
        let clash = draft.with(core.requirements.iter().map(|&at| draft.requirements[at].clone()));
        let context = format!("{draft}\n{setup}\ncore: {clash}");
        assert!(!is_satisfiable(&clash.spec()), "{context}");
        for member in 0..clash.requirements.len() {
            let mut rest = clash.clone();
            rest.requirements.remove(member);
            assert!(is_satisfiable(&rest.spec()), "{context}");
        }
        let simultaneous = Draft { turn_based: false, ..clash.clone() };
        assert_eq!(
            core.satisfiable_with_simultaneous_moves,
            is_satisfiable(&simultaneous.spec()),
            "{context}"
        );
        if clash.agents < AGENTS.len() {
            let wider = Draft { agents: clash.agents + 1, ..clash };
            assert_eq!(
                core.satisfiable_with_one_more_agent,
                is_satisfiable(&wider.spec()),
                "{context}"
            );
        }
    });
    assert!(cores > 100, "only {cores} cores");
}

#[test]
fn signing_in_turns_fails_for_its_start_its_viability_and_its_fairness() {
    let spec = corpus::read("examples/contract_in_turns.amc").parse().unwrap();
    let core = Setup::default().solver(Budget::unlimited()).core(&spec).unwrap().core.unwrap();
    let names: Vec<_> = core.requirements.iter().map(|&at| &spec.requirements[at].name).collect();
    assert_eq!(names, ["start", "viable", "fair"]);
    assert!(core.satisfiable_with_simultaneous_moves);
}
