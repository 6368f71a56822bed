//! Lemma 2: once the letter holds every choice, the automaton is universal. It is built here on
//! the sets of states that can be active together, since only those need letters.

use amc_acg::{Acg, Colour, StateId};
use amc_syntax::AgentId;
use indexmap::IndexSet;

use super::directions::{self, Direction};
use super::letters::{self, Letter};
use super::{Effort, GaveUp};

/// What the builder may pick at a set of active states.
pub struct Pick {
    pub letter: Letter,
    /// The agent whose turn it is, in a turn-based specification.
    pub mover: Option<AgentId>,
    pub branches: Vec<Branch>,
}

/// What happens in one direction.
pub struct Branch {
    pub atoms: Direction,
    /// From an active state, with the highest colour on the way, to a state active next.
    pub moves: Vec<(StateId, Colour, StateId)>,
    /// The place in `sets` of the states active next.
    pub next: usize,
}

pub struct Universal {
    /// The reachable sets of active states, the initial one first.
    pub sets: IndexSet<Vec<StateId>>,
    pub picks: Vec<Vec<Pick>>,
}

impl Universal {
    pub fn of(acg: &Acg, turn_based: bool, effort: &mut Effort) -> Result<Self, GaveUp> {
        let movers: Vec<Option<AgentId>> = match turn_based {
            true => (0..acg.agent_count as u32).map(|agent| Some(AgentId(agent))).collect(),
            false => vec![None],
        };
        let (mut sets, mut table) = (IndexSet::from([sorted(acg.roots.clone())]), Vec::new());
        while let Some(active) = sets.get_index(table.len()) {
            let mut picks = Vec::new();
            for (flow, letter) in letters::flows(acg, active, effort)? {
                let atoms = flow.iter().map(|trace| trace.atom).collect();
                for &mover in &movers {
                    let directions = match mover {
                        Some(agent) => directions::in_turn(acg, &atoms, agent),
                        None => directions::concurrent(acg, &atoms, effort)?,
                    };
                    effort.spend(directions.len() * flow.len())?;
                    let branch = |atoms: Direction| {
                        let served = flow.iter().filter(|trace| atoms.contains(&trace.atom));
                        let moves = served.map(|t| (t.from, t.colour, acg.atom(t.atom).target));
                        let moves = sorted(moves.collect());
                        let next = sets.insert_full(sorted(moves.iter().map(|m| m.2).collect())).0;
                        Branch { atoms, moves, next }
                    };
                    let branches = directions.into_iter().map(branch).collect();
                    picks.push(Pick { letter: letter.clone(), mover, branches });
                }
            }
            table.push(picks);
        }
        Ok(Self { sets, picks: table })
    }
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
