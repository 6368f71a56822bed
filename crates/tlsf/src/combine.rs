//! One formula from the six subsections of `MAIN`, under standard or strict semantics.

use amc_syntax::{FormulaId, Formulas};

use crate::Specification;
use crate::evaluate::{Evaluated, Evaluator, Value};
use crate::term::{Term, TermId};
use crate::tree::{Definition, Role};

pub fn specification(mut evaluator: Evaluator) -> Evaluated<Specification> {
    let file = evaluator.file;
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    let mut items: [Vec<TermId>; 6] = Default::default();
    for (name, (definition, at)) in &file.globals {
        let Definition::Signal { output, width } = definition else { continue };
        let signals = match evaluator.global(name, at.clone())? {
            Value::Formula(signal) => vec![signal],
            Value::Bus(signals) => signals.to_vec(),
            _ => Vec::new(),
        };
        let (side, role) =
            if *output { (&mut outputs, Role::Assert) } else { (&mut inputs, Role::Require) };
        for &signal in &signals {
            if let Term::Signal(p) = evaluator.terms.get(signal) {
                side.push(p);
            }
        }
        if let Some(patterns) = evaluator.patterns(width) {
            items[role as usize].push(evaluator.fits(&signals, patterns));
        }
    }
    for &(role, item) in &file.items {
        items[role as usize].push(evaluator.formula(item)?);
    }

    let mut formulas = evaluator.formulas;
    let mut late = vec![false; formulas.prop_count()];
    if file.semantics.moore != file.moore_target {
        let shifted = if file.moore_target { &outputs } else { &inputs };
        shifted.iter().for_each(|p| late[p.index()] = true);
    }
    let lowered = evaluator.terms.lower(&mut formulas, |p| late[p.index()]);
    let parts = items.map(|items| formulas.and(items.iter().map(|item| lowered[item.index()])));
    let formula = combined(&mut formulas, parts, file.semantics.strict);
    Ok(Specification { formulas, formula, inputs, outputs, moore: file.moore_target })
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
