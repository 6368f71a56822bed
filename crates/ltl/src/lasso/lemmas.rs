//! What the search has learnt about sets of obligations. Each lemma speaks of every superset of its
//! core too, and stays true for the rest of the search, so it outlives any one SAT solver.

use amc_syntax::FormulaId;
use rustc_hash::FxHashMap;

use super::set::Obligations;

/// An eventuality and a number of steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Deadline {
    pub until: FormulaId,
    /// 0 stands for the present position.
    pub level: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// No word satisfies the core.
    Dead,
    /// Every word that satisfies the core puts the eventuality off past the deadline.
    Misses(Deadline),
    /// A stronger lemma has taken its place.
    Retired,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct LemmaId(u32);

pub(super) struct Lemma {
    pub core: Obligations,
    pub claim: Claim,
    /// The successor that last kept the lemma from rising a level.
    pub obstacle: Option<Obligations>,
}

#[derive(Default)]
pub(super) struct Lemmas {
    all: Vec<Lemma>,
    by_member: FxHashMap<FormulaId, Vec<LemmaId>>,
    /// The dead cores, each under its first member.
    dead: FxHashMap<FormulaId, Vec<LemmaId>>,
    /// Per eventuality and level, the lemmas that claim exactly that level.
    frames: FxHashMap<FormulaId, Vec<Vec<LemmaId>>>,
    /// The empty set is dead: the invariants themselves have no model.
    hopeless: bool,
}

impl std::ops::Index<LemmaId> for Lemmas {
    type Output = Lemma;

    fn index(&self, id: LemmaId) -> &Lemma {
        &self.all[id.0 as usize]
    }
}

impl Lemmas {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn add(&mut self, core: Obligations, claim: Claim) -> LemmaId {
        let id = LemmaId(self.all.len() as u32);
        let mut members = core.to_vec();
        match (claim, core.first()) {
            (Claim::Dead, None) => self.hopeless = true,
            (Claim::Dead, Some(&first)) => self.dead.entry(first).or_default().push(id),
            (Claim::Misses(Deadline { until, level }), _) => {
                if !core.has(until) {
                    members.push(until);
                }
                let frames = self.frames.entry(until).or_default();
                frames.resize(frames.len().max(level + 1), Vec::new());
                for frame in &mut frames[..=level] {
                    frame.retain(|weaker| {
                        let weaker = &mut self.all[weaker.0 as usize];
                        if core.within(&weaker.core) {
                            weaker.claim = Claim::Retired;
                        }
                        weaker.claim != Claim::Retired
                    });
                }
                frames[level].push(id);
            }
            (Claim::Retired, _) => {}
        }
        members.into_iter().for_each(|f| self.by_member.entry(f).or_default().push(id));
        self.all.push(Lemma { core, claim, obstacle: None });
        id
    }

    pub fn retire(&mut self, id: LemmaId) {
        let claim = std::mem::replace(&mut self.all[id.0 as usize].claim, Claim::Retired);
        if let Claim::Misses(Deadline { until, level }) = claim {
            self.frames.entry(until).or_default()[level].retain(|&other| other != id);
        }
    }

    pub fn set_obstacle(&mut self, id: LemmaId, successor: Obligations) {
        self.all[id.0 as usize].obstacle = Some(successor);
    }

    /// The lemmas that speak of `f`.
    pub fn mentioning(&self, f: FormulaId) -> &[LemmaId] {
        self.by_member.get(&f).map_or(&[], Vec::as_slice)
    }

    pub fn is_dead(&self, state: &Obligations) -> bool {
        let mut candidates = state.iter().filter_map(|f| self.dead.get(f)).flatten();
        self.hopeless || candidates.any(|&id| self[id].core.within(state))
    }

    /// The lemmas about an eventuality, by level.
    pub fn frames(&self, until: FormulaId) -> &[Vec<LemmaId>] {
        self.frames.get(&until).map_or(&[], Vec::as_slice)
    }

    /// The lowest level, from that of `deadline` on, that `state` is not known to miss.
    pub fn first_open_level(&self, state: &Obligations, deadline: Deadline) -> usize {
        let frames = self.frames(deadline.until).iter().enumerate().skip(deadline.level);
        let mut missed =
            frames.rev().filter(|(_, frame)| frame.iter().any(|&id| self[id].core.within(state)));
        missed.next().map_or(deadline.level, |(level, _)| level + 1)
    }

    /// Retires the lemmas from a level on, and returns their cores.
    pub fn take_from(&mut self, deadline: Deadline) -> Vec<Obligations> {
        let frames = self.frames.entry(deadline.until).or_default();
        let taken = frames.drain(deadline.level.min(frames.len())..).flatten();
        let retire = |id: LemmaId| {
            let lemma = &mut self.all[id.0 as usize];
            lemma.claim = Claim::Retired;
            std::mem::take(&mut lemma.core)
        };
        taken.map(retire).collect()
    }
}
