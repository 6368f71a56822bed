//! The verifier's search for a cycle whose highest priority is bad for its region's winner.
//!
//! Peeling the highest priorities off each component is quadratic at worst. So after a few peelings
//! a step takes the median bad priority: a cycle that stays below it lies in a component of the
//! lower part, and one that goes above it survives the contraction of those components.

use amc_base::{Budget, Stop};

use crate::components::Components;
use crate::game::{Game, Player, Vertex};
use crate::solution::Solution;
use crate::tuning::PEELINGS;

/// A graph that may hold a losing cycle. Its nodes stand for vertices, or for `None`: sets that a
/// cycle can cross without seeing a priority that matters.
struct Suspect {
    graph: Game,
    origins: Vec<Option<Vertex>>,
    /// How often it has only lost its highest priorities. That is quicker, and mostly enough.
    peeled: u32,
}

struct CycleSearch<'a> {
    game: &'a Game,
    solution: &'a Solution,
    budget: &'a Budget,
    suspects: Vec<Suspect>,
    found: Option<Vertex>,
}

/// The vertex with the highest priority on some such cycle.
pub(crate) fn losing_cycle(
    game: &Game,
    solution: &Solution,
    budget: &Budget,
) -> Result<Option<Vertex>, Stop> {
    let mut search = CycleSearch { game, solution, budget, suspects: Vec::new(), found: None };
    let all: Vec<Vertex> = game.vertices().collect();
    search.examine(all.len(), &all, |vertex| solution.moves(game, vertex), Some, 0)?;
    while search.found.is_none()
        && let Some(suspect) = search.suspects.pop()
    {
        search.halve(&suspect)?;
    }
    Ok(search.found)
}

impl CycleSearch<'_> {
    fn priority(&self, origin: Option<Vertex>) -> Option<u32> {
        origin.map(|vertex| self.game.priority(vertex))
    }

    fn is_bad(&self, vertex: Vertex) -> bool {
        Player::favoured_by(self.game.priority(vertex)) != self.solution.winner(vertex)
    }

    fn halve(&mut self, Suspect { graph, origins, peeled }: &Suspect) -> Result<(), Stop> {
        let bad = origins.iter().flatten().filter(|&&vertex| self.is_bad(vertex));
        let mut bad: Vec<u32> = bad.map(|&vertex| self.game.priority(vertex)).collect();
        let middle = if *peeled < PEELINGS { bad.len() - 1 } else { (bad.len() - 1) / 2 };
        let median = *bad.select_nth_unstable(middle).1;
        let origin = |node: Vertex| origins[node.index()];
        let (low, high): (Vec<_>, Vec<_>) =
            graph.vertices().partition(|&node| self.priority(origin(node)) <= Some(median));
        let leaders =
            self.examine(origins.len(), &low, |node| graph.successors(node), origin, peeled + 1)?;
        if bad.iter().all(|&priority| priority <= median) {
            return Ok(());
        }
        let (mut groups, mut image) =
            (Vec::from_iter(graph.vertices()), vec![Vertex(0); origins.len()]);
        groups.sort_by_key(|node| leaders[node.index()]);
        let groups = || groups.chunk_by(|a, b| leaders[a.index()] == leaders[b.index()]);
        for (number, group) in (0..).zip(groups()) {
            group.iter().for_each(|node| image[node.index()] = Vertex(number));
        }
        let mut upper = Suspect { graph: Game::default(), origins: Vec::new(), peeled: *peeled };
        for group in groups() {
            let (own, is_high) = (image[group[0].index()], high.binary_search(&group[0]).is_ok());
            let targets =
                group.iter().flat_map(|&node| graph.successors(node)).map(|to| image[to.index()]);
            upper.push(
                origin(group[0]).filter(|_| is_high),
                targets.filter(|&to| is_high || to != own),
            );
        }
        self.suspects.push(upper);
        Ok(())
    }

    /// Judges the components of `part` or makes them suspects. Gives each node its component's
    /// first node.
    fn examine<'g>(
        &mut self,
        size: usize,
        part: &[Vertex],
        successors: impl Fn(Vertex) -> &'g [Vertex] + Copy,
        origin: impl Fn(Vertex) -> Option<Vertex>,
        peeled: u32,
    ) -> Result<Vec<Vertex>, Stop> {
        let mut leaders: Vec<Vertex> = (0..size as u32).map(Vertex).collect();
        let (mut image, budget) = (vec![Vertex::NONE; size], self.budget);
        let judge = |members: &[Vertex]| {
            members.iter().for_each(|node| leaders[node.index()] = members[0]);
            let bad = members.iter().filter_map(|&node| origin(node)).filter(|&v| self.is_bad(v));
            let Some(worst) = bad.max_by_key(|&vertex| self.game.priority(vertex)) else { return };
            // A cycle through anything higher is won.
            let mut rest = members.to_vec();
            rest.retain(|&node| self.priority(origin(node)) <= self.priority(Some(worst)));
            if rest.len() == members.len() {
                self.found = Some(worst);
                return;
            }
            (0..).zip(&rest).for_each(|(number, node)| image[node.index()] = Vertex(number));
            let mut suspect = Suspect { graph: Game::default(), origins: Vec::new(), peeled };
            for &node in &rest {
                let targets = successors(node).iter().map(|to| image[to.index()]);
                suspect.push(origin(node), targets.filter(|&to| to != Vertex::NONE));
            }
            rest.iter().for_each(|node| image[node.index()] = Vertex::NONE);
            self.suspects.push(suspect);
        };
        Components::default().each_cyclic(part, part, successors, budget, judge)?;
        Ok(leaders)
    }
}

impl Suspect {
    fn push(&mut self, origin: Option<Vertex>, successors: impl Iterator<Item = Vertex>) {
        self.origins.push(origin);
        self.graph.push(Player::Even, 0, successors);
    }
}
