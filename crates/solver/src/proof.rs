//! Proofs of unsatisfiability, and their checker.
//!
//! ```
//! use amc_solver::{Budget, Solver, Source, Spec, proof};
//!
//! let spec: Spec = "agents a, b; <<a>> G p; <<b>> F !p".parse()?;
//! let text = Solver::new().proofs(true).sat(&spec)?.proof.expect("it is unsatisfiable");
//! let (text, budget) = (Source::new("proof", text), Budget::unlimited());
//! assert_eq!(proof::verify(&spec, &text, &budget)?, Ok(()));
//!
//! let other: Spec = "agents a, b; <<a>> G p; <<a>> F !p".parse()?;
//! assert!(proof::verify(&other, &text, &budget)?.is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use amc_base::{Abort, Budget, Stop};
use amc_emptiness::certificate::{Certificate, refute_on_a_path};
use amc_emptiness::refutation::Refutation;
pub use amc_proof::Rejection;
use amc_syntax::{FormulaId, Formulas, Instances, Source, Spec};

use crate::Solver;
use crate::decide::{Refuted, linear};

/// Whether the text proves that the specification has no model. The outer error is a limit.
///
/// A proof of validity is checked against the [`Spec::countermodel_query`].
pub fn verify(spec: &Spec, proof: &Source, budget: &Budget) -> Result<Result<(), Rejection>, Stop> {
    let _phase = budget.phase("check proof");
    if spec.is_wide() {
        // These instances follow from the specification, and most proofs need no others.
        let mut instances = Instances::new(spec);
        instances.add_hints(usize::MAX);
        if amc_proof::verify(&instances.implied(budget)?, proof.text(), budget)?.is_ok() {
            return Ok(Ok(()));
        }
    }
    amc_proof::verify(&*spec.in_full(budget)?, proof.text(), budget)
}

/// A proof that the checker has accepted, and the refutations that it was written from.
pub(crate) struct Checked {
    pub text: String,
    pub refutations: Vec<Refutation>,
}

/// `formulas` is the specification's store, with what the search has added to it.
pub(crate) fn write_and_check(
    solver: &Solver,
    spec: &Spec,
    formulas: &mut Formulas,
    refuted: Refuted,
) -> Result<Checked, Abort> {
    let Solver { budget, switches, .. } = solver;
    let writing = budget.phase("write proof");
    let checked = match refuted.refutation {
        Some(refutation) => {
            let mut certificate = Certificate::new(formulas, *switches, budget);
            let last = certificate.add(&refutation)?;
            Checked { text: certificate.finish(last), refutations: vec![refutation] }
        }
        None => on_a_path(solver, formulas, &refuted.conjuncts)?,
    };
    drop(writing);
    budget.count("proof bytes", checked.text.len() as u64);
    let _phase = budget.phase("check proof");
    match amc_proof::verify(spec, &checked.text, budget)? {
        Ok(()) => Ok(checked),
        Err(rejection) => {
            let statement = checked.text.lines().nth(rejection.line - 1).unwrap_or("");
            Err(Abort::fault(format!(
                "the proof that was found is rejected at {rejection}: `{statement:.200}`"
            )))
        }
    }
}

/// The search for a lasso keeps no log, so what it has refuted is refuted again by the game search.
fn on_a_path(
    solver: &Solver,
    formulas: &mut Formulas,
    conjuncts: &[FormulaId],
) -> Result<Checked, Abort> {
    let Solver { budget, switches, .. } = solver;
    let (universal, other): (Vec<_>, Vec<_>) =
        conjuncts.iter().partition(|&&f| linear::is_on_all_paths(formulas, f));
    let cases = match other.first() {
        Some(&disjunction) => formulas.disjuncts(disjunction),
        None => vec![FormulaId::TRUE],
    };
    let with = |case| Vec::from_iter(universal.iter().copied().chain([case]));
    let mut refutations = Vec::new();
    for &case in &cases {
        let paths = with(case).into_iter().map(|f| linear::path(formulas, f)).collect::<Vec<_>>();
        let refutation = refute_on_a_path(formulas, &paths, None, *switches, budget)?;
        refutations
            .push(refutation.ok_or_else(|| Abort::fault("a formula without a lasso has a model"))?);
    }
    let mut certificate = Certificate::new(formulas, *switches, budget);
    let mut steps = Vec::new();
    let mut blamed = Vec::new();
    for (&case, refutation) in cases.iter().zip(&refutations) {
        // Only what the refutation rests on may be mentioned, so that the rest can change.
        let premise = certificate.add(refutation)?;
        let used: Vec<_> = with(case)
            .into_iter()
            .zip(refutation.uses_roots())
            .filter(|it| it.1)
            .map(|it| it.0)
            .collect();
        steps.push(certificate.lift(&used, premise));
        blamed.extend(used.into_iter().filter(|&f| f != case));
    }
    let last = match other.first() {
        Some(&disjunction) => certificate.join(&blamed, disjunction, steps),
        None => steps[0],
    };
    Ok(Checked { text: certificate.finish(last), refutations })
}
