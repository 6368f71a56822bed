//! Checking a model, explaining the results, and listing its states.

use amc_base::{Budget, Stop};
use amc_cgs::strategy::{Finding, Kind, Strategy, explain};
use amc_cgs::{Fault, Halt, Model};
use amc_syntax::{Diagnostic, Node, Spec};
use rustc_hash::FxHashSet;

use super::Ispl;
use super::pose::{EVERYWHERE, FAIR, NOWHERE, Posed, TURN};
use super::variants::{DEADLOCK, DeadEnds};
use crate::check::check_with;
use crate::explicit::explorer::BEFORE_START;
use crate::explicit::fault;
use crate::{Engine, Explorer, check_program, covers, list_states};

/// The reachable states, a specification in their terms, and a note on what they leave out.
pub type Listing = (Model, Spec, Option<String>);

impl Ispl {
    /// Checks a specification, or else the model's own formulas, in every initial state. What is
    /// odd about the reachable states goes to `warnings`.
    pub fn check(
        &self,
        spec: Option<&Spec>,
        (engine, strategies): (Engine, bool),
        warnings: &mut Vec<Diagnostic>,
        budget: &Budget,
    ) -> Result<Vec<Finding>, Halt> {
        let spec = spec.map(|spec| spec.in_full(budget)).transpose()?;
        let (spec, phase) = (spec.as_deref(), budget.phase("check"));
        let mut ends = DeadEnds::default();
        let (posed, mut verdicts) = loop {
            let mut posed = self.pose(spec, ends, false, budget)?;
            // The last goal holds if no initial state counts.
            posed.goals.push(!posed.counts);
            let (formulas, globals) = (&posed.spec.formulas, &posed.globals);
            let goals = |goals| Spec::from_formulas(formulas.clone(), goals);
            // What needs both engines waits until the dead ends are known.
            let needs_both =
                !globals.is_empty() && !posed.goals.iter().all(|&f| covers(formulas, f));
            let first = goals(if needs_both { &[] } else { &posed.goals });
            match check_with(&posed.program, (&first, globals), engine, budget) {
                Ok(report) if report.faults_ruled_out && needs_both => {
                    let mut program = posed.program.clone();
                    program.label_globals(formulas, globals, budget)?;
                    let report = check_program(&program, &goals(&posed.goals), engine, budget)?;
                    break (posed, report.verdicts);
                }
                Ok(report) if report.faults_ruled_out => break (posed, report.verdicts),
                // The verdicts took it that there is no further dead end.
                Ok(_) => {
                    let message =
                        "some reachable states were not searched for deadlocks and overflows";
                    warnings.push(Diagnostic::about("", message).into_warning());
                    ends = DeadEnds::ALL;
                }
                Err(Halt::Fault(fault)) => warnings.push(dead_end(*fault, &mut ends)?),
                Err(halt) => return Err(halt),
            }
        };
        drop(phase);
        let is_vacuous = verdicts.pop() == Some(true);
        let mut findings = Finding::list(&posed.spec, verdicts);
        if is_vacuous {
            let (problem, cure) = match self.has_fairness() {
                true => ("no initial state has a fair path", "see to `InitStates` and `Fairness`"),
                false => ("no state is initial", "see to `InitStates`"),
            };
            let message = format!("{problem}, so every formula holds");
            warnings.push(
                Diagnostic::about(self.program.source.name(), message).help(cure).into_warning(),
            );
        } else if strategies {
            match self.with_plain_labels(spec, ends, budget) {
                Ok(posed) => warnings.extend(posed.explain(&mut findings, budget)?),
                Err(why) => {
                    let message = format!("no strategy is shown: {why}");
                    warnings.push(Diagnostic::about("", message).into_warning());
                }
            }
        }
        Ok(findings)
    }

    /// Plays that end lead to one more state, and one more leads to several initial states. With
    /// `at_start` the requirements are for that state; otherwise they are for the model's own.
    ///
    /// # Errors
    /// As for [`list_states`].
    pub fn list(
        &self,
        spec: Option<&Spec>,
        at_start: bool,
        budget: &Budget,
    ) -> Result<Result<Listing, Diagnostic>, Halt> {
        let spec = spec.map(|spec| spec.in_full(budget)).transpose()?;
        let mut ends = DeadEnds::default();
        let model = loop {
            match list_states(&ends.add_sink(self.program.clone()), budget) {
                Err(Halt::Fault(fault)) => _ = dead_end(*fault, &mut ends)?,
                Ok(Err(too_large)) => return Ok(Err(too_large)),
                listed => break listed?,
            }
        };
        let note = self
            .has_fairness()
            .then(|| "The listed states have no fairness constraints.".to_owned());
        let Some(spec) = spec else {
            return Ok(
                model.map(|model| (model, Spec::from_formulas(Default::default(), &[]), note))
            );
        };
        let posed = self.with_plain_labels(Some(&spec), ends, budget)?;
        let spec = if at_start { posed.at_start() } else { posed.spec.clone() };
        Ok(list_states(&posed.program, budget)?.map(|model| (model, spec, note)))
    }

