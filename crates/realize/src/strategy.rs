//! From a set of winning moves to a circuit that plays one of them.
//!
//! Signals are fixed one after another, each by a function that may read those before it. Where
//! both values win, or the state is never reached, the function is chosen to be small.

use amc_boolean::bdd::{Bdd, Var};
use rustc_hash::FxHashMap;

use crate::arena::Arena;
use crate::circuit::{Circuit, Interface, Plan};
use crate::solve::Solver;
use crate::{Failure, Problem, Side};

pub fn circuit(arena: &Arena, problem: &Problem, side: Side) -> Result<Circuit, Failure> {
    let manager = &arena.manager;
    let mut solver = Solver::new(arena, problem, side);
    let moves = solver.winning_moves()?.ok_or(Failure::Fault("neither player wins"))?;
    let (read, set) = problem.signals(side);
    let memory: Vec<(Var, Var)> = (solver.counters.iter())
        .flat_map(|counter| counter.now.iter().copied().zip(counter.next.iter().copied()))
        .collect();
    let counting: Vec<Var> = memory.iter().map(|&(_, next)| next).collect();

    let mut choices = moves.exists(&manager.set(counting.iter().copied()));
    if problem.moves_first(side) {
        choices = choices.forall(&manager.set(arena.vars(read)));
    }
    let mut definitions = FxHashMap::default();
    let chosen = choose(choices, &arena.vars(set), &mut definitions);
    choose(moves & chosen, &counting, &mut definitions);

    let mut latches: Vec<_> =
        arena.monitor.latches.iter().map(|l| (l.var, l.next.clone())).collect();
    latches.extend(memory.iter().map(|&(now, next)| (now, manager.literal(next, true))));
    let vars = |signals: &[_]| signals.iter().map(|p| arena.signals.get(p).copied()).collect();
    let plan = Plan { read: vars(read), set: vars(set), latches, definitions };
    Ok(plan.build(Interface::of(problem, side), manager)?)
}

/// Defines each variable so that `relation` holds wherever it can. Returns what is left of it.
fn choose(mut relation: Bdd, vars: &[Var], definitions: &mut FxHashMap<Var, Bdd>) -> Bdd {
    let manager = relation.manager().clone();
    let mut vars = vars.to_vec();
    vars.sort_by_key(|&var| manager.level(var));
    let mut projections = vec![relation.clone()];
    for &var in vars.iter().skip(1).rev() {
        projections.push(projections[projections.len() - 1].exists(&manager.set([var])));
    }
    // What is known of the variables so far, which the later ones need not provide for.
    let mut played = manager.constant(true);
    for (var, possible) in vars.into_iter().zip(projections.into_iter().rev()) {
        let [may_be_false, may_be_true] =
            [false, true].map(|value| possible.cofactor(&manager.literal(var, value)));
        let matters = !may_be_false.iff(&may_be_true) & &played;
        let least = (!may_be_false).restrict(&matters);
        let most = may_be_true.restrict(&matters);
        let function = match matters.is_false() {
            true => matters,
            false => std::cmp::min_by_key(least, most, Bdd::size),
        };
        played &= manager.literal(var, true).iff(&function);
        definitions.insert(var, function);
    }
    relation &= played;
    relation
}
