//! Joint moves that no update can tell apart, found once for all states with the same actions.
//!
//! Updates often see the actions only through sums and products of them: who is hit how often,
//! which two players called each other. Joint moves that agree on these have the same successor in
//! every state, and thousands of them may come to a few dozen classes.

use std::rc::Rc;

use amc_base::{Budget, Stop};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::explicit::lanes::{Lanes, Slot};
use crate::explicit::moves::{Grouper, Odometer, joint_moves};
use crate::explicit::step::{Meter, Tape};
use crate::expr::{Expr, ExprId, Exprs};
use crate::tuning::{FEW_JOINT_MOVES, FEW_SETS, ROOM_FOR_CLASSES};

pub(crate) struct Classes {
    /// One joint move of each class, as the actions of the players that have a choice.
    pub members: Vec<u32>,
    /// The classes that each joint move of the coalition leaves open.
    pub sets: Vec<Vec<u32>>,
}

pub(crate) struct Classifier {
    /// The expressions over actions alone, and those of them that the rest of a step reads.
    tape: Tape,
    seen_through: Vec<ExprId>,
    /// None where there are too many classes to gain anything.
    known: FxHashMap<Vec<u32>, Option<Rc<Classes>>>,
    key: Vec<u32>,
    room: usize,
}

impl Classifier {
    /// `action_tape` holds all that reads an action, on the way to `roots`.
    pub fn new(exprs: &Exprs, action_tape: &Tape, roots: impl Iterator<Item = ExprId>) -> Self {
        let (mut is_pure, mut tape, mut read) =
            (vec![false; exprs.id_bound()], Tape::new(), Vec::from_iter(roots));
        for &(e, expr) in action_tape {
            if expr.operands().all(|o| is_pure[o.index()] || matches!(exprs[o], Expr::Constant(_)))
            {
                is_pure[e.index()] = true;
                tape.push((e, expr));
            } else {
                read.extend(expr.operands());
            }
        }
        read.retain(|e| is_pure[e.index()]);
        read.sort_unstable();
        read.dedup();
        let merges = read.iter().any(|&e| !matches!(exprs[e], Expr::Action { .. }));
        let room = if merges { ROOM_FOR_CLASSES } else { 0 };
        Self { tape, seen_through: read, known: FxHashMap::default(), key: Vec::new(), room }
    }

    /// The classes of the joint moves of `order`, whose first `opponents` players reply to the rest.
    pub fn classes(
        &mut self,
        (enabled, order, opponents): (&[Vec<u32>], &[usize], usize),
        (exprs, slots): (&Exprs, &mut [Slot]),
        meter: &mut Meter<'_>,
        budget: &Budget,
    ) -> Result<Option<Rc<Classes>>, Stop> {
        let joint = joint_moves(enabled, order);
        if joint < FEW_JOINT_MOVES || self.room == 0 && self.known.is_empty() {
            return Ok(None);
        }
        self.key.clear();
        for actions in enabled {
            self.key.push(actions.len() as u32);
            self.key.extend(actions);
        }
        self.key.extend(order.iter().chain([&opponents]).map(|&at| at as u32));
        if let known @ Some(_) = self.known.get(&self.key) {
            return Ok(known.cloned().flatten());
        }
        let mut lanes = Lanes::new(enabled.len());
        lanes.compile(exprs, &self.tape, enabled, slots);
        let rows: Vec<u32> =
            self.seen_through.iter().filter_map(|e| slots[e.index()].row()).collect();
        let most = (joint / 2).min((self.room / (rows.len() + order.len())) as u64);
        let (mut views, mut view) = (IndexSet::<Vec<i32>, FxBuildHasher>::default(), Vec::new());
        let mut classes = Classes { members: Vec::new(), sets: Vec::new() };
        let (mut moves, mut grouper) = (
            Odometer::new(enabled, order),
            Grouper::new(joint_moves(enabled, &order[..opponents])),
        );
        while views.len() as u64 <= most
            && let count @ 1.. = lanes.run(|lanes, lane| {
                moves.next(|player, action| lanes.set_action(player, lane, action))
            })
        {
            budget.check()?;
            for lane in 0..count {
                view.clear();
                view.extend(rows.iter().map(|&row| lanes.row(row)[lane]));
                let class = views.get_index_of(&view).unwrap_or_else(|| {
                    classes.members.extend(order.iter().map(|&p| lanes.row(p as u32)[lane] as u32));
                    views.insert_full(view.clone()).0
                });
                grouper.push(class as u32, |set| classes.sets.push(set.to_vec()));
            }
            meter((count * (lanes.len() / 2 + 2 * rows.len() + 40)) as u64);
        }
        let classes = (views.len() as u64 <= most).then(|| Rc::new(classes.without_supersets()));
        if self.room > 0 {
            let size = classes
                .as_ref()
                .map_or(0, |it| it.members.len() + it.sets.iter().map(Vec::len).sum::<usize>());
            self.room = self.room.saturating_sub(self.key.len() + size);
            self.known.insert(self.key.clone(), classes.clone());
        }
        Ok(classes)
    }
}

impl Classes {
    /// A move that leaves the opponents more is never needed.
    fn without_supersets(mut self) -> Self {
        if self.sets.len() <= FEW_SETS {
            self.sets.sort_by_key(Vec::len);
            for set in std::mem::take(&mut self.sets) {
                let lies_within =
                    |kept: &Vec<u32>| kept.iter().all(|class| set.binary_search(class).is_ok());
                if !self.sets.iter().any(lies_within) {
                    self.sets.push(set);
                }
            }
        }
        self
    }
}
