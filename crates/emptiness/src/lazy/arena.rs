//! The part of the emptiness game (Lemma 4) that has been built so far.
//!
//! At a *position* the builder picks a *letter*; at a letter the refuter picks a direction, which
//! leads through an *edge* to the next position. An edge carries the priorities of the step.
//! Letters are known by their flow alone, so positions share them and their directions.

use amc_acg::StateId;
use amc_base::{SliceTable, id};
use amc_parity::conjunction::{Priority, Strategy};
use amc_syntax::PropId;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

id!(PositionId);
id!(LetterId);
id!(EdgeId);
id!(
    /// A set of propositions.
    LabelId
);
id!(
    /// The memories of all components at a position.
    MemoryId
);
id!(
    /// A list of [`Priority`], by component.
    PrioritiesId
);

#[derive(Clone, Debug, Default)]
pub enum Status {
    #[default]
    Open,
    Lost,
    /// Won by a strategy. Those of one round belong together, and lead only to earlier rounds.
    Won {
        round: u64,
        strategy: Strategy<PositionId, LetterId>,
    },
    /// Won because that position, which has a strategy, demands more.
    Within(PositionId),
}

#[derive(Debug, Default)]
pub struct Position {
    pub status: Status,
    /// The letters found so far that are not known to lose.
    pub choices: Vec<(LetterId, LabelId)>,
    /// The letters with a direction that leads here.
    pub incoming: Vec<LetterId>,
    pub is_root: bool,
}

impl Position {
    pub fn is_open(&self) -> bool {
        matches!(self.status, Status::Open)
    }

    pub fn needs_letter(&self) -> bool {
        self.is_open() && self.choices.is_empty()
    }
}

/// How to find a direction of a letter again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The sample direction of this demand.
    With(u32),
    /// This one in the order of all directions.
    Nth(u32),
}

#[derive(Debug, Default)]
pub struct Letter {
    /// Whether some direction is known to lose.
    pub dead: bool,
    /// Whether every direction has been followed.
    pub complete: bool,
    /// How many directions have been followed in order.
    pub listed: u32,
    /// One direction for each distinct edge.
    pub edges: Vec<(EdgeId, Direction)>,
    pub owners: Vec<PositionId>,
}

#[derive(Default)]
pub struct Arena {
    pub positions: Vec<Position>,
    pub letters: Vec<Letter>,
    /// The positions that have lost their last letter, and that letter.
    pub without_letter: Vec<(PositionId, Option<LetterId>)>,
    labels: SliceTable<PropId>,
    priorities: SliceTable<Priority>,
    /// The active states, followed by the memory's id.
    position_keys: SliceTable<StateId>,
    flows: SliceTable<u32>,
    edges: IndexSet<(PrioritiesId, PositionId), FxBuildHasher>,
}

impl Arena {
    /// `active` must be sorted.
    pub fn position(&mut self, active: &mut Vec<StateId>, memory: MemoryId) -> PositionId {
        active.push(StateId(memory.0));
        let (id, new) = self.position_keys.intern(active);
        active.pop();
        if new {
            self.positions.push(Position::default());
        }
        PositionId(id)
    }

    pub fn active(&self, position: PositionId) -> &[StateId] {
        let key = self.position_keys.get(position.0);
        &key[..key.len() - 1]
    }

    pub fn memory(&self, position: PositionId) -> MemoryId {
        let key = self.position_keys.get(position.0);
        MemoryId(key[key.len() - 1].0)
    }

    /// Whether it is a root, or a letter that is alive leads to it.
    pub fn is_wanted(&self, position: PositionId) -> bool {
        self[position].is_root || self[position].incoming.iter().rev().any(|&l| !self[l].dead)
    }

    /// The letter with this flow.
    pub fn letter(&mut self, flow: &[u32]) -> LetterId {
        let (id, new) = self.flows.intern(flow);
        if new {
            self.letters.push(Letter::default());
        }
        LetterId(id)
    }

    /// Lets the builder play a letter at a position, under this label.
    pub fn add_choice(
        &mut self,
        position: PositionId,
        letter: LetterId,
        label: &[PropId],
    ) -> LabelId {
        let label = LabelId(self.labels.intern(label).0);
        self[position].choices.push((letter, label));
        self[letter].owners.push(position);
        label
    }

    /// Records the loss of a position, whose core must be known.
    pub fn lose(&mut self, position: PositionId) {
        self[position].status = Status::Lost;
        self[position].choices = Vec::new();
        for letter in std::mem::take(&mut self[position].incoming) {
            self.kill(letter);
        }
    }

    /// Records that some direction of a letter loses.
    pub fn kill(&mut self, letter: LetterId) {
        self[letter].dead = true;
        self[letter].edges = Vec::new();
        for owner in std::mem::take(&mut self[letter].owners) {
            self[owner].choices.retain(|&(other, _)| other != letter);
            if self[owner].choices.is_empty() {
                self.without_letter.push((owner, Some(letter)));
            }
        }
    }

    pub fn label(&self, label: LabelId) -> &[PropId] {
        self.labels.get(label.0)
    }

    pub fn flow(&self, letter: LetterId) -> &[u32] {
        self.flows.get(letter.0)
    }

    pub fn edge(&mut self, priorities: &[Priority], to: PositionId) -> EdgeId {
        let priorities = PrioritiesId(self.priorities.intern(priorities).0);
        EdgeId(self.edges.insert_full((priorities, to)).0 as u32)
    }

    #[inline]
    pub fn target(&self, edge: EdgeId) -> PositionId {
        self.edges[edge.0 as usize].1
    }

    #[inline]
    pub fn priorities_of(&self, edge: EdgeId) -> &[Priority] {
        self.priorities.get(self.edges[edge.0 as usize].0.0)
    }
}

macro_rules! index {
    ($id:ty, $item:ty, $field:ident) => {
        impl std::ops::Index<$id> for Arena {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl std::ops::IndexMut<$id> for Arena {
            #[inline]
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    };
}

index!(PositionId, Position, positions);
index!(LetterId, Letter, letters);
