//! Strongly connected components of part of a graph, by Tarjan's algorithm without recursion.
//!
//! It is run on many small parts of one large graph, so it costs only as much as the part that it
//! visits; a graph library would first want each part as a graph of its own.

use std::convert::Infallible;

use crate::{Budget, Marks, Stop};

const DONE: u32 = u32::MAX;

/// Scratch space for the search.
#[derive(Debug, Default)]
pub struct Components {
    seen: Marks,
    part: Marks,
    /// A vertex's place on the stack of open vertices, or `DONE`.
    place: Vec<u32>,
}

impl Components {
    /// Calls `found` with each component reachable from `starts`, and whether it has a cycle.
    /// A component comes after all those that it reaches.
    pub fn search<I: Iterator<Item = u32>>(
        &mut self,
        starts: impl IntoIterator<Item = u32>,
        successors: impl Fn(u32) -> I,
        found: impl FnMut(&[u32], bool),
    ) {
        let Ok(()) = self.run(starts, successors, || Ok::<(), Infallible>(()), found);
    }

    /// Like [`Components::search`], but only through `part`, and only for components with a cycle.
    pub fn each_cyclic<I: Iterator<Item = u32>>(
        &mut self,
        part: impl IntoIterator<Item = u32>,
        starts: impl IntoIterator<Item = u32>,
        successors: impl Fn(u32) -> I,
        budget: &Budget,
        mut found: impl FnMut(&[u32]),
    ) -> Result<(), Stop> {
        let mut inside = std::mem::take(&mut self.part);
        inside.clear();
        for vertex in part {
            inside.insert(vertex as usize);
        }
        let is_inside = |vertex: &u32| inside.contains(*vertex as usize);
        let cyclic = |members: &[u32], is_cyclic| {
            if is_cyclic {
                found(members);
            }
        };
        let starts = starts.into_iter().filter(is_inside);
        let result = self.run(
            starts,
            |vertex| successors(vertex).filter(is_inside),
            || budget.check(),
            cyclic,
        );
        self.part = inside;
        result
    }

    fn run<I: Iterator<Item = u32>, E>(
        &mut self,
        starts: impl IntoIterator<Item = u32>,
        successors: impl Fn(u32) -> I,
        poll: impl Fn() -> Result<(), E>,
        mut found: impl FnMut(&[u32], bool),
    ) -> Result<(), E> {
        self.seen.clear();
        let mut starts = starts.into_iter();
        let mut open: Vec<u32> = Vec::new();
        // The place of a vertex, the lowest place that an edge from under it hits, its edges.
        let mut path: Vec<(u32, u32, I)> = Vec::new();
        loop {
            let next = match path.last_mut() {
                Some((_, _, edges)) => edges.next(),
                None => starts.next(),
            };
            let hit = if let Some(vertex) = next {
                let at = vertex as usize;
                if self.seen.insert(at) {
                    poll()?;
                    self.place.resize(self.place.len().max(at + 1), DONE);
                    self.place[at] = open.len() as u32;
                    path.push((open.len() as u32, DONE, successors(vertex)));
                    open.push(vertex);
                    continue;
                }
                self.place[at]
            } else {
                let Some((place, low, _)) = path.pop() else { return Ok(()) };
                if low >= place {
                    found(&open[place as usize..], low == place);
                    open.drain(place as usize..).for_each(|v| self.place[v as usize] = DONE);
                    continue;
                }
                low
            };
            if let Some((_, low, _)) = path.last_mut() {
                *low = hit.min(*low);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_bottom_up_and_know_their_cycles() {
        let edges: [&[u32]; 5] = [&[1], &[2, 3], &[1], &[4], &[4]];
        let mut all = Vec::new();
        let successors = |v: u32| edges[v as usize].iter().copied();
        Components::default().search([0], successors, |c, cyclic| all.push((c.to_vec(), cyclic)));
        assert_eq!(all, [(vec![4], true), (vec![3], false), (vec![1, 2], true), (vec![0], false)]);
    }
}
