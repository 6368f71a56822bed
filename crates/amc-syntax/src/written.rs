//! Formulas in the words of the specification, where those are known.

use crate::formula::FormulaId;
use crate::spec::{Requirement, Spec};

/// A requirement without a source is printed, and cut short after this many bytes.
const PRINTED_WIDTH: usize = 200;

impl Spec {
    /// What a requirement says, without its name and its `;`.
    #[doc(hidden)]
    pub fn requirement_as_written(&self, requirement: &Requirement) -> String {
        let Some((_, text)) = self.cite(requirement) else {
            return self.show_within(requirement.formula, PRINTED_WIDTH);
        };
        let named = text.strip_prefix(&self.label(requirement));
        let body = named.and_then(|rest| rest.trim_start().strip_prefix(':')).unwrap_or(&text);
        body.trim_end_matches(';').trim().to_owned()
    }

    /// A formula as it was written, or else as [`Spec::show_within`] prints it.
    #[doc(hidden)]
    pub fn formula_as_written(&self, f: FormulaId, width: usize) -> String {
        self.show_within(f, width)
    }
}
