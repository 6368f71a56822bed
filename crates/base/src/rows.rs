//! Lists of numbers in one flat array, for the edges of large graphs.

use std::ops::Range;

/// A list of numbers for each row. The caller keeps the total below 2^32.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    ends: Vec<u32>,
    pub items: Vec<u32>,
}

impl Rows {
    /// Sorts `(row, item)` pairs into `count` rows, keeping their order within a row.
    pub fn group(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut ends = vec![0u32; count];
        pairs.clone().for_each(|(row, _)| ends[row as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = vec![0; total as usize];
        pairs.for_each(|(row, item)| {
            items[ends[row as usize] as usize] = item;
            ends[row as usize] += 1;
        });
        Self { ends, items }
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.items.clear();
    }

    /// Makes a row of the items pushed since the last one.
    pub fn close(&mut self) {
        self.ends.push(self.items.len() as u32);
    }

    pub fn open_row_is_empty(&self) -> bool {
        self.ends.last().map_or(0, |&end| end as usize) == self.items.len()
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Where a row lies in `items`.
    #[inline]
    pub fn span(&self, row: u32) -> Range<usize> {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        start as usize..self.ends[row as usize] as usize
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[u32] {
        &self.items[self.span(row)]
    }

    /// For each of `count` items, the rows that hold it.
    pub fn transposed(&self, count: usize) -> Self {
        let pairs = |row| self.row(row).iter().map(move |&item| (item, row));
        Self::group(count, (0..self.len() as u32).flat_map(pairs))
    }
}
