//! The successor function: the enabled actions of a packed state, and where each joint move leads.

use std::rc::Rc;

use amc_base::{Budget, Stop};
use amc_cgs::Halt;

use crate::explicit::classes::{Classes, Classifier};
use crate::explicit::lanes::{Lanes, Slot};
use crate::explicit::moves::Odometer;
use crate::explicit::states::States;
use crate::expr::{Expr, ExprId};
use crate::program::{HazardKind, Program};

/// Expressions to evaluate in order.
pub(crate) type Tape = Vec<(ExprId, Expr)>;

/// Told of the work done, in units of about a nanosecond.
pub(crate) type Meter<'a> = Box<dyn FnMut(u64) + 'a>;

pub(crate) struct Stepper<'a> {
    pub program: &'a Program,
    pub states: States,
    /// Each player's enabled actions in the state last entered.
    pub enabled: Vec<Vec<u32>>,
    /// What a step needs, apart by whether it reads an action.
    state_tape: Tape,
    action_tape: Tape,
    /// Compiled when first asked for.
    label_tapes: Vec<Option<Tape>>,
    divisions: Vec<ExprId>,
    slots: Vec<Slot>,
    lanes: Lanes,
    classifier: Classifier,
    packed: Vec<u64>,
    pub meter: Meter<'a>,
}

impl<'a> Stepper<'a> {
    pub fn new(program: &'a Program, meter: Meter<'a>) -> Self {
        let guards = program.players.iter().flat_map(|p| &p.actions).map(|action| action.guard);
        let updates = program.variables.iter().map(|variable| variable.update);
        let roots = guards.chain(updates).chain(program.hazards.iter().map(|hazard| hazard.when));
        let mut slots = vec![Slot::Fixed(0); program.exprs.id_bound()];
        let mut reads_action = vec![false; slots.len()];
        let (action_tape, state_tape): (Tape, Tape) =
            compile(program, roots.clone(), &mut slots).into_iter().partition(|&(e, expr)| {
                reads_action[e.index()] = matches!(expr, Expr::Action { .. })
                    || expr.operands().any(|operand| reads_action[operand.index()]);
                reads_action[e.index()]
            });
        let in_state = program.hazards.iter().filter(|hazard| !hazard.in_update);
        let divisions = in_state.filter(|hazard| matches!(hazard.kind, HazardKind::Division(_)));
        Self {
            program,
            states: States::new(program),
            classifier: Classifier::new(&program.exprs, &action_tape, roots),
            enabled: vec![Vec::new(); program.players.len()],
            state_tape,
            action_tape,
            label_tapes: vec![None; program.labels.len()],
            divisions: divisions.map(|hazard| hazard.when).collect(),
            slots,
            lanes: Lanes::new(program.players.len()),
            packed: Vec::new(),
            meter,
        }
    }

    pub fn label(&mut self, state: u32, label: usize) -> Result<i32, Halt> {
        let root = self.program.labels[label];
        let tape = self.label_tapes[label].get_or_insert_with(|| {
            compile(self.program, self.divisions.iter().copied().chain([root]), &mut self.slots)
        });
        run(tape, &self.states, state, &mut self.slots);
        (self.meter)(20 + 3 * tape.len() as u64);
        if self.divisions.iter().any(|&when| self.holds(when)) {
            return Err(self.fault(state, None));
        }
        Ok(fixed(self.slots[root.index()]))
    }

    /// Finds the enabled actions, of which each player has one at least.
    pub fn enter(&mut self, state: u32) -> Result<(), Halt> {
        run(&self.state_tape, &self.states, state, &mut self.slots);
        (self.meter)(100 + 3 * self.state_tape.len() as u64);
        if self.program.hazards.iter().any(|hazard| !hazard.in_update && self.holds(hazard.when)) {
            return Err(self.fault(state, None));
        }
        for (enabled, player) in self.enabled.iter_mut().zip(&self.program.players) {
            let guards = player.actions.iter().map(|action| self.slots[action.guard.index()]);
            enabled.clear();
            enabled.extend((0..).zip(guards).filter(|it| it.1 != Slot::Fixed(0)).map(|it| it.0));
        }
        Ok(())
    }

    /// The classes of the joint moves of the state just entered, where that saves work.
    pub fn classes(
        &mut self,
        order: &[usize],
        opponents: usize,
        budget: &Budget,
    ) -> Result<Option<Rc<Classes>>, Stop> {
        let (moves, values) =
            ((&self.enabled[..], order, opponents), (&self.program.exprs, &mut self.slots[..]));
        self.classifier.classes(moves, values, &mut self.meter, budget)
    }

