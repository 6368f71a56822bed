//! `count`, as a sequential counter: the formula "at least j of the first i hold" is built once for
//! each i and j that matter. It negates none of the operands.

use super::value::{Cases, Scalar, Truth};
use super::{Expanded, Expander};
use crate::cursor::Span;
use crate::form::Relation;

impl Expander<'_> {
    /// Whether the number of the parts that hold is in the relation to `bound`.
    pub(super) fn compare_count(
        &mut self,
        parts: &[Truth],
        relation: Relation,
        bound: i128,
        span: Span,
    ) -> Expanded<Truth> {
        let mut at_least = |bound: i128| -> Expanded<Truth> {
            let Some(bound) = usize::try_from(bound).ok().filter(|&it| it <= parts.len()) else {
                return Ok(Truth::Known(bound < 0));
            };
            Ok(self.counter(parts, bound, bound, span)?[bound])
        };
        let (reached, passed) = match relation {
            Relation::AtLeast | Relation::Less => (at_least(bound)?, Truth::Known(false)),
            Relation::Greater | Relation::AtMost => {
                (at_least(bound.saturating_add(1))?, Truth::Known(false))
            }
            Relation::Equal | Relation::Unequal => {
                (at_least(bound)?, at_least(bound.saturating_add(1))?)
            }
        };
        let not_passed = self.not(passed, span);
        let holds = self.all([reached, not_passed], span);
        let is_negated = matches!(relation, Relation::Less | Relation::AtMost | Relation::Unequal);
        Ok(if is_negated { self.not(holds, span) } else { holds })
    }

    /// The count, by its values.
    pub(super) fn count_cases(&mut self, parts: &[Truth], span: Span) -> Expanded<Cases> {
        let at_least = self.counter(parts, 0, parts.len() + 1, span)?;
        let exactly = |(count, pair): (i128, &[Truth])| {
            let no_more = self.not(pair[1], span);
            (Scalar::Int(count), self.all([pair[0], no_more], span))
        };
        let cases = (0..).zip(at_least.windows(2)).map(exactly);
        let when = cases.filter(|&(_, when)| when != Truth::Known(false)).collect();
        Ok(Cases { when, is_total: true })
    }

    /// At each place j from `low` to `high`, the formula that at least j of the parts hold.
    fn counter(
        &mut self,
        parts: &[Truth],
        low: usize,
        high: usize,
        span: Span,
    ) -> Expanded<Vec<Truth>> {
        let mut at_least = vec![Truth::Known(false); high + 1];
        at_least[0] = Truth::Known(true);
        for (at, &part) in parts.iter().enumerate() {
            // A count that the remaining parts cannot bring up to `low` is of no use.
            let remaining = parts.len() - at - 1;
            for count in (low.saturating_sub(remaining).max(1)..=high.min(at + 1)).rev() {
                self.charge(1, span)?;
                let one_more = self.all([at_least[count - 1], part], span);
                at_least[count] = self.any([at_least[count], one_more], span);
            }
        }
        Ok(at_least)
    }
}
