//! Finds strategies in a product between two sides by turning it into a parity game.
//!
//! The memory is a leaf of the condition's Zielonka tree, which is as little as a deterministic
//! parity automaton for the condition can have (Casares, Colcombet and Fijalkow): one leaf for a
//! parity condition, n for n recurring goals. Only the branches that plays reach are built.

use std::ops::Range;

use amc_base::{Budget, Stop};
use amc_parity::{Game, Player, Solution, Vertex};
use amc_syntax::Quantifier;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::acceptance::Acceptance;
use super::product::{Interner, LOST, Place, Product, WON};

/// A set of marks. Its children are the maximal subsets with the other verdict.
struct Branch {
    marks: FixedBitSet,
    parent: Option<u32>,
    priority: u32,
    children: Option<Range<u32>>,
}

struct Tree<'a> {
    branches: Vec<Branch>,
    acceptance: &'a Acceptance,
    budget: &'a Budget,
}

impl Tree<'_> {
    fn first_leaf(&mut self, mut at: u32) -> Result<u32, Stop> {
        loop {
            let Branch { marks, priority, children, .. } = &self.branches[at as usize];
            match children.clone() {
                Some(children) if children.is_empty() => return Ok(at),
                Some(children) => at = children.start,
                None => {
                    let (first, priority) = (self.branches.len() as u32, priority - 1);
                    let child =
                        |marks| Branch { marks, parent: Some(at), priority, children: None };
                    let children = self.acceptance.flips(marks, self.budget)?;
                    self.branches.extend(children.into_iter().map(child));
                    self.branches[at as usize].children = Some(first..self.branches.len() as u32);
                }
            }
        }
    }

    /// Climbs to the first set that holds the marks, which gives the priority, and goes down into
    /// its next child.
    fn step(&mut self, leaf: u32, marks: &FixedBitSet) -> Result<(u32, u32), Stop> {
        let (mut at, mut below) = (leaf, None);
        while let Branch { marks: own, parent: Some(parent), .. } = &self.branches[at as usize]
            && !marks.is_subset(own)
        {
            (at, below) = (*parent, Some(at));
        }
        let Branch { priority, children, .. } = &self.branches[at as usize];
        let (priority, children) = (*priority, children.clone().unwrap_or(0..0));
        let next = |child: u32| if child + 1 < children.end { child + 1 } else { children.start };
        Ok((self.first_leaf(below.map_or(leaf, next))?, priority))
    }
}

/// A solved parity game in which the even player is the prover.
pub(super) struct Solved {
    /// For each vertex: its node of the product, its leaf and its priority. The nodes before the
    /// last start keep their numbers, and successors keep their order.
    pub vertices: Interner<(u32, u32, u32)>,
    pub game: Game,
    pub solution: Solution,
}

/// Solves the product from its first `starts` nodes, for a prover with the quantifier's side.
pub(super) fn solve(
    product: &Product,
    side: Quantifier,
    starts: u32,
    budget: &Budget,
) -> Result<Solved, Stop> {
    let mut marks = FixedBitSet::with_capacity(product.mark_count);
    product.mark_sets.iter().for_each(|set| marks.union_with(set));
    let priority =
        2 * product.mark_count as u32 + 2 + u32::from(!product.acceptance.accepts(&marks));
    let root = Branch { marks, parent: None, priority, children: None };
    let mut tree = Tree { branches: vec![root], acceptance: &product.acceptance, budget };
    let first = tree.first_leaf(0)?;
    let mut vertices: Interner<_> = (0..starts).map(|node| (node, first, 0)).collect();
    let (mut game, mut steps, mut successors) = (Game::default(), FxHashMap::default(), Vec::new());
    let coalition = if side == Quantifier::Can { Player::Even } else { Player::Odd };
    while let Some(&(node, leaf, priority)) = vertices.get_index(game.vertex_count()) {
        budget.check()?;
        for edge in product.edges.span(node) {
            let (target, key) = (product.edges.items[edge], (leaf, product.edge_marks[edge]));
            let (leaf, priority) = match steps.get(&key) {
                _ if target == WON || target == LOST => (first, 0),
                Some(&known) => known,
                None => *steps.entry(key).insert_entry(tree.step(leaf, product.marks(edge))?).get(),
            };
            successors.push(Vertex(vertices.insert_full((target, leaf, priority)).0 as u32));
        }
        let owner = match product.places[node as usize] {
            Place::Won => Player::Odd,
            Place::Lost => Player::Even,
            Place::At(..) => coalition,
            Place::Chosen(..) => !coalition,
        };
        u32::try_from(game.edge_count() + successors.len()).map_err(|_| Stop::Memory)?;
        game.push(owner, priority, successors.drain(..));
    }
    let solution = amc_parity::solve(&game, budget)?;
    Ok(Solved { vertices, game, solution })
}
