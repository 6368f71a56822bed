//! The verdicts on files of the synthesis competition, where they lie beside the checkout.

use std::fs;
use std::path::Path;

use amc_base::Budget;
use amc_realize::{Problem, Side};
use amc_syntax::Source;

#[test]
fn public_files_get_their_recorded_verdicts_and_a_checked_circuit() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus/public/tlsf");
    let Ok(table) = fs::read_to_string(folder.join("expected.tsv")) else {
        return println!("{} is absent", folder.display());
    };
    let budget = Budget::unlimited();
    for row in table.lines().skip(1) {
        let [name, status, ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let source = Source::decode(name, fs::read(folder.join(name)).unwrap()).unwrap();
        let amc_realize::tlsf::Specification { formulas, formula, inputs, outputs, moore, .. } =
            amc_realize::tlsf::read(&source, &[], &budget).unwrap();
        let problem = Problem { formulas, formula, inputs, outputs, moore };
        let solved = amc_realize::solve(&problem, &budget).unwrap();
        assert_eq!(solved.winner() == Side::System, status == "realizable", "{name}");
        assert_eq!(solved.circuit(u64::MAX).err(), None, "{name}");
    }
}
