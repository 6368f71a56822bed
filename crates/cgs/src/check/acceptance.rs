//! Conditions on the set of marks that a play sees again and again.
//!
//! They are Boolean combinations of "this mark recurs" and "this mark does not" (Emerson and Lei).
//! Each mark occurs once in a condition, which makes the largest sets with a given verdict easy to
//! list. The solvers of marked games all rest on that list.

use amc_base::{Budget, Stop};
use fixedbitset::FixedBitSet;

pub(super) type Mark = u32;

#[derive(Clone, Debug)]
pub(super) enum Acceptance {
    Mark {
        mark: Mark,
        recurs: bool,
    },
    All(Vec<Acceptance>),
    Any(Vec<Acceptance>),
    /// The condition of the automaton with this number, which may reach its verdict early.
    Automaton(usize, Box<Acceptance>),
}

impl Acceptance {
    pub fn constant(value: bool) -> Self {
        if value { Self::All(Vec::new()) } else { Self::Any(Vec::new()) }
    }

    pub fn negated(&self) -> Self {
        let all = |parts: &[Self]| parts.iter().map(Self::negated).collect();
        match self {
            &Self::Mark { mark, recurs } => Self::Mark { mark, recurs: !recurs },
            Self::All(parts) => Self::Any(all(parts)),
            Self::Any(parts) => Self::All(all(parts)),
            Self::Automaton(at, inner) => Self::Automaton(*at, Box::new(inner.negated())),
        }
    }

    /// Whether a play wins if exactly these marks recur.
    pub fn accepts(&self, marks: &FixedBitSet) -> bool {
        self.holds(&|mark, recurs| marks.contains(mark as usize) == recurs)
    }

    /// The verdict, given that of each "recurs" and "does not recur".
    pub fn holds(&self, leaf: &dyn Fn(Mark, bool) -> bool) -> bool {
        match self {
            &Self::Mark { mark, recurs } => leaf(mark, recurs),
            Self::All(parts) => parts.iter().all(|part| part.holds(leaf)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(leaf)),
            Self::Automaton(_, inner) => inner.holds(leaf),
        }
    }

    /// The verdict, if those that automata have reached early settle it.
    pub fn settled(&self, verdict: &dyn Fn(usize) -> Option<bool>) -> Option<bool> {
        let (parts, decisive) = match self {
            Self::Mark { .. } => return None,
            Self::Automaton(at, _) => return verdict(*at),
            Self::All(parts) => (parts, false),
            Self::Any(parts) => (parts, true),
        };
        let mut result = Some(!decisive);
        for part in parts {
            match part.settled(verdict) {
                Some(value) if value == decisive => return Some(decisive),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }

    /// The maximal subsets of `marks` that get the other verdict.
    pub fn flips(&self, marks: &FixedBitSet, budget: &Budget) -> Result<Vec<FixedBitSet>, Stop> {
        let without = |removed: Vec<Mark>| {
            let mut rest = marks.clone();
            removed.into_iter().for_each(|mark| rest.remove(mark as usize));
            rest
        };
        Ok(self.removals(marks, !self.accepts(marks), budget)?.into_iter().map(without).collect())
    }

    /// The minimal sets of marks whose removal gives the verdict `goal`.
    fn removals(
        &self,
        marks: &FixedBitSet,
        goal: bool,
        budget: &Budget,
    ) -> Result<Vec<Vec<Mark>>, Stop> {
        let (parts, every) = match self {
            Self::Automaton(_, inner) => return inner.removals(marks, goal, budget),
            &Self::Mark { mark, recurs } => {
                return Ok(match (marks.contains(mark as usize), recurs == goal) {
                    (true, false) => vec![vec![mark]],
                    (false, true) => Vec::new(),
                    _ => vec![Vec::new()],
                });
            }
            Self::All(parts) => (parts, goal),
            Self::Any(parts) => (parts, !goal),
        };
        let mut ways = if every { vec![Vec::new()] } else { Vec::new() };
        for part in parts {
            let more = part.removals(marks, goal, budget)?;
            if every {
                for way in std::mem::take(&mut ways) {
                    budget.check()?;
                    ways.extend(more.iter().map(|other| [&way[..], other].concat()));
                }
            } else if more.first().is_some_and(Vec::is_empty) {
                return Ok(more);
            } else {
                ways.extend(more);
            }
        }
        Ok(ways)
    }
}
