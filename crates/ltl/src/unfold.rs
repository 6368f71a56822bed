//! A monitor as an explicit parity automaton. A state is a valuation of the latches and a branch
//! of the Zielonka tree; a transition that leaves a node's marks moves on to its next sibling.

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager};

use crate::determinise::reduce_parity;
use crate::graph::{Graph, Transition};
use crate::{Monitor, Zielonka};

/// The combinations of values that some functions take together, each with the letters that give
/// it. Each new one uses up some `room`, and [`Stop::Memory`] says that there is none left.
pub fn successors(
    functions: impl IntoIterator<Item = Bdd>,
    room: &mut usize,
    manager: &Manager,
) -> Result<Vec<(Bdd, Vec<bool>)>, Stop> {
    let mut take_room = || room.checked_sub(1).map(|left| *room = left).ok_or(Stop::Memory);
    take_room()?;
    let mut classes = vec![(manager.constant(true), Vec::new())];
    for function in functions {
        for at in 0..classes.len() {
            manager.check()?;
            let (letters, values) = &mut classes[at];
            let with = &*letters & &function;
            values.push(with == *letters);
            if with != *letters && !with.is_false() {
                take_room()?;
                *letters &= !&function;
                let values = [&values[..values.len() - 1], &[true]].concat();
                classes.push((with, values));
            }
        }
    }
    Ok(classes)
}

pub(crate) fn parity(monitor: &Monitor, manager: &Manager) -> Result<Graph, Stop> {
    let (root, latches) = (&monitor.acceptance.condition, &monitor.latches);
    let mut tree = Zielonka::new(&monitor.acceptance);
    let top = 2 * monitor.acceptance.marks.len() as u32 + 1 + u32::from(Zielonka::accepts(root));
    // A branch lists the children taken, without the zeros at its end.
    let initial = (vec![false; latches.len()], Vec::<usize>::new());
    let mut room = usize::MAX;
    let graph = Graph::explore(initial, |(values, branch), number| {
        let here = manager.cube(latches.iter().map(|latch| latch.var).zip(values.iter().copied()));
        let (mut node, mut staying, mut turns) = (root.clone(), manager.constant(true), Vec::new());
        for depth in 0.. {
            let children = tree.children(&node)?;
            let taken = branch.get(depth).copied().unwrap_or(0);
            let Some(child) = children.get(taken) else {
                turns.push((staying, branch.clone(), top - depth as u32));
                break;
            };
            let mut next = branch.clone();
            next.resize(depth, 0);
            next.push((taken + 1) % children.len());
            next.truncate(next.iter().rposition(|&child| child != 0).map_or(0, |last| last + 1));
            let exits = child.exits.cofactor(&here);
            turns.push((&staying & &exits, next, top - depth as u32));
            (node, staying) = (child.condition.clone(), staying & !exits);
        }
        let mut out = Vec::new();
        let next = latches.iter().map(|latch| latch.next.cofactor(&here));
        for (letters, values) in successors(next, &mut room, manager)? {
            manager.check()?;
            for (turn, branch, colour) in &turns {
                let guard = &letters & turn;
                if !guard.is_false() {
                    let target = number((values.clone(), branch.clone()));
                    out.push(Transition { guard, target, colour: *colour });
                }
            }
        }
        Ok(out)
    })?;
    reduce_parity(graph, manager)
}
