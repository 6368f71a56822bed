//! Every operation against truth tables, and large diagrams against answers known by counting.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use amc_base::{Budget, Stop};

use crate::bdd::{Bdd, Manager, STEPS_PER_TICK, Var};

const VARS: usize = 6;

fn table(value: impl Fn(usize) -> bool) -> u64 {
    (0..1 << VARS).map(|row| u64::from(value(row)) << row).sum()
}

fn table_of(f: &Bdd, vars: &[Var]) -> u64 {
    table(|row| f.eval(|var| (0..VARS).any(|at| vars[at] == var && row >> at & 1 == 1)))
}

#[test]
fn operations_agree_with_truth_tables_while_garbage_is_collected_and_variables_move() {
    let mut rng = fastrand::Rng::with_seed(2);
    let manager = Manager::new(&Budget::unlimited());
    let vars: Vec<Var> = (0..VARS).map(|at| manager.new_var_at(at / 2)).collect();
    let mut pool: Vec<Bdd> = (0..40).map(|at| manager.literal(vars[at % VARS], at < 20)).collect();
    for round in 0..20_000 {
        let [f, g, h] = [(); 3].map(|()| pool[rng.usize(..pool.len())].clone());
        let [a, b, c] = [&f, &g, &h].map(|f| table_of(f, &vars));
        let (x, y) = (rng.usize(..3), rng.usize(3..VARS));
        let at = |table: u64, row: usize| table >> row & 1 == 1;
        let set = |row: usize, u: bool, v: bool| {
            row & !(1 << x | 1 << y) | usize::from(u) << x | usize::from(v) << y
        };
        let (result, expected) = match rng.u32(..9) {
            0 => (&f & !&g, a & !b),
            1 => (&f | &g, a | b),
            2 => (f.ite(&g, &h).iff(&g), !((a & b | !a & c) ^ b)),
            3 => (
                f.and_exists(&g, &manager.set([vars[x], vars[y]])),
                table(|row| (0..4).any(|bits| at(a & b, set(row, bits & 1 == 1, bits > 1)))),
            ),
            4 => (
                f.cofactor(&manager.cube([(vars[x], true), (vars[y], false)])),
                table(|row| at(a, set(row, true, false))),
            ),
            5 => (f.restrict(&g) & &g, a & b),
            6 => (manager.xor(&f, &g).unwrap(), a ^ b),
            7 => (
                f.compose(&manager.substitution([(vars[x], manager.literal(vars[y], true))])),
                table(|row| at(a, set(row, row >> y & 1 == 1, row >> y & 1 == 1))),
            ),
            _ => (
                f.compose(&manager.substitution([(vars[x], g.clone()), (vars[y], h.clone())])),
                table(|row| at(a, set(row, at(b, row), at(c, row)))),
            ),
        };
        assert_eq!(table_of(&result, &vars), expected, "round {round}");
        assert_eq!((f.meets(&g), f == g), (a & b != 0, a == b));
        let reads = |&v: &usize| a != table(|row| at(a, row ^ 1 << v));
        assert_eq!(f.support(), Vec::from_iter((0..VARS).filter(reads).map(|v| vars[v])));
        assert_eq!(
            f.pick().map(|chosen| f.eval(|var| chosen.contains(&var))),
            (a != 0).then_some(true)
        );
        let slot = rng.usize(VARS..pool.len());
        // Constants would soon be all that is left.
        let fresh = manager.literal(vars[round % VARS], true).ite(&h, &!&g);
        pool[slot] = if expected == 0 || expected == u64::MAX { fresh } else { result };
        if round % 50 == 0 {
            manager.reorder();
        } else if round % 7 == 0 {
            manager.table().collect_garbage();
        }
    }
}

/// That the first half of 2n variables equals the second: 2^n nodes in the order of creation.
fn halves_are_equal(manager: &Manager, n: usize) -> Result<Bdd, Stop> {
    let vars: Vec<Var> = (0..2 * n).map(|_| manager.new_var()).collect();
    (0..n).try_fold(manager.constant(true), |all, at| {
        manager.and(&all, &manager.iff(&manager.var(vars[at])?, &manager.var(vars[n + at])?)?)
    })
}

/// The share of all valuations that satisfy a function.
fn density(f: &Bdd, known: &mut HashMap<u32, f64>) -> f64 {
    let Some((_, low, high)) = f.branch() else { return f64::from(u8::from(f.is_true())) };
    if let Some(&share) = known.get(&f.edge) {
        return share;
    }
    let share = (density(&low, known) + density(&high, known)) / 2.0;
    known.insert(f.edge, share);
    share
}

