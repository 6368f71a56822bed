//! `controls` and `owns` over many valuations, of which few may matter.
//!
//! Such a requirement is *wide*: its formula is not built when it is read. Whoever needs one chooses
//! [`Instances`] of it, and gets a specification in which nothing is wide. An instance says of one
//! valuation what the requirement says of all. The valuation may be partial: the requirement implies
//! that instance too, since every variable has a value.

mod classes;

use std::borrow::Cow;

use amc_base::{Budget, Stop};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use self::classes::Conditions;
use crate::control::{self, Control, FEW_VALUATIONS, Factor, Power};
use crate::formula::{FormulaId, Formulas, Node, PropId};
use crate::spec::{Role, Spec};

/// Pairs of a factor's place and the place of its value, in ascending order.
type Valuation = Vec<(usize, usize)>;

/// A choice of instances for each wide requirement of a specification.
pub struct Instances<'s> {
    spec: &'s Spec,
    parts: Vec<Part<'s>>,
}

/// Some factors of a wide requirement, which are instantiated together.
struct Part<'s> {
    requirement: usize,
    control: &'s Control,
    factors: Vec<&'s Factor>,
    /// Whether every valuation is chosen.
    is_complete: bool,
    /// Valuations that give the same verdict as all, if fewer do.
    representatives: Option<Vec<Valuation>>,
    /// The valuations that states have been seen to have.
    seen: IndexSet<Valuation>,
    /// Partial valuations that are likely to matter.
    hints: IndexSet<Valuation>,
}

impl Spec {
    fn wide(&self) -> impl Iterator<Item = (usize, &Control)> {
        let all = self.requirements.iter().enumerate();
        all.filter_map(|(at, it)| Some((at, self.control(it).filter(|it| it.is_wide)?)))
    }

    /// Whether some requirement has no formula until [`Instances`] of it are chosen.
    #[doc(hidden)]
    pub fn is_wide(&self) -> bool {
        self.wide().next().is_some()
    }

    /// The same specification with a formula for every requirement.
    #[doc(hidden)]
    pub fn in_full(&self, budget: &Budget) -> Result<Cow<'_, Self>, Stop> {
        if !self.is_wide() {
            return Ok(Cow::Borrowed(self));
        }
        let mut instances = Instances::new(self);
        instances.complete(|_| true);
        instances.implied(budget).map(Cow::Owned)
    }

    /// The same, with `true` for every requirement but these and those of the `var`s.
    #[doc(hidden)]
    #[must_use]
    pub fn only(&self, kept: &[usize]) -> Self {
        let (mut spec, kept) = (self.clone(), FxHashSet::from_iter(kept));
        for (at, requirement) in spec.requirements.iter_mut().enumerate() {
            if !kept.contains(&at) && !requirement.is_domain() {
                (requirement.formula, requirement.role) = (FormulaId::TRUE, Role::Formula);
            }
        }
        spec
    }

    /// The same, with every `controls` and `owns` taken to be wide. It is for tests.
    #[doc(hidden)]
    #[must_use]
    pub fn with_all_wide(mut self) -> Self {
        for requirement in &mut self.requirements {
            if let Role::Power(at) = requirement.role {
                (requirement.formula, self.controls[at].is_wide) = (FormulaId::TRUE, true);
            }
        }
        self
    }
}

impl<'s> Instances<'s> {
    /// No instance yet.
    pub fn new(spec: &'s Spec) -> Self {
        let whole = |(at, control): (usize, &'s Control)| {
            Part::new(at, control, control.factors.iter().collect())
        };
        Self { spec, parts: spec.wide().map(whole).collect() }
    }

