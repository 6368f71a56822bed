//! Which lines of an evolution can be enabled together.
//!
//! Most exclude each other by a value or an action, which an *outline* of each shows. Only the
//! others need a player to choose between them, and each such player multiplies the joint moves.

use std::rc::Rc;

use amc_base::Budget;
use amc_syntax::Diagnostic;
use rustc_hash::FxHashMap;

use crate::lcgs::tokens::poll;
use crate::{Bounds, Expr, ExprId, Op, Program};

/// A variable, or the action of a player.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Subject {
    Variable(u32),
    Action(u32),
}

/// The values within the bounds whose remainder by 64 is in the mask.
#[derive(Clone, Copy)]
struct Values(Bounds, u64);

impl Values {
    fn only(value: i32) -> Self {
        Self(Bounds::exactly(value), 1 << (value & 63))
    }

    fn except(value: i32, range: Bounds) -> Self {
        let low = range.low.saturating_add((value == range.low).into());
        let high = range.high.saturating_sub((value == range.high).into());
        let is_alone = range.bits() <= 6 && Bounds::exactly(value).within(range);
        Self(Bounds { low, high }, !(u64::from(is_alone) << (value & 63)))
    }

    fn meet(self, other: Self) -> Self {
        let (low, high) = (self.0.low.max(other.0.low), self.0.high.min(other.0.high));
        Self(Bounds { low, high }, self.1 & other.1)
    }

    fn is_empty(self) -> bool {
        self.0.low > self.0.high || self.1 == 0
    }

    fn single(self) -> Option<i32> {
        (self.0.low == self.0.high).then_some(self.0.low)
    }
}

/// What a condition demands of each subject alone, in the order of the subjects.
#[derive(Clone, Default)]
pub(super) struct Outline(Rc<[(Subject, Values)]>);

impl Outline {
    fn get(&self, subject: Subject) -> Option<Values> {
        Some(self.0[self.0.binary_search_by_key(&subject, |it| it.0).ok()?].1)
    }

    /// The value of a variable, if only one is possible.
    pub fn value(&self, variable: u32) -> Option<i32> {
        self.get(Subject::Variable(variable))?.single()
    }

    fn excludes(&self, other: &Self) -> bool {
        self.0.iter().any(|&(it, own)| other.get(it).is_some_and(|it| own.meet(it).is_empty()))
    }

    fn and(&self, other: &Self) -> Self {
        let mut both = [&*self.0, &*other.0].concat();
        both.sort_by_key(|it| it.0);
        both.dedup_by(|second, first| {
            if first.0 == second.0 {
                first.1 = first.1.meet(second.1);
            }
            first.0 == second.0
        });
        Self(both.into())
    }

    fn or(&self, other: &Self) -> Self {
        let joined = |&(subject, own): &(Subject, Values)| {
            other.get(subject).map(|it| (subject, Values(own.0.join(it.0), own.1 | it.1)))
        };
        Self(self.0.iter().filter_map(joined).collect())
    }
}

/// The outlines made so far, of conditions and of their negations.
#[derive(Default)]
pub(super) struct Outlines(FxHashMap<(ExprId, bool), Outline>);

impl Outlines {
    pub fn of(&mut self, program: &Program, condition: ExprId) -> Outline {
        self.signed(program, condition, true)
    }

    fn signed(&mut self, program: &Program, e: ExprId, holds: bool) -> Outline {
        if let Some(known) = self.0.get(&(e, holds)) {
            return known.clone();
        }
        let mut of = |e, holds| amc_base::deep(|| self.signed(program, e, holds));
        let outline = match program.exprs[e] {
            Expr::Binary(Op::Subtract, ExprId::ONE, a) => of(a, !holds),
            Expr::Binary(op @ (Op::Min | Op::Max), a, b) => {
                let combine = if (op == Op::Min) == holds { Outline::and } else { Outline::or };
                combine(&of(a, holds), &of(b, holds))
            }
            _ => Outline(demand(program, e, holds).into_iter().collect()),
        };
        self.0.insert((e, holds), outline.clone());
        outline
    }
}

/// What a comparison with a constant, or its negation, demands.
fn demand(program: &Program, e: ExprId, holds: bool) -> Option<(Subject, Values)> {
    let equal =
        |value, range| if holds { Values::only(value) } else { Values::except(value, range) };
    let (op, a, b) = match program.exprs[e] {
        Expr::Variable(at) => return Some((Subject::Variable(at), Values::only(holds.into()))),
        Expr::Action { player, action } => {
            let high = program.players[player as usize].actions.len() as i32 - 1;
            return Some((Subject::Action(player), equal(action as i32, Bounds { low: 0, high })));
        }
        Expr::Binary(op @ (Op::Equal | Op::Less), a, b) => (op, a, b),
        _ => return None,
    };
    let (at, value, is_left) = match (program.exprs[a], program.exprs[b]) {
        (Expr::Variable(at), Expr::Constant(value)) => (at, value, true),
        (Expr::Constant(value), Expr::Variable(at)) => (at, value, false),
        _ => return None,
    };
    let mut range = program.variables[at as usize].range;
    match (op, is_left == holds) {
        (Op::Equal, _) => return Some((Subject::Variable(at), equal(value, range))),
        (_, true) => range.high = value.saturating_sub(holds.into()),
        (_, false) => range.low = value.saturating_add(holds.into()),
    }
    Some((Subject::Variable(at), Values(range, u64::MAX)))
}

/// A rank for each line, from 0 and without gaps. Lines of one rank exclude each other.
pub(super) fn ranks(lines: &[Outline], budget: &Budget) -> Result<Vec<usize>, Diagnostic> {
    // Lines that fix the same subject differently need no comparison, so the best one is found.
    let mut fixed: Vec<(Subject, i32)> = (lines.iter().flat_map(|line| line.0.iter()))
        .filter_map(|&(subject, values)| Some((subject, values.single()?)))
        .collect();
    fixed.sort_unstable();
    let spared = |same: &&[(Subject, i32)]| {
        same.len().pow(2) - same.chunk_by(|a, b| a == b).map(|it| it.len().pow(2)).sum::<usize>()
    };
    let key = fixed.chunk_by(|a, b| a.0 == b.0).max_by_key(spared).map(|same| same[0].0);

    let mut buckets = FxHashMap::<Option<i32>, Vec<usize>>::default();
    let (mut ranks, mut taken) = (Vec::<usize>::new(), Vec::new());
    for (at, line) in lines.iter().enumerate() {
        poll(budget)?;
        let value = key.and_then(|key| line.get(key)?.single());
        let rivals: Vec<usize> = match value {
            Some(_) => {
                [value, None].iter().flat_map(|it| buckets.get(it)).flatten().copied().collect()
            }
            None => (0..at).collect(),
        };
        taken.fill(false);
        for other in rivals {
            taken[ranks[other]] = taken[ranks[other]] || !line.excludes(&lines[other]);
        }
        ranks.push(taken.iter().position(|&it| !it).unwrap_or(taken.len()));
        taken.resize(taken.len().max(ranks[at] + 1), false);
        buckets.entry(value).or_default().push(at);
    }
    Ok(ranks)
}
