//! The commands of each folder in `tables`, run in a copy of it.
//!
//! A folder's `expected.tsv` has a heading, and then a row for each command: its arguments, the first
//! line of its output (`error` stands for exit status 2), and a regular expression that standard
//! error must match. For `-` there, an answer must come with nothing on standard error.

mod common;

use std::fs;
use std::path::Path;

use common::{Run, Scratch, command, copy_folder};
use regex_lite::Regex;

/// A description of each row of a folder's table that does not hold.
fn failures(folder: &Path) -> Vec<String> {
    let scratch = Scratch::new();
    copy_folder(folder, &scratch.0);
    let table = scratch.read("expected.tsv");
    assert!(table.lines().count() > 1, "{} has no rows", folder.display());
    let mut failures = Vec::new();
    for row in table.lines().skip(1) {
        let [arguments, answer, pattern] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("this row does not have three columns: {row}")
        };
        let words = shlex::split(arguments).unwrap();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let run = Run::from(command(&words).current_dir(&scratch.0).output().unwrap());
        let answers = match answer {
            "error" => run.status == 2,
            _ => run.status == 0 && run.stdout.lines().next() == Some(answer),
        };
        let remarks = match pattern {
            "-" => answer == "error" || run.stderr.is_empty(),
            _ => Regex::new(pattern).unwrap().is_match(&run.stderr),
        };
        if !(answers && remarks) {
            failures.push(format!("{row}\n{run:#?}"));
        }
    }
    failures
}

#[test]
fn every_row_of_every_table_holds() {
    let tables = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/tables");
    let folders = fs::read_dir(tables).unwrap().map(|entry| entry.unwrap().path());
    let failures: Vec<String> = folders.flat_map(|folder| failures(&folder)).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn a_row_that_does_not_hold_is_caught() {
    let folder = Scratch::new();
    for (row, holds) in [
        ("sat -e 'p & q'\tsatisfiable\t-", true),
        ("sat -e 'p &'\terror\t-", true),
        ("sat -e p\tunsatisfiable\t-", false),
        ("sat -e p\terror\t-", false),
        ("sat -e p\tsatisfiable\twarning", false),
        ("sat -e 'let q = r; p'\tsatisfiable\t-", false),
    ] {
        folder.write("expected.tsv", format!("heading\n{row}\n"));
        assert_eq!(failures(&folder.0).is_empty(), holds, "{row}");
    }
}