    /// Splits each wide requirement into parts that, complete, give the same verdict. They do not
    /// give the same models. The small ones are complete from the start.
    ///
    /// Where agents move at once, factors that no other requirement links are parts of their own: in
    /// the product of models for the parts, an agent sets its factors in each apart. Of the
    /// valuations that are controlled, one from each of the [`classes`] is enough.
    pub fn apart(spec: &'s Spec) -> Self {
        let mut formulas = spec.formulas.clone();
        let mut linked = formulas.conjuncts(spec.requirements.iter().map(|it| it.formula));
        let factors = spec.wide().flat_map(|(_, control)| &control.factors);
        let marks: Vec<FormulaId> = factors.map(|it| mark(&mut formulas, it)).collect();
        linked.extend(&marks);
        let groups = formulas.independent(&linked);
        let numbered =
            groups.iter().enumerate().flat_map(|(at, all)| all.iter().map(move |&f| (f, at)));
        let group_of: FxHashMap<FormulaId, usize> = numbered.collect();

        let mut listings = FxHashMap::<PropId, usize>::default();
        spec.wide()
            .flat_map(|(_, it)| &it.props)
            .for_each(|&p| *listings.entry(p).or_default() += 1);
        let roots: Vec<FormulaId> = spec.requirements.iter().map(|it| it.formula).collect();

        let (mut marks, mut parts) = (marks.iter(), Vec::new());
        for (requirement, control) in spec.wide() {
            let mut split = IndexMap::<usize, Vec<&Factor>>::new();
            for (factor, mark) in control.factors.iter().zip(&mut marks) {
                split
                    .entry(if spec.turn_based { 0 } else { group_of[mark] })
                    .or_default()
                    .push(factor);
            }
            let is_split = split.len() > 1;
            for factors in split.into_values() {
                let mut part = Part::new(requirement, control, factors);
                part.is_complete =
                    is_split && control::valuation_count(&part.factors) <= FEW_VALUATIONS;
                let is_own = part.factors.iter().flat_map(|it| &it.props).all(|p| listings[p] == 1);
                if !part.is_complete
                    && is_own
                    && control.power == Power::Controls
                    && let Some(some) =
                        Conditions::new(&spec.formulas, &roots, &part.factors).representatives()
                {
                    part.is_complete = some.len() <= FEW_VALUATIONS;
                    part.representatives = Some(some.into_iter().map(numbered_values).collect());
                }
                parts.push(part);
            }
        }
        Self { spec, parts }
    }

    /// Completes each part of an `owns` of which the invariants allow few valuations, with just those.
    /// The requirements together keep their models.
    pub fn complete_by_invariants(&mut self) {
        let roots: Vec<FormulaId> = self.spec.requirements.iter().map(|it| it.formula).collect();
        for part in &mut self.parts {
            if !part.is_complete
                && part.control.power == Power::Owns
                && let most = FEW_VALUATIONS.min(control::valuation_count(&part.factors) / 2)
                && let Some(some) =
                    Conditions::new(&self.spec.formulas, &roots, &part.factors).possible(most)
            {
                part.representatives = Some(some.into_iter().map(numbered_values).collect());
                part.is_complete = true;
            }
        }
    }

    /// Chooses every valuation for the requirements of some kinds.
    pub fn complete(&mut self, kinds: impl Fn(Power) -> bool) {
        self.parts.iter_mut().for_each(|part| part.is_complete |= kinds(part.control.power));
    }

    pub fn is_complete(&self, kinds: impl Fn(Power) -> bool) -> bool {
        self.parts.iter().all(|part| part.is_complete || !kinds(part.control.power))
    }

    /// Chooses up to `most` partial valuations for each part: the two constant ones, and then those
    /// that the other requirements spell out, longest first. More requirements only add to these.
    /// Says whether none is left out.
    pub fn add_hints(&mut self, most: usize) -> bool {
        let store = &self.spec.formulas;
        let roots = self.spec.requirements.iter().filter(|it| !it.is_domain());
        let (subformulas, mut has_all) = (store.subformulas(roots.map(|it| it.formula)), true);
        for part in self.parts.iter_mut().filter(|part| !part.is_complete) {
            part.hints = part.likely_valuations(store, &subformulas);
            has_all &= part.hints.len() <= most;
            part.hints.truncate(most);
        }
        has_all
    }

    /// Chooses the valuations of a state, given its labels.
    pub fn observe<E>(
        &mut self,
        mut holds: impl FnMut(PropId) -> Result<bool, E>,
    ) -> Result<(), E> {
        for part in self.parts.iter_mut().filter(|part| !part.is_complete) {
            let mut valuation = Vec::new();
            for (at, factor) in part.factors.iter().enumerate() {
                let before = valuation.len();
                for (value, &p) in factor.props.iter().enumerate() {
                    match (factor.is_variable, holds(p)?) {
                        (false, truth) => valuation.push((at, usize::from(truth))),
                        (true, true) => valuation.push((at, value)),
                        (true, false) => {}
                    }
                }
                // A variable with two values gives a state many valuations, and one with none, none.
                part.is_complete |= valuation.len() > before + 1;
            }
            if valuation.len() == part.factors.len() {
                part.seen.insert(valuation);
            }
        }
        Ok(())
    }

    /// A specification that follows from the original: it has the instances that are chosen.
    pub fn implied(&self, budget: &Budget) -> Result<Spec, Stop> {
        self.build(budget, |_, _| FormulaId::TRUE)
    }

    /// A specification that implies the original: it also lets no state have a valuation that has
    /// not been seen. All `controls` must be complete.
    pub fn implying(&self, budget: &Budget) -> Result<Spec, Stop> {
        assert!(self.is_complete(|power| power == Power::Controls));
        self.build(budget, |part, formulas| {
            let seen: Vec<_> = part.seen.iter().map(|it| part.conjunction(formulas, it)).collect();
            let some = formulas.or(seen);
            control::invariant(formulas, some)
        })
    }

