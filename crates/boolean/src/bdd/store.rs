//! Runs an operation to its end: decides when to collect garbage and when to reorder, and tries an
//! interrupted operation again once its cause is removed.
//!
//! Garbage is collected between operations, and the table grows within one. So an operation is
//! interrupted only for a reordering, or for lack of memory or stack.

use amc_base::Stop;

use crate::bdd::apply::stack_pointer;
use crate::bdd::clock::Clock;
use crate::bdd::table::{Edge, Interruption, Table};
use crate::tuning::{
    FIRST_COLLECTION, FIRST_COLLECTION_IF_REORDERING, FIRST_NEW_STACK, FIRST_SIFT,
    ROOM_PER_LIVE_NODE, ROOMY, SIFT_PER_NODE, SIFT_PER_STEP, STACK_MARGIN,
};

#[derive(Debug)]
pub(crate) struct Store {
    pub table: Table,
    /// Whether the order changes by itself when the diagrams grow.
    pub reorders: bool,
    /// The number of nodes in use at which to collect before the next operation.
    next_collection: usize,
    /// The number of live nodes at which to reorder next.
    next_sift: usize,
    /// The clock when the order was last improved.
    sifted_at: u64,
    /// How many have been made.
    pub substitutions: u32,
}

impl Store {
    pub fn new(clock: Clock, reorders: bool) -> Self {
        let mut store = Self {
            table: Table::new(clock),
            reorders,
            next_collection: 0,
            next_sift: FIRST_SIFT,
            sifted_at: 0,
            substitutions: 0,
        };
        store.collect_at(if reorders { FIRST_COLLECTION_IF_REORDERING } else { FIRST_COLLECTION });
        store
    }

    /// Handles must hold the operands, since garbage may be collected.
    #[inline]
    pub fn run(&mut self, operation: impl Fn(&mut Table) -> Option<Edge>) -> Result<Edge, Stop> {
        self.table.clock.steps += 1;
        if self.table.clock.steps >= self.table.clock.next_poll {
            self.table.poll()?;
        }
        self.table.clock.check()?;
        if self.table.used >= self.next_collection {
            self.make_room(false);
        }
        match self.try_once(&operation) {
            Some(edge) => Ok(edge),
            None => self.try_again(&operation),
        }
    }

    #[inline]
    fn try_once(&mut self, operation: impl Fn(&mut Table) -> Option<Edge>) -> Option<Edge> {
        // Where the size of the stack is unknown, the operation gets one of its own at once.
        let room = stacker::remaining_stack().unwrap_or(0);
        self.table.clock.stack_floor = stack_pointer().saturating_sub(room) + STACK_MARGIN;
        operation(&mut self.table)
    }

    #[cold]
    fn try_again(&mut self, operation: &dyn Fn(&mut Table) -> Option<Edge>) -> Result<Edge, Stop> {
        let mut stack = None;
        let mut has_collected = false;
        loop {
            match self.table.interruption {
                Interruption::Stopped(why) => return Err(why),
                Interruption::NoStack => {
                    stack = Some(stack.map_or(FIRST_NEW_STACK, |bytes| 2 * bytes));
                }
                Interruption::Crowded => self.make_room(true),
                Interruption::NoMemory => {
                    self.table.collect_garbage();
                    // A table that stays nearly full would be collected again and again.
                    if has_collected || self.table.used > nearly(self.table.capacity()) {
                        self.table.clock.out_of_memory = true;
                    }
                    has_collected = true;
                }
            }
            self.table.clock.check()?;
            let result = match stack {
                Some(bytes) => stacker::grow(bytes, || self.try_once(operation)),
                None => self.try_once(operation),
            };
            if let Some(edge) = result {
                return Ok(edge);
            }
        }
    }

    /// Collects garbage, and reorders if that is due. `is_crowded` if an operation waits for it.
    #[cold]
    fn make_room(&mut self, is_crowded: bool) {
        self.table.collect_garbage();
        if self.reorders && self.table.used >= self.next_sift {
            self.sift();
        }
        let mut next = self.next_collection;
        if is_crowded || next < ROOMY {
            next *= 2;
        }
        self.collect_at(next.max(ROOM_PER_LIVE_NODE * self.table.used));
    }

    /// Rounds the threshold to just below a size at which the table would have to double.
    fn collect_at(&mut self, nodes: usize) {
        self.next_collection = nearly((nodes + 1).next_power_of_two());
        if self.reorders {
            self.table.limit = 2 * self.next_collection;
        }
    }

    /// Looks for a better order now.
    pub fn reorder(&mut self) {
        self.table.collect_garbage();
        self.sift();
    }

    fn sift(&mut self) {
        let table = &mut self.table;
        let before = table.used;
        let steps_since = table.clock.steps - self.sifted_at;
        table.sift(SIFT_PER_NODE * before as u64 + SIFT_PER_STEP * steps_since);
        self.sifted_at = table.clock.steps;
        // An order that hardly improved is likely to stay good for longer.
        let patience = if 4 * table.used > 3 * before { 3 } else { 2 };
        self.next_sift = FIRST_SIFT.max(patience * table.used);
    }
}

/// Seven eighths.
fn nearly(nodes: usize) -> usize {
    nodes / 8 * 7
}
