//! A first order of variables, by average-linkage clustering: those that small constraints tie
//! together end up side by side, such as all the variables of one party.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::tuning::WIDEST_TIE;

/// The numbers below `count`, given groups of them that belong together.
pub fn clustered(count: usize, groups: &[Vec<usize>]) -> Vec<usize> {
    let mut ties: Vec<FxHashMap<usize, u64>> = vec![FxHashMap::default(); count];
    for group in groups.iter().filter(|group| (2..=WIDEST_TIE).contains(&group.len())) {
        let strength = (1 << 40) / (group.len() as u64).pow(2);
        for &this in group {
            for &that in group.iter().filter(|&&that| that != this) {
                *ties[this].entry(that).or_default() += strength;
            }
        }
    }
    // Two clusters that merge are emptied, and their union gets the next number.
    let mut clusters: Vec<Vec<usize>> = (0..count).map(|it| vec![it]).collect();
    let pairs =
        |this: usize| ties[this].iter().map(move |(&that, &strength)| (strength, this, that));
    let mut closest: BinaryHeap<_> = (0..count).flat_map(pairs).collect();
    while let Some((_, this, that)) = closest.pop() {
        if clusters[this].is_empty() || clusters[that].is_empty() {
            continue;
        }
        let mut members = std::mem::take(&mut clusters[this]);
        members.append(&mut clusters[that]);
        let mut joint = std::mem::take(&mut ties[this]);
        for (other, strength) in std::mem::take(&mut ties[that]) {
            *joint.entry(other).or_default() += strength;
        }
        joint.retain(|&other, _| !clusters[other].is_empty());
        for (&other, &strength) in &joint {
            ties[other].insert(clusters.len(), strength);
            let pairs = (members.len() * clusters[other].len()) as u64;
            closest.push((strength / pairs, clusters.len(), other));
        }
        clusters.push(members);
        ties.push(joint);
    }
    clusters.concat()
}
