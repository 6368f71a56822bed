//! What the readers make of good, bad and mangled input.

mod formats;
mod fuzz;
mod models;

use amc_programs::Program;
use amc_syntax::{Diagnostic, Source};

const IDLE: &str = "player idle = rest; template rest [wait] 1; endtemplate";

fn source(text: &str) -> Source {
    Source::new("test", text)
}

fn program(text: &str) -> Program {
    Program::read(&source(text)).unwrap_or_else(|error| panic!("{error}"))
}

/// Reading must fail at the `§` in the text, with a cure, and with these words.
fn assert_refused<T>(marked: &str, words: &str, read: impl Fn(&Source) -> Result<T, Diagnostic>) {
    let (before, after) = marked.split_once('§').unwrap();
    let Err(error) = read(&source(&format!("{before}{after}"))) else { panic!("read: {marked}") };
    let shown = error.to_string();
    assert!(shown.contains(words) && shown.contains("help"), "{marked}\n{shown}");
    assert_eq!(error.position(), Some((1, before.chars().count() + 1)), "{marked}\n{shown}");
}
