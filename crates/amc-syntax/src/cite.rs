//! Requirements and open formulas as an explanation cites them.

use crate::formula::{FormulaId, Node};
use crate::print::{agent_text, label_text};
use crate::spec::{Requirement, Role, Spec};

/// Where a requirement that was copied from another specification was written, and how.
#[derive(Clone, Debug)]
pub(crate) struct Citation {
    pub place: String,
    pub text: String,
}

impl Spec {
    /// Where a requirement was written, as `line 7` or `design.amc, line 7, i = 2`, and its text.
    #[doc(hidden)]
    pub fn cite(&self, requirement: &Requirement) -> Option<(String, String)> {
        let (place, text) = match &requirement.citation {
            Some(citation) => (citation.place.clone(), citation.text.as_str()),
            None => {
                let (_, text) = self.source_line(requirement)?;
                let mut place = self.origin.source.as_ref()?.place(requirement.span.start);
                place.extend(requirement.values.iter().map(|values| format!(", {values}")));
                (place, text)
            }
        };
        // An agent's `controls` statements are one requirement, wherever they stand, and each of a
        // statement's events is one.
        let text = if let Some(control) = self.control(requirement) {
            let names: Vec<_> = control.factors.iter().map(|it| label_text(&it.name)).collect();
            let agent = agent_text(self.formulas.agent_name(control.agent));
            format!("{} {agent}: {};", control.power.keyword(), names.join(", "))
        } else if let (Role::Event, Some(name)) =
            (requirement.role, requirement.name.strip_prefix("events "))
        {
            format!("events {};", label_text(name))
        } else {
            text.to_owned()
        };
        Some((place, text))
    }

    pub(crate) fn citation(&self, requirement: &Requirement) -> Option<Citation> {
        let (place, text) = self.cite(requirement)?;
        let source = self.origin.source.as_ref()?;
        let names_file = source.part_at(requirement.span.start).0 > 0;
        Some(Citation {
            place: if names_file { place } else { format!("{}, {place}", source.name()) },
            text,
        })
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
