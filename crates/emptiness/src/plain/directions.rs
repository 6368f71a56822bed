//! Theorem 2: the sets of atoms that one successor must serve together.

use std::collections::BTreeSet;

use amc_acg::{Acg, Modality, StateId};
use amc_syntax::AgentId;

use super::{Effort, GaveUp};

pub type Direction = BTreeSet<StateId>;

/// The maximal sets in which every two atoms can meet.
pub fn concurrent(
    acg: &Acg,
    atoms: &Direction,
    effort: &mut Effort,
) -> Result<Vec<Direction>, GaveUp> {
    effort.spend(atoms.len().saturating_mul(atoms.len()) / 2)?;
    let fits = |set: &Direction, atom| set.iter().all(|&member| can_meet(acg, member, atom));
    let (everywhere, contested): (Direction, Direction) =
        atoms.iter().partition(|&&atom| fits(&(atoms - &[atom].into()), atom));
    let mut sets = vec![Direction::new()];
    for &atom in &contested {
        for at in 0..sets.len() {
            effort.spend(sets[at].len())?;
            if fits(&sets[at], atom) {
                sets.push(&sets[at] | &[atom].into());
            }
        }
    }
    sets.retain(|set| contested.difference(set).all(|&atom| !fits(set, atom)));
    Ok(sets.iter().map(|set| set | &everywhere).collect())
}

/// Whether the agents' moves for two different atoms can occur in one joint move.
fn can_meet(acg: &Acg, first: StateId, second: StateId) -> bool {
    let (first, second) = (acg.atom(first), acg.atom(second));
    let (left, right) = (acg.members(first.coalition), acg.members(second.coalition));
    match (first.modality, second.modality) {
        (Modality::Box, Modality::Box) => left.is_disjoint(right),
        (Modality::Box, Modality::Diamond) => left.is_subset(right),
        (Modality::Diamond, Modality::Box) => right.is_subset(left),
        (Modality::Diamond, Modality::Diamond) => false,
    }
}

/// Where `mover` alone has a choice: the atoms that need every successor, plus one of the others.
pub fn in_turn(acg: &Acg, atoms: &Direction, mover: AgentId) -> Vec<Direction> {
    let (some, every): (Direction, Direction) = atoms.iter().partition(|&&state| {
        let atom = acg.atom(state);
        acg.members(atom.coalition).contains(mover.index()) == (atom.modality == Modality::Box)
    });
    if some.is_empty() {
        return vec![every];
    }
    some.into_iter().map(|atom| &every | &[atom].into()).collect()
}
