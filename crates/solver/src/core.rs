//! A minimal set of requirements that clash.
//!
//! Requirements are dropped while the rest stays unsatisfiable. Each refutation names the conjuncts
//! that it used, which drops many at once, and all questions go to one decider, which keeps its
//! won and lost sets between them.

use amc_base::{Abort, Fault, drop_needless};
use amc_syntax::{FormulaId, Formulas, Spec};
use rustc_hash::FxHashSet;

use crate::decide::{Decider, Decision};
use crate::solver::conjuncts;
use crate::{Core, Solver};

/// Also returns whether the core is proved minimal; at a limit it is the best so far.
pub fn minimise(
    solver: &Solver,
    spec: &Spec,
    decider: &mut Decider,
    blamed: &[FormulaId],
) -> Result<(Core, bool), Fault> {
    let _phase = solver.budget.phase("shrink core");
    let all: Vec<usize> =
        (0..spec.requirements.len()).filter(|&at| !spec.requirements[at].is_domain()).collect();
    let blame = |rest: Vec<usize>| {
        Ok(match decider.decide(&conjuncts(spec, with_domains(spec, &rest)), false)? {
            Decision::Unsatisfiable(blamed) => Some(covering(spec, &rest, &blamed.conjuncts)),
            Decision::Satisfiable(_) => None,
        })
    };
    shrink(spec, covering(spec, &all, blamed), blame, |core, formulas, turn_based| {
        let conjuncts = conjuncts(spec, with_domains(spec, core));
        let mut decider = Decider::new(solver, formulas, &conjuncts, turn_based);
        Ok(matches!(decider.decide(&conjuncts, false)?, Decision::Satisfiable(_)))
    })
}

/// Minimises requirements that clash. `blame` gives those of some that clash, if any do, and
/// `has_model` decides some with the agents of another store, and with or without `turn_based`.
pub fn shrink(
    spec: &Spec,
    mut requirements: Vec<usize>,
    blame: impl FnMut(Vec<usize>) -> Result<Option<Vec<usize>>, Abort>,
    has_model: impl Fn(&[usize], Formulas, bool) -> Result<bool, Abort>,
) -> Result<(Core, bool), Fault> {
    let minimal = match drop_needless(&mut requirements, blame) {
        Ok(()) => true,
        Err(abort) => abort.into_stop().map(|_| false)?,
    };
    let satisfiable = |formulas, turn_based| {
        if !minimal {
            return Ok(false);
        }
        has_model(&requirements, formulas, turn_based).or_else(|it| it.into_stop().map(|_| false))
    };
    let mut more_agents = spec.formulas.clone();
    // No name in a specification holds a line break.
    more_agents.agent("\n");
    let core = Core {
        requirements: requirements.clone(),
        satisfiable_with_simultaneous_moves: spec.turn_based
            && satisfiable(spec.formulas.clone(), false)?,
        satisfiable_with_one_more_agent: satisfiable(more_agents, spec.turn_based)?,
    };
    Ok((core, minimal))
}

/// Some requirements, and those of the `var`s, which hold in every question about a core.
pub fn with_domains(spec: &Spec, requirements: &[usize]) -> Vec<usize> {
    let domains = (0..spec.requirements.len()).filter(|&at| spec.requirements[at].is_domain());
    requirements.iter().copied().chain(domains).collect()
}

/// Those of the requirements that are the first to hold one of the conjuncts.
pub fn covering(spec: &Spec, requirements: &[usize], blamed: &[FormulaId]) -> Vec<usize> {
    let mut open: FxHashSet<FormulaId> = blamed.iter().copied().collect();
    let holds = |&at: &usize| conjuncts(spec, [at]).iter().filter(|f| open.remove(f)).count() > 0;
    requirements.iter().copied().filter(holds).collect()
}
