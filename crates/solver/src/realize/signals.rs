//! The signals of a problem: whose they are, and what they are called in a strategy.

use amc_syntax::{Diagnostic, FormulaId, Formulas, PropId, Source, Syntax, nearest, parse_ltl_in};
use rustc_hash::{FxHashMap, FxHashSet};

/// An LTL formula whose propositions are shared out between the players.
pub(super) struct Sided {
    pub formulas: Formulas,
    pub formula: FormulaId,
    pub guarantees: Vec<amc_syntax::Guarantee>,
    pub inputs: Vec<PropId>,
    pub outputs: Vec<PropId>,
    pub warnings: Vec<Diagnostic>,
}

/// Reads a formula. If just one list is missing, it is all that the other leaves.
pub(super) fn read(
    syntax: Syntax,
    source: &Source,
    inputs: Option<&[&str]>,
    outputs: Option<&[&str]>,
) -> Result<Sided, Diagnostic> {
    let mut formulas = Formulas::default();
    let mut input_props = declare(inputs.unwrap_or_default(), source, &mut formulas)?;
    let mut output_props = declare(outputs.unwrap_or_default(), source, &mut formulas)?;
    let listed = [&input_props[..], &output_props].concat();
    let ltl = parse_ltl_in(syntax, source, &mut formulas)?;
    let mut warnings = ltl.warnings;
    let (named, unlisted): (Vec<_>, Vec<_>) =
        ltl.props.into_iter().partition(|(p, _)| p.index() < listed.len());
    let name = |p: PropId| formulas.prop_name(p);

    if let Some((first, at)) = unlisted.first() {
        let (rest, role, option) = match (inputs, outputs) {
            (None, Some(_)) => (&mut input_props, "an input", "--ins"),
            (Some(_), None) => (&mut output_props, "an output", "--outs"),
            _ => {
                let cure = match nearest(name(*first), listed.iter().map(|&p| name(p))) {
                    Some(near) => {
                        format!("did you mean `{near}`? If not, add it to the inputs or outputs")
                    }
                    None => {
                        "add it to the inputs (`--ins`) or to the outputs (`--outs`)".to_owned()
                    }
                };
                let message = format!("`{}` is neither an input nor an output", name(*first));
                return Err(Diagnostic::error(source, at.clone(), message).help(cure));
            }
        };
        rest.extend(unlisted.iter().map(|(p, _)| *p));

        // A slip in the one list would hand a signal to the other player.
        let named: FxHashSet<PropId> = named.into_iter().map(|(p, _)| p).collect();
        if let Some(&absent) = listed.iter().find(|p| !named.contains(p)) {
            let near = nearest(name(absent), unlisted.iter().map(|(p, _)| name(*p)));
            let meant = unlisted.iter().find(|(p, _)| Some(name(*p)) == near);
            let (p, at) = meant.unwrap_or(&unlisted[0]);
            let message = format!(
                "`{}` is listed but not in the formula, and `{}` is not listed, so it is read as {role}",
                name(absent),
                name(*p)
            );
            let cure = format!("correct the name, or list the other signals with `{option}`");
            warnings.push(Diagnostic::warning(source, at.clone(), message).help(cure));
        }
    }
    Ok(Sided {
        formulas,
        formula: ltl.formula,
        guarantees: ltl.guarantees,
        inputs: input_props,
        outputs: output_props,
        warnings,
    })
}

fn declare(
    names: &[&str],
    source: &Source,
    formulas: &mut Formulas,
) -> Result<Vec<PropId>, Diagnostic> {
    let mut props = Vec::new();
    for &name in names {
        // The formula's text is normalised, and the names must match it.
        let known = formulas.prop_count();
        let p = formulas.prop(Source::decode(name, name)?.text());
        if p.index() < known {
            let error = Diagnostic::about(source.name(), format!("`{name}` is listed twice"));
            return Err(error.help("a signal is either an input or an output"));
        }
        props.push(p);
    }
    Ok(props)
}

/// `b[2]` as `b`, the delimiter and `2`. Any other name stays.
pub(super) fn with_delimiter(name: &str, delimiter: &str) -> String {
    match name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
        Some((bus, index)) if !index.is_empty() && index.bytes().all(|b| b.is_ascii_digit()) => {
            format!("{bus}{delimiter}{index}")
        }
        _ => name.to_owned(),
    }
}

/// Fails unless the signals keep different names with this delimiter.
pub(super) fn check_delimiter(
    formulas: &Formulas,
    delimiter: &str,
    source: &Source,
) -> Result<(), Diagnostic> {
    let error = |message: String| {
        Diagnostic::about(source.name(), message).help("choose another bus delimiter")
    };
    if delimiter.contains(char::is_control) {
        return Err(error("the bus delimiter holds a control character".into()));
    }
    let mut owners = FxHashMap::default();
    for name in formulas.props().map(|p| formulas.prop_name(p)) {
        let new = with_delimiter(name, delimiter);
        if let Some(other) = owners.insert(new.clone(), name) {
            return Err(error(format!("`{other}` and `{name}` would both be called `{new}`")));
        }
    }
    Ok(())
}
