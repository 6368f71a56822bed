//! Formulas whose only temporal operator is `X` are judged late, from a record of the last letters.
//!
//! All parts share that record, so a transition relation written as `G (... X ...)` costs one latch
//! for each signal, however many cases it has.

use amc_boolean::bdd::{Bdd, Var};
use amc_syntax::{FormulaId, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builder, Goal};

/// What is known while some formulas are looked at together.
#[derive(Default)]
struct Record {
    /// Whether letters are remembered, and not the state formulas over them.
    by_letter: bool,
    values: FxHashMap<(FormulaId, u32), Bdd>,
}

impl Builder<'_> {
    /// Some bounded formulas hold at the start, and others always.
    pub(super) fn by_history(&mut self, at_start: &[FormulaId], always: &[FormulaId]) -> Goal {
        let conjuncts = |all: &[FormulaId]| -> Vec<_> {
            all.iter().flat_map(|&f| self.rewriter.factors(f)).collect()
        };
        let (at_start, always) = (conjuncts(at_start), conjuncts(always));
        let mut by_depth: Vec<[Vec<Bdd>; 2]> = Vec::new();
        for (at, (held, depth)) in
            self.lately(&[&at_start[..], &always].concat()).into_iter().enumerate()
        {
            by_depth.resize_with(by_depth.len().max(depth as usize + 1), Default::default);
            by_depth[depth as usize][usize::from(at >= at_start.len())].push(held);
        }
        let (mut old_enough, mut violations) = (self.manager.constant(true), Vec::new());
        for [at_start, always] in by_depth {
            let older = self.previous(old_enough.clone());
            let held = self.manager.all(always) & (self.manager.all(at_start) | &older);
            violations.push(old_enough & !held);
            old_enough = older;
        }
        let violated = self.manager.any(violations);
        Goal::Settles(!self.flag(false, violated, self.manager.constant(true)))
    }

    /// For each formula, whether it held as many steps ago as it looks ahead, and that number.
    /// Before that many steps have passed, the value means nothing.
    pub(super) fn lately(&mut self, bounded: &[FormulaId]) -> Vec<(Bdd, u32)> {
        let aged: Vec<_> = bounded.iter().map(|&f| (f, self.rewriter.shape(f).depth)).collect();
        let mut record = Record { by_letter: self.letters_are_fewer(&aged), ..Record::default() };
        aged.into_iter().map(|(f, age)| (self.held(f, age, &mut record), age)).collect()
    }

    /// The operands of a connective, with those that are state formulas as one.
    fn operands(&mut self, f: FormulaId) -> Vec<FormulaId> {
        let formulas = &*self.rewriter.formulas;
        let (now, mut later): (Vec<_>, Vec<_>) =
            formulas[f].children().partition(|&part| formulas.is_state(part));
        later.push(self.rewriter.with_operands(f, now));
        later
    }

    fn letters_are_fewer(&mut self, aged: &[(FormulaId, u32)]) -> bool {
        let (mut stack, mut seen) = (aged.to_vec(), FxHashSet::default());
        let (mut whole, mut letters) = (FxHashSet::default(), FxHashSet::<(Var, u32)>::default());
        while let Some((f, age)) = stack.pop() {
            match self.rewriter.formulas[f] {
                _ if age == 0 || f <= FormulaId::FALSE || !seen.insert((f, age)) => {}
                _ if self.rewriter.formulas.is_state(f) => {
                    let diagram = self.alphabet.diagram(self.rewriter.formulas, f);
                    letters.extend(diagram.support().into_iter().map(|var| (var, age)));
                    whole.insert((diagram.signed(diagram.eval(|_| true)), age));
                }
                Node::Next(g) => stack.push((g, age - 1)),
                _ => stack.extend(self.operands(f).into_iter().map(|part| (part, age))),
            }
        }
        letters.len() <= whole.len()
    }

    /// Whether `f` held `age` steps ago.
    fn held(&mut self, f: FormulaId, age: u32, record: &mut Record) -> Bdd {
        if let Some(known) = record.values.get(&(f, age)) {
            return known.clone();
        }
        let value = amc_base::deep(|| match self.rewriter.formulas[f] {
            _ if self.rewriter.formulas.is_state(f) => {
                let now = self.alphabet.diagram(self.rewriter.formulas, f);
                if !record.by_letter || age == 0 {
                    return self.ago(now, age);
                }
                let past = |var| (var, self.ago(now.manager().literal(var, true), age));
                now.compose(&now.manager().substitution(now.support().into_iter().map(past)))
            }
            Node::Next(g) => self.held(g, age - 1, record),
            Node::And(_) => {
                let parts: Vec<_> =
                    self.operands(f).iter().map(|&g| self.held(g, age, record)).collect();
                self.manager.all(parts)
            }
            _ => !self.held(!f, age, record),
        });
        record.values.insert((f, age), value.clone());
        value
    }

    /// A function and its negation share their latches.
    pub(super) fn ago(&mut self, now: Bdd, age: u32) -> Bdd {
        let positive = !now.eval(|_| false);
        (0..age).fold(now.signed(positive), |value, _| self.previous(value)).signed(positive)
    }

    pub(super) fn previous(&mut self, value: Bdd) -> Bdd {
        self.flag(false, value, self.manager.constant(false))
    }
}
