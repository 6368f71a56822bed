//! When several quantifiers have a successor, or a whole path, in common.

use crate::terms::{Coalition, Quantifier, Terms};

impl Quantifier {
    /// Whether it is `A`, which every path serves.
    pub fn is_universal(self) -> bool {
        self.is_box && self.coalition == Coalition::NOBODY
    }
}

/// One quantifier for each strategy that is needed. Those without a number may each have their own.
fn strategies(quantifiers: &[Quantifier]) -> Vec<Quantifier> {
    let mut found: Vec<Quantifier> = quantifiers.to_vec();
    found.retain(|who| !who.is_universal());
    found.sort_unstable();
    found.dedup_by(|a, b| a == b && a.strategy.is_some());
    found
}

/// Whether their strategies can all be played at once, in any game: the boxes' coalitions are
/// disjoint, and there is at most one diamond, whose coalition holds them all.
pub fn combine(terms: &Terms, quantifiers: &[Quantifier]) -> bool {
    let (boxes, diamonds): (Vec<_>, Vec<_>) =
        strategies(quantifiers).into_iter().partition(|who| who.is_box);
    let mut is_bound = vec![false; terms.agent_count];
    for &agent in boxes.iter().flat_map(|who| terms.members(who.coalition)) {
        if is_bound[agent as usize] {
            return false;
        }
        is_bound[agent as usize] = true;
    }
    match diamonds[..] {
        [] => true,
        [diamond] => {
            let members = terms.members(diamond.coalition);
            (0..).zip(is_bound).all(|(agent, bound)| !bound || members.contains(&agent))
        }
        _ => false,
    }
}

/// Whether they have a successor in common in a state where only `mover` has a choice. There a box
/// without that agent, or a diamond with it, speaks of every successor. One other may remain.
pub fn combine_in_turn(terms: &Terms, quantifiers: &[Quantifier], mover: u32) -> bool {
    let picks = |who: &&Quantifier| {
        terms.members(who.coalition).binary_search(&mover).is_ok() == who.is_box
    };
    strategies(quantifiers).iter().filter(picks).count() <= 1
}
