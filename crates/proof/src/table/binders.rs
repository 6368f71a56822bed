//! Fixpoints up to the names of their variables, and their priorities.
//!
//! The *height* of a binder is one more than that of the highest binder in it. Nested binders have
//! different heights, so a variable can be known by its binder's height. The *shape* of a formula is
//! the formula with that done. Two binders mean the same if they have the same shape and are either
//! closed or lie directly in the same binder.

use amc_base::Budget;
use rustc_hash::FxHashMap;

use super::{Entry, Operand, Operator};
use crate::terms::{Node, Priorities, Term, Terms};
use crate::{Checked, flaw};

/// The shape of a binder, and the term of the one around it if it is open.
type Key = (Term, Option<Term>);

pub struct Binders {
    /// Terms of their own, in which `Least(h)` is a variable and `Coloured(0, f)` a binder.
    shapes: Terms,
    known: FxHashMap<Key, Term>,
}

/// What is known of each entry before it has a term.
struct Survey {
    shapes: Vec<Term>,
    priorities: Vec<Priorities>,
    /// The binder that an open entry lies directly in.
    around: Vec<Option<usize>>,
}

fn inner(entry: &Entry) -> impl Iterator<Item = (usize, bool)> + '_ {
    entry.operands.iter().filter_map(|operand| match *operand {
        Operand::Entry(place, negated) => Some((place, negated)),
        Operand::Term(_) => None,
    })
}

impl Binders {
    pub fn new(agent_count: usize) -> Self {
        Self { shapes: Terms::new(agent_count), known: FxHashMap::default() }
    }

    /// The entries' terms. It makes the fixpoints, with their bodies and priorities.
    pub fn terms_of_specification(
        &mut self,
        entries: &[Entry],
        terms: &mut Terms,
        budget: &Budget,
    ) -> Checked<Vec<Term>> {
        let survey = self.survey(entries, terms, &mut 0, budget)?;
        let binders = name_binders(entries, &survey, |key, _| {
            let fresh = Node::Least(self.known.len() as u32);
            Ok(*self.known.entry(key).or_insert_with(|| terms.intern(fresh)))
        })?;
        let values = build(entries, &survey, &binders, terms, budget)?;
        terms.fixpoints.resize(self.known.len(), (Term::TRUE, Priorities::default()));
        for (&at, &binder) in &binders {
            let &Node::Least(place) = terms.node(binder) else { unreachable!("it is a binder") };
            let body = entries[at].operands[0].value(&values);
            terms.fixpoints[place as usize] = (body, survey.priorities[at]);
        }
        Ok(values)
    }

    /// The entries' terms. Whichever fixpoints this finds, the steps are checked against those, so
    /// a mistake here cannot make a proof wrong. Nor can the priorities of a `U`: either it is one of
    /// the specification's, or it lies on no cycle but its own.
    pub fn terms_of_proof(
        &mut self,
        entries: &[Entry],
        terms: &mut Terms,
        line: &mut usize,
        budget: &Budget,
    ) -> Checked<Vec<Term>> {
        let survey = self.survey(entries, terms, line, budget)?;
        let binders = name_binders(entries, &survey, |key, entry| match self.known.get(&key) {
            Some(&term) => Ok(term),
            None => {
                *line = entry.line;
                flaw("the specification does not have this fixpoint")
            }
        })?;
        build(entries, &survey, &binders, terms, budget)
    }

