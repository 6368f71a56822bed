//! A formula about a tree as an ACG, whose atoms are `AX` and `EX`.

use amc_acg::universal::{ComponentId, RejectingComponents};
use amc_acg::{Acg, Shortcuts, State, translate};
use amc_base::{Budget, Stop};
use amc_syntax::{FormulaId, Formulas};

use crate::Interner;

#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) acg: Acg,
    pub(crate) components: RejectingComponents,
    /// The formula about the whole game that each proposition stands for.
    labels: Vec<FormulaId>,
}

impl Automaton {
    pub fn new(formulas: &Formulas, tree: FormulaId, budget: &Budget) -> Result<Self, Stop> {
        let (mut store, mut labels) = (Formulas::default(), Interner::default());
        store.agent("tree");
        let label = |store: &mut Formulas, f: FormulaId| {
            let is_label =
                formulas.is_state(f) && formulas.is_closed(f) && !formulas.ranges_over_tree(f);
            (is_label && f > FormulaId::FALSE).then(|| {
                let p = store.prop(&labels.insert_full(f.min(!f)).0.to_string());
                store.literal(p, f < !f)
            })
        };
        let tree = store.import_replacing(formulas, &[tree], label)[0];
        // The atoms of a root may share a strategy. Those in the transition of a state never do.
        let start = store.fresh_equation("start", 0);
        store.define(start, tree);
        let root = store.accepts(start);
        let mut acg = translate(&mut store, &[root], Shortcuts::On, budget)?;
        assert!(
            acg.states.iter().all(|it| !matches!(it, State::Atom(atom) if atom.strategy.is_some()))
        );
        let components = RejectingComponents::find(&mut acg, true, budget)?;
        Ok(Self { acg, components, labels: labels.into_iter().collect() })
    }

    /// The formulas about the whole game that it reads, one for each state that is a literal.
    pub fn conditions(&self) -> impl Iterator<Item = FormulaId> {
        self.acg.states.iter().filter_map(|state| match *state {
            State::Literal(p, true) => Some(self.labels[p.index()]),
            State::Literal(p, false) => Some(!self.labels[p.index()]),
            _ => None,
        })
    }

    /// Whether every trace that stays in a rejecting component is rejected, as in CTL.
    pub(crate) fn is_weak(&self) -> bool {
        (0..self.components.count() as u32).all(|it| self.components[ComponentId(it)].weak)
    }
}
