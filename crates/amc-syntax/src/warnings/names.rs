//! Propositions whose names mean more than a name to someone else.

use unicode_normalization::UnicodeNormalization;

use super::Warnings;
use super::glued::Style;
use crate::cursor::Span;
use crate::diagnostic::clip;
use crate::tree::{Kind, Prefix};

/// How a proposition is used where it has no quotes.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// `None` if it always has quotes, or a statement declares it.
    pub first: Option<Span>,
    pub count: u32,
    pub negations: u32,
    pub after_quantifier: bool,
    pub after_temporal: bool,
}

impl Warnings<'_, '_> {
    pub(super) fn odd_names(&mut self) {
        let tree = &self.document.tree;
        let style = Style::of(self.source, self.document);
        for ((name, _), usage) in tree.props.iter().zip(self.usages()) {
            let Some(span) = usage.first.filter(|_| !self.surroundings.has(name)) else { continue };
            // Mathematical fonts and subscripts, as copied from a PDF, show as plain letters.
            let folded: Option<String> = (!name.is_ascii()).then(|| name.nfkc().collect());
            let plain = folded.as_deref().unwrap_or(name);
            let other = self
                .constant(name, usage)
                .or_else(|| overlined(name))
                .or_else(|| self.look_alike(name, plain))
                .or_else(|| self.glued(plain, usage, &style));
            if let Some(other) = other {
                let name = clip(name, 40);
                let message = format!("`{name}` is read as one proposition");
                self.add(span, message, format!("{other}; for the proposition write `\"{name}\"`"));
            }
        }
        if let Some((name, uses)) = tree.agents.iter().find(|(name, _)| matches!(*name, "Ø" | "ø"))
            && !self.is_quoted(uses.first)
        {
            let cure = format!("write `\"{name}\"` for that, or `<<>>` for the empty coalition");
            self.add(uses.first, format!("`{name}` is a letter, and is read as an agent"), cure);
        }
    }

    pub(super) fn is_known(&self, name: &str) -> bool {
        self.document.has(name) || self.surroundings.has(name)
    }

    fn usages(&self) -> Vec<Usage> {
        let tree = &self.document.tree;
        let mut usages = vec![Usage::default(); tree.props.0.len()];
        for (at, term) in tree.terms.iter().enumerate() {
            let Kind::Prop(prop) = term.kind else { continue };
            if self.is_quoted(term.span) {
                continue;
            }
            let usage = &mut usages[prop.index()];
            usage.first.get_or_insert(term.span);
            usage.count += 1;
            // The terms of the unary operators before an operand come right after its own.
            let mut above = tree.terms[at + 1..].iter().map(|above| above.kind);
            let mut kind = above.next();
            while let Some(Kind::Prefix(Prefix::Not, _)) = kind {
                usage.negations += 1;
                kind = above.next();
            }
            if let Some(Kind::Prefix(operator, _)) = kind {
                usage.after_quantifier |= matches!(operator, Prefix::Quantifier(..));
                usage.after_temporal |= operator.is_temporal();
            }
        }
        let factors = self.document.powers().flat_map(|(.., factors)| factors);
        for &prop in factors.flat_map(|it| &it.props).chain(&self.document.declared) {
            usages[prop.index()].first = None;
        }
        usages
    }

    /// Papers on the mu-calculus write `tt` and `ff`. Someone who means the constants has no need
    /// to negate one again and again, so a name that is often used in both polarities is a signal.
    fn constant(&self, name: &str, usage: Usage) -> Option<String> {
        let (constant, opposite) = match name {
            "tt" => ("true", "ff"),
            "ff" => ("false", "tt"),
            _ => return None,
        };
        let is_signal = usage.negations >= 2 && usage.count >= usage.negations + 2;
        (!is_signal || self.document.has(opposite))
            .then(|| format!("for the constant write `{constant}`"))
    }

    fn look_alike(&self, name: &str, plain: &str) -> Option<String> {
        let is_known = || self.is_known(plain) || matches!(plain, "true" | "false" | "tt" | "ff");
        (plain != name && is_known()).then(|| format!("if it is the same as `{plain}`, write that"))
    }
}

/// Spot and textbooks draw a line over a negated proposition. A macron on a longer name is
/// spelling.
fn overlined(name: &str) -> Option<String> {
    if name.is_ascii() {
        return None;
    }
    let letters: Vec<char> = name.nfd().collect();
    if !letters.contains(&'\u{305}') && !matches!(letters[..], [_, '\u{304}']) {
        return None;
    }
    let bare: String = letters.iter().filter(|c| !matches!(c, '\u{304}' | '\u{305}')).collect();
    Some(format!("for the negation write `!{}`, or use `--syntax spot`", clip(&bare, 40)))
}
