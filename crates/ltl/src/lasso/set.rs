//! Sets of obligations. The search mostly asks whether one lies within another, and the answer is
//! mostly no, so each set carries a one-word summary that settles that at once.

use amc_syntax::FormulaId;

/// Formulas that must all hold at one position.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Obligations {
    summary: u64,
    members: Box<[FormulaId]>,
}

impl FromIterator<FormulaId> for Obligations {
    fn from_iter<I: IntoIterator<Item = FormulaId>>(members: I) -> Self {
        let mut members: Vec<FormulaId> = members.into_iter().collect();
        members.sort_unstable();
        members.dedup();
        let bit = |f: &FormulaId| 1 << (f.0.wrapping_mul(0x9E37_79B1) >> 26);
        Self {
            summary: members.iter().map(bit).fold(0, |a, b: u64| a | b),
            members: members.into(),
        }
    }
}

impl std::ops::Deref for Obligations {
    type Target = [FormulaId];

    fn deref(&self) -> &[FormulaId] {
        &self.members
    }
}

impl Obligations {
    pub fn has(&self, f: FormulaId) -> bool {
        self.members.binary_search(&f).is_ok()
    }

    #[inline]
    pub fn within(&self, other: &Self) -> bool {
        self.summary & !other.summary == 0
            && self.len() <= other.len()
            && self.iter().all(|&f| other.has(f))
    }

    pub fn without(&self, f: FormulaId) -> Self {
        self.iter().copied().filter(|&g| g != f).collect()
    }
}
