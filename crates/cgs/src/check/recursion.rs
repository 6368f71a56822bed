//! Solves a product between two sides by the recursion of McNaughton and Zielonka.
//!
//! If the marks of a subgame together favour one side, the other can win only by staying within a
//! maximal subset that favours it, and that is a smaller game. This needs no memory in the graph,
//! which for n strong fairness constraints would multiply it by n!, and it looks only at the
//! subsets that still occur. It finds no strategies; `appearance` does.

use amc_base::{Budget, Stop};
use fixedbitset::FixedBitSet;

use super::product::{Interner, LOST, Place, Product, WON};
use amc_base::Rows;

/// The product with its marks moved to nodes: a marked edge passes through a node of its own.
struct Solver<'a> {
    product: &'a Product,
    budget: &'a Budget,
    /// For each node after those of the product, its one successor and its set of marks.
    passages: Interner<(u32, u32)>,
    edges: Rows,
    sources: Rows,
    provers: FixedBitSet,
    /// During an attraction, how many more successors a node needs; zero if it is not yet met.
    open: Vec<u32>,
}

/// The nodes from which the prover wins; `coalition` tells whether it is the side that picks choices.
pub(super) fn winners(
    product: &Product,
    coalition: bool,
    budget: &Budget,
) -> Result<FixedBitSet, Stop> {
    let (own, mut passages, mut edges) =
        (product.edges.len(), Interner::default(), Rows::default());
    for node in 0..own as u32 {
        budget.check()?;
        for edge in product.edges.span(node) {
            let target = product.edges.items[edge];
            edges.items.push(match product.marks(edge).is_clear() {
                true => target,
                false => (own + passages.insert_full((target, product.edge_marks[edge])).0) as u32,
            });
        }
        edges.close();
    }
    u32::try_from(edges.items.len() + passages.len()).map_err(|_| Stop::Memory)?;
    for &(target, _) in &passages {
        edges.items.push(target);
        edges.close();
    }
    let count = edges.len();
    let (mut provers, mut game) =
        (FixedBitSet::with_capacity(count), FixedBitSet::with_capacity(count));
    provers.extend((0..own).filter(|&at| matches!(product.places[at], Place::At(..)) == coalition));
    game.insert_range(..);
    let sources = edges.transposed(count);
    let mut solver =
        Solver { product, budget, passages, edges, sources, provers, open: vec![0; count] };
    let mut won = solver.remove_attractor(&mut game, true, vec![WON])?;
    solver.remove_attractor(&mut game, false, vec![LOST])?;
    won.extend(solver.solve(game, true)?);
    let mut found = FixedBitSet::with_capacity(count);
    found.extend(won.into_iter().map(|node| node as usize));
    Ok(found)
}

impl Solver<'_> {
    /// The nodes that the prover, or else the refuter, wins in a subgame without dead ends.
    fn solve(&mut self, mut game: FixedBitSet, prover: bool) -> Result<Vec<u32>, Stop> {
        let mut won = Vec::new();
        'smaller: while !game.is_clear() {
            let mut marks = FixedBitSet::with_capacity(self.product.mark_count);
            self.marked(&game).for_each(|(_, own)| marks.union_with(own));
            let favoured = self.product.acceptance.accepts(&marks);
            for subset in self.product.acceptance.flips(&marks, self.budget)? {
                let beyond = self.marked(&game).filter(|(_, own)| !own.is_subset(&subset));
                let (beyond, mut rest) = (beyond.map(|(node, _)| node).collect(), game.clone());
                self.remove_attractor(&mut rest, favoured, beyond)?;
                let escapes = amc_base::deep(|| self.solve(rest, !favoured))?;
                if !escapes.is_empty() {
                    let escapes = self.remove_attractor(&mut game, !favoured, escapes)?;
                    won.extend(escapes.into_iter().filter(|_| favoured != prover));
                    continue 'smaller;
                }
            }
            won.extend(game.ones().map(|node| node as u32).filter(|_| favoured == prover));
            break;
        }
        Ok(won)
    }

    /// The nodes of a subgame that have marks.
    fn marked(&self, game: &FixedBitSet) -> impl Iterator<Item = (u32, &FixedBitSet)> {
        game.ones().filter_map(|node| {
            let &(_, marks) =
                self.passages.get_index(node.checked_sub(self.product.edges.len())?)?;
            Some((node as u32, &self.product.mark_sets[marks as usize]))
        })
    }

    /// Takes out of the game, and returns, the nodes from which a side can force it into `goal`.
    fn remove_attractor(
        &mut self,
        game: &mut FixedBitSet,
        prover: bool,
        mut goal: Vec<u32>,
    ) -> Result<Vec<u32>, Stop> {
        const TAKEN: u32 = u32::MAX;
        goal.iter().for_each(|&node| self.open[node as usize] = TAKEN);
        let (mut met, mut next) = (goal.clone(), 0);
        while let Some(&reached) = goal.get(next) {
            self.budget.check()?;
            next += 1;
            for &node in self.sources.row(reached).iter().filter(|&&node| game[node as usize]) {
                let open = &mut self.open[node as usize];
                if *open == 0 {
                    met.push(node);
                    let inside = self.edges.row(node).iter().filter(|&&to| game[to as usize]);
                    *open = if self.provers[node as usize] == prover {
                        1
                    } else {
                        inside.count() as u32
                    };
                }
                match *open {
                    TAKEN => {}
                    1 => {
                        *open = TAKEN;
                        goal.push(node);
                    }
                    _ => *open -= 1,
                }
            }
        }
        met.into_iter().for_each(|node| self.open[node as usize] = 0);
        goal.iter().for_each(|&node| game.remove(node as usize));
        Ok(goal)
    }
}