/// The number of ways to put n queens on a board.
fn queens(manager: &Manager, n: i32) -> Result<f64, Stop> {
    let squares: Vec<(i32, i32, Var)> =
        (0..n * n).map(|at| (at / n, at % n, manager.new_var())).collect();
    let mut board = manager.constant(true);
    for row in squares.chunks(n as usize) {
        let mut some_queen = manager.constant(false);
        for &(x, y, queen) in row {
            let seen = squares
                .iter()
                .filter(|(a, b, _)| *a == x || *b == y || (a - x).abs() == (b - y).abs());
            let alone = manager.try_cube(seen.map(|&(.., var)| (var, var == queen)))?;
            some_queen = manager.or(&some_queen, &alone)?;
        }
        board = manager.and(&board, &some_queen)?;
    }
    Ok(density(&board, &mut HashMap::new()) * 2f64.powi(n * n))
}

#[test]
fn queens_are_counted_rightly_with_and_without_reordering() {
    let budget = Budget::unlimited();
    assert_eq!(queens(&Manager::with_fixed_order(&budget), 10), Ok(724.0));
    assert_eq!(queens(&Manager::new(&budget), 8), Ok(92.0));
}

#[test]
fn a_bad_order_is_repaired_on_the_way_unless_it_is_fixed() -> Result<(), Stop> {
    let budget = Budget::unlimited();
    let equal = halves_are_equal(&Manager::new(&budget), 32)?;
    assert!(equal.size() < 100_000, "{} nodes, of 2^33 in the first order", equal.size());
    assert_eq!(density(&equal, &mut HashMap::new()), 0.5f64.powi(32));
    assert_eq!(halves_are_equal(&Manager::with_fixed_order(&budget), 15)?.size(), (3 << 15) - 4);
    Ok(())
}

#[test]
fn a_table_that_cannot_grow_collects_its_garbage_and_then_reports_it() {
    let small = || {
        let manager = Manager::with_fixed_order(&Budget::unlimited());
        manager.table().most_nodes = 1 << 13;
        manager
    };
    let manager = small();
    for _ in 0..20 {
        assert_eq!(halves_are_equal(&manager, 9).map(|f| f.size()), Ok((3 << 9) - 4));
    }
    let manager = small();
    assert_eq!(halves_are_equal(&manager, 13), Err(Stop::Memory));
    assert_eq!(manager.check(), Err(Stop::Memory));
}

#[test]
fn an_operation_stops_midway() -> Result<(), Stop> {
    let budget = Budget::unlimited();
    let manager = Manager::with_fixed_order(&budget);
    let equal = halves_are_equal(&manager, 15)?;
    let (start, ticks) = (manager.work(), Rc::new(Cell::new(0)));
    let counted = Rc::clone(&ticks);
    manager.on_tick(move || {
        counted.set(counted.get() + 1);
        budget.cancel();
    });
    assert_eq!(manager.exists(&equal, &manager.set([Var(29)])), Err(Stop::Cancelled));
    assert!(manager.work() - start <= STEPS_PER_TICK);
    assert_eq!((ticks.get(), manager.check()), (1, Err(Stop::Cancelled)));
    Ok(())
}

#[test]
fn an_attempt_that_takes_too_long_leaves_the_manager_usable() -> Result<(), Stop> {
    let manager = Manager::with_fixed_order(&Budget::unlimited());
    assert_eq!(manager.attempt(1000, || halves_are_equal(&manager, 20))?, None);
    assert!(manager.attempt(1000, || halves_are_equal(&manager, 4))?.is_some());
    manager.limit_work(100);
    assert_eq!(manager.attempt(1000, || halves_are_equal(&manager, 20)), Err(Stop::Timeout));
    Ok(())
}

#[test]
fn deep_diagrams_do_not_overflow_the_stack() {
    let manager = Manager::with_fixed_order(&Budget::unlimited());
    let vars: Vec<Var> = (0..200_000).map(|_| manager.new_var()).collect();
    let [even, odd] = [0, 1].map(|first| manager.set(vars[first..].iter().step_by(2).copied()));
    assert_eq!((&even & &odd).exists(&odd), even);
}

#[test]
fn a_pair_stays_together_while_the_order_improves() {
    let manager = Manager::with_fixed_order(&Budget::unlimited());
    let singles: Vec<Var> = (0..8).map(|_| manager.new_var()).collect();
    let pairs: Vec<Var> = (0..8).map(|_| manager.new_pair()).collect();
    let var = |var| manager.literal(var, true);
    // The second of a pair would rather be with another single variable than the first.
    let link = |at: usize| {
        var(singles[at]).iff(&var(pairs[at])) & (var(Var(pairs[at].0 + 1)) | var(singles[7 - at]))
    };
    let f = manager.all((0..8).map(link));
    let before = f.size();
    manager.reorder();
    assert!(2 * f.size() < before && f == manager.all((0..8).map(link)));
    assert!(pairs.iter().all(|&it| manager.level(Var(it.0 + 1)) == manager.level(it) + 1));
}
