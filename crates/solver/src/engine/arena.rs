//! The part of the emptiness game (Lemma 4) that has been built so far.
//!
//! At a *position* the builder picks a *letter*; at a letter the refuter picks a direction, which
//! leads through an *arrival* to the next position. An arrival carries the priorities of the step.
//! Letters are known by their flow alone, so positions share them and their directions.

use amc_acg::StateId;
use amc_acg::universal::ThreatId;
use amc_syntax::PropId;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::strategy::Plan;
use super::table::Table;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);
    };
}

id!(PositionId);
id!(LetterId);
id!(ArrivalId);
id!(
    /// A set of propositions.
    LabelId
);
id!(
    /// The memories of all threats at a position.
    MemoryId
);
id!(
    /// A list of [`Priority`], by threat.
    PrioritiesId
);

/// What one threat makes of a step. The least value that recurs must be even. A threat that is
/// not listed has the value 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Priority {
    pub threat: ThreatId,
    pub value: u32,
}

#[derive(Clone, Debug, Default)]
pub enum Status {
    #[default]
    Open,
    Lost,
    /// Won by a plan. Plans of one round belong together, and lead only to earlier rounds.
    Won {
        round: u64,
        plan: Plan,
    },
    /// Won because that position, which has a plan, demands more.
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
    /// One direction for each distinct arrival.
    pub arrivals: Vec<(ArrivalId, Direction)>,
    pub owners: Vec<PositionId>,
}

#[derive(Default)]
pub struct Arena {
    pub positions: Vec<Position>,
    pub letters: Vec<Letter>,
    pub labels: Table<PropId>,
    pub priorities: Table<Priority>,
    /// The active states, followed by the memory's id.
    position_keys: Table<StateId>,
    flows: Table<u32>,
    arrivals: IndexSet<(PrioritiesId, PositionId), FxBuildHasher>,
}

impl Arena {
    /// `active` must be sorted.
    pub fn position(&mut self, active: &mut Vec<StateId>, memory: MemoryId) -> PositionId {
        active.push(StateId(memory.0));
        let (id, new) = self.position_keys.intern(active);
        active.pop();
        self.positions.extend(new.then(Position::default));
        PositionId(id)
    }

    pub fn active(&self, position: PositionId) -> &[StateId] {
        self.position_keys.get(position.0).split_last().map_or(&[], |(_, active)| active)
    }

    pub fn memory(&self, position: PositionId) -> MemoryId {
        MemoryId(self.position_keys.get(position.0).last().map_or(0, |memory| memory.0))
    }

    pub fn letter(&mut self, flow: &[u32]) -> LetterId {
        let (id, new) = self.flows.intern(flow);
        self.letters.extend(new.then(Letter::default));
        LetterId(id)
    }

    pub fn flow(&self, letter: LetterId) -> &[u32] {
        self.flows.get(letter.0)
    }

    pub fn arrival(&mut self, priorities: &[Priority], to: PositionId) -> ArrivalId {
        let priorities = PrioritiesId(self.priorities.intern(priorities).0);
        ArrivalId(self.arrivals.insert_full((priorities, to)).0 as u32)
    }

    #[inline]
    pub fn target(&self, arrival: ArrivalId) -> PositionId {
        self.arrivals[arrival.0 as usize].1
    }

    #[inline]
    pub fn priorities_of(&self, arrival: ArrivalId) -> &[Priority] {
        self.priorities.get(self.arrivals[arrival.0 as usize].0.0)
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
