//! Every operation against truth tables, while garbage is collected and variables move.

use amc_limits::{Budget, Stop};
use amc_sift::{Bdd, Manager, Var};

const VARS: usize = 6;

fn table(value: impl Fn(usize) -> bool) -> u64 {
    (0..1 << VARS).map(|row| u64::from(value(row)) << row).sum()
}

fn table_of(f: &Bdd, vars: &[Var]) -> u64 {
    table(|row| f.eval(|var| (0..VARS).any(|at| vars[at] == var && row >> at & 1 == 1)))
}

#[test]
fn operations_agree_with_truth_tables_under_reordering() {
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
        let (result, expected) = match rng.u32(..7) {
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
            _ => (
                f.compose(&manager.substitution([(vars[x], g.clone()), (vars[y], h.clone())])),
                table(|row| at(a, set(row, at(b, row), at(c, row)))),
            ),
        };
        assert_eq!(table_of(&result, &vars), expected, "round {round}");
        assert_eq!((f.meets(&g), f == g), (a & b != 0, a == b));
        let slot = rng.usize(VARS..pool.len());
        pool[slot] = result;
        if round % 50 == 0 {
            manager.reorder();
        }
    }
}

#[test]
fn a_bad_order_is_repaired_on_the_way() {
    let manager = Manager::new(&Budget::unlimited());
    let bits: Vec<Bdd> = (0..64).map(|_| manager.literal(manager.new_var(), true)).collect();
    let equal = (0..32).fold(manager.constant(true), |f, at| f & bits[at].iff(&bits[32 + at]));
    assert!(equal.size() < 100_000, "{} nodes, of 2^33 in the first order", equal.size());
    assert!(equal.eval(|_| true) && !equal.meets(&(&bits[5] & !&bits[37])));
}

#[test]
fn a_spent_budget_is_reported() {
    let budget = Budget::unlimited();
    let manager = Manager::new(&budget);
    assert_eq!(manager.check(), Ok(()));
    budget.cancel();
    assert_eq!(manager.check(), Err(Stop::Cancelled));
}
