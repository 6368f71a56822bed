//! Requirements and open formulas as an explanation cites them.

use crate::formula::{FormulaId, Node};
use crate::print::{agent_text, label_text};
use crate::spec::{Requirement, Spec};

/// Where a requirement that was copied from another specification was written, and how.
#[derive(Clone, Debug)]
pub(crate) struct Citation {
    pub place: String,
    pub text: String,
}

impl Spec {
    /// Where a requirement was written, as `line 7` or `design.amc, line 7`, and its text.
    #[doc(hidden)]
    pub fn cite(&self, requirement: &Requirement) -> Option<(String, String)> {
        let (place, text) = match &requirement.citation {
            Some(citation) => (citation.place.clone(), citation.text.as_str()),
            None => {
                self.source_line(requirement).map(|(line, text)| (format!("line {line}"), text))?
            }
        };
        // An agent's `controls` statements are one requirement, wherever they stand.
        let control = self
            .controls
            .iter()
            .find(|it| requirement.is_control && it.formula == requirement.formula);
        let Some(control) = control else { return Some((place, text.to_owned())) };
        let props = control.props.iter().map(|&p| self.formulas.show_prop(p));
        let agent = agent_text(self.formulas.agent_name(control.agent));
        Some((place, format!("controls {agent}: {};", Vec::from_iter(props).join(", "))))
    }

    pub(crate) fn citation(&self, requirement: &Requirement) -> Option<Citation> {
        let (place, text) = self.cite(requirement)?;
        Some(Citation { place: format!("{}, {place}", self.source()?.name()), text })
    }

    /// The name of a requirement as a statement has to spell it.
    #[doc(hidden)]
    pub fn label(&self, requirement: &Requirement) -> String {
        label_text(&requirement.name).into_owned()
    }

    /// Gives each fixpoint whose variable is free in a formula an abbreviation, outer ones first, so
    /// that the formula is printed as a closed one.
    #[doc(hidden)]
    pub fn name_binders_around(&mut self, f: FormulaId) {
        if self.formulas.is_closed(f) {
            return;
        }
        let inside = self.formulas.subformulas([f]);
        for &g in &inside {
            let Node::Var(x) = self.formulas[g] else { continue };
            let binder = self.formulas.binder(x).expect("a variable is bound");
            let is_named =
                self.abbreviations.iter().any(|&(_, known)| known == binder || known == !binder);
            if !is_named && inside.binary_search(&binder).is_err() {
                amc_base::deep(|| self.name_binders_around(binder));
                let name = self.unused_name(self.formulas.var_name(x));
                self.abbreviations.push((name, binder));
            }
        }
    }
}
