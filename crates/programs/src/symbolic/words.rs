//! Integers whose bits are decision diagrams, in two's complement and no wider than needed.

use crate::{Bounds, Op};
use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager};

/// The lowest bit comes first. The last is the sign, and repeats for ever.
#[derive(Clone)]
pub(crate) struct Word(Vec<Bdd>);

impl Word {
    pub fn bit(&self, at: usize) -> &Bdd {
        &self.0[at.min(self.0.len() - 1)]
    }

    fn sign(&self) -> &Bdd {
        self.bit(usize::MAX)
    }
}

/// The bits that hold every value within the bounds.
fn width(bounds: Bounds) -> usize {
    let magnitude = |value: i32| if value < 0 { !value } else { value };
    33 - (magnitude(bounds.low) | magnitude(bounds.high)).leading_zeros() as usize
}

#[derive(Clone, Copy)]
pub(crate) struct Arithmetic<'a>(pub &'a Manager);

impl Arithmetic<'_> {
    pub fn constant(self, value: i32) -> Word {
        let bits = 0..width(Bounds::exactly(value));
        Word(bits.map(|at| self.0.constant(value >> at & 1 == 1)).collect())
    }

    pub fn unsigned(self, bits: impl IntoIterator<Item = Bdd>) -> Word {
        Word(bits.into_iter().chain([self.0.constant(false)]).collect())
    }

    /// The result is right wherever it lies within `bounds`, as 32-bit arithmetic has it.
    pub fn binary(self, op: Op, a: &Word, b: &Word, bounds: Bounds) -> Result<Word, Stop> {
        let is_logic = [a, b].iter().all(|word| word.0.len() <= 2 && word.sign().is_false());
        let kept = width(bounds) - usize::from(bounds.low >= 0);
        let bits = match op {
            Op::Min if is_logic => vec![self.0.and(a.bit(0), b.bit(0))?],
            Op::Max if is_logic => vec![self.0.or(a.bit(0), b.bit(0))?],
            Op::Min => self.choose(&self.less(a, b)?, a, b)?.0,
            Op::Max => self.choose(&self.less(a, b)?, b, a)?.0,
            Op::Less => vec![self.less(a, b)?],
            Op::Equal => vec![self.equal(a, b, a.0.len().max(b.0.len()))?],
            Op::Add => self.add(a, b, false, kept)?.0,
            Op::Subtract => self.add(a, b, true, kept)?.0,
            Op::Multiply => self.multiply(a, b, kept)?.0,
            Op::Divide => self.divide(a, b)?.0,
        };
        let word = Word(bits);
        let bits = (0..kept).map(|at| word.bit(at).clone());
        Ok(if bounds.low >= 0 { self.unsigned(bits) } else { Word(bits.collect()) })
    }

    pub fn choose(self, test: &Bdd, a: &Word, b: &Word) -> Result<Word, Stop> {
        let bits = (0..a.0.len().max(b.0.len())).map(|at| self.0.ite(test, a.bit(at), b.bit(at)));
        bits.collect::<Result<_, _>>().map(Word)
    }

    /// Whether the lowest `width` bits agree.
    pub fn equal(self, a: &Word, b: &Word, width: usize) -> Result<Bdd, Stop> {
        (0..width).try_fold(self.0.constant(true), |all, at| {
            self.0.and(&all, &self.0.iff(a.bit(at), b.bit(at))?)
        })
    }

    pub fn less(self, a: &Word, b: &Word) -> Result<Bdd, Stop> {
        let sign = a.0.len().max(b.0.len()) - 1;
        (0..=sign).try_fold(self.0.constant(false), |below, at| {
            let decides = if at == sign { a.bit(at) } else { b.bit(at) };
            self.0.ite(&self.0.xor(a.bit(at), b.bit(at))?, decides, &below)
        })
    }

    /// The lowest `width` bits of `a + b`, or of `a - b`.
    pub fn add(self, a: &Word, b: &Word, subtract: bool, width: usize) -> Result<Word, Stop> {
        let (mut carry, mut bits) = (self.0.constant(subtract), Vec::with_capacity(width));
        for at in 0..width {
            let differ = self.0.xor(a.bit(at), b.bit(at))?;
            let differ = if subtract { !differ } else { differ };
            bits.push(self.0.xor(&differ, &carry)?);
            if at + 1 < width {
                carry = self.0.ite(&differ, &carry, a.bit(at))?;
            }
        }
        Ok(Word(bits))
    }

    fn multiply(self, a: &Word, b: &Word, width: usize) -> Result<Word, Stop> {
        let (a, b) = if a.0.len() < b.0.len() { (b, a) } else { (a, b) };
        let mut sum = self.constant(0);
        for (shift, factor) in b.0.iter().enumerate().filter(|(_, factor)| !factor.is_false()) {
            let row = (0..width).map(|at| match at.checked_sub(shift) {
                Some(at) => self.0.and(a.bit(at), factor),
                None => Ok(self.0.constant(false)),
            });
            let (row, is_sign) = (Word(row.collect::<Result<_, _>>()?), shift + 1 == b.0.len());
            sum = self.add(&sum, &row, is_sign, width)?;
        }
        Ok(sum)
    }

    /// Long division of the magnitudes, which rounds towards zero; `a / 0` is 0.
    fn divide(self, a: &Word, b: &Word) -> Result<Word, Stop> {
        let zero = self.constant(0);
        let negate_if = |test: &Bdd, word: &Word| {
            self.choose(test, &self.add(&zero, word, true, word.0.len() + 1)?, word)
        };
        let (dividend, divisor) = (negate_if(a.sign(), a)?, negate_if(b.sign(), b)?);
        let (mut rest, mut quotient) = (zero.clone(), Vec::new());
        for bit in dividend.0.iter().rev() {
            rest.0.insert(0, bit.clone());
            rest.0.truncate(divisor.0.len() + 1);
            let fits = !self.less(&rest, &divisor)?;
            rest = self.choose(&fits, &self.add(&rest, &divisor, true, divisor.0.len())?, &rest)?;
            quotient.push(fits);
        }
        let quotient = self.unsigned(quotient.into_iter().rev());
        let quotient = negate_if(&self.0.xor(a.sign(), b.sign())?, &quotient)?;
        self.choose(&self.equal(b, &zero, b.0.len())?, &zero, &quotient)
    }
}

#[cfg(test)]
mod tests {
    use amc_base::Budget;

    use super::*;

    #[test]
    fn every_operator_agrees_with_machine_arithmetic() -> Result<(), Stop> {
        use Op::*;
        let bdds = Manager::with_fixed_order(&Budget::unlimited());
        let words = Arithmetic(&bdds);
        let values = [i32::MIN, -65537, -8, -3, -2, -1, 0, 1, 2, 3, 7, 8, 46341, i32::MAX];
        for op in [Add, Subtract, Multiply, Divide, Min, Max, Less, Equal] {
            for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
                let loose = |value: i32| Bounds::exactly(value).join(Bounds::BOOLEAN);
                let bounds = op.bounds(loose(a), loose(b));
                let word = words.binary(op, &words.constant(a), &words.constant(b), bounds)?;
                let value =
                    (0..64).fold(0, |sum, at| sum | i64::from(word.bit(at).is_true()) << at);
                assert_eq!(value, i64::from(op.apply(a, b)), "{op:?} {a} {b}");
            }
        }
        Ok(())
    }
}