    /// The question in a form that the explicit engine can answer alone.
    fn with_plain_labels(
        &self,
        spec: Option<&Spec>,
        ends: DeadEnds,
        budget: &Budget,
    ) -> Result<Posed, Stop> {
        let mut posed = self.pose(spec, ends, true, budget)?;
        posed.program.label_globals(&posed.spec.formulas, &posed.globals, budget)?;
        Ok(posed)
    }
}

impl Posed {
    /// The goals as requirements for the first state of the game.
    fn at_start(&self) -> Spec {
        let mut spec = self.spec.clone();
        let named = Spec::from_formulas(Default::default(), &self.goals).requirements;
        spec.requirements.extend(named.into_iter().skip(self.spec.requirements.len()));
        spec.requirements.iter_mut().zip(&self.goals).for_each(|(it, &goal)| it.formula = goal);
        self.program.at_start(&spec).into_owned()
    }

    fn explain(
        &self,
        findings: &mut [Finding],
        budget: &Budget,
    ) -> Result<Option<Diagnostic>, Halt> {
        let count = self.spec.requirements.len();
        let roots = Vec::from_iter(self.spec.requirements.iter().map(|it| it.formula));
        let spec = self.at_start();
        let warning = explain(findings, &spec, &mut Explorer::new(&self.program), budget)?;
        for (at, finding) in findings.iter_mut().enumerate() {
            finding.text.take_if(|_| at == count);
            if let Some(strategies) = &mut finding.strategies {
                let used = spec.formulas.subformulas(roots.get(at).copied()).into_iter();
                let used = used.filter_map(|f| match spec.formulas[f] {
                    Node::Literal(p, _) => Some(spec.formulas.prop_name(p)),
                    _ => None,
                });
                let whole = roots.get(at).and_then(|&f| spec.formula_as_written(f));
                tidy(strategies, whole, &used.collect());
            }
        }
        Ok(warning)
    }
}

/// Leaves out the step to an initial state, and the labels that stand for no part of the requirement.
fn tidy(strategies: &mut Vec<Strategy>, requirement: Option<&str>, used: &FxHashSet<&str>) {
    let is_shown = |label: &String| {
        let is_helper =
            [FAIR, DEADLOCK, TURN, NOWHERE, EVERYWHERE].iter().any(|it| label.starts_with(it));
        used.contains(label.as_str()) && !is_helper && !label.ends_with("=false")
    };
    let is_alone = strategies.len() == 1;
    strategies.retain_mut(|strategy| {
        for position in &mut strategy.positions {
            position.labels.retain(is_shown);
        }
        strategy.subject.take_if(|subject| Some(subject.as_str()) == requirement);
        if strategy.positions[0].state != BEFORE_START {
            return true;
        }
        // The initial state in which the requirement fails is all that there is to show.
        strategy.positions.remove(0);
        is_alone && strategy.kind == Kind::Trace
    });
}

/// The warning about a fault, whose kind is added to the dead ends.
fn dead_end(Fault { way, diagnostic, .. }: Fault, ends: &mut DeadEnds) -> Result<Diagnostic, Halt> {
    let warning = diagnostic.ok_or_else(|| Halt::bug("a fault has no place"))?;
    let (known, cure) = match warning.message().starts_with(fault::DEADLOCK) {
        true => (
            &mut ends.deadlocks,
            "every path ends there; to go on, add `Other : {...};` to the protocol",
        ),
        false => (
            &mut ends.overflows,
            "that step does not exist; to keep it, widen the range or guard the line",
        ),
    };
    if std::mem::replace(known, true) {
        return Err(Halt::bug("a dead end is met as a fault"));
    }
    let (mut help, mut before) =
        (format!("{cure}\nThe way there, with what changes in each step:"), Vec::new());
    for (step, (state, moves)) in way.iter().filter(|it| it.0 != BEFORE_START).enumerate() {
        let values = Vec::from_iter(state.trim_matches(['(', ')']).split(' '));
        let changed =
            values.iter().enumerate().filter(|&(at, value)| before.get(at) != Some(value));
        help += &format!("\n{step:>4}  {}", Vec::from_iter(changed.map(|it| *it.1)).join(" "));
        if !moves.is_empty() {
            help += &format!("\n        {moves}");
        }
        before = values;
    }
    Ok(warning.help(help))
}
