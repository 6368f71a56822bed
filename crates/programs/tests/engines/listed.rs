//! Random models given state by state.

use amc_base::Budget;
use amc_cgs::Checker;
use amc_programs::check_model;
use fastrand::Rng;

use crate::{random, requirements};

#[test]
fn both_engines_agree_on_random_models() {
    let (mut rng, budget) = (Rng::with_seed(1), Budget::unlimited());
    for _ in 0..300 {
        let (model, (text, spec)) = (random::model(&mut rng, 12), requirements(&mut rng));
        let explicit = Checker::new(&spec).check(&mut &model, &budget).unwrap();
        assert_eq!(
            check_model(&model, &spec, &budget),
            Ok(explicit),
            "{text}\n{}",
            model.to_json()
        );
    }
}

#[test]
fn fixpoints_that_alternate_are_started_afresh() {
    let spec = random::spec(
        "agents a, b, c;
         nu x. mu y. nu z. (p & <<a>> X x) | (!p & q & <<a>> X y) | (!p & !q & <<a>> X z);
         mu w. nu x. mu y. (p & [[b]] X w) | (!p & q & [[b]] X x) | (!p & !q & [[b]] X y);
         nu x. <<a, c>> F (r & <<a, c>> X x)",
    );
    let (mut rng, budget) = (Rng::with_seed(2), Budget::unlimited());
    for _ in 0..200 {
        let model = random::model(&mut rng, 40);
        let explicit = Checker::new(&spec).check(&mut &model, &budget).unwrap();
        assert_eq!(check_model(&model, &spec, &budget), Ok(explicit), "{}", model.to_json());
    }
}
