//! Letters that one position has found and another can play.
//!
//! A letter serves every position whose active states it reaches. It may demand more than that
//! position needs, but its successors are known already, and so the game stays small. The letters
//! are indexed by what they reach, 64 to a word, and a query is the intersection of a few rows.

use amc_acg::epsilon::Closure;
use amc_acg::{State, StateId};
use amc_base::{Marks, deep};
use amc_syntax::PropId;

use super::Automaton;
use super::arena::{Arena, LabelId, LetterId, MemoryId, PositionId};
use crate::tuning::{FIRST_REUSE_CREDIT, MOST_INDEX_WORDS, REUSE_REWARD, REUSE_SHARE};

/// The rows for the lowest bits of a memory's id. They come first, and rule out most other memories.
const MEMORY_ROWS: usize = 12;

struct Entry {
    letter: LetterId,
    label: LabelId,
    /// The letter's flow has the traces that this memory follows.
    memory: MemoryId,
}

#[derive(Default)]
pub struct KnownLetters {
    entries: Vec<Entry>,
    /// By row, the entries that have it. A row ends with its last word that is not zero.
    rows: Vec<Vec<u64>>,
    /// The entries that are not known to be dead.
    alive: Vec<u64>,
    words: usize,
    /// The rows that an entry must have, and those that it must lack.
    wanted: Vec<(usize, bool)>,
    literals: Marks,
    evaluation: Evaluation,
    earned: u64,
    pub ticks: u64,
}

fn state_row(automaton: &Automaton, q: StateId) -> usize {
    MEMORY_ROWS + 2 * automaton.acg.prop_count + q.index()
}

/// Which states a letter satisfies as it is. Beside those that it reaches, these are the ones that
/// need no further literal or atom, and that carry on no trace in a rejecting component.
#[derive(Default)]
struct Evaluation {
    seen: Marks,
    holds: Marks,
}

impl Evaluation {
    fn holds(&mut self, automaton: &Automaton, closure: &Closure, q: StateId) -> bool {
        if closure.reaches(q) {
            return true;
        }
        // A state that is met again on an ε-cycle counts as false.
        if !self.seen.insert(q.index()) {
            return self.holds.contains(q.index());
        }
        let Automaton { acg, components, .. } = automaton;
        let mut part = |&r: &StateId| {
            let stays = || components.around(q).any(|it| components.contains(it, r));
            !(closure.reaches(r) && stays()) && deep(|| self.holds(automaton, closure, r))
        };
        let holds = match &acg[q] {
            State::Literal(..) | State::Atom(_) => false,
            State::Any(branches) => branches.iter().any(&mut part),
            state => state.epsilon_moves().iter().all(&mut part),
        };
        holds && self.holds.insert(q.index())
    }
}

fn is_literal_row(automaton: &Automaton, row: usize) -> bool {
    (MEMORY_ROWS..MEMORY_ROWS + 2 * automaton.acg.prop_count).contains(&row)
}

/// The rows of a literal and its negation differ in the lowest bit.
fn literal_row(p: PropId, sign: bool) -> usize {
    MEMORY_ROWS + 2 * p.index() + usize::from(sign)
}

fn memory_rows(memory: MemoryId) -> impl Iterator<Item = (usize, bool)> {
    (0..MEMORY_ROWS).map(move |bit| (bit, memory.0 >> bit & 1 == 1))
}

impl KnownLetters {
    /// Whether the index has cost no more than its share of `effort`, and what its finds have earned.
    pub fn is_worthwhile(&self, effort: u64) -> bool {
        self.ticks < FIRST_REUSE_CREDIT + self.earned + effort / REUSE_SHARE
    }

    pub fn insert(
        &mut self,
        automaton: &Automaton,
        closure: &Closure,
        (letter, label): (LetterId, LabelId),
        memory: MemoryId,
    ) {
        if self.words > MOST_INDEX_WORDS {
            return;
        }
        let (word, bit) = (self.entries.len() / 64, 1 << (self.entries.len() % 64));
        self.entries.push(Entry { letter, label, memory });
        self.alive.resize(word + 1, 0);
        self.alive[word] |= bit;
        let literals = closure.reached.iter().filter_map(|&q| match automaton.acg[q] {
            State::Literal(p, sign) => Some(literal_row(p, sign)),
            _ => None,
        });
        self.evaluation.seen.clear();
        self.evaluation.holds.clear();
        let satisfied =
            automaton.entered().iter().filter(|&&q| self.evaluation.holds(automaton, closure, q));
        let states = satisfied.map(|&q| state_row(automaton, q));
        let memory = memory_rows(memory).filter(|&(_, is_set)| is_set).map(|(row, _)| row);
        for row in memory.chain(literals).chain(states) {
            if self.rows.len() <= row {
                self.rows.resize(row + 1, Vec::new());
            }
            let row = &mut self.rows[row];
            self.words += word + 1 - row.len();
            row.resize(word + 1, 0);
            row[word] |= bit;
        }
        self.ticks += (closure.reached.len() / 2 + automaton.entered().len()) as u64;
    }

    /// The oldest letter that the position can play and that `suits`, with the label that it needs there.
    pub fn find(
        &mut self,
        automaton: &Automaton,
        arena: &Arena,
        position: PositionId,
        mut suits: impl FnMut(LetterId) -> bool,
    ) -> Option<(LetterId, Vec<PropId>)> {
        let (active, memory) = (arena.active(position), arena.memory(position));
        let is_invariant = |q: &&StateId| automaton.body_of_invariant(**q).is_some();
        // A letter that leaves a proposition open can have it either way.
        let condition = |&q: &StateId| match automaton.acg[q] {
            State::Literal(p, sign) => (literal_row(p, !sign), false),
            _ => (state_row(automaton, q), true),
        };
        // Nearly every letter has the invariants, so they come last.
        self.wanted.clear();
        self.wanted.extend(active.iter().filter(|q| !is_invariant(q)).map(condition));
        self.wanted.extend(memory_rows(memory));
        self.wanted.extend(active.iter().filter(is_invariant).map(condition));
        // But it cannot have it both ways.
        self.literals.clear();
        for &(row, _) in self.wanted.iter().filter(|&&(row, _)| is_literal_row(automaton, row)) {
            self.literals.insert(row);
            if self.literals.contains(row ^ 1) {
                return None;
            }
        }
        let mut looks = self.wanted.len() as u64;
        let mut found = None;
        'words: for word in 0..self.alive.len() {
            let mut candidates = self.alive[word];
            for &(row, is_present) in &self.wanted {
                let bits = self.rows.get(row).and_then(|row| row.get(word)).copied().unwrap_or(0);
                candidates &= if is_present { bits } else { !bits };
                looks += 1;
                if candidates == 0 {
                    break;
                }
            }
            while candidates != 0 {
                let bit = candidates.trailing_zeros() as usize;
                candidates &= candidates - 1;
                let entry = &self.entries[64 * word + bit];
                if arena[entry.letter].dead {
                    self.alive[word] &= !(1 << bit);
                } else if entry.memory == memory && suits(entry.letter) {
                    found = Some(entry);
                    break 'words;
                }
            }
        }
        self.ticks += looks / 4;
        let entry = found?;
        self.earned += REUSE_REWARD * active.len() as u64;
        let mut label = arena.label(entry.label).to_vec();
        for &q in active {
            if let State::Literal(p, true) = automaton.acg[q] {
                label.push(p);
            }
        }
        label.sort_unstable();
        label.dedup();
        Some((entry.letter, label))
    }
}