    /// Reports the successor of each class, or else each joint move, of the state just entered.
    /// `order` lists the players that have a choice, and the move of the first changes fastest.
    pub fn successors(
        &mut self,
        state: u32,
        (order, classes): (&[usize], Option<&Classes>),
        budget: &Budget,
        mut report: impl FnMut(u32),
    ) -> Result<(), Halt> {
        self.lanes.compile(&self.program.exprs, &self.action_tape, &self.enabled, &mut self.slots);
        let sets = classes.map_or(0, |classes| classes.sets.iter().map(Vec::len).sum());
        (self.meter)((5 * self.action_tape.len() + 30 * sets) as u64);
        let mut members = classes.map(|classes| classes.members.chunks_exact(order.len()));
        let mut moves = Odometer::new(&self.enabled, order);
        while let count @ 1.. = self.lanes.run(|lanes, lane| {
            let mut set = |player, action| lanes.set_action(player, lane, action);
            let Some(members) = &mut members else { return moves.next(set) };
            let Some(member) = members.next() else { return false };
            order.iter().zip(member).for_each(|(&player, &action)| set(player, action));
            true
        }) {
            budget.check()?;
            self.check_updates(state, count)?;
            let updates = self.program.variables.iter().map(|v| self.slots[v.update.index()]);
            self.states.pack(updates, &self.lanes, count, &mut self.packed);
            for packed in self.packed.chunks_exact(self.states.width) {
                report(self.states.number(packed, state)?);
            }
            (self.meter)(((count + 8) * self.lanes.len() / 2 + 80 * count) as u64);
        }
        Ok(())
    }

    fn check_updates(&self, state: u32, count: usize) -> Result<(), Halt> {
        let mut in_update = self.program.hazards.iter().filter(|hazard| hazard.in_update);
        let Some(lane) = in_update.find_map(|hazard| match self.slots[hazard.when.index()] {
            Slot::Fixed(is_met) => (is_met != 0).then_some(0),
            Slot::Row(row) => self.lanes.row(row)[..count].iter().position(|&is_met| is_met != 0),
        }) else {
            return Ok(());
        };
        let action = |(player, enabled): (u32, &Vec<u32>)| match enabled[..] {
            [only] => only,
            _ => self.lanes.row(player)[lane] as u32,
        };
        Err(self.fault(state, Some(&(0..).zip(&self.enabled).map(action).collect::<Vec<_>>())))
    }

    fn holds(&self, e: ExprId) -> bool {
        self.slots[e.index()] != Slot::Fixed(0)
    }

    fn fault(&self, state: u32, actions: Option<&[u32]>) -> Halt {
        match self.program.fault_at(&self.states.values(state), actions) {
            Some(fault) => Halt::Fault(Box::new(fault.into())),
            None => Halt::bug("the plain evaluation does not meet a fault that was found"),
        }
    }
}

/// The tape for some roots. Their constants go into `slots` once and for all.
fn compile(program: &Program, roots: impl Iterator<Item = ExprId>, slots: &mut [Slot]) -> Tape {
    let mut tape = Tape::new();
    for e in program.exprs.cone(roots) {
        match program.exprs[e] {
            Expr::Constant(value) => slots[e.index()] = Slot::Fixed(value),
            expr => tape.push((e, expr)),
        }
    }
    tape
}

/// The value of an expression that reads no action. The second arm saves a branch.
#[inline]
fn fixed(slot: Slot) -> i32 {
    match slot {
        Slot::Fixed(value) => value,
        Slot::Row(row) => row as i32,
    }
}

/// Runs a tape that reads no action.
fn run(tape: &Tape, states: &States, state: u32, slots: &mut [Slot]) {
    let packed = states.packed(state);
    for &(e, expr) in tape {
        let of = |operand: ExprId| fixed(slots[operand.index()]);
        slots[e.index()] = Slot::Fixed(match expr {
            Expr::Variable(at) => states.fields[at as usize].read(packed),
            Expr::Binary(op, a, b) => op.apply(of(a), of(b)),
            Expr::Choice(test, a, b) => of(if of(test) != 0 { a } else { b }),
            Expr::Constant(_) | Expr::Action { .. } => of(e),
        });
    }
}
