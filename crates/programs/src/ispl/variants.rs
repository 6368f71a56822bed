//! The program with a place for the dead ends that it has been found to reach.
//!
//! Our games go on for ever. So a step that MCMAS lacks leads to one further state, the *sink*.
//! That costs time, and most models need none: they are checked with these steps as hazards.

use crate::program::{HazardKind, Sort};
use crate::{Action, Bounds, Expr, Op, Program, Variable};

/// The label of the sink.
pub(super) const DEAD_END: &str = "dead-end";
/// The label of the states in which some agent has no action.
pub(super) const DEADLOCK: &str = "no-action";

/// Which steps lead to the sink.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct DeadEnds {
    pub deadlocks: bool,
    pub overflows: bool,
}

impl DeadEnds {
    pub const ALL: Self = Self { deadlocks: true, overflows: true };

    /// The program with a sink, if it has such steps.
    pub fn add_sink(self, mut program: Program) -> Program {
        let leads_there = |kind: &HazardKind| match kind {
            HazardKind::Deadlock(_) => self.deadlocks,
            _ => self.overflows,
        };
        let ended: Vec<_> = program.hazards.extract_if(.., |it| leads_there(&it.kind)).collect();
        if ended.is_empty() {
            return program;
        }
        let Program { exprs, variables, players, labels, hazards, start, .. } = &mut program;
        let sink = variables.len() as u32;
        let is_dead = exprs.intern(Expr::Variable(sink), Bounds::BOOLEAN);
        let is_live = exprs.not(is_dead);
        let is_stuck =
            exprs.any(ended.iter().filter(|it| !it.in_update).map(|it| it.when).collect());
        let dies = exprs.any(ended.iter().map(|it| it.when).chain([is_dead]).collect());
        for variable in &mut *variables {
            let low = exprs.constant(variable.range.low);
            variable.update = exprs.choice(dies, low, variable.update);
        }
        variables.push(Variable {
            name: DEAD_END.to_owned(),
            owner: None,
            range: Bounds::BOOLEAN,
            initial: 0,
            update: dies,
            sort: Sort::Boolean,
        });
        for hazard in &ended {
            if let HazardKind::Deadlock(agent) = hazard.kind {
                let action = Action { name: "(none)".to_owned(), guard: hazard.when };
                players[agent as usize].actions.push(action);
            }
        }
        let is_free = exprs.not(is_stuck);
        let goes_on = exprs.binary(Op::Min, is_live, is_free);
        for hazard in &mut *hazards {
            hazard.when = exprs.binary(Op::Min, goes_on, hazard.when);
        }
        labels.push(is_stuck);
        for label in labels.iter_mut().chain(start) {
            *label = exprs.binary(Op::Min, is_live, *label);
        }
        program.labels.push(is_dead);
        program.label_names.extend([DEADLOCK, DEAD_END].map(str::to_owned));
        program.sink = Some(sink);
        // The sink has the least value of each variable, where an agent may well have no action.
        let values = Vec::from_iter(program.variables.iter().map(|variable| variable.range.low));
        for at in 0..program.players.len() {
            let guards = program.players[at].actions.iter().map(|action| action.guard);
            if !program.evaluate(guards, &values, &[]).contains(&1) {
                let action = Action { name: "(none)".to_owned(), guard: is_dead };
                program.players[at].actions.push(action);
            }
        }
        program
    }
}