    /// A specification whose requirements hold exactly where the original's do, in a game all of
    /// whose states have been observed. `owns` says nothing of a valuation that does not occur, and
    /// for `controls` one such is enough to fail.
    pub fn as_observed(&self, budget: &Budget) -> Result<Spec, Stop> {
        self.build(budget, |part, formulas| {
            let is_missing =
                |it: &Valuation| part.control.power == Power::Controls && !part.seen.contains(it);
            let missing = part.valuations().take(part.seen.len() + 1).find(is_missing);
            part.invariant(formulas, missing.as_slice())
        })
    }

    /// `more` gives a further conjunct for each part that is not complete.
    fn build(
        &self,
        budget: &Budget,
        more: impl Fn(&Part, &mut Formulas) -> FormulaId,
    ) -> Result<Spec, Stop> {
        let mut spec = self.spec.clone();
        let formulas = &mut spec.formulas;
        for part in &self.parts {
            budget.check()?;
            let formula = &mut spec.requirements[part.requirement].formula;
            let mut conjuncts = vec![*formula];
            if part.is_complete {
                conjuncts.push(match &part.representatives {
                    Some(some) => part.invariant(formulas, some),
                    None => part.control.formula_over(formulas, &part.factors),
                });
            } else {
                // A proof that rests on some hints must not mention the others.
                conjuncts.extend(part.hints.iter().map(|hint| part.invariant(formulas, [hint])));
                conjuncts.extend([part.invariant(formulas, &part.seen), more(part, formulas)]);
            }
            *formula = formulas.and(conjuncts);
        }
        spec.controls.iter_mut().for_each(|control| control.is_wide = false);
        Ok(spec)
    }
}

fn numbered_values(values: Vec<usize>) -> Valuation {
    values.into_iter().enumerate().collect()
}

/// A formula that mentions the propositions of a factor, and nothing else.
fn mark(formulas: &mut Formulas, factor: &Factor) -> FormulaId {
    let literals: Vec<_> = factor.props.iter().map(|&p| formulas.literal(p, true)).collect();
    formulas.or(literals)
}

impl<'s> Part<'s> {
    fn new(requirement: usize, control: &'s Control, factors: Vec<&'s Factor>) -> Self {
        let (seen, hints) = Default::default();
        Self {
            requirement,
            control,
            factors,
            is_complete: false,
            representatives: None,
            seen,
            hints,
        }
    }

    fn valuations(&self) -> impl Iterator<Item = Valuation> {
        control::valuations(&self.factors).map(numbered_values)
    }

    fn conjunction(&self, formulas: &mut Formulas, valuation: &Valuation) -> FormulaId {
        let literals: Vec<_> = valuation
            .iter()
            .map(|&(at, value)| self.factors[at].literal(formulas, value))
            .collect();
        formulas.and(literals)
    }

    fn invariant<'v>(
        &self,
        formulas: &mut Formulas,
        valuations: impl IntoIterator<Item = &'v Valuation>,
    ) -> FormulaId {
        let instance = |valuation| {
            let valuation = self.conjunction(formulas, valuation);
            self.control.instance(formulas, valuation)
        };
        let instances: Vec<_> = valuations.into_iter().map(instance).collect();
        let all = formulas.and(instances);
        control::invariant(formulas, all)
    }

    fn likely_valuations(
        &self,
        store: &Formulas,
        subformulas: &[FormulaId],
    ) -> IndexSet<Valuation> {
        let mut values = FxHashMap::default();
        for (at, factor) in self.factors.iter().enumerate() {
            if factor.is_variable {
                values.extend(
                    factor.props.iter().enumerate().map(|(value, &p)| ((p, true), (at, value))),
                );
            } else {
                values
                    .extend([false, true].map(|sign| ((factor.props[0], sign), (at, sign.into()))));
            }
        }
        let valuation = |conjuncts: &[FormulaId]| {
            let literals = conjuncts.iter().filter_map(|&it| match store[it] {
                Node::Literal(p, sign) => values.get(&(p, sign)).copied(),
                _ => None,
            });
            let mut valuation: Valuation = literals.collect();
            valuation.sort_unstable();
            valuation.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(valuation)
        };
        // A disjunction speaks of the valuation that makes its literals false.
        let spelt_out = subformulas.iter().flat_map(|&f| [f, !f]).filter_map(|f| match &store[f] {
            Node::And(conjuncts) => valuation(conjuncts),
            _ => valuation(&[f]),
        });
        let mut spelt_out: Vec<Valuation> = spelt_out.collect();
        spelt_out.sort_by_key(|it| std::cmp::Reverse(it.len()));
        let props = || self.factors.iter().enumerate().filter(|(_, it)| !it.is_variable);
        let constant = [0, 1].map(|value| props().map(|(at, _)| (at, value)).collect());
        constant.into_iter().chain(spelt_out).filter(|it| !it.is_empty()).collect()
    }
}
