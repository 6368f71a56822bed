//! Names that look like operators glued to other names: `GFa`, `AGp`, `pUq`.
//!
//! `Freq` is `F req` to Spot, and `Grant` is a word. Spelling alone cannot tell, so the rest of the
//! text is asked as well: whether it knows `req`, and how it writes its other operators and names.

use super::Warnings;
use super::names::Usage;
use crate::diagnostic::clip;
use crate::document::Document;
use crate::expression::is_operator_run;
use crate::source::Source;
use crate::tree::{Brackets, Kind, Prefix, Term};

/// Longer runs are not told apart from their first letters. This keeps the search linear.
const LONGEST_RUN: usize = 16;

/// Words for signals and states that start with an operator's letter.
const WORDS: &str = "fact fail fair fall false fan far fast fatal fault feed fetch fifo file fill \
    final find finish fire first fix flag flash flight flip float flood floor flush fly focus \
    follow foo forbidden force fork form forward found frame free fresh front frozen fsm fuel full \
    fwd game gap gas gate gear get give global gnd gnt goal goat going good got gps grab grant gray \
    green grey grid grip ground group grow guard guess guest xfer xmit xml xoff xon xray";
const ENDINGS: [&str; 9] = ["", "s", "d", "ed", "er", "ing", "ure", "y", "ness"];

/// Whether the first word of a name, as of `GateOpen` or `FAILED_1`, is a common one.
pub(crate) fn is_common_word(name: &str) -> bool {
    let after_first = name.get(1..).unwrap_or_default();
    let is_capitals = after_first.starts_with(|c: char| c.is_ascii_uppercase());
    let in_word = |c: char| c.is_ascii_alphabetic() && c.is_ascii_uppercase() == is_capitals;
    let length = name.len() - after_first.trim_start_matches(in_word).len();
    let first_word = name[..length].to_ascii_lowercase();
    let mut endings =
        WORDS.split_ascii_whitespace().filter_map(|word| first_word.strip_prefix(word));
    endings.any(|ending| ENDINGS.contains(&ending))
}

/// How a document is written.
pub(super) struct Style {
    /// It is one LTL formula that sets no operator apart from its operand, as Spot prints them.
    like_spot: bool,
    has_lower_case_name: bool,
    /// Some name starts with a capital that is surely no operator.
    has_capitalised_name: bool,
}

impl Style {
    pub fn of(source: &Source, document: &Document) -> Self {
        let tree = &document.tree;
        let sets_apart = |term: &Term| match term.kind {
            Kind::Prefix(operator, operand) if operator.is_temporal() => {
                let is_call = operator != Prefix::Next
                    && matches!(tree[operand].kind, Kind::Prop(_))
                    && tree[operand].brackets != Brackets::None;
                is_call || source.text()[term.span.range().end..].starts_with(char::is_whitespace)
            }
            _ => false,
        };
        let is_plain_ltl = matches!(&document.requirements[..], [only] if only.name.is_none())
            && document.roots().all(|root| tree[root].linear);
        let names = || tree.props.iter().map(|(name, _)| name);
        let is_capitalised = |name: &str| {
            name.starts_with(char::is_uppercase)
                && (splits(name).next().is_none() || is_common_word(name))
        };
        Self {
            like_spot: is_plain_ltl && !tree.terms.iter().any(sets_apart),
            has_lower_case_name: names().any(|name| name.starts_with(char::is_lowercase)),
            has_capitalised_name: names().any(is_capitalised),
        }
    }
}

/// The ways to split a name into a run of operators and the rest, longest run first.
fn runs(name: &str) -> impl Iterator<Item = (&str, &str)> {
    let letters = name.bytes().take(LONGEST_RUN).take_while(|letter| b"AEXFG".contains(letter));
    let splits = (1..=letters.count()).rev().map(|at| name.split_at(at));
    splits.filter(|(run, rest)| is_operator_run(run) && !rest.is_empty())
}

/// Those [`runs`] that end in a temporal operator and are followed by a letter.
fn splits(name: &str) -> impl Iterator<Item = (&str, &str)> {
    runs(name)
        .filter(|(run, rest)| !run.ends_with(['A', 'E']) && rest.starts_with(char::is_alphabetic))
}

