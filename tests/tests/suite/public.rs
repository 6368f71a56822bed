//! No wrong answer on the public collections, where they lie beside the checkout. How many
//! instances are solved in time is the benchmark's business.

use std::fs;
use std::path::Path;
use std::time::Duration;

use amc_solver::input::{ReadOptions, Source, Spec};
use amc_solver::{Budget, Limits, parity};
use amc_tests::oracle::{Setup, verdict};
use sha2::{Digest, Sha256};

use crate::corpus::beside_checkout;

/// Calls `check` with each file of a collection and the rest of its row in `expected.tsv`.
fn for_each_file(collection: &str, mut check: impl FnMut(&Source, &[&str])) {
    let Some(folder) = beside_checkout(&format!("corpus/public/{collection}")) else { return };
    let read =
        |path: &Path| Source::decode(path.to_string_lossy(), fs::read(path).unwrap()).unwrap();
    for row in read(&folder.join("expected.tsv")).text().lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        check(&read(&folder.join(cells[0])), &cells[1..]);
    }
}

#[test]
fn no_ltl_formula_gets_a_wrong_verdict() {
    let (mut asked, mut answered) = (0, 0);
    for_each_file("ltl", |source, expected| {
        let spec = Spec::read(source, &ReadOptions::default()).unwrap();
        let budget = Budget::new(Limits::default().with_time(Duration::from_millis(500)));
        let answer = Setup::default().solver(budget).sat(&spec);
        let answer = answer.unwrap_or_else(|fault| panic!("{}: {fault}", source.name()));
        asked += 1;
        if let Some(found) = verdict(&answer) {
            assert_eq!(found, expected[0] == "satisfiable", "{}", source.name());
            answered += 1;
        }
    });
    assert!(2 * answered >= asked, "only {answered} of {asked} were answered");
}

#[test]
fn every_parity_game_gets_its_winning_regions() {
    for_each_file("parity", |source, expected| {
        let solution = parity::solve(source, &Budget::unlimited()).unwrap().to_pgsolver();
        let lines = solution.lines().skip(1).filter_map(|line| line.split_once(' '));
        let won: Vec<&str> =
            lines.filter(|(_, rest)| rest.starts_with('0')).map(|(id, _)| id).collect();
        assert_eq!(
            format!("{:x}", Sha256::digest(won.join(","))),
            expected[3],
            "{}",
            source.name()
        );
    });
}
