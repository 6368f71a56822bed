//! Specifications with known verdicts, and the material that may lie beside the checkout.

use std::fs;
use std::path::{Path, PathBuf};

use amc_solver::input::Spec;

pub struct Known {
    pub text: String,
    pub satisfiable: bool,
}

impl Known {
    pub fn spec(&self) -> Spec {
        self.text.parse().unwrap_or_else(|error| panic!("{error}"))
    }

    /// The text, written out if it has a parameter.
    pub fn plain_text(&self) -> String {
        match self.text.contains("\nparam ") {
            true => self.spec().to_plain_text().unwrap(),
            false => self.text.clone(),
        }
    }
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A path in the directory `shared` beside the checkout. If it is absent, that is printed.
pub fn beside_checkout(path: &str) -> Option<PathBuf> {
    let full = root().join("../shared").join(path);
    if !full.exists() {
        println!("{} is absent: skipped", full.display());
    }
    full.exists().then_some(full)
}

fn texts(folder: &str, extension: &str) -> Vec<String> {
    let mut paths: Vec<_> =
        fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

fn known(verdict: &str, text: &str) -> Option<Known> {
    let satisfiable =
        ["unsatisfiable", "satisfiable"].iter().position(|&word| word == verdict)? == 1;
    Some(Known { text: text.to_owned(), satisfiable })
}

/// The files of a folder whose first line gives a verdict on satisfiability.
fn with_verdicts(folder: &str, at_least: usize) -> Vec<Known> {
    let case = |text: &String| known(text.lines().next()?.strip_prefix("# expect: ")?, text);
    let found: Vec<Known> = texts(folder, "amc").iter().filter_map(case).collect();
    assert!(found.len() >= at_least);
    found
}

pub fn examples() -> Vec<Known> {
    with_verdicts("examples", 7)
}

/// Protocols that are impossible.
pub fn protocols() -> Vec<Known> {
    with_verdicts("tests/protocols", 5)
}

/// A middle size of each of the benchmark's families.
pub fn families() -> Vec<Known> {
    with_verdicts("tests/families", 49)
}

/// Every line of `tests/corpus`.
pub fn small() -> Vec<Known> {
    let tables = texts("tests/corpus", "tsv");
    let line = |line: &str| {
        line.split_once('\t').and_then(|(verdict, text)| known(verdict, text)).expect(line)
    };
    let found: Vec<Known> = tables.iter().flat_map(|table| table.lines()).map(line).collect();
    assert!(found.len() >= 2057);
    found
}

/// A file of the checkout.
pub fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}
