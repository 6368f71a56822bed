//! The initial states of a program, one by one. Their condition goes through a diagram, in which
//! every path that is begun leads to one.

use std::cell::Cell;

use amc_base::{Budget, Stop};
use amc_boolean::bdd::{Bdd, Manager, Var};

use crate::Program;
use crate::symbolic::encode_program::encode_start;
use crate::symbolic::layout::{Layout, Order};
use crate::tuning::{DIAGRAM_STEP_WORK, FIRST_ATTEMPT_STEPS};

/// The values of the variables, whose bits are given.
pub(crate) fn values(
    program: &Program,
    bits: &[Vec<Var>],
    is_set: impl Fn(Var) -> bool,
) -> Vec<i32> {
    let code = |bits: &Vec<Var>| {
        bits.iter().rev().fold(0, |code, &bit| code << 1 | u32::from(is_set(bit)))
    };
    let variables = program.variables.iter().zip(bits);
    variables.map(|(it, bits)| it.range.low.wrapping_add_unsigned(code(bits))).collect()
}

/// The result of `task` in whichever order first gives one, under a limit that doubles.
/// `meter` is told of the work of each try.
pub(crate) fn in_some_order<T>(
    budget: &Budget,
    meter: &mut dyn FnMut(u64),
    task: impl Fn(Order, &Manager) -> Result<T, Stop>,
) -> Result<T, Stop> {
    let mut steps = FIRST_ATTEMPT_STEPS;
    loop {
        for order in [Order::ByNeed, Order::ByName] {
            let bdds = Manager::with_fixed_order(budget);
            let result = bdds.attempt(steps, || task(order, &bdds))?;
            meter(DIAGRAM_STEP_WORK * bdds.work());
            if let Some(result) = result {
                return Ok(result);
            }
        }
        steps = steps.saturating_mul(2);
    }
}

/// Calls `visit` with the values in each initial state.
pub(crate) fn for_each_start(
    program: &Program,
    budget: &Budget,
    meter: &mut dyn FnMut(u64),
    mut visit: impl FnMut(&[i32]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let (layout, starts) = in_some_order(budget, meter, |order, bdds| {
        let layout = Layout::new(program, order, bdds)?;
        encode_start(program, &layout, bdds).map(|starts| (layout, starts))
    })?;
    let mut bits = layout.variables.concat();
    bits.sort_unstable();
    let mut is_set = vec![false; bits.last().map_or(0, |last| last.0 as usize + 1)];
    // How many bits have a value, that of the last one, and what is asked of the rest.
    let mut left: Vec<(usize, bool, Bdd)> = vec![(0, false, starts)];
    while let Some((done, value, rest)) = left.pop() {
        if rest.is_false() {
            continue;
        }
        if let Some(last) = done.checked_sub(1) {
            is_set[bits[last].0 as usize] = value;
        }
        let Some(&bit) = bits.get(done) else {
            budget.check()?;
            meter(200 + 20 * bits.len() as u64);
            visit(&values(program, &layout.variables, |bit| is_set[bit.0 as usize]))?;
            continue;
        };
        let branches = rest.branch().filter(|&(top, ..)| top == bit);
        let (low, high) = branches.map_or((rest.clone(), rest), |(_, low, high)| (low, high));
        left.extend([(done + 1, true, high), (done + 1, false, low)]);
    }
    Ok(())
}

pub(crate) fn has_more_starts(
    program: &Program,
    most: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    let count = Cell::new(0);
    let visit =
        |_: &[i32]| if count.replace(count.get() + 1) < most { Ok(()) } else { Err(Stop::Memory) };
    match program.start.map(|_| for_each_start(program, budget, &mut |_| {}, visit)) {
        Some(Err(why)) if count.get() <= most => Err(why),
        _ => Ok(count.get() > most),
    }
}
