//! One step of Safra's construction, in time linear in the edges followed (plus one sort).
//!
//! A run that passes an accepting edge moves into a new youngest child of its node. Where runs
//! meet, the state stays in the oldest branch, which is the place that comes first in post-order.
//! So the whole merge is one minimum per target state.

use crate::forest::{Event, Forest, NO_PARENT};

const NONE: u32 = u32::MAX;

/// What a step needs to know about a node of the old forest.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// The number of nodes in its subtree.
    size: u32,
    /// The post-order number for the next child's subtree; its own, once all children have one.
    cursor: u32,
    /// Some state stays in it and in no child.
    keeps: bool,
    /// Some state moves to its new child.
    spawns: bool,
    alive: bool,
    /// It or an ancestor accepts, so that its states go to that node.
    collapsed: bool,
    /// The new rank for the states that stay, and for those that move to the new child.
    renamed: [u32; 2],
}

/// Scratch space, so that a step allocates nothing but its result. It holds a word for each state
/// up to the highest seen, so state numbers should be dense.
#[derive(Clone, Debug, Default)]
pub struct Stepper {
    nodes: Vec<Node>,
    by_post_order: Vec<u32>,
    /// Per state: twice the post-order number of its node, plus one unless it is in the new child.
    place: Vec<u32>,
    reached: Vec<u32>,
    edges: Vec<(u32, bool)>,
    parents: Vec<u32>,
}

impl Stepper {
    /// Reads one letter. `edges` pushes `(target, accepting)` for each edge of a state under it.
    /// Those of `fresh` that no run reaches join afterwards as a new youngest root.
    pub fn step(
        &mut self,
        forest: &Forest,
        mut edges: impl FnMut(u32, &mut Vec<(u32, bool)>),
        fresh: &[u32],
    ) -> (Forest, Event) {
        self.number(forest.parents());
        let mut found = std::mem::take(&mut self.edges);
        for (&state, &home) in forest.states().iter().zip(forest.homes()) {
            let order = 2 * self.nodes[home as usize].cursor;
            edges(state, &mut found);
            for (target, accepting) in found.drain(..) {
                self.offer(target, order + u32::from(!accepting));
            }
        }
        self.edges = found;
        let event = self.rename(forest.parents());

        let (survivors, newcomer) = (self.reached.len(), 2 * self.nodes.len() as u32);
        for &state in fresh {
            self.offer(state, newcomer);
        }
        let new_root = self.parents.len() as u32;
        if self.reached.len() > survivors {
            self.parents.push(NO_PARENT);
        }
        self.reached.sort_unstable();
        let home = |state: u32| match self.place[state as usize] {
            place if place == newcomer => new_root,
            place => {
                let node = &self.nodes[self.by_post_order[place as usize / 2] as usize];
                node.renamed[usize::from(place % 2 == 0)]
            }
        };
        let next = Forest::new(&self.reached, home, &self.parents);
        for state in self.reached.drain(..) {
            self.place[state as usize] = NONE;
        }
        (next, event)
    }

    /// Numbers the nodes in post-order, older siblings first.
    fn number(&mut self, parents: &[u32]) {
        self.nodes.clear();
        self.nodes.resize(parents.len(), Node { size: 1, ..Node::default() });
        for (rank, &parent) in parents.iter().enumerate().rev() {
            if parent != NO_PARENT {
                self.nodes[parent as usize].size += self.nodes[rank].size;
            }
        }
        self.by_post_order.resize(parents.len(), 0);
        let mut top_cursor = 0;
        for (rank, &parent) in parents.iter().enumerate() {
            let size = self.nodes[rank].size;
            let cursor = match parent {
                NO_PARENT => &mut top_cursor,
                _ => &mut self.nodes[parent as usize].cursor,
            };
            let first = std::mem::replace(cursor, *cursor + size);
            self.nodes[rank].cursor = first;
            self.by_post_order[(first + size - 1) as usize] = rank as u32;
        }
    }

    #[inline]
    fn offer(&mut self, state: u32, place: u32) {
        if state as usize >= self.place.len() {
            self.place.resize(state as usize + 1, NONE);
        }
        let best = &mut self.place[state as usize];
        if *best == NONE {
            self.reached.push(state);
        }
        *best = place.min(*best);
    }

    /// Removes the empty nodes, collapses the accepting ones, and ranks the rest by age.
    fn rename(&mut self, parents: &[u32]) -> Event {
        for &state in &self.reached {
            let place = self.place[state as usize];
            let node = &mut self.nodes[self.by_post_order[place as usize / 2] as usize];
            node.alive = true;
            node.keeps |= place % 2 == 1;
            node.spawns |= place.is_multiple_of(2);
        }
        for (rank, &parent) in parents.iter().enumerate().rev() {
            if parent != NO_PARENT && self.nodes[rank].alive {
                self.nodes[parent as usize].alive = true;
            }
        }
        self.parents.clear();
        let mut event = None;
        for (rank, &parent) in parents.iter().enumerate() {
            let above = self.nodes.get(parent as usize).copied();
            let node = &mut self.nodes[rank];
            if !node.alive {
                event.get_or_insert(Event::Dies(rank as u32));
            } else if let Some(above) = above.filter(|above| above.collapsed) {
                (node.collapsed, node.renamed) = (true, above.renamed);
            } else {
                node.renamed = [self.parents.len() as u32; 2];
                self.parents.push(above.map_or(NO_PARENT, |above| above.renamed[0]));
                if !node.keeps {
                    node.collapsed = true;
                    event.get_or_insert(Event::Accepts(rank as u32));
                }
            }
        }
        for node in self.nodes.iter_mut().filter(|node| node.spawns && !node.collapsed) {
            node.renamed[1] = self.parents.len() as u32;
            self.parents.push(node.renamed[0]);
        }
        event.unwrap_or(Event::Quiet)
    }
}
