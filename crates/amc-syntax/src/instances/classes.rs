//! The valuations that a specification rules out, and those that it cannot tell apart.
//!
//! It sees some propositions only through the greatest propositional formulas over them, such as
//! `count(…) = 8`. An agent who can force one valuation of each class that these make can be given
//! all others too: each leads to a copy of the same state, with other labels. So for the verdict,
//! `controls` needs one instance for each class.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::control::{Factor, valuation_count, valuations};
use crate::formula::{CoalitionId, FormulaId, Formulas, Node, PropId, Quantifier};

/// With more of those formulas, or subformulas of them, the classes are not worth looking for.
const MOST_TESTS: usize = 128;
const MOST_SUBFORMULAS: usize = 20_000;

/// The place of each factor's value.
type Values = Vec<usize>;

/// The subformulas of some requirements that speak of some factors alone, and of one state.
pub(super) struct Conditions<'a> {
    store: &'a Formulas,
    roots: &'a [FormulaId],
    factors: &'a [&'a Factor],
    /// For each proposition, the factor and the value that make it true.
    meanings: FxHashMap<PropId, (usize, usize)>,
    /// Operands first.
    conditions: Vec<FormulaId>,
    is_condition: Vec<bool>,
    /// The conjunctions of conditions that the other formulas ask about.
    tests: FxHashSet<Vec<FormulaId>>,
}

impl<'a> Conditions<'a> {
    pub fn new(store: &'a Formulas, roots: &'a [FormulaId], factors: &'a [&'a Factor]) -> Self {
        let mut meanings = FxHashMap::default();
        for (at, factor) in factors.iter().enumerate() {
            let first = usize::from(!factor.is_variable);
            meanings.extend(factor.props.iter().zip(first..).map(|(&p, value)| (p, (at, value))));
        }
        let (mut conditions, mut is_condition) = (Vec::new(), vec![false; store.id_bound()]);
        let mut tests = FxHashSet::default();
        for f in store.subformulas(roots.iter().copied()) {
            let own = Vec::from_iter(store[f].children().filter(|it| is_condition[it.index()]));
            match &store[f] {
                Node::Literal(p, _) if !meanings.contains_key(p) => {}
                Node::And(parts) if parts.len() > own.len() => _ = tests.insert(own),
                Node::Or(parts) if parts.len() > own.len() => {
                    tests.insert(own.into_iter().map(|it| !it).collect());
                }
                Node::Literal(..) | Node::And(_) | Node::Or(_) => {
                    is_condition[f.index()] = true;
                    conditions.push(f);
                }
                _ => tests.extend(own.into_iter().map(|it| vec![it])),
            }
        }
        tests.insert(roots.iter().copied().filter(|it| is_condition[it.index()]).collect());
        Self { store, roots, factors, meanings, conditions, is_condition, tests }
    }

    /// One valuation of each class, and two at least, so that the agent has a choice. `None` if that
    /// saves little.
    pub fn representatives(&self) -> Option<Vec<Values>> {
        let mut classes = IndexMap::<u128, Values>::new();
        self.evaluate(&Vec::from_iter(&self.tests), |values, results| {
            classes.entry(results).or_insert_with(|| values.clone());
            classes.len() <= valuation_count(self.factors) / 2
        })?;
        let second = valuations(self.factors).nth(1).filter(|_| classes.len() == 1);
        Some(classes.into_values().chain(second).collect())
    }

    /// The valuations that the invariants among the requirements allow, unless there are over `most`.
    pub fn possible(&self, most: usize) -> Option<Vec<Values>> {
        let store = self.store;
        let body = |f: FormulaId| match store[f] {
            Node::Quantified(Quantifier::Can, CoalitionId::NOBODY, path) => match store[path] {
                Node::Release(FormulaId::FALSE, body) => Some(body),
                _ => None,
            },
            _ => None,
        };
        let bodies = store.conjuncts(self.roots.iter().copied()).into_iter().filter_map(body);
        let mut invariants = store.conjuncts(bodies);
        invariants.retain(|it| self.is_condition[it.index()]);
        let mut possible = Vec::new();
        self.evaluate(&[&invariants], |values, results| {
            if results == 1 {
                possible.push(values.clone());
            }
            possible.len() <= most
        })?;
        Some(possible)
    }

    /// Shows `visit` each valuation, with a bit for each test that it passes. `None` if it declines
    /// to go on, or there is too much to evaluate.
    fn evaluate(
        &self,
        tests: &[&Vec<FormulaId>],
        mut visit: impl FnMut(&Values, u128) -> bool,
    ) -> Option<()> {
        if tests.len() > MOST_TESTS || self.conditions.len() > MOST_SUBFORMULAS {
            return None;
        }
        // Each bit of a word stands for one of 64 valuations.
        let (mut all, mut truth) = (valuations(self.factors), vec![0_u64; self.store.id_bound()]);
        while let batch @ [_, ..] = &Vec::from_iter(all.by_ref().take(64))[..] {
            for &f in &self.conditions {
                let operands = self.store[f].children().map(|it| truth[it.index()]);
                let word = match self.store[f] {
                    Node::Literal(p, sign) => {
                        let (at, value) = self.meanings[&p];
                        let holds = |it: &Values| u64::from((it[at] == value) == sign);
                        batch.iter().rev().fold(0, |word, it| word << 1 | holds(it))
                    }
                    Node::And(_) => operands.fold(u64::MAX, |a, b| a & b),
                    _ => operands.fold(0, |a, b| a | b),
                };
                (truth[f.index()], truth[(!f).index()]) = (word, !word);
            }
            let passed =
                |test: &&Vec<FormulaId>| test.iter().fold(u64::MAX, |a, it| a & truth[it.index()]);
            let words: Vec<u64> = tests.iter().map(passed).collect();
            for (bit, values) in batch.iter().enumerate() {
                let results =
                    words.iter().fold(0, |all, word| all << 1 | u128::from(word >> bit & 1));
                visit(values, results).then_some(())?;
            }
        }
        Some(())
    }
}
