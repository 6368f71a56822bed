//! Theorem 2, first half: which atoms one successor has to serve together.
//!
//! With simultaneous moves these are the sets whose boxes have pairwise disjoint coalitions, with
//! at most one diamond, and then with every box inside that diamond's coalition. Where one agent
//! moves alone, they are the atoms that need every successor and one that needs only some. The
//! maximal such sets are the *directions*. Joint moves are never listed.

use std::ops::{ControlFlow, Range};

use amc_syntax::{AgentId, CoalitionId};

use crate::{Acg, Atom, Coalition, Modality, StateId};

/// Atoms that one move serves: a single atom, or all those of one strategy.
#[derive(Clone, Debug)]
pub struct Demand {
    pub modality: Modality,
    pub coalition: CoalitionId,
    atoms: Range<usize>,
}

/// The atoms of a letter, sorted into those that every successor serves and separate demands.
/// A direction is a list of indices into `demands`.
#[derive(Clone, Debug, Default)]
pub struct Demands {
    /// The only agent with a choice, in a turn-based game.
    pub mover: Option<AgentId>,
    /// Boxes first; demands of the same coalition are adjacent.
    pub demands: Vec<Demand>,
    /// The atoms of all demands, and after them those that every successor serves.
    atoms: Vec<StateId>,
    /// The runs of demands with the same modality and coalition.
    kinds: Vec<Range<usize>>,
}

impl Demands {
    pub fn load(
        &mut self,
        acg: &Acg,
        atoms: impl Iterator<Item = StateId>,
        mover: Option<AgentId>,
    ) {
        let separate = |atom: &Atom| match mover {
            Some(mover) => acg.needs_only_some(atom, mover),
            None => !atom.is_universal(),
        };
        self.mover = mover;
        self.demands.clear();
        self.kinds.clear();
        self.atoms.clear();
        self.atoms.extend(atoms);
        let mut count = 0;
        for at in 0..self.atoms.len() {
            if separate(acg.atom(self.atoms[at])) {
                self.atoms.swap(at, count);
                count += 1;
            }
        }
        let kind = |q: &StateId| (acg.atom(*q).modality, acg.atom(*q).coalition);
        let strategy = |q: &StateId| acg.atom(*q).strategy;
        self.atoms[..count].sort_unstable_by_key(|q| (kind(q), strategy(q), *q));
        let mut start = 0;
        for alike in self.atoms[..count].chunk_by(|a, b| kind(a) == kind(b)) {
            let ((modality, coalition), first) = (kind(&alike[0]), self.demands.len());
            for shared in alike.chunk_by(|a, b| strategy(a).is_some() && strategy(a) == strategy(b))
            {
                self.demands.push(Demand {
                    modality,
                    coalition,
                    atoms: start..start + shared.len(),
                });
                start += shared.len();
            }
            self.kinds.push(first..self.demands.len());
        }
    }

    /// The atoms that every successor serves.
    pub fn everywhere(&self) -> &[StateId] {
        &self.atoms[self.demands.last().map_or(0, |last| last.atoms.end)..]
    }

    /// Every atom with its demand; those that every successor serves come last and have none.
    pub fn atoms(&self) -> impl Iterator<Item = (StateId, Option<u32>)> + '_ {
        let of = |d: usize| self.atoms_of(d).iter().map(move |&atom| (atom, Some(d as u32)));
        let everywhere = self.everywhere().iter().map(|&atom| (atom, None));
        (0..self.demands.len()).flat_map(of).chain(everywhere)
    }

    /// How many pairs of a modality and a coalition the demands have.
    pub fn kind_count(&self) -> usize {
        self.kinds.len()
    }

    pub fn atoms_of(&self, demand: usize) -> &[StateId] {
        &self.atoms[self.demands[demand].atoms.clone()]
    }

    /// Whether one successor may have to serve both of two different demands. A set of demands
    /// lies within a direction exactly if this holds of every pair.
    pub fn compatible(&self, acg: &Acg, first: usize, second: usize) -> bool {
        let (a, b) = (&self.demands[first], &self.demands[second]);
        let (these, those) = (acg.members(a.coalition), acg.members(b.coalition));
        self.mover.is_none()
            && match (a.modality, b.modality) {
                (Modality::Box, Modality::Box) => these.is_disjoint(those),
                (Modality::Box, Modality::Diamond) => these.is_subset(those),
                (Modality::Diamond, Modality::Box) => those.is_subset(these),
                (Modality::Diamond, Modality::Diamond) => false,
            }
    }

    /// Visits every direction once, always in the same order, until `visit` breaks.
    pub fn for_each_direction<B>(
        &self,
        acg: &Acg,
        mut visit: impl FnMut(&[usize]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let kinds: Vec<usize> = (0..self.kinds.len()).collect();
        let mut direction = Vec::new();
        self.cliques(acg, &mut Vec::new(), kinds, Vec::new(), &mut |clique| {
            direction.clear();
            direction.extend(clique.iter().map(|&kind| self.kinds[kind].start));
            // An odometer over the demands of each kind.
            'odometer: loop {
                visit(&direction)?;
                for (demand, &kind) in direction.iter_mut().zip(clique) {
                    *demand += 1;
                    if *demand < self.kinds[kind].end {
                        continue 'odometer;
                    }
                    *demand = self.kinds[kind].start;
                }
                return ControlFlow::Continue(());
            }
        })
    }

    /// The maximal sets of compatible kinds, by Bron and Kerbosch's algorithm with a pivot.
    fn cliques<B>(
        &self,
        acg: &Acg,
        chosen: &mut Vec<usize>,
        mut open: Vec<usize>,
        mut done: Vec<usize>,
        visit: &mut impl FnMut(&[usize]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let fit = |a: usize, b: usize| {
            a != b && self.compatible(acg, self.kinds[a].start, self.kinds[b].start)
        };
        let Some(&first) = open.first() else {
            return if done.is_empty() { visit(chosen) } else { ControlFlow::Continue(()) };
        };
        let rivals = |pivot: usize| open.iter().copied().filter(move |&kind| !fit(pivot, kind));
        let pivots = done.iter().copied().chain([first]);
        let pivot = pivots.min_by_key(|&pivot| rivals(pivot).count()).unwrap_or(first);
        for kind in rivals(pivot).collect::<Vec<_>>() {
            let keep = |kinds: &[usize]| kinds.iter().copied().filter(|&k| fit(kind, k)).collect();
            chosen.push(kind);
            let deeper = || self.cliques(acg, chosen, keep(&open), keep(&done), visit);
            amc_base::deep(deeper)?;
            chosen.pop();
            open.retain(|&other| other != kind);
            done.push(kind);
        }
        ControlFlow::Continue(())
    }

    /// One direction that holds `demand`. Different demands get different company, so that these
    /// few directions are a fair sample of what may be exponentially many.
    pub fn direction_with(&self, acg: &Acg, demand: usize, direction: &mut Vec<usize>) {
        direction.clear();
        direction.push(demand);
        for kind in self.kinds.iter().filter(|kind| !kind.contains(&demand)) {
            if direction.iter().all(|&other| self.compatible(acg, other, kind.start)) {
                direction.push(kind.start + demand % kind.len());
            }
        }
    }

    pub(crate) fn members<'a>(&self, acg: &'a Acg, demand: usize) -> &'a Coalition {
        acg.members(self.demands[demand].coalition)
    }
}
