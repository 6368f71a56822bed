//! The operations against truth tables over six variables.

use super::*;

fn function(bdds: &Manager, table: u64) -> Bdd {
    (0..64).filter(|row| table >> row & 1 == 1).fold(bdds.constant(false), |sum, row| {
        let literals = (0..6).map(|var| (var, row >> var & 1 == 1));
        bdds.or(&sum, &bdds.assignment(literals).unwrap()).unwrap()
    })
}

#[test]
fn operations_agree_with_truth_tables() -> Result<(), Stop> {
    let (bdds, mut random) = (Manager::new(&Budget::unlimited()), fastrand::Rng::with_seed(1));
    bdds.add_vars(7);
    for _ in 0..200 {
        let (a, b) = (random.u64(..) & random.u64(..), random.u64(..));
        let (f, g, hidden) = (function(&bdds, a), function(&bdds, b), random.u32(..64));
        let cube = bdds.cube((0..6).filter(|var| hidden >> var & 1 == 1))?;
        let (some, simple) = (bdds.and_exists(&f, &g, &cube)?, bdds.simplify(&f, &g)?);
        assert_eq!(bdds.and(&simple, &g)?, function(&bdds, a & b));
        assert_eq!(bdds.minus(&f, &g)?, function(&bdds, a & !b));
        let shifted = bdds.shift(&f, 1)?;
        for row in 0..64 {
            let expected = (0..64).any(|r| (r ^ row) & !hidden == 0 && (a & b) >> r & 1 == 1);
            assert_eq!(some.eval(|var| row >> var & 1 == 1), expected);
            assert_eq!(shifted.eval(|var| row >> (var - 1) & 1 == 1), a >> row & 1 == 1);
        }
        assert!(f.pick().is_some_and(|chosen| f.eval(|var| chosen.contains(&var))));
    }
    Ok(())
}

#[test]
fn an_operation_stops_midway() -> Result<(), Stop> {
    let budget = Budget::unlimited();
    let ticking = budget.clone();
    let bdds = Manager::with_tick(&budget, move || ticking.cancel());
    bdds.add_vars(64);
    let equal = |pairs: std::ops::Range<u32>| {
        pairs.into_iter().try_fold(bdds.constant(true), |all, var| {
            bdds.and(&all, &bdds.iff(&bdds.var(var)?, &bdds.var(var + 32)?)?)
        })
    };
    let (f, g) = (equal(0..8)?, equal(8..16)?);
    assert_eq!(bdds.and(&f, &g), Err(Stop::Cancelled));
    assert!(bdds.steps() < 2 * STEPS_PER_TICK);
    Ok(())
}
