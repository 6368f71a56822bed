//! The clause store: one flat array, watch lists, and the forgetting of clauses.

use std::num::NonZeroU32;

use super::{Life, Lit, StepId};
use crate::tuning::{FIRST_LEMMA_LIMIT, LEMMA_LIMIT_STEP};

/// Where a clause's literals start. Its header lies just before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseRef(NonZeroU32);

impl ClauseRef {
    #[inline]
    fn start(self) -> usize {
        self.0.get() as usize
    }
}

// The header, as offsets back from the first literal.
const LENGTH: usize = 1;
/// Where the last search for a watch ended, so that long clauses are not scanned quadratically.
const CURSOR: usize = 2;
/// When the clause was last of use, or `DELETED`.
const USED: usize = 3;
/// Its id in the log, if one is kept.
const STEP: usize = 4;
const HEADER: usize = 4;
const DELETED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Watch {
    pub clause: ClauseRef,
    /// Another literal of the clause; if it holds there is no need to look.
    pub other: Lit,
    pub binary: bool,
}

#[derive(Default)]
pub struct Clauses {
    /// By literal: the clauses to visit when it becomes false.
    pub watches: Vec<Vec<Watch>>,
    /// Whether the session holds an empty clause.
    pub session_refuted: bool,
    words: Vec<u32>,
    garbage: usize,
    lemmas: Vec<ClauseRef>,
    session: Vec<ClauseRef>,
    purges: usize,
    clock: u32,
}

impl Clauses {
    pub fn lits(&self, clause: ClauseRef) -> impl Iterator<Item = Lit> + '_ {
        let start = clause.start();
        self.words[start..start + self.words[start - LENGTH] as usize].iter().copied().map(Lit)
    }

    pub fn step(&self, clause: ClauseRef) -> StepId {
        StepId(self.words[clause.start() - STEP])
    }

    /// Stores a clause and watches its first two literals.
    pub fn attach(&mut self, lits: &[Lit], life: Life, step: Option<StepId>) -> ClauseRef {
        self.words.extend([step.map_or(u32::MAX, |step| step.0), 0, 2, lits.len() as u32]);
        let start = NonZeroU32::new(self.words.len() as u32).expect("a header precedes it");
        let (clause, binary) = (ClauseRef(start), lits.len() == 2);
        self.words.extend(lits.iter().map(|lit| lit.0));
        self.touch(clause);
        for (watched, other) in [(lits[0], lits[1]), (lits[1], lits[0])] {
            self.watches[watched.index()].push(Watch { clause, other, binary });
        }
        match life {
            Life::Session => self.session.push(clause),
            Life::Lemma if !binary => self.lemmas.push(clause),
            _ => {}
        }
        clause
    }

    pub fn touch(&mut self, clause: ClauseRef) {
        self.clock = (self.clock + 1) % DELETED;
        self.words[clause.start() - USED] = self.clock;
    }

    /// Tries to move a watch off a literal that has become false. If that fails, `watch.other` is
    /// the only literal left that may hold.
    #[inline]
    pub fn rewatch(&mut self, watch: &mut Watch, falsified: Lit, truth: &[bool]) -> bool {
        let (header, rest) = self.words[watch.clause.start() - HEADER..].split_at_mut(HEADER);
        let lits = &mut rest[..header[HEADER - LENGTH] as usize];
        watch.other = Lit(lits[0] ^ lits[1] ^ falsified.0);
        if truth[watch.other.index()] {
            return false;
        }
        let cursor = header[HEADER - CURSOR] as usize;
        let possible = |&at: &usize| !truth[(lits[at] ^ 1) as usize];
        let Some(at) = (cursor..lits.len()).find(possible).or_else(|| (2..cursor).find(possible))
        else {
            return false;
        };
        header[HEADER - CURSOR] = at as u32;
        (lits[0], lits[1], lits[at]) = (watch.other.0, lits[at], falsified.0);
        self.watches[lits[1] as usize].push(*watch);
        true
    }

    pub fn end_session(&mut self) {
        self.session_refuted = false;
        let session = std::mem::take(&mut self.session);
        self.delete(&session);
        self.forget_stale();
    }

    /// Deletes the less recently used half of the lemmas, if there are many. Only at level 0.
    pub fn forget_stale(&mut self) {
        if self.lemmas.len() > FIRST_LEMMA_LIMIT + self.purges * LEMMA_LIMIT_STEP {
            self.purges += 1;
            self.lemmas.sort_by_key(|c| std::cmp::Reverse(self.words[c.start() - USED]));
            let stale = self.lemmas.split_off(self.lemmas.len() / 2);
            self.delete(&stale);
        }
        if self.garbage > self.words.len() / 2 + self.watches.len() {
            self.compact();
        }
    }

    fn delete(&mut self, clauses: &[ClauseRef]) {
        let mut watched = Vec::with_capacity(2 * clauses.len());
        for clause in clauses {
            self.words[clause.start() - USED] = DELETED;
            self.garbage += HEADER + self.words[clause.start() - LENGTH] as usize;
            watched.extend(self.lits(*clause).take(2));
        }
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            let live = |watch: &Watch| self.words[watch.clause.start() - USED] != DELETED;
            self.watches[lit.index()].retain(live);
        }
    }

    fn compact(&mut self) {
        let mut old = std::mem::take(&mut self.words);
        let mut start = HEADER;
        while start < old.len() {
            let end = start + old[start - LENGTH] as usize;
            if old[start - USED] != DELETED {
                let moved = (self.words.len() + HEADER) as u32;
                self.words.extend_from_slice(&old[start - HEADER..end]);
                old[start - CURSOR] = moved;
            }
            start = end + HEADER;
        }
        let watched = self.watches.iter_mut().flatten().map(|watch| &mut watch.clause);
        for clause in watched.chain(&mut self.lemmas).chain(&mut self.session) {
            clause.0 = NonZeroU32::new(old[clause.start() - CURSOR]).expect("a header precedes it");
        }
        self.garbage = 0;
    }
}
