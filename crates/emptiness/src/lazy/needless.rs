//! Atoms that a letter can leave out, because a move that it needs anyway serves them too.
//!
//! Each demand multiplies the directions, and most of those lead to positions that merely ask for
//! less than others.

use amc_acg::StateId;
use amc_base::Marks;

use super::Automaton;

/// Leaves out the atoms that only demand what every successor has. One that can carry on a trace
/// stays. `everywhere` is scratch space.
pub fn drop_atoms(automaton: &Automaton, atoms: &mut Vec<StateId>, everywhere: &mut Marks) {
    let Automaton { acg, components, .. } = automaton;
    everywhere.clear();
    for &atom in atoms.iter().filter(|&&q| acg.atom(q).is_universal()) {
        automaton.targets(atom).iter().for_each(|q| _ = everywhere.insert(q.index()));
    }
    atoms.retain(|&atom| {
        acg.atom(atom).is_universal()
            || components.around(atom).next().is_some()
            || !automaton.targets(atom).iter().all(|q| everywhere.contains(q.index()))
    });
}
