//! One formula from the six subsections of `MAIN`, under standard or strict semantics.

use std::ops::Range;

use amc_base::Budget;
use amc_syntax::{Diagnostic, FormulaId, Formulas, Guarantee, Source};

use crate::tlsf::Specification;
use crate::tlsf::evaluate::{Evaluated, Evaluator, Value};
use crate::tlsf::term::{Term, TermId};
use crate::tlsf::tree::{Definition, File, Role, Width};

pub fn specification(mut evaluator: Evaluator, budget: &Budget) -> Evaluated<Specification> {
    let file = evaluator.file;
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    let mut items: Vec<(Role, TermId, Range<usize>)> = Vec::new();
    for (name, (definition, at)) in &file.globals {
        let Definition::Signal { output, width } = definition else { continue };
        let signals = match evaluator.global(name, at.clone())? {
            Value::Formula(signal) => vec![signal],
            Value::Bus(bus) => bus.signals.to_vec(),
            _ => unreachable!("a signal's value is a formula or a bus"),
        };
        let (side, role) =
            if *output { (&mut outputs, Role::Assert) } else { (&mut inputs, Role::Require) };
        for &signal in &signals {
            if let Term::Signal(p) = evaluator.terms.get(signal) {
                side.push(p);
            }
        }
        if let Width::OfEnum(patterns) = width {
            items.push((role, evaluator.fits(&signals, patterns), at.clone()));
        }
    }
    let implicit = items.len();
    for &(role, item) in &file.items {
        items.push((role, evaluator.formula(item)?, evaluator.span(item)));
    }

    let mut formulas = evaluator.formulas;
    let mut late = vec![false; formulas.prop_count()];
    let mut shift_warning = None;
    if file.semantics.moore != file.moore_target {
        let shifted = if file.moore_target { &outputs } else { &inputs };
        shifted.iter().for_each(|p| late[p.index()] = true);
        shift_warning = Some(warn_of_shift(evaluator.source, file));
    }
    let lowered = evaluator.terms.lower(&mut formulas, |p| late[p.index()], budget)?;

    let mut by_role: [Vec<FormulaId>; 6] = Default::default();
    let mut assumptions = Vec::new();
    for (role, term, span) in items.iter().cloned() {
        let item = lowered[term.index()];
        by_role[role as usize].push(item);
        match role {
            Role::Initially | Role::Assume => assumptions.push((item, span)),
            Role::Require => assumptions.push((formulas.always(item), span)),
            Role::Preset | Role::Assert | Role::Guarantee => {}
        }
    }
    let parts = by_role.map(|items| formulas.and(items));
    let formula = combined(&mut formulas, parts, file.semantics.strict);
    let written = items.into_iter().enumerate().map(|(at, (role, term, span))| {
        (role, lowered[term.index()], (at >= implicit).then_some(span))
    });
    let guarantees = guarantees(&mut formulas, parts, file.semantics.strict, written);
    let moore = file.moore_target;
    Ok(Specification {
        formulas,
        formula,
        inputs,
        outputs,
        moore,
        assumptions,
        guarantees,
        shift_warning,
    })
}

fn warn_of_shift(source: &Source, file: &File<'_>) -> Diagnostic {
    let (semantics, target, signal) =
        if file.moore_target { ("Mealy", "Moore", "output") } else { ("Moore", "Mealy", "input") };
    let message = format!(
        "`SEMANTICS` is {semantics} but `TARGET` is {target}, so the machine is one for the \
         formulas with an `X` before each {signal}"
    );
    let cure = format!("for the formulas as they are written, write `TARGET: {semantics}`");
    Diagnostic::warning(source, file.target_span.clone(), message).help(cure)
}

fn combined(formulas: &mut Formulas, parts: [FormulaId; 6], strict: bool) -> FormulaId {
    let [initially, preset, require, assert, assume, guarantee] = parts;
    // Strict semantics takes the assertions out of the implication.
    let (unconditional, conditional) = match strict {
        true => (formulas.weak_until(assert, !require), FormulaId::TRUE),
        false => (FormulaId::TRUE, formulas.always(assert)),
    };
    let required = formulas.always(require);
    let (assumed, promised) =
        (formulas.and([required, assume]), formulas.and([conditional, guarantee]));
    let contract = formulas.implies(assumed, promised);
    let owed = formulas.and([preset, unconditional, contract]);
    formulas.implies(initially, owed)
}

/// What each item adds to the formula of [`combined`].
fn guarantees(
    formulas: &mut Formulas,
    [initially, _, require, _, assume, _]: [FormulaId; 6],
    strict: bool,
    items: impl Iterator<Item = (Role, FormulaId, Option<Range<usize>>)>,
) -> Vec<Guarantee> {
    let required = formulas.always(require);
    let assumed = formulas.and([initially, required, assume]);
    let owed = |(role, item, span)| {
        let (premise, formula) = match role {
            Role::Initially | Role::Require | Role::Assume => return None,
            Role::Preset => (initially, item),
            Role::Assert if strict => (initially, formulas.weak_until(item, !require)),
            Role::Assert => (assumed, formulas.always(item)),
            Role::Guarantee => (assumed, item),
        };
        Some(Guarantee { premise, formula, span })
    };
    items.filter_map(owed).collect()
}
