//! Theorem 2 on diagrams: the sets of atoms that one successor may have to serve.

use amc_acg::directions::Demands;
use amc_acg::{Modality, StateId};
use amc_base::{Stop, deep};
use amc_boolean::bdd::{Bdd, Manager};
use amc_syntax::AgentId;
use rustc_hash::FxHashMap;

use crate::lazy::Automaton;

/// Those sets for each agent that may move, or just once if moves are simultaneous.
pub fn sets(automaton: &Automaton, atoms: &[(StateId, Bdd)], manager: &Manager) -> Vec<Bdd> {
    let acg = &automaton.acg;
    let variables: FxHashMap<StateId, &Bdd> = atoms.iter().map(|(q, it)| (*q, it)).collect();
    let demands_under = |mover| {
        let mut demands = Demands::default();
        demands.load(acg, atoms.iter().map(|&(q, _)| q), mover);
        let served = |at| manager.any(demands.atoms_of(at).iter().map(|q| variables[q].clone()));
        Vec::from_iter(demands.demands.iter().enumerate().map(|(at, it)| (it.clone(), served(at))))
    };
    if automaton.turn_based {
        let in_turn = |agent| {
            at_most_one(demands_under(Some(AgentId(agent))).iter().map(|it| &it.1), manager)
        };
        return (0..acg.agent_count as u32).map(in_turn).collect();
    }
    // Each agent's move serves one demand: a box that it is in, or a diamond that it is outside.
    // Any two diamonds exclude each other as well.
    let demands = demands_under(None);
    let of_agent = |agent| {
        let needing = demands.iter().filter(|(demand, _)| {
            acg.members(demand.coalition).contains(agent) == (demand.modality == Modality::Box)
        });
        at_most_one(needing.map(|it| &it.1), manager)
    };
    let diamonds = demands.iter().filter(|(demand, _)| demand.modality == Modality::Diamond);
    vec![
        manager.all((0..acg.agent_count).map(of_agent))
            & at_most_one(diamonds.map(|it| &it.1), manager),
    ]
}

fn at_most_one<'a>(conditions: impl Iterator<Item = &'a Bdd>, manager: &Manager) -> Bdd {
    let mut none = manager.constant(true);
    let mut few = manager.constant(true);
    for condition in conditions {
        few = condition.ite(&none, &few);
        none &= !condition;
    }
    few
}

/// The sets that hold one of these.
pub fn supersets(sets: &Bdd, known: &mut FxHashMap<Bdd, Bdd>) -> Result<Bdd, Stop> {
    let Some((variable, without, with)) = sets.branch() else { return Ok(sets.clone()) };
    if let Some(found) = known.get(sets) {
        return Ok(found.clone());
    }
    let manager = sets.manager();
    let without = deep(|| supersets(&without, known))?;
    let with = manager.or(&deep(|| supersets(&with, known))?, &without)?;
    let found = manager.ite(&manager.literal(variable, true), &with, &without)?;
    known.insert(sets.clone(), found.clone());
    Ok(found)
}
