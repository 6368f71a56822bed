//! The public LTL collection is read as it is.

use std::path::Path;

use amc_syntax::{ReadOptions, Source, parse};

#[test]
fn every_public_ltl_file_is_read_as_one_formula_under_a() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus/public/ltl");
    let Ok(entries) = std::fs::read_dir(&folder) else {
        return println!("{} is absent", folder.display());
    };
    let paths = entries.map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "ltl")) {
        let source = Source::decode(path.to_string_lossy(), std::fs::read(&path).unwrap()).unwrap();
        let spec = parse(&source, &ReadOptions::default()).unwrap_or_else(|e| panic!("{e}"));
        assert_eq!(spec.requirements.len(), 1);
        assert!(spec.formulas.is_state(spec.requirements[0].formula));
        // The lift formulas say `u <=> ~Xu`, and every tool reads `Xu` as a proposition.
        let mut warnings = spec.warnings.iter().filter(|it| !it.message().starts_with("`Xu`"));
        assert_eq!(warnings.next(), None);
    }
}
