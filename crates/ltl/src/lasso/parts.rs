//! Conjuncts that share no proposition are solved apart and their words laid over one another, so
//! that the work adds up where it would multiply.

use amc_base::{Budget, Stop};
use amc_syntax::{FormulaId, Formulas};

use super::walk::walk;
use super::word::Lasso;
use crate::tuning::MAX_STRETCH;

pub(super) fn solve_apart(
    formulas: &Formulas,
    path: FormulaId,
    budget: &Budget,
) -> Result<Option<Lasso>, Stop> {
    let conjuncts = formulas.conjuncts([path]);
    let mut words = Vec::new();
    for part in independent_parts(formulas, &conjuncts) {
        let Some(mut word) = walk(formulas, &part, budget)? else { return Ok(None) };
        word.shorten();
        words.push(word);
    }
    match overlay(words, budget)? {
        Some(word) => Ok(Some(word)),
        None => walk(formulas, &conjuncts, budget),
    }
}

/// The parts, small ones first. Those with no temporal operator form one, as a single SAT call
/// settles them all.
fn independent_parts(formulas: &Formulas, conjuncts: &[FormulaId]) -> Vec<Vec<FormulaId>> {
    let temporal_size = |part: &[FormulaId]| {
        let all = formulas.subformulas(part.iter().copied());
        all.into_iter().filter(|&f| !formulas.is_state(f)).count()
    };
    let (plain, mut parts): (Vec<_>, Vec<_>) = (formulas.independent(conjuncts).into_iter())
        .partition(|part| part.iter().all(|&f| formulas.is_state(f)));
    parts.sort_by_cached_key(|part| temporal_size(part));
    if !plain.is_empty() {
        parts.insert(0, plain.concat());
    }
    parts.iter_mut().for_each(|part| part.sort_unstable());
    parts
}

/// The word that shows all of `words` at once, unless its loop would be too long.
fn overlay(mut words: Vec<Lasso>, budget: &Budget) -> Result<Option<Lasso>, Stop> {
    if words.len() == 1 {
        return Ok(words.pop());
    }
    let longest = words.iter().map(Lasso::period).max().unwrap_or(1);
    let mut period = 1_usize;
    for word in &words {
        period = period.saturating_mul(word.period() / gcd(period, word.period()));
        if period > longest.saturating_mul(MAX_STRETCH) {
            return Ok(None);
        }
    }
    let loop_start = words.iter().map(|word| word.loop_start).max().unwrap_or(0);
    let mut labels = vec![Vec::new(); loop_start + period];
    for word in &words {
        budget.check()?;
        let blank_loop = word.labels[word.loop_start..].iter().all(Vec::is_empty);
        let end = if blank_loop { word.loop_start } else { labels.len() };
        for (time, label) in labels[..end].iter_mut().enumerate() {
            label.extend_from_slice(&word.labels[word.position(time)]);
        }
    }
    labels.iter_mut().for_each(|label| label.sort_unstable());
    Ok(Some(Lasso { labels, loop_start }))
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
