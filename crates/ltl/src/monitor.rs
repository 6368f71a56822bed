//! A deterministic automaton in the form of a circuit: latches, and marks on its transitions.
//!
//! The formula is split into a Boolean combination of parts, and each part gets the cheapest
//! construction that fits it:
//!
//! | part | construction |
//! |---|---|
//! | `f`, `G f`, `G F f`, where `f` has no operator but `X` | the last few letters ([`history`]) |
//! | a long safety formula that leaves no choice | a latch for each operator ([`relay`]) |
//! | no `R` inside a `U`, or no `U` inside an `R` | a latch for each state of a weak automaton ([`subsets`]) |
//! | anything else | Safra trees, numbered in binary ([`numbered`]) |
//!
//! The product of the parts is never built: it is their latches side by side.

mod choose;
mod delay;
mod goal;
mod history;
mod numbered;
mod relay;
mod split;
mod subsets;

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager, Var};
use amc_syntax::{FormulaId, Formulas};
use rustc_hash::FxHashMap;

use crate::rewrite::Rewriter;
use crate::{Acceptance, Alphabet};
use goal::Goal;

use crate::tuning::LOCAL_SUPPORT;

/// A bit of state. It starts as false.
#[derive(Clone, Debug)]
pub struct Latch {
    pub var: Var,
    /// Its next value, from the latches and the letter.
    pub next: Bdd,
}

/// What the latches remember for the parts of a formula that look only a few steps ahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// What is still owed. This gives the fewest reachable states.
    Obligations,
    /// What was read. This gives few latches, and diagrams that follow the formula's structure.
    History,
}

/// A deterministic and complete automaton for a path formula.
#[derive(Clone, Debug)]
pub struct Monitor {
    pub latches: Vec<Latch>,
    pub acceptance: Acceptance,
}

impl Monitor {
    pub fn new(
        formulas: &mut Formulas,
        path: FormulaId,
        alphabet: &mut Alphabet,
        memory: Memory,
    ) -> Result<Self, Stop> {
        let manager = alphabet.manager().clone();
        let (latches, shared, goals, pieces) = Default::default();
        let rewriter = Rewriter::new(formulas);
        let mut builder =
            Builder { rewriter, alphabet, manager, memory, latches, shared, goals, pieces };
        let path = builder.rewriter.normalise(path);
        let acceptance = builder.goal(path)?.acceptance(&builder.manager);
        builder.manager.check()?;
        Ok(Self { latches: needed(builder.latches, &acceptance), acceptance })
    }
}

/// The latches on which some mark depends.
fn needed(mut latches: Vec<Latch>, acceptance: &Acceptance) -> Vec<Latch> {
    let mut unused: FxHashMap<Var, Bdd> = latches.iter().map(|l| (l.var, l.next.clone())).collect();
    let mut stack: Vec<Bdd> = acceptance.marks.values().cloned().collect();
    while let Some(f) = stack.pop() {
        stack.extend(f.support().iter().filter_map(|var| unused.remove(var)));
    }
    latches.retain(|latch| !unused.contains_key(&latch.var));
    latches
}

struct Builder<'a> {
    rewriter: Rewriter<'a>,
    alphabet: &'a mut Alphabet,
    manager: Manager,
    memory: Memory,
    latches: Vec<Latch>,
    /// The flags so far, by their definitions, so that parts share them.
    shared: FxHashMap<(bool, Bdd, Bdd), Bdd>,
    goals: FxHashMap<FormulaId, Goal>,
    pieces: FxHashMap<FormulaId, Vec<FormulaId>>,
}

impl Builder<'_> {
    /// A bit that starts as `initial`, is raised by `set`, and stays up while `keep` holds.
    fn flag(&mut self, initial: bool, set: Bdd, keep: Bdd) -> Bdd {
        let keep = if (&set | &keep) == set { self.manager.constant(false) } else { keep };
        if if initial { (&set | &keep).is_true() } else { set.is_false() } {
            return self.manager.constant(initial);
        }
        if initial && set.is_false() && keep.is_false() {
            return !self.flag(false, !set, keep);
        }
        let key = (initial, set, keep);
        if let Some(known) = self.shared.get(&key) {
            return known.clone();
        }
        let support = [key.1.support(), key.2.support()].concat();
        // A latch that reads many variables belongs beside none of them, and tells cases apart.
        let is_local = support.len() <= LOCAL_SUPPORT;
        let var = self.manager.new_var_below(support.into_iter().filter(|_| is_local));
        let flag = self.manager.literal(var, !initial);
        self.latches.push(Latch { var, next: (&flag & &key.2 | &key.1).signed(!initial) });
        self.shared.insert(key, flag.clone());
        flag
    }

    /// New variables, placed below everything that the `inputs` depend on.
    fn new_vars(&self, count: usize, inputs: impl Iterator<Item = Bdd>) -> Vec<Var> {
        let mut above: Vec<Var> = inputs.flat_map(|f| f.support()).collect();
        let mut place = |_| {
            let var = self.manager.new_var_below(above.drain(..));
            above.push(var);
            var
        };
        (0..count).map(&mut place).collect()
    }
}
