//! Formulas in the words of the specification, where those are known.

use crate::formula::FormulaId;
use crate::lexer::Tokens;
use crate::source::Source;
use crate::spec::{Requirement, Role, Spec};
use crate::token::Token;

/// A requirement without a source is printed, and cut short after this many bytes.
const PRINTED_WIDTH: usize = 200;

impl Spec {
    /// What a requirement says, without its name and its `;`, and with the values of its loops.
    #[doc(hidden)]
    pub fn requirement_as_written(&self, requirement: &Requirement) -> String {
        let Some((_, text)) = self.cite(requirement) else {
            return self.show_within(requirement.formula, PRINTED_WIDTH);
        };
        let is_named = matches!(requirement.role, Role::Formula | Role::Claim)
            && !requirement.name.starts_with('#');
        let body = is_named.then(|| after_label(&text)).flatten().unwrap_or(&text);
        let body = body.trim_end_matches(';').trim();
        match &requirement.values {
            Some(values) if matches!(requirement.role, Role::Formula | Role::Claim) => {
                format!("{body}, where {values}")
            }
            _ => body.to_owned(),
        }
    }

    /// A formula as it was written, or else as [`Spec::show_within`] prints it.
    #[doc(hidden)]
    pub fn formula_as_written(&self, f: FormulaId, width: usize) -> String {
        self.show_within(f, width)
    }
}

/// What follows the first `:` that is neither in quotes nor in an index.
fn after_label(statement: &str) -> Option<&str> {
    let (source, mut open) = (Source::new("", statement), 0);
    let colon = Tokens::new(&source).ok()?.all().find(|token| {
        open += i32::from(token.kind == Token::OpenBracket)
            - i32::from(token.kind == Token::CloseBracket);
        token.kind == Token::Colon && open == 0
    })?;
    statement.get(colon.start + 1..)
}
