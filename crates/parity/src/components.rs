//! The components of a part of a game.

use amc_base::{Budget, Stop};

use crate::game::Vertex;

/// Scratch space, which tangle learning keeps between its many calls.
#[derive(Default)]
pub(crate) struct Components {
    search: amc_base::Components,
    members: Vec<Vertex>,
}

impl Components {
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
        let Self { search, members } = self;
        let successors = |vertex| numbers(successors(Vertex(vertex)));
        search.each_cyclic(numbers(part), numbers(roots), successors, budget, |found| {
            members.clear();
            members.extend(found.iter().copied().map(Vertex));
            report(members);
        })
    }
}

fn numbers(vertices: &[Vertex]) -> impl Iterator<Item = u32> {
    vertices.iter().map(|vertex| vertex.0)
}
