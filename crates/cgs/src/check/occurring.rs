//! `controls` and `owns` over many valuations, judged by those that occur in a game.

use std::borrow::Cow;

use amc_base::{Budget, Stop};
use amc_syntax::{Instances, Spec};

use crate::game::{Choices, Game, Halt};
use crate::model::Model;
use crate::tuning::STATES_TO_OBSERVE;

/// A specification without a wide requirement, that holds in the same states of the game.
pub fn instantiate<'s>(
    spec: &'s Spec,
    game: &mut dyn Game,
    budget: &Budget,
) -> Result<Cow<'s, Spec>, Stop> {
    if !spec.is_wide() {
        return Ok(Cow::Borrowed(spec));
    }
    let mut instances = Instances::new(spec);
    match observe_game(&mut instances, spec, game, budget) {
        Ok(true) => instances.as_observed(budget).map(Cow::Owned),
        Err(Halt::Stop(why)) => Err(why),
        // A fault is for the check to report, with the way to it.
        Ok(false) | Err(_) => spec.in_full(budget),
    }
}

/// Adds the valuations of a model's states to instances of `spec`.
pub fn observe(
    instances: &mut Instances,
    spec: &Spec,
    mut model: &Model,
    budget: &Budget,
) -> Result<(), Stop> {
    observe_game(instances, spec, &mut model, budget).map(drop).map_err(super::faultless)
}

/// Gives up, with `false`, on a generated game that has too many states.
fn observe_game(
    instances: &mut Instances,
    spec: &Spec,
    game: &mut dyn Game,
    budget: &Budget,
) -> Result<bool, Halt> {
    let mut labels = vec![None; spec.formulas.prop_count()];
    for (label, name) in (0..).zip(game.propositions()) {
        spec.formulas.find_prop(name).into_iter().for_each(|p| labels[p.index()] = Some(label));
    }
    let (nobody, mut successors) = (vec![false; game.agents().len()], Choices::default());
    let mut state = 0;
    while (state as usize) < game.state_count() {
        budget.check()?;
        instances
            .observe(|p| labels[p.index()].map_or(Ok(false), |label| game.label(state, label)))?;
        if game.listed().is_none() {
            if game.state_count() > STATES_TO_OBSERVE {
                return Ok(false);
            }
            successors.clear();
            game.choices(state, &nobody, &mut successors, budget)?;
        }
        state += 1;
    }
    Ok(true)
}
