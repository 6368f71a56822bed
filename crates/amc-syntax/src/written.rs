//! Formulas in the words of the specification, where those are known.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::document::Document;
use crate::extent::{extents, symbols, with_brackets};
use crate::formula::FormulaId;
use crate::latex;
use crate::lexer::Tokens;
use crate::lower::Lowered;
use crate::source::Source;
use crate::spec::{Requirement, Role, Spec};
use crate::token::Token;
use crate::tree::{Kind, Prefix, TermId};

/// A requirement without a source is printed, and cut short after this many bytes.
const PRINTED_WIDTH: usize = 200;

/// A part of a formula is quoted if it has at most this many bytes.
const LONGEST_QUOTE: usize = 400;

/// A specification of more terms was not written by hand, so its parts are not worth quoting.
const MOST_TERMS: usize = 20_000;

/// Where the parts of a specification stand in its source.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    /// The formulas that start with a quantifier, unless the text had forms to expand.
    quantified: FxHashMap<FormulaId, Range<usize>>,
    /// The name of each `let`.
    definitions: FxHashMap<String, Range<usize>>,
}

impl Wording {
    pub fn new(source: &Source, document: &Document, lowered: &Lowered) -> Self {
        let (tree, mut wording) = (&document.tree, Self::default());
        if tree.terms.len() > MOST_TERMS {
            return wording;
        }
        let names = document.lets.iter().map(|(name, it)| (name.to_string(), it.name.range()));
        wording.definitions = names.collect();
        if !document.is_verbatim {
            return wording;
        }
        // The operators of one word, such as `AGEF`, may share its place.
        let mut is_within_word = vec![false; tree.terms.len()];
        for term in &tree.terms {
            if let Kind::Prefix(_, operand) = term.kind {
                is_within_word[operand.index()] = tree[operand].span == term.span;
            }
        }
        for (at, extent) in extents(tree).into_iter().enumerate() {
            if matches!(
                tree.terms[at].kind,
                Kind::Prefix(Prefix::Quantifier(..) | Prefix::Strategic(..), _)
            ) && !is_within_word[at]
                && extent.len() <= LONGEST_QUOTE
                && let Some(f) = lowered.formula(TermId(at as u32))
            {
                let bytes = || latex::widen(source, with_brackets(source.text(), extent));
                wording.quantified.entry(f).or_insert_with(bytes);
            }
        }
        wording
    }
}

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

    /// Makes it a specification that another reader found in `source`, where these parts stand.
    #[doc(hidden)]
    pub fn quote_from(
        &mut self,
        source: &Source,
        parts: impl Iterator<Item = (FormulaId, Range<usize>)>,
    ) {
        self.origin.source = Some(source.clone());
        self.origin.wording.quantified = parts.filter(|it| it.1.len() <= LONGEST_QUOTE).collect();
    }

    /// Quotes a formula in the words of the one that it replaces.
    #[doc(hidden)]
    pub fn quote_as(&mut self, new: FormulaId, old: FormulaId) {
        let quantified = &mut self.origin.wording.quantified;
        for (new, old) in [(new, old), (!new, !old)] {
            if let Some(bytes) = quantified.get(&old).cloned() {
                quantified.entry(new).or_insert(bytes);
            }
        }
    }

    /// A formula that starts with a quantifier, if it was written out somewhere.
    #[doc(hidden)]
    pub fn formula_as_written(&self, f: FormulaId) -> Option<&str> {
        self.origin.source.as_ref()?.text().get(self.origin.wording.quantified.get(&f)?.clone())
    }

    /// What an abbreviation stands for. For a call such as `has(1)` it is the whole definition, with
    /// the parameters.
    #[doc(hidden)]
    pub fn definition_as_written(&self, name: &str) -> Option<&str> {
        let macro_name = name.split_once('(').map_or(name, |(word, _)| word);
        let start = self.origin.wording.definitions.get(macro_name)?.start;
        let rest = self.origin.source.as_ref()?.text().get(start..)?;
        let (end, _) = symbols(rest).find(|&(_, c)| c == ';')?;
        let definition = &rest[..end];
        let body = definition.strip_prefix(name).and_then(|it| it.trim_start().strip_prefix('='));
        Some(body.unwrap_or(definition).trim())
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
