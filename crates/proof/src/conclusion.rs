//! The last step: the conditions of a clause all follow from the specification.
//!
//! Each must be a conjunct of a requirement, except that it may give strategies a number. If a model
//! satisfies `<<C>> f` at some states of one depth of its tree, one strategy serves them all, since
//! their subtrees are apart. So a number may stand for one formula at one depth.

use amc_base::{Budget, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::steps::Clause;
use crate::table::Names;
use crate::terms::{Node, Quantifier, Term, Terms};
use crate::{Checked, flaw, require};

pub fn check(names: &mut Names, clause: &Clause, budget: &Budget) -> Checked<()> {
    let conjuncts = conjuncts(&names.terms, &names.requirements);
    let mut eraser = Eraser {
        terms: &mut names.terms,
        budget,
        erased: FxHashMap::default(),
        strategies: FxHashSet::default(),
    };
    for condition in clause.conditions() {
        let is_required = conjuncts.contains(&eraser.erase(condition, 0)?);
        require(
            is_required,
            "the clause rules out a formula that the specification does not require",
        )?;
    }
    Ok(())
}

/// The requirements, their conjuncts, and so on.
fn conjuncts(terms: &Terms, requirements: &[Term]) -> FxHashSet<Term> {
    let mut found = FxHashSet::default();
    let mut open = requirements.to_vec();
    while let Some(term) = open.pop() {
        if found.insert(term)
            && !term.is_negated()
            && let Node::And(parts) = terms.node(term)
        {
            open.extend(parts);
        }
    }
    found
}

struct Eraser<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    /// Each term with a strategy that has been met: its depth, and the term without strategies.
    erased: FxHashMap<Term, (usize, Term)>,
    strategies: FxHashSet<u32>,
}

impl Eraser<'_> {
    /// The term without the numbers of its strategies. It is demanded after `depth` steps.
    fn erase(&mut self, term: Term, depth: usize) -> Checked<Term> {
        self.budget.check()?;
        if !self.terms.has_strategy(term) {
            return Ok(term);
        }
        if let Some(&(known_depth, erased)) = self.erased.get(&term) {
            require(depth == known_depth, "a strategy is demanded at two depths")?;
            return Ok(erased);
        }
        let erased = deep(|| self.erase_anew(term, depth))?;
        self.erased.insert(term, (depth, erased));
        Ok(erased)
    }

    fn erase_anew(&mut self, term: Term, depth: usize) -> Checked<Term> {
        if let Some((who @ Quantifier { strategy: Some(number), .. }, path)) =
            self.terms.as_quantified(term)
        {
            require(self.strategies.insert(number), "two formulas have the same strategy")?;
            require(!self.terms.has_strategy(path), "a strategy lies within another's formula")?;
            return Ok(self.terms.quantified(Quantifier { strategy: None, ..who }, path));
        }
        if let Some((Some(who), target)) = self.terms.as_atom(term) {
            let target = self.erase(target, depth + 1)?;
            let next = self.terms.next(target);
            return Ok(self.terms.quantified(who, next));
        }
        let Node::And(parts) = self.terms.node(term).clone() else {
            return flaw("a strategy may lie only under `&`, `|` and quantified `X`");
        };
        let negated = term.is_negated();
        let mut erased = Vec::new();
        for part in parts {
            erased.push(self.erase(part.negated_if(negated), depth)?.negated_if(negated));
        }
        Ok(self.terms.and(erased).negated_if(negated))
    }
}
