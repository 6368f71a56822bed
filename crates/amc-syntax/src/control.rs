//! The formulas that `controls`, `owns`, `events` and `var` stand for.

use crate::formula::{AgentId, CoalitionId, FormulaId, Formulas, PropId, Quantifier};
use crate::read::MAX_CONTROLLED;

/// Up to this many values, a variable's are excluded pair by pair, as a person would write it.
const FEW_VALUES: usize = 4;
/// Up to this many valuations, listing them all costs less than finding out which matter.
pub(crate) const FEW_VALUATIONS: usize = 64;

pub(crate) const WIDE_CURE: &str =
    "each valuation is a choice of its own; `amc realize` handles many inputs symbolically";

/// What an agent can do with its propositions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Power {
    /// Give them any values.
    Controls,
    /// Keep their values, or give them any that some successor has.
    Owns,
}

impl Power {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Controls => "controls",
            Self::Owns => "owns",
        }
    }
}

/// A proposition, or a variable with one proposition for each value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor<P = PropId> {
    pub name: String,
    pub props: Vec<P>,
    pub is_variable: bool,
}

impl<P> Factor<P> {
    pub(crate) fn value_count(&self) -> usize {
        if self.is_variable { self.props.len() } else { 2 }
    }

    pub(crate) fn map<Q>(&self, rename: impl FnMut(&P) -> Q) -> Factor<Q> {
        let props = self.props.iter().map(rename).collect();
        Factor { name: self.name.clone(), props, is_variable: self.is_variable }
    }
}

impl Factor {
    /// The literal that says that it has the value at a place. A proposition's first is `false`.
    pub(crate) fn literal(&self, formulas: &mut Formulas, value: usize) -> FormulaId {
        let holds = formulas.literal(self.props[if self.is_variable { value } else { 0 }], true);
        if self.is_variable || value == 1 { holds } else { !holds }
    }

    fn values(&self, formulas: &mut Formulas) -> Vec<FormulaId> {
        (0..self.value_count()).map(|value| self.literal(formulas, value)).collect()
    }
}

/// Adds to an agent's list what is not in it yet. Fails with a message if that passes the limit.
pub(crate) fn add_factor<P: PartialEq>(
    factors: &mut Vec<Factor<P>>,
    factor: Factor<P>,
    power: Power,
    agent: &str,
) -> Result<(), String> {
    if !factors.contains(&factor) {
        factors.push(factor);
    }
    let most = 1_usize << MAX_CONTROLLED;
    if factors.iter().map(Factor::value_count).fold(1, usize::saturating_mul) <= most {
        return Ok(());
    }
    Err(match factors.iter().any(|it| it.is_variable) {
        true => format!("what `{agent}` {} has more than {most} valuations", power.keyword()),
        false => format!("`{agent}` {} more than {MAX_CONTROLLED} propositions", power.keyword()),
    })
}

/// All `controls` statements of one agent, or all its `owns` statements.
#[derive(Clone, Debug)]
pub struct Control {
    pub power: Power,
    pub agent: AgentId,
    pub factors: Vec<Factor>,
    /// The propositions of all factors.
    pub props: Vec<PropId>,
    /// Whether it has so many valuations that its requirement has `true` for a formula. See
    /// [`Instances`](crate::Instances).
    pub(crate) is_wide: bool,
}

impl Control {
    /// Also gives the formula of its requirement.
    pub(crate) fn new(
        formulas: &mut Formulas,
        power: Power,
        agent: AgentId,
        factors: Vec<Factor>,
    ) -> (Self, FormulaId) {
        let props = factors.iter().flat_map(|factor| &factor.props).copied().collect();
        let is_wide = valuation_count(&Vec::from_iter(&factors)) > FEW_VALUATIONS;
        let control = Self { power, agent, factors, props, is_wide };
        let formula = match is_wide {
            true => FormulaId::TRUE,
            false => control.formula_over(formulas, &Vec::from_iter(&control.factors)),
        };
        (control, formula)
    }

    /// `AG` of one conjunct for every valuation of some factors.
    pub(crate) fn formula_over(&self, formulas: &mut Formulas, factors: &[&Factor]) -> FormulaId {
        let literals: Vec<_> = factors.iter().map(|factor| factor.values(formulas)).collect();
        let instance = |values: Vec<usize>| {
            let valuation =
                formulas.and(literals.iter().zip(values).map(|(all, value)| all[value]));
            self.instance(formulas, valuation)
        };
        let instances: Vec<_> = valuations(factors).map(instance).collect();
        let all = formulas.and(instances);
        invariant(formulas, all)
    }

    /// What it demands of a state for one valuation.
    pub(crate) fn instance(&self, formulas: &mut Formulas, valuation: FormulaId) -> FormulaId {
        let (who, next) = (formulas.coalition([self.agent]), formulas.next(valuation));
        let can = formulas.quantified(Quantifier::Can, who, next);
        if self.power == Power::Controls {
            return can;
        }
        let somewhere = formulas.quantified(Quantifier::CannotAvoid, CoalitionId::NOBODY, next);
        let occurs = formulas.or([valuation, somewhere]);
        formulas.implies(occurs, can)
    }
}

pub(crate) fn valuation_count(factors: &[&Factor]) -> usize {
    factors.iter().map(|factor| factor.value_count()).product()
}

/// For each valuation, the place of each factor's value.
pub(crate) fn valuations(factors: &[&Factor]) -> impl Iterator<Item = Vec<usize>> {
    (0..valuation_count(factors)).map(move |mut number| {
        let value = |factor: &&Factor| {
            let value = number % factor.value_count();
            number /= factor.value_count();
            value
        };
        factors.iter().map(value).collect()
    })
}

pub(crate) fn invariant(formulas: &mut Formulas, f: FormulaId) -> FormulaId {
    let always = formulas.always(f);
    formulas.quantified(Quantifier::Can, CoalitionId::NOBODY, always)
}

/// `!p & AG (p -> AX p)`.
pub(crate) fn event(formulas: &mut Formulas, p: PropId) -> FormulaId {
    let holds = formulas.literal(p, true);
    let next = formulas.next(holds);
    let stays = formulas.quantified(Quantifier::Can, CoalitionId::NOBODY, next);
    let step = formulas.implies(holds, stays);
    let kept = invariant(formulas, step);
    formulas.and([!holds, kept])
}

/// That in every state a variable has exactly one value.
pub(crate) fn domain(formulas: &mut Formulas, variable: &Factor) -> FormulaId {
    let values = variable.values(formulas);
    let mut conjuncts = Vec::new();
    let some = exclude(formulas, &values, &mut conjuncts);
    conjuncts.push(some);
    let exactly_one = formulas.and(conjuncts);
    invariant(formulas, exactly_one)
}

/// Adds conjuncts that let at most one of the values hold, and gives the formula that one does.
/// Halving makes that linear in the number of values.
fn exclude(
    formulas: &mut Formulas,
    values: &[FormulaId],
    conjuncts: &mut Vec<FormulaId>,
) -> FormulaId {
    if values.len() > FEW_VALUES {
        let (low, high) = values.split_at(values.len() / 2);
        let halves = [low, high].map(|half| exclude(formulas, half, conjuncts));
        conjuncts.push(!formulas.and(halves));
        return formulas.or(halves);
    }
    for (at, &value) in values.iter().enumerate() {
        conjuncts.extend(values[..at].iter().map(|&earlier| !formulas.and([earlier, value])));
    }
    formulas.or(values.iter().copied())
}
