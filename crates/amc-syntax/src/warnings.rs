//! Likely mistakes in a specification that is well formed.
//!
//! A warning that is often wrong gets ignored, so numbered and lettered families of names
//! (`r0`, `r1`, `has_a`, `has_b`) are never taken for slips.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::expression::is_operator_run;
use crate::lexer::Span;
use crate::source::Source;
use crate::spelling::is_slip;

/// More would bury the answer.
const MOST_WARNINGS: usize = 20;
/// Keeps the search for slips linear on generated files with very many unrelated names.
const MOST_COMPARISONS: usize = 250_000;

pub(crate) fn collect(source: &Source, document: &Document) -> Vec<Diagnostic> {
    let mut warnings = Warnings { source, document, found: document.warnings.clone() };
    warnings.constants();
    warnings.abbreviations();
    warnings.glued_operators();
    warnings.misspelt_propositions();
    warnings.misspelt_agents();
    warnings.controls();
    warnings.found.sort_by_key(Diagnostic::position);
    warnings.found
}

struct Warnings<'w, 'a> {
    source: &'w Source,
    document: &'w Document<'a>,
    found: Vec<Diagnostic>,
}

/// A name, with its place if it is used so little that it may be a slip.
type Candidate<'n> = (&'n str, Option<Span>);

impl Warnings<'_, '_> {
    fn add(&mut self, span: Span, message: String, cure: impl Into<String>) {
        if self.found.len() < MOST_WARNINGS {
            self.found.push(Diagnostic::warning(self.source, span.range(), message).help(cure));
        }
    }

    fn is_quoted(&self, span: Span) -> bool {
        self.source.text()[span.range()].starts_with(['"', '“'])
    }

    /// Only another tool's syntax lets these be propositions without quotes.
    fn constants(&mut self) {
        for name in ["true", "false"] {
            let first = self.document.tree.props.0.get(name).map(|mentions| mentions.first);
            if let Some(span) = first.filter(|&span| !self.is_quoted(span)) {
                let cure = "MLSolver's constants are `tt` and `ff`; TATL has none";
                self.add(span, format!("`{name}` is a proposition in this syntax"), cure);
            }
        }
    }

    fn abbreviations(&mut self) {
        for (&name, definition) in &self.document.lets {
            let early = self.document.tree.props.0.get(name).map(|mentions| mentions.first);
            if let Some(span) = early.filter(|&span| !self.is_quoted(span)) {
                let message =
                    format!("`{name}` is a proposition here, as its `let` is not complete yet");
                self.add(span, message, "put the `let` first; for recursion use `mu` or `nu`");
            } else if !definition.used {
                self.add(definition.name, format!("`{name}` is never used"), "use it or remove it");
            }
        }
    }

    fn glued_operators(&mut self) {
        let Document { tree, lets, .. } = self.document;
        let is_known = |name: &str| {
            tree.props.0.contains_key(name) || lets.contains_key(name) || tree.was_bound(name)
        };
        for (name, mentions) in tree.props.iter() {
            let letters = name.bytes().take(8).take_while(|letter| b"AEXFG".contains(letter));
            let mut splits = (1..=letters.count()).map(|at| name.split_at(at));
            if let Some((run, rest)) =
                splits.find(|(run, rest)| is_operator_run(run) && is_known(rest))
                && !self.is_quoted(mentions.first)
            {
                let message = format!("`{name}` is read as one proposition");
                self.add(mentions.first, message, format!("for the operator write `{run} {rest}`"));
            }
        }
    }

    fn misspelt_propositions(&mut self) {
        let Document { tree, lets, .. } = self.document;
        let props =
            tree.props.iter().map(|(name, uses)| (name, (uses.count == 1).then_some(uses.first)));
        let others = lets.keys().chain(&["turn_based", "true", "false"]).map(|&name| (name, None));
        for (name, span, meant) in slips(props.chain(others)) {
            let message = format!("the proposition `{name}` is used only once");
            self.add(span, message, format!("did you mean `{meant}`?"));
        }
    }

    fn misspelt_agents(&mut self) {
        let mentioned = &self.document.tree.agents;
        let (candidates, fault): (Vec<Candidate>, _) = match &self.document.agents {
            Some(declared) => {
                let unused = |name: &str| !mentioned.0.contains_key(name);
                let names = declared.names.iter();
                let names = names.map(|(name, span)| (&**name, span.filter(|_| unused(name))));
                (names.collect(), "is declared but never used")
            }
            None => {
                let names = mentioned.iter();
                let names =
                    names.map(|(name, uses)| (name, (uses.count == 1).then_some(uses.first)));
                (names.collect(), "is mentioned only once")
            }
        };
        for (name, span, meant) in slips(candidates) {
            let cure = format!("did you mean `{meant}`? One more agent can change the answer");
            self.add(span, format!("the agent `{name}` {fault}"), cure);
        }
    }

    fn controls(&mut self) {
        let tree = &self.document.tree;
        let mut owners = FxHashMap::default();
        for (span, agent, props) in self.document.controls() {
            let agent = tree.agents.name(agent);
            if self.document.turn_based {
                let message =
                    format!("under `turn_based` this makes `{agent}` move in every state");
                self.add(
                    span,
                    message,
                    "no other agent will ever have a choice: drop one of the two",
                );
            }
            for &prop in props {
                if let Some(other) = owners.insert(prop, agent) {
                    let message = format!("`{other}` controls `{}` too", tree.props.name(prop));
                    self.add(span, message, "two agents cannot both force its value");
                }
            }
        }
    }
}

/// Each suspect that is one slip away from another name, with its place and that name.
fn slips<'n>(names: impl IntoIterator<Item = Candidate<'n>>) -> Vec<(&'n str, Span, &'n str)> {
    // Names that differ only in digits are one family, and a family of several is no slip.
    let mut families = IndexMap::<Vec<char>, Candidate, FxBuildHasher>::default();
    for candidate in names.into_iter().filter(|(name, _)| name.len() >= 3) {
        let letters = candidate.0.chars().filter(|c| !c.is_ascii_digit()).collect();
        families.entry(letters).and_modify(|known| known.1 = None).or_insert(candidate);
    }
    let suspects = families
        .iter()
        .enumerate()
        .filter_map(|(at, (letters, &(name, span)))| span.map(|span| (at, letters, name, span)));
    let affordable = suspects.take(MOST_COMPARISONS / families.len().max(1));
    let with_meant = affordable.filter_map(|(at, letters, name, span)| {
        // Of two suspects, the later one is reported.
        let mut others = families
            .iter()
            .enumerate()
            .filter(|(other, (_, known))| *other < at || known.1.is_none());
        let (_, (_, meant)) = others.find(|(_, (other, _))| is_slip(letters, other))?;
        Some((name, span, meant.0))
    });
    with_meant.collect()
}
