//! The model that users get by default: as small and plain as a fixed effort can make it. A model
//! too large to check many times is only merged and named, which is near linear.

use amc_base::{Budget, Stop};
use amc_cgs::Model;
use amc_syntax::Spec;

use crate::merge::merge;
use crate::moves::weight;
use crate::names::rename;
use crate::prune::Pruner;
use crate::search::{Shapes, setup_cost};
use crate::tuning::{BATCH_EFFORT, PRUNE_EFFORT, READABLE_STATES, SEARCH_EFFORT};

/// A smaller, more readable model of `spec`, given a merged one; at a limit, the best so far. The checker
/// has passed every change that a formula could notice.
pub fn tidy(model: Model, spec: &Spec, budget: &Budget) -> Model {
    if !model.fairness.is_empty() {
        return model;
    }
    let _phase = budget.phase("tidy");
    let mut pruner = Pruner::new(model, spec, budget);
    pruner.spare_merge(4 * PRUNE_EFFORT);
    // At a limit the later steps end at once as well.
    let _ = pruner.merge().and_then(|()| search_smaller(&mut pruner, spec, budget));
    if pruner.model.states.len() > READABLE_STATES {
        pruner.fold_in_batches(BATCH_EFFORT);
    }
    polish(pruner)
}

pub(crate) fn polish(mut pruner: Pruner) -> Model {
    // Each round can open the way for the next, and a smaller model is cheaper to check.
    loop {
        let before = size(&pruner.model);
        let effort = PRUNE_EFFORT * if before.0 <= READABLE_STATES { 4 } else { 1 };
        pruner.fold(effort);
        pruner.simplify(effort);
        let after = size(&pruner.model);
        if 8 * after.0 > 7 * before.0 && 8 * after.1 > 7 * before.1 {
            break;
        }
    }
    rename(&mut pruner.model);
    pruner.model
}

fn size(model: &Model) -> (usize, usize) {
    (model.states.len(), model.states.iter().map(weight).sum())
}

fn search_smaller(pruner: &mut Pruner, spec: &Spec, budget: &Budget) -> Result<(), Stop> {
    let Some(effort) = SEARCH_EFFORT.checked_sub(setup_cost(spec)) else { return Ok(()) };
    let (states, weight) = size(&pruner.model);
    // A model of as many states is worth having if it can have fewer rules.
    let most_states = if weight > states { states } else { states - 1 };
    // A single path can be found without word automata, so they are not known to be affordable.
    let is_path = pruner.model.states.iter().all(|state| state.rules.len() == 1);
    let roots = spec.requirements.iter().map(|requirement| requirement.formula);
    if most_states == 0 || is_path && amc_ltl::is_tangled(&spec.formulas, roots) {
        return Ok(());
    }
    let mut shapes = Shapes::new(spec, most_states, budget)?;
    shapes.grant(effort);
    while let Some(found) = shapes.next_candidate(budget)? {
        let found = merge(found, budget);
        shapes.stay_within(found.states.len() - 1);
        if size(&found) < size(&pruner.model) {
            pruner.offer(found)?;
        }
    }
    Ok(())
}
