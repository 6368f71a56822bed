//! Files that are given as a specification and are something else.
//!
//! A file is looked at only once it has failed to read, so a mark need only be one that no faulty
//! specification is likely to hold.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::source::Source;

const ONLY_FORMULAS: &str =
    "give only its formulas here; `amc check MODEL SPEC` reads models in JSON or LCGS";
const NO_AUTOMATA: &str =
    "give the formula that it was made from, or an automaton in the format `amc-acg`";
const NO_FORMULA: &str = "a specification holds formulas such as `AG (p -> AF q)`";

/// What a line of the format starts with, what the format is, and the cure. In a mark, a space
/// stands for any white space or none, and `#` for a digit.
const FORMATS: &[(&[&str], &str, &str)] = &[
    (&["HOA: v#", "--BODY--"], "an automaton in the HOA format", NO_AUTOMATA),
    (
        &["Automaton over concurrent game structures"],
        "the listing of an automaton",
        "`amc dump acg --format json` writes one that can be read back",
    ),
    (&["never {"], "a never claim of Spin", NO_AUTOMATA),
    (&["proctype", "active proctype", "active [", "init {"], "a model in Promela", ONLY_FORMULAS),
    (&["MODULE"], "a model in the SMV language", ONLY_FORMULAS),
    (&["---- MODULE", "EXTENDS"], "a TLA+ module", ONLY_FORMULAS),
    (&["endmodule"], "a model in the PRISM language", ONLY_FORMULAS),
    (&["<nta", "<!DOCTYPE nta"], "a model of UPPAAL", ONLY_FORMULAS),
    (&["end Agent"], "a model in ISPL", "name it first in `amc check MODEL`"),
    (&["Number_of_agents"], "a model in the format of VITAMIN", ONLY_FORMULAS),
    (&["des ( #"], "a transition system in the Aldebaran format", ONLY_FORMULAS),
    (&["endtemplate"], "a model in LCGS", "name it first in `amc check MODEL SPEC`"),
    (&["{ \""], "JSON", "is this a model? Name it first in `amc check MODEL SPEC`"),
    (&["INFO {"], "a TLSF file", "`amc realize FILE` reads it"),
    (&["parity #"], "a parity game", "`amc parity FILE` solves it"),
    (&["aag #"], "a circuit in the AIGER format", NO_FORMULA),
    (&["p cnf #"], "a set of clauses in the DIMACS format", NO_FORMULA),
    (&["digraph"], "a graph in the DOT language", NO_FORMULA),
    (&["\\documentclass"], "a whole LaTeX document", "give only the formulas, separated by `;`"),
    (&["<?xml"], "an XML document", NO_FORMULA),
];

/// Marks stand near the top of a file. This keeps the refusal of a huge one quick.
const LINES_SEARCHED: usize = 10_000;

/// In the place of a syntax error, one that names the format of the source, if it is known.
pub(crate) fn explain(source: &Source, error: Diagnostic) -> Diagnostic {
    let Some(Foreign { what, place, cure }) = Foreign::of(source) else { return error };
    Diagnostic::error(source, place, format!("this is {what}, not a specification")).help(cure)
}

/// A format that a source has the mark of.
pub struct Foreign {
    /// Such as `a TLSF file`.
    pub what: &'static str,
    /// The bytes of the mark.
    pub place: Range<usize>,
    cure: &'static str,
}

impl Foreign {
    /// The first of the known formats whose mark starts a line.
    pub fn of(source: &Source) -> Option<Self> {
        let text = source.as_written().text();
        let after_breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let indent =
            |at: usize| text[at..].len() - text[at..].trim_start_matches([' ', '\t']).len();
        let lines = std::iter::once(0).chain(after_breaks).take(LINES_SEARCHED);
        let starts: Vec<usize> = lines.map(|at| at + indent(at)).collect();
        FORMATS.iter().find_map(|&(marks, what, cure)| {
            let marked = |&at: &usize| {
                let length = marks.iter().find_map(|mark| matched(mark, &text[at..]))?;
                Some(at..at + length)
            };
            let place = starts.iter().find_map(marked)?;
            Some(Self { what, place, cure })
        })
    }
}

/// The length of the mark that `text` starts with, unless a name goes on after it.
fn matched(mark: &str, text: &str) -> Option<usize> {
    let mut rest = text;
    for wanted in mark.chars() {
        rest = match wanted {
            ' ' if mark.starts_with('-') => rest.trim_start_matches(['-', ' ']),
            ' ' => rest.trim_ascii_start(),
            // In `parity1` the digit is part of a name.
            '#' if text[..text.len() - rest.len()].ends_with([' ', '\t', '(', 'v']) => {
                rest.strip_prefix(|c: char| c.is_ascii_digit())?
            }
            _ => rest.strip_prefix(wanted)?,
        };
    }
    let is_name = mark.ends_with(char::is_alphabetic)
        && rest.starts_with(|c: char| c.is_alphanumeric() || "_.:".contains(c));
    (!is_name).then_some(text.len() - rest.len())
}
