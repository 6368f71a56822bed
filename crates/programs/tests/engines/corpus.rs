//! CGAAL's own examples, where they are at hand, against its verdicts.

use std::path::Path;

use amc_base::Budget;
use amc_cgs::Checker;
use amc_programs::{Engine, check_model, check_program};
use amc_programs::{Names, Program, read_atl, read_json_formula, read_json_game};
use amc_syntax::Source;

#[test]
fn every_check_that_cgaal_finishes_gets_its_verdict() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus/public/cgaal");
    let Ok(table) = std::fs::read_to_string(folder.join("expected.tsv")) else {
        return eprintln!("the public corpus is absent: {}", folder.display());
    };
    let read =
        |file: &str| Source::decode(file, std::fs::read(folder.join(file)).unwrap()).unwrap();
    let (budget, mut checked) = (Budget::unlimited(), 0);
    for row in table.lines() {
        let [model, formula, verdict, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let Ok(expected) = verdict.parse::<bool>() else { continue };
        if model.ends_with(".lcgs") {
            let program = Program::read(&read(model)).unwrap();
            let spec = read_atl(&read(formula), &Names::from(&program)).unwrap();
            let report = check_program(&program, &spec, Engine::Auto, &budget).unwrap();
            assert!(report.verdicts == [expected] && report.faults_ruled_out, "{row}");
        } else {
            let game = read_json_game(&read(model), &Budget::unlimited()).unwrap().unwrap();
            let spec = read_json_formula(&read(formula), &Names::from(&game)).unwrap();
            assert_eq!(Checker::new(&spec).holds(&game, &budget), Ok(expected), "{row}");
            if checked % 4 == 0 {
                assert_eq!(check_model(&game, &spec, &budget), Ok(vec![expected]), "{row}");
            }
        }
        checked += 1;
    }
    assert!(checked > 0);
}
