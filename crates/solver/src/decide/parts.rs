//! Conjuncts that share no proposition are satisfiable together if each is alone: in the product
//! of their models, every agent plays in each factor apart.

use amc_syntax::{FormulaId, Formulas};
use rustc_hash::FxHashMap;

/// Groups the conjuncts so that no two groups share a subformula or its negation.
pub fn independent(formulas: &Formulas, conjuncts: &[FormulaId]) -> Vec<Vec<FormulaId>> {
    let mut leaders: Vec<usize> = (0..conjuncts.len()).collect();
    let mut finders: FxHashMap<u32, usize> = FxHashMap::default();
    let mut open = Vec::new();
    for (at, &conjunct) in conjuncts.iter().enumerate() {
        open.push(conjunct);
        while let Some(f) = open.pop() {
            // A formula and its negation have the same propositions.
            match finders.insert(f.0 / 2, at) {
                _ if f <= FormulaId::FALSE => {}
                Some(other) => {
                    let (old, new) = (leader(&mut leaders, other), leader(&mut leaders, at));
                    leaders[old.max(new)] = old.min(new);
                }
                None => open.extend(formulas[f].children()),
            }
        }
    }
    let mut groups = vec![Vec::new(); conjuncts.len()];
    for (at, &conjunct) in conjuncts.iter().enumerate() {
        groups[leader(&mut leaders, at)].push(conjunct);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn leader(leaders: &mut [usize], mut at: usize) -> usize {
    while leaders[at] != at {
        leaders[at] = leaders[leaders[at]];
        at = leaders[at];
    }
    at
}