    fn survey(
        &mut self,
        entries: &[Entry],
        terms: &Terms,
        line: &mut usize,
        budget: &Budget,
    ) -> Checked<Survey> {
        let mut heights: Vec<u32> = Vec::new();
        for entry in entries {
            let below = inner(entry).map(|(place, _)| heights[place]).fold(0, u32::max);
            heights.push(below + u32::from(matches!(entry.operator, Operator::Least)));
        }
        // The height of the highest variable in each entry, free or bound.
        let mut reach: Vec<u32> = Vec::new();
        let mut shapes: Vec<Term> = Vec::new();
        for entry in entries {
            budget.check()?;
            let mut own_reach = inner(entry).map(|(place, _)| reach[place]).fold(0, u32::max);
            let shape = match entry.operator {
                Operator::Variable(Some((binder, negated))) => {
                    own_reach = heights[binder];
                    let variable = self.shapes.intern(Node::Least(heights[binder]));
                    variable.negated_if(negated != entries[binder].negated)
                }
                Operator::Variable(None) => {
                    *line = entry.line;
                    return flaw("this variable is never bound");
                }
                _ => self.shape(entry, terms, &shapes),
            };
            reach.push(own_reach);
            shapes.push(shape);
        }
        // A free variable's binder is outside, and so higher than any inside.
        let is_open: Vec<bool> = reach.iter().zip(&heights).map(|(r, h)| r > h).collect();
        let mut around = vec![None; entries.len()];
        for (at, entry) in entries.iter().enumerate().rev() {
            let scope = if let Operator::Least = entry.operator { Some(at) } else { around[at] };
            for (place, _) in inner(entry).filter(|&(place, _)| is_open[place]) {
                around[place] = around[place].or(scope);
            }
        }
        Ok(Survey { shapes, priorities: priorities(entries, &is_open), around })
    }

    fn shape(&mut self, entry: &Entry, terms: &Terms, earlier: &[Term]) -> Term {
        let mut entry = entry.clone();
        for operand in &mut entry.operands {
            if let Operand::Term(term) = operand {
                *term = self.shapes.intern(terms.node(*term).clone()).negated_if(term.is_negated());
            }
        }
        if let Operator::Least = entry.operator {
            let body = entry.operands[0].value(earlier);
            return self.shapes.intern(Node::Coloured(0, body)).negated_if(entry.negated);
        }
        let fixed = || unreachable!("it is no binder and no variable");
        entry.build(&mut self.shapes, earlier, Priorities::default(), fixed)
    }
}

/// For each entry's operator and for its negation, the highest priority on cycles that leave it.
fn priorities(entries: &[Entry], is_open: &[bool]) -> Vec<Priorities> {
    let mut highest: Vec<Priorities> = Vec::new();
    for entry in entries {
        let both = [false, true].map(|negated| {
            // No trace returns from a closed operand.
            let open = inner(entry).filter(|&(place, _)| is_open[place]);
            let below = open.map(|(place, sign)| {
                highest[place][usize::from(negated ^ sign ^ entries[place].negated)]
            });
            let below = below.fold(0, u32::max);
            match entry.operator {
                Operator::Least | Operator::Until if negated => below.next_multiple_of(2),
                Operator::Least | Operator::Until => below | 1,
                _ => below,
            }
        });
        highest.push(both);
    }
    highest
}

/// For each binder, by its place, the term of its least fixpoint. Outer binders come first.
fn name_binders(
    entries: &[Entry],
    survey: &Survey,
    mut name: impl FnMut(Key, &Entry) -> Checked<Term>,
) -> Checked<FxHashMap<usize, Term>> {
    let mut binders = FxHashMap::default();
    for (at, entry) in entries.iter().enumerate().rev() {
        if let Operator::Least = entry.operator {
            let shape = survey.shapes[at].negated_if(entry.negated);
            let around = survey.around[at].map(|place| binders[&place]);
            binders.insert(at, name((shape, around), entry)?);
        }
    }
    Ok(binders)
}

fn build(
    entries: &[Entry],
    survey: &Survey,
    binders: &FxHashMap<usize, Term>,
    terms: &mut Terms,
    budget: &Budget,
) -> Checked<Vec<Term>> {
    let mut values = Vec::new();
    for (at, entry) in entries.iter().enumerate() {
        budget.check()?;
        let fixed = || match entry.operator {
            Operator::Variable(Some((binder, negated))) => {
                binders[&binder].negated_if(negated != entries[binder].negated)
            }
            _ => binders[&at],
        };
        values.push(entry.build(terms, &values, survey.priorities[at], fixed));
    }
    Ok(values)
}
