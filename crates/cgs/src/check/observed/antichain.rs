//! A family of beliefs that is closed downwards or upwards, kept as its extreme members.
//!
//! A query looks only at members that share a pair with it, so beliefs with other views, or in
//! other phases of the game, cost nothing.

use amc_base::{SliceTable, is_subset};
use fixedbitset::FixedBitSet;

/// Which members stand for the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    Maximal,
    Minimal,
}

/// Its members are sorted sets that are not empty, known by their ids in a table.
pub(super) struct Antichain {
    keep: Keep,
    members: FixedBitSet,
    /// The sets that are in the two indexes. They stay there for a while after they are removed.
    indexed: FixedBitSet,
    stale: usize,
    /// For each element, the sets that have it.
    having: Vec<Vec<u32>>,
    /// Each set under one of its elements.
    keyed: Vec<Vec<u32>>,
    /// The sets in the indexes, as a list.
    listed: Vec<u32>,
}

impl Antichain {
    pub fn new(keep: Keep, elements: usize) -> Self {
        let (members, indexed, listed) = Default::default();
        let (having, keyed) = (vec![Vec::new(); elements], vec![Vec::new(); elements]);
        Self { keep, members, indexed, stale: 0, having, keyed, listed }
    }

    /// A member that stands for the set.
    pub fn cover(&self, sets: &SliceTable<u32>, set: &[u32]) -> Option<u32> {
        match self.keep {
            Keep::Maximal => self.supersets(sets, set).next(),
            Keep::Minimal => self.subsets(sets, set).next(),
        }
    }

    /// Adds a set that is no member, and removes those that it stands for.
    pub fn insert(&mut self, sets: &SliceTable<u32>, id: u32) {
        let set = sets.get(id);
        let covered: Vec<u32> = match self.keep {
            Keep::Maximal => self.subsets(sets, set).collect(),
            Keep::Minimal => self.supersets(sets, set).collect(),
        };
        covered.into_iter().for_each(|other| self.remove(sets, other));
        self.members.grow_and_insert(id as usize);
        if self.indexed.contains(id as usize) {
            self.stale -= 1;
        } else {
            self.index(set, id);
        }
    }

    pub fn remove(&mut self, sets: &SliceTable<u32>, id: u32) {
        if !self.members.contains(id as usize) {
            return;
        }
        self.members.remove(id as usize);
        self.stale += 1;
        if 2 * self.stale <= self.listed.len() {
            return;
        }
        let listed = std::mem::take(&mut self.listed);
        for &id in &listed {
            self.indexed.remove(id as usize);
            for &element in sets.get(id) {
                self.having[element as usize].clear();
                self.keyed[element as usize].clear();
            }
        }
        for id in listed {
            if self.members[id as usize] {
                self.index(sets.get(id), id);
            }
        }
        self.stale = 0;
    }

    fn index(&mut self, set: &[u32], id: u32) {
        let key = self.rarest(set);
        self.keyed[key].push(id);
        set.iter().for_each(|&element| self.having[element as usize].push(id));
        self.indexed.grow_and_insert(id as usize);
        self.listed.push(id);
    }

    /// The element that the fewest sets have.
    fn rarest(&self, set: &[u32]) -> usize {
        let elements = set.iter().map(|&element| element as usize);
        elements.min_by_key(|&element| self.having[element].len()).expect("no set is empty")
    }

    fn supersets(&self, sets: &SliceTable<u32>, set: &[u32]) -> impl Iterator<Item = u32> {
        let candidates = self.having[self.rarest(set)].iter().copied();
        candidates.filter(move |&id| self.members[id as usize] && is_subset(set, sets.get(id)))
    }

    fn subsets(&self, sets: &SliceTable<u32>, set: &[u32]) -> impl Iterator<Item = u32> {
        let candidates = set.iter().flat_map(|&element| &self.keyed[element as usize]).copied();
        candidates.filter(move |&id| self.members[id as usize] && is_subset(sets.get(id), set))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_exactly_the_extreme_sets_and_finds_a_cover() {
        let mut rng = fastrand::Rng::with_seed(145);
        let mut sets = SliceTable::default();
        for bits in 1..64_u32 {
            sets.intern(&Vec::from_iter((0..6).filter(|at| bits >> at & 1 == 1)));
        }
        for keep in [Keep::Maximal, Keep::Minimal] {
            let stands_for = |a: u32, b: u32| {
                (a + 1) & (b + 1) == if keep == Keep::Maximal { b + 1 } else { a + 1 }
            };
            let (mut antichain, mut expected) = (Antichain::new(keep, 6), Vec::new());
            for _ in 0..3000 {
                let id = rng.u32(..63);
                match antichain.cover(&sets, sets.get(id)) {
                    Some(cover) => {
                        assert!(expected.contains(&cover) && stands_for(cover, id));
                        if rng.bool() {
                            antichain.remove(&sets, cover);
                            expected.retain(|&it| it != cover);
                        }
                    }
                    None => {
                        assert!(!expected.iter().any(|&it| stands_for(it, id)));
                        antichain.insert(&sets, id);
                        expected.retain(|&it| !stands_for(id, it));
                        expected.push(id);
                    }
                }
                assert_eq!(antichain.members.count_ones(..), expected.len());
            }
        }
    }
}
