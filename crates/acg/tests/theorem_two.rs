//! Directions and bounded moves, held against the definitions on random sets of atoms.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use amc_acg::bounding::{self, Transitions};
use amc_acg::directions::Demands;
use amc_acg::{Acg, Modality, Shortcuts};
use amc_base::Budget;
use amc_syntax::{Formulas, Quantifier};

const AGENTS: usize = 3;

fn random_letter(rng: &mut fastrand::Rng) -> (Acg, Demands) {
    let mut formulas = Formulas::default();
    let agents: Vec<_> = (0..AGENTS).map(|at| formulas.agent(&at.to_string())).collect();
    let atom = |at: usize| {
        let p = formulas.prop(&format!("p{at}"));
        let literal = formulas.literal(p, true);
        let path = formulas.next(literal);
        let who = formulas.coalition(agents.iter().copied().filter(|_| rng.u8(..5) < 2));
        let kind = if rng.u8(..3) == 0 { Quantifier::CannotAvoid } else { Quantifier::Can };
        formulas.quantified(kind, who, path)
    };
    let roots: Vec<_> = (0..7).map(atom).collect();
    let acg =
        amc_acg::translate(&mut formulas, &roots, Shortcuts::On, &Budget::unlimited()).unwrap();
    let mut demands = Demands::default();
    demands.load(&acg, acg.roots.iter().copied(), None);
    (acg, demands)
}

fn directions(acg: &Acg, demands: &Demands) -> Vec<Vec<usize>> {
    let mut all = Vec::new();
    _ = demands.for_each_direction(acg, |direction| {
        all.push(direction.to_vec());
        ControlFlow::<()>::Continue(())
    });
    all
}

#[test]
fn the_directions_are_the_maximal_compatible_sets_each_once() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let (acg, demands) = random_letter(&mut rng);
        let all = || 0..demands.demands.len();
        let fits = |set: u32, d: usize| {
            all().all(|other| {
                other == d || set >> other & 1 == 0 || demands.compatible(&acg, d, other)
            })
        };
        let maximal = |&set: &u32| all().all(|d| fits(set, d) == (set >> d & 1 == 1));
        let expected: Vec<u32> = (0..1 << all().len()).filter(maximal).collect();
        let bits = |direction: &Vec<usize>| direction.iter().map(|d| 1 << d).sum::<u32>();
        let mut found: Vec<u32> = directions(&acg, &demands).iter().map(bits).collect();
        found.sort_unstable();
        assert_eq!(found, expected);
        let mut sample = Vec::new();
        for demand in all() {
            demands.direction_with(&acg, demand, &mut sample);
            assert!(sample.contains(&demand) && expected.contains(&bits(&sample)));
        }
    }
}

fn table(transitions: &Transitions) -> Vec<(Vec<u32>, u32)> {
    let extend = |joints: Vec<Vec<u32>>, &count: &u32| {
        joints.iter().flat_map(|joint| (0..count).map(|m| [&joint[..], &[m]].concat())).collect()
    };
    let row = |joint: Vec<u32>| {
        let applies = |rule: &&bounding::Rule| {
            rule.when.iter().all(|(agent, moves)| moves.contains(&joint[agent.index()]))
        };
        let to = transitions.rules.iter().find(applies).expect("every joint move is covered").to;
        (joint, to)
    };
    transitions.moves.iter().fold(vec![vec![]], extend).into_iter().map(row).collect()
}

#[test]
fn the_bounded_moves_give_every_coalition_the_power_that_its_atom_claims() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let (acg, demands) = random_letter(&mut rng);
        let numbered: Vec<_> = directions(&acg, &demands).into_iter().zip(0..).collect();
        let table =
            table(&bounding::realise(&acg, &demands, &numbered, &Budget::unlimited()).unwrap());
        for (at, demand) in demands.demands.iter().enumerate() {
            let own =
                |joint: &[u32]| acg.members(demand.coalition).ones().map(|a| joint[a]).collect();
            let moves_that = |serve: bool| -> BTreeSet<Vec<u32>> {
                let rows =
                    table.iter().filter(|(_, to)| numbered[*to as usize].0.contains(&at) == serve);
                rows.map(|(joint, _)| own(joint)).collect()
            };
            let (may_serve, may_fail) = (moves_that(true), moves_that(false));
            match demand.modality {
                Modality::Box => assert!(!may_serve.is_subset(&may_fail)),
                Modality::Diamond => assert!(may_fail.is_subset(&may_serve)),
            }
        }
    }
}