/// A name as textbooks choose them: `p`, `q2`, `p_1`, `φ`.
fn is_letter(name: &str) -> bool {
    let index = name.strip_prefix(char::is_lowercase);
    index.is_some_and(|index| index.chars().all(|c| c.is_numeric() || c == '_'))
}

/// Whether an English word could start as the name does.
fn is_pronounceable(name: &str) -> bool {
    match name.as_bytes() {
        [b'F' | b'G', second, ..] => !second.is_ascii() || b"aeiouylr".contains(second),
        _ => false,
    }
}

impl Warnings<'_, '_> {
    /// What else a name may mean, and how to write that.
    pub(super) fn glued(&self, name: &str, usage: Usage, style: &Style) -> Option<String> {
        if let Some((run, rest)) = self.glued_prefix(name, usage, style) {
            let spaced = self.glued_infix(rest, usage).unwrap_or_else(|| rest.to_owned());
            let spot = if run.contains(['A', 'E']) { "" } else { ", or use `--syntax spot`" };
            let spot = if spaced == rest { spot } else { "" };
            return Some(format!("for the operator write `{run} {}`{spot}", clip(&spaced, 40)));
        }
        if let Some(spaced) = self.glued_infix(name, usage).or_else(|| self.glued_binder(name)) {
            return Some(format!("for the operator write `{}`", clip(&spaced, 40)));
        }
        let operand = name.strip_prefix(['Y', 'Z', 'O', 'H']).filter(|rest| self.is_known(rest));
        let is_past = operand.is_some_and(is_letter) && !matches!(name, "Ok" | "On" | "Hi");
        is_past.then(|| "amc has no past operators".into())
    }

    fn glued_prefix<'n>(
        &self,
        name: &'n str,
        usage: Usage,
        style: &Style,
    ) -> Option<(&'n str, &'n str)> {
        if let Some(split) = runs(name).find(|(_, rest)| self.is_known(rest)) {
            return Some(split);
        }
        let (run, rest) = splits(name).next().filter(|_| !is_common_word(name))?;
        // A quantifier over a proposition would be pointless, and Spot glues every operator.
        let is_expected = usage.after_quantifier || style.like_spot && !run.contains(['A', 'E']);
        // Nobody names things `GFready` or `Fp`.
        let is_no_word = run.len() > 1 || is_letter(rest) && name != "Go";
        // One capitalised name among small ones stands out, unless it is an operand itself.
        let stands_out = !style.has_capitalised_name
            && (!is_pronounceable(name) || style.has_lower_case_name && !usage.after_temporal);
        let is_glued =
            is_expected || rest.starts_with(char::is_lowercase) && (is_no_word || stands_out);
        is_glued.then_some((run, rest))
    }

    /// `p U G q` for `pUGq`. In `doorUnlocked` and `canRead` the pieces are no names.
    fn glued_infix(&self, name: &str, usage: Usage) -> Option<String> {
        let is_operand = |piece: &str| {
            let is_word = usage.after_quantifier && piece.starts_with(char::is_lowercase);
            is_word || is_letter(piece) || self.is_known(piece) || matches!(piece, "true" | "false")
        };
        let mut spaced = String::new();
        let mut rest = name;
        while let Some(at) = rest.find(['U', 'R', 'W', 'V', 'M']) {
            let (left, right) = (&rest[..at], &rest[at + 1..]);
            if !is_operand(left) {
                return None;
            }
            spaced.extend([left, " ", &rest[at..=at], " "]);
            rest = right;
            if let Some((run, operand)) = splits(right).next() {
                spaced.extend([run, " "]);
                rest = operand;
            }
        }
        (!spaced.is_empty() && is_operand(rest)).then(|| spaced + rest)
    }

    /// `nu Z. p` for `nuZ.p`, where `Z` occurs again.
    fn glued_binder(&self, name: &str) -> Option<String> {
        let (binder, rest) =
            name.split_at_checked(2).filter(|(it, _)| matches!(*it, "mu" | "nu"))?;
        let (variable, body) = rest.split_once('.')?;
        self.is_known(variable).then(|| format!("{binder} {variable}. {body}"))
    }
}
