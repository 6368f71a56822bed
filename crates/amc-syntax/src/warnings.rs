//! Likely mistakes in a specification that is well formed.
//!
//! A warning says how the text was read, and how to write either meaning so that it goes away. One
//! that is often wrong gets ignored, so ordinary specifications must get none.

mod glued;
mod names;
mod notation;
mod slips;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::glued::is_common_word;
use crate::control::Power;
use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::read::Syntax;
use crate::source::Source;
use crate::tree::{Kind, Prefix};

/// More would bury the answer.
pub(crate) const MOST_WARNINGS: usize = 20;

/// What is known of a document from outside it.
pub(crate) struct Surroundings<'s, 'a> {
    pub syntax: Syntax,
    /// The labels of a model, or the signals of a controller.
    pub propositions: FxHashSet<&'s str>,
    pub assumed: Option<&'s Document<'a>>,
}

impl Surroundings<'_, '_> {
    /// Whether a name exists apart from the document.
    fn has(&self, name: &str) -> bool {
        self.propositions.contains(name) || self.assumed.is_some_and(|assumed| assumed.has(name))
    }
}

pub(crate) fn collect(
    source: &Source,
    document: &Document,
    surroundings: &Surroundings,
) -> Vec<Diagnostic> {
    let mut warnings = Warnings {
        source,
        document,
        surroundings,
        found: document.warnings.clone(),
        given: Vec::new(),
    };
    warnings.finite_traces();
    warnings.macros();
    if surroundings.syntax == Syntax::Amc {
        warnings.modalities();
        warnings.long_arrows();
        warnings.strategy_glyphs();
        warnings.strong_next();
        warnings.grouping();
        warnings.unused_binders();
        warnings.odd_names();
    }
    warnings.constants();
    warnings.abbreviations();
    warnings.misspelt_propositions();
    warnings.misspelt_agents();
    warnings.controls();
    warnings.found.sort_by_key(Diagnostic::position);
    warnings.found
}

struct Warnings<'w, 'a> {
    source: &'w Source,
    document: &'w Document<'a>,
    surroundings: &'w Surroundings<'w, 'a>,
    found: Vec<Diagnostic>,
    given: Vec<(Span, String)>,
}

impl<'w> Warnings<'w, '_> {
    fn add(&mut self, span: Span, message: String, cure: impl Into<String>) {
        // A loop comes by the same place again and again, and the assumed file has its own warnings.
        let is_new = |(known, text): &(Span, String)| *known != span || *text != message;
        if self.found.len() < MOST_WARNINGS
            && !self.document.is_assumed(span)
            && self.given.iter().all(is_new)
        {
            self.given.push((span, message.clone()));
            self.found.push(Diagnostic::warning(self.source, span.range(), message).help(cure));
        }
    }

    fn text(&self, span: Span) -> &'w str {
        &self.source.text()[span.range()]
    }

    fn is_quoted(&self, span: Span) -> bool {
        self.text(span).starts_with(['"', '“'])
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

    fn unused_binders(&mut self) {
        let tree = &self.document.tree;
        let mut used = vec![false; tree.variables.len()];
        // A variable's term comes before its binder's.
        for term in &tree.terms {
            match term.kind {
                Kind::Var(binder) => used[binder.index()] = true,
                Kind::Prefix(Prefix::Binder(_, binder), _) if !used[binder.index()] => {
                    if self.found.len() == MOST_WARNINGS {
                        return;
                    }
                    self.unused_binder(term.span, tree.variables[binder.index()]);
                }
                _ => {}
            }
        }
    }

    fn unused_binder(&mut self, span: Span, name: &str) {
        let mut props = self.document.tree.props.iter().map(|(prop, _)| prop);
        let cure = match props.find(|prop| prop.eq_ignore_ascii_case(name)) {
            Some(prop) if prop == name => {
                format!("the `{name}` outside it is a proposition: widen the parentheses")
            }
            Some(prop) => {
                format!("`{prop}` is read as a proposition: write `{name}` for the variable")
            }
            None => "use it where the formula recurs".to_owned(),
        };
        let message = format!("the variable `{name}` is never used, so its binder has no effect");
        self.add(span, message, format!("{cure}, or drop the binder"));
    }

    fn abbreviations(&mut self) {
        for (name, definition) in &self.document.lets {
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

    fn controls(&mut self) {
        let tree = &self.document.tree;
        let mut owners = FxHashMap::default();
        for (span, power, agent, factors) in self.document.powers() {
            let agent = tree.agents.name(agent);
            if self.document.turn_based && power == Power::Controls {
                let message =
                    format!("under `turn_based` this makes `{agent}` move in every state");
                self.add(
                    span,
                    message,
                    "no other agent will ever have a choice: write `owns`, or drop one of the two",
                );
            }
            for factor in factors {
                if let Some((other, its)) = owners.insert(factor.props[0], (agent, power))
                    && other != agent
                {
                    let message = format!("`{other}` {} `{}` too", its.keyword(), factor.name);
                    self.add(span, message, "two agents cannot both force its value");
                }
            }
        }
    }
}
