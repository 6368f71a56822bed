//! Strongly connected components of a part of a graph, without recursion.
//!
//! Tangle learning asks for these many times on small parts of one large game, so
//! the tables are kept between calls and a call costs only as much as its part.

use amc_limits::{Budget, Stop};

use crate::game::Vertex;

const UNSEEN: u32 = 0;
const OUTSIDE: u32 = u32::MAX;

pub(crate) struct Components {
    /// For a vertex on `stack`, one more than the lowest place there that it is known to reach.
    low: Vec<u32>,
    stack: Vec<Vertex>,
}

impl Components {
    pub fn new(size: usize) -> Self {
        Self { low: vec![OUTSIDE; size], stack: Vec::new() }
    }

    /// Reports each component of `part` that holds a cycle and that the `roots` reach, after
    /// those that it leads to.
    pub fn each_cyclic<'a>(
        &mut self,
        part: &[Vertex],
        roots: &[Vertex],
        successors: impl Fn(Vertex) -> &'a [Vertex],
        budget: &Budget,
        mut report: impl FnMut(&[Vertex]),
    ) -> Result<(), Stop> {
        for vertex in part {
            self.low[vertex.index()] = UNSEEN;
        }
        let mut path: Vec<(Vertex, u32, &[Vertex])> = Vec::new();
        for &root in roots {
            if self.low[root.index()] != UNSEEN {
                continue;
            }
            let (mut vertex, mut place, mut rest) = (root, self.enter(root), successors(root));
            loop {
                if let Some(&next) = rest.first() {
                    let reached = self.low[next.index()];
                    if reached == UNSEEN {
                        budget.check()?;
                        path.push((vertex, place, rest));
                        (vertex, place, rest) = (next, self.enter(next), successors(next));
                    } else {
                        let low = &mut self.low[vertex.index()];
                        (*low, rest) = (reached.min(*low), &rest[1..]);
                    }
                    continue;
                }
                if self.low[vertex.index()] == place {
                    let members = &self.stack[place as usize - 1..];
                    if members.len() > 1 || successors(vertex).contains(&vertex) {
                        report(members);
                    }
                    for member in self.stack.drain(place as usize - 1..) {
                        self.low[member.index()] = OUTSIDE;
                    }
                }
                let Some(caller) = path.pop() else { break };
                (vertex, place, rest) = caller;
            }
        }
        if roots.len() < part.len() {
            for vertex in part {
                self.low[vertex.index()] = OUTSIDE;
            }
        }
        Ok(())
    }

    fn enter(&mut self, vertex: Vertex) -> u32 {
        self.stack.push(vertex);
        self.low[vertex.index()] = self.stack.len() as u32;
        self.stack.len() as u32
    }
}
