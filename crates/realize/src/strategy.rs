//! From a set of winning moves to a circuit that plays one of them.
//!
//! Signals are fixed one after another, each by a function that may read those before it. Where
//! both values win, or the state is never reached, the function is chosen to be small.

use amc_boolean::bdd::{Bdd, Manager, Var};
use rustc_hash::FxHashMap;

use crate::arena::Arena;
use crate::circuit::{Circuit, Interface, Plan};
use crate::solve::winning_moves;
use crate::{Failure, Problem, Side};

/// The memory of a strategy: for each depth of the Zielonka tree, bits with their next values. A
/// play stays in one node of each depth from some point on, so those nodes can share them.
#[derive(Default)]
pub struct Counters(Vec<Vec<(Var, Var)>>);

impl Counters {
    /// For each child, "it is its turn" and "it will be". Unused numbers count as the last child's.
    pub fn turns(&mut self, depth: usize, children: usize, manager: &Manager) -> Vec<(Bdd, Bdd)> {
        self.0.resize_with(self.0.len().max(depth + 1), Vec::new);
        let (counter, width) = (&mut self.0[depth], children.next_power_of_two().ilog2() as usize);
        while counter.len() < width {
            let next = manager.new_var_at(0);
            counter.push((manager.new_var_at(0), next));
        }
        let (now, next): (Vec<_>, Vec<_>) = counter[..width].iter().copied().unzip();
        let mut turns: Vec<_> =
            (0..children).map(|at| (manager.number(&now, at), manager.number(&next, at))).collect();
        turns[children - 1].0 =
            manager.any((children - 1..1 << width).map(|at| manager.number(&now, at)));
        turns
    }
}

/// It reads and sets only the signals of the arena.
pub fn circuit(arena: &Arena, problem: &Problem, side: Side) -> Result<Circuit, Failure> {
    let (manager, mut counters) = (&arena.manager, Counters::default());
    let moves = winning_moves(arena, side, &mut counters)?;
    let moves = moves.ok_or(Failure::Fault("neither player wins"))?;
    let (read, set) = (arena.vars(!side), arena.vars(side));
    let memory = counters.0.concat();
    let counting: Vec<Var> = memory.iter().map(|&(_, next)| next).collect();

    let mut choices = moves.exists(&manager.set(counting.iter().copied()));
    if arena.first == side {
        choices = choices.forall(&manager.set(read.iter().copied()));
    }
    let mut definitions = FxHashMap::default();
    let chosen = choose(choices, &set, &mut definitions);
    choose(moves & chosen, &counting, &mut definitions);

    let mut latches: Vec<_> =
        arena.monitor.latches.iter().map(|l| (l.var, l.next.clone())).collect();
    latches.extend(memory.iter().map(|&(now, next)| (now, manager.literal(next, true))));
    let [reads, sets] =
        [!side, side].map(|who| Vec::from_iter(arena.signals(who).iter().map(|s| s.0)));
    let interface = Interface::new(problem, side, &reads, &sets);
    Ok(Plan { read, set, latches, definitions }.build(interface, manager)?)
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
