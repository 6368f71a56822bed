//! The report of a reachable hazard: its place in the text, the state, and the way there.

use amc_cgs::Fault;
use amc_syntax::Diagnostic;

use crate::Bounds;
use crate::program::{Hazard, HazardKind, Program, Variable};

/// How the report of a deadlock starts.
pub(crate) const DEADLOCK: &str = "deadlock";

impl Program {
    /// Plays the joint actions from the start and reports the first hazard that is met, if any.
    /// Each step holds the place of each player's action, which must be enabled.
    pub fn fault_along(&self, steps: &[Vec<u32>]) -> Option<Fault> {
        self.fault_from(self.initial_values(), steps)
    }

    pub(crate) fn fault_from(&self, mut values: Vec<i32>, steps: &[Vec<u32>]) -> Option<Fault> {
        let mut way = Vec::new();
        for step in steps.iter().map(|step| Some(step.as_slice())).chain([None]) {
            let met = self.fault_at(&values, None).or_else(|| self.fault_at(&values, Some(step?)));
            if let Some(diagnostic) = met {
                way.push((self.show_state(&values), String::new()));
                return Some(Fault { way, ..diagnostic.into() });
            }
            way.push((self.show_state(&values), self.show_actions(step?)));
            values = self.successor(&values, step?);
        }
        None
    }

    /// The first hazard that holds in a state or, given actions, in the step from it.
    pub(crate) fn fault_at(&self, values: &[i32], actions: Option<&[u32]>) -> Option<Diagnostic> {
        let hazards = self.hazards.iter().filter(|hazard| hazard.in_update == actions.is_some());
        let actions = actions.unwrap_or_default();
        let results = self.evaluate(hazards.clone().map(|hazard| hazard.when), values, actions);
        let (hazard, _) = hazards.zip(results).find(|&(_, is_met)| is_met != 0)?;
        Some(self.report(hazard, values, actions))
    }

    pub(crate) fn show_actions(&self, actions: &[u32]) -> String {
        let taken = self.players.iter().zip(actions).filter(|&(p, &a)| !p.is_chooser || a > 0);
        let names = taken.map(|(p, &a)| format!("{}: {}", p.name, p.actions[a as usize].name));
        names.collect::<Vec<_>>().join(", ")
    }

    fn report(&self, hazard: &Hazard, values: &[i32], actions: &[u32]) -> Diagnostic {
        let warning = |message| Diagnostic::warning(&self.source, hazard.span.clone(), message);
        let (problem, cure) = match hazard.kind {
            HazardKind::Deadlock(at) => {
                let agent = &self.players[at as usize].name;
                return warning(format!("{DEADLOCK}: {agent} has no action in a reachable state"));
            }
            HazardKind::Overflow(at) => {
                let Variable { name, range: Bounds { low, high }, .. } =
                    &self.variables[at as usize];
                let actions = self.show_actions(actions);
                return warning(format!(
                    "overflow: this gives {name} no value in {low}..{high}, in a reachable state under the actions {actions}"
                ));
            }
            HazardKind::Division(ref name) => (
                format!("`{name}` divides by zero"),
                "guard the division with `? :`; `&&` and `||` evaluate both sides",
            ),
            HazardKind::OutOfRange(at) => {
                let variable = &self.variables[at as usize];
                let value = self.successor(values, actions)[at as usize];
                let (name, low, high) = (&variable.name, variable.range.low, variable.range.high);
                (
                    format!("`{name}` would become {value}, out of its range [{low} .. {high}],"),
                    "widen the range, guard the actions, or clamp the update with `min` and `max`",
                )
            }
            HazardKind::NoAction(at) => (
                format!("player `{}` has no action enabled", self.players[at as usize].name),
                "give it an action that is always enabled, such as `[wait] 1;`",
            ),
        };
        let mut message = format!("{problem} in the reachable state {}", self.show_state(values));
        if hazard.in_update {
            message += &format!(" under the actions {}", self.show_actions(actions));
        }
        Diagnostic::error(&self.source, hazard.span.clone(), message).help(cure)
    }
}
