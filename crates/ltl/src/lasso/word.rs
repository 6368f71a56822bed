//! Ultimately periodic words, and the direct evaluation that checks each one before it is returned.
//! The evaluation shares nothing with the search. It computes a subformula only at the positions
//! where it is asked for, so a long chain of `X` costs its length.

use std::ops::Range;

use amc_base::{Budget, Stop};
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::FxHashMap;

/// An infinite word: after the last position comes `loop_start` again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    /// The true propositions at each position, in id order. Never empty.
    pub labels: Vec<Vec<PropId>>,
    pub loop_start: usize,
}

/// The values of one subformula at the positions asked for.
#[derive(Clone, Default)]
struct Row {
    positions: Range<usize>,
    values: Vec<bool>,
    /// The parents that have yet to read it.
    readers: usize,
}

impl Row {
    fn over(&self, positions: &Range<usize>) -> &[bool] {
        &self.values[positions.start - self.positions.start..][..positions.len()]
    }

    fn at(&self, position: usize) -> bool {
        self.values[position - self.positions.start]
    }
}

impl Lasso {
    pub(super) fn period(&self) -> usize {
        self.labels.len() - self.loop_start
    }

    /// The position reached after `time` steps.
    pub(super) fn position(&self, time: usize) -> usize {
        match time.checked_sub(self.labels.len()) {
            None => time,
            Some(beyond) => self.loop_start + beyond % self.period(),
        }
    }

    /// Writes the same word with the fewest positions.
    pub(super) fn shorten(&mut self) {
        let cycle = &self.labels[self.loop_start..];
        let repeats =
            |&n: &usize| cycle.len().is_multiple_of(n) && cycle[n..] == cycle[..cycle.len() - n];
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        self.labels.truncate(self.loop_start + period);
        while self.loop_start > 0 && self.labels.last() == self.labels.get(self.loop_start - 1) {
            self.labels.pop();
            self.loop_start -= 1;
        }
    }

    /// Whether a plain LTL formula holds at the first position.
    pub fn satisfies(
        &self,
        formulas: &Formulas,
        path: FormulaId,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let order = formulas.subformulas([path]);
        let mut rows = vec![Row::default(); path.index() + 1];
        rows[path.index()].positions = 0..1;
        for &f in order.iter().rev() {
            let asked = self.operand_positions(&formulas[f], &rows[f.index()].positions);
            for child in formulas[f].children() {
                let Row { positions, readers, .. } = &mut rows[child.index()];
                *positions = match readers {
                    0 => asked.clone(),
                    _ => positions.start.min(asked.start)..positions.end.max(asked.end),
                };
                *readers += 1;
            }
        }
        let mut places: FxHashMap<PropId, Vec<usize>> = FxHashMap::default();
        for (at, label) in self.labels.iter().enumerate() {
            label.iter().for_each(|&p| places.entry(p).or_default().push(at));
        }
        for &f in &order {
            budget.check()?;
            let positions = &rows[f.index()].positions;
            rows[f.index()].values = self.evaluate(&formulas[f], positions, &rows, &places);
            for child in formulas[f].children() {
                let row = &mut rows[child.index()];
                row.readers -= 1;
                if row.readers == 0 {
                    row.values = Vec::new();
                }
            }
        }
        Ok(rows[path.index()].values[0])
    }

    fn operand_positions(&self, node: &Node, own: &Range<usize>) -> Range<usize> {
        let end = self.labels.len();
        match node {
            Node::Next(_) if own.end < end => own.start + 1..own.end + 1,
            Node::Next(_) if own.len() == 1 => self.loop_start..self.loop_start + 1,
            Node::Next(_) => self.loop_start.min(own.start + 1)..end,
            Node::Until(..) | Node::Release(..) => self.loop_start.min(own.start)..end,
            _ => own.clone(),
        }
    }

    fn evaluate(
        &self,
        node: &Node,
        positions: &Range<usize>,
        rows: &[Row],
        places: &FxHashMap<PropId, Vec<usize>>,
    ) -> Vec<bool> {
        let initial = matches!(node, Node::True | Node::And(_) | Node::Literal(_, false));
        let mut values = vec![initial; positions.len()];
        match *node {
            Node::Literal(p, sign) => {
                let places = places.get(&p).map_or(&[][..], Vec::as_slice);
                let places = &places[places.partition_point(|&at| at < positions.start)..];
                for &at in places.iter().take_while(|&&at| at < positions.end) {
                    values[at - positions.start] = sign;
                }
            }
            Node::And(ref parts) | Node::Or(ref parts) => {
                for part in parts {
                    for (value, &other) in values.iter_mut().zip(rows[part.index()].over(positions))
                    {
                        *value = if initial { *value & other } else { *value | other };
                    }
                }
            }
            Node::Next(f) => {
                for (value, at) in values.iter_mut().zip(positions.clone()) {
                    *value = rows[f.index()].at(self.position(at + 1));
                }
            }
            Node::Until(f, g) | Node::Release(f, g) => {
                let release = matches!(node, Node::Release(..));
                let unfold = |later: bool, at: usize| {
                    let (f, g) = (rows[f.index()].at(at), rows[g.index()].at(at));
                    if release { g && (f || later) } else { g || (f && later) }
                };
                // One round of the loop settles the value at its start.
                let end = self.labels.len();
                let mut later = (self.loop_start..end).rev().fold(release, unfold);
                for at in (positions.start..end).rev() {
                    later = unfold(later, at);
                    if at < positions.end {
                        values[at - positions.start] = later;
                    }
                }
            }
            _ => {}
        }
        values
    }
}
