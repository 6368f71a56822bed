//! Validity as satisfiability: a specification is valid unless a model of its assumptions breaks it.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::control::{self, Control, Factor, Power};
use crate::diagnostic::Diagnostic;
use crate::formula::{AgentId, FormulaId, Formulas};
use crate::read::{MAX_AGENTS, ReadOptions};
use crate::source::Source;
use crate::spec::{Requirement, Role, Spec};

/// The name of the last requirement of a countermodel query.
pub const NEGATED_CLAIM: &str = "the claim fails";

impl Spec {
    /// Reads a claim and its assumptions, and gives their [`Spec::countermodel_query`], with the
    /// warnings of both. The claim can use the `let`s and declarations of the assumptions; its own
    /// names come first.
    ///
    /// # Errors
    /// The first fault in either text, or if the two do not fit together.
    pub fn read_countermodel_query(
        claim: &Source,
        assume: Option<&Source>,
        options: &ReadOptions,
    ) -> Result<Self, Diagnostic> {
        let (claim, assumed) = match assume {
            // An automaton has no names to share.
            Some(assume) if crate::is_automaton(claim) || crate::is_automaton(assume) => {
                let options = options.clone().with_more_agents();
                (Self::read(claim, &options)?, Some(Self::read(assume, &options)?))
            }
            Some(assume) => read_both(claim, assume, options).map(|(a, b)| (a, Some(b)))?,
            None => (Self::read(claim, options)?, None),
        };
        let mut query = claim.query(assumed.as_ref())?;
        let of_files =
            claim.warnings.into_iter().chain(assumed.into_iter().flat_map(|it| it.warnings));
        query.warnings.splice(0..0, of_files);
        Ok(query)
    }

    /// The specification whose models are the countermodels of this one: they satisfy `assume`,
    /// and the `turn_based`, `controls`, `owns`, `events` and `var` of both, but not all other
    /// requirements of `self`. If `self` has `claim`s, they satisfy all its requirements, but not
    /// all those claims.
    ///
    /// Its agents are those of both. `self` was read alone, so a name that `assume` defines with
    /// `let` is a proposition in it, which gets a warning; see [`Spec::read_countermodel_query`].
    ///
    /// # Errors
    /// If both declare their agents and these differ, together they pass a limit, or one has game logic.
    pub fn countermodel_query(&self, assume: Option<&Self>) -> Result<Self, Diagnostic> {
        let mut query = self.query(assume)?;
        for name in assume.iter().flat_map(|assume| &assume.origin.lets) {
            if let Some(p) = self.formulas.find_prop(name) {
                let message =
                    format!("`{name}` is a proposition here, not the `let` of the assumptions");
                let cure = "read both texts with `Spec::read_countermodel_query`, or rename it";
                query.warnings.push(self.error_at_prop(p, message).into_warning().help(cure));
            }
        }
        Ok(query)
    }

    /// Of a countermodel query, the assumptions alone.
    #[doc(hidden)]
    #[must_use]
    pub fn without_claim(&self) -> Self {
        let mut assumptions = self.clone();
        assumptions.requirements.pop();
        assumptions
    }

    /// Of a countermodel query, the name of each `claim` statement with a query for that alone.
    pub fn claim_queries(&self) -> impl ExactSizeIterator<Item = (&str, Self)> {
        self.denied.iter().map(|claim| {
            let mut query = self.without_claim();
            query.requirements.push(denial(!claim.formula));
            query.denied = vec![claim.clone()];
            (claim.name.as_str(), query)
        })
    }

    fn query(&self, assume: Option<&Self>) -> Result<Self, Diagnostic> {
        let mut query = self.with_claims().combined(assume, self.with_claims.is_some())?;
        let specs = std::iter::once(self).chain(assume);
        query.origin.included = specs.flat_map(|it| it.origin.included.iter().cloned()).collect();
        Ok(query)
    }

    fn combined(&self, assume: Option<&Self>, has_claims: bool) -> Result<Self, Diagnostic> {
        let both = || std::iter::once(self).chain(assume);
        both().try_for_each(Self::refuse_game_logic)?;
        let warnings = assume.map_or(Ok(Vec::new()), |assume| self.compare_agents(assume))?;
        let mut formulas = Formulas::default();
        for spec in both() {
            spec.named_agents().for_each(|a| _ = formulas.agent(spec.formulas.agent_name(a)));
            spec.formulas.props().for_each(|p| _ = formulas.prop(spec.formulas.prop_name(p)));
        }
        if formulas.agent_count() > MAX_AGENTS {
            let message = format!("together the two files have more than {MAX_AGENTS} agents");
            return Err(Diagnostic::about("", message));
        }
        let mut query = Self::from_formulas(formulas, &[]);
        query.agents_declared = both().any(|spec| spec.agents_declared);
        query.turn_based = both().any(|spec| spec.turn_based);
        query.warnings = warnings;
        query.add_controls(both())?;
        query.add_variables(both())?;
        let mut assumed = assume.map_or_else(Vec::new, |assume| query.adopt(assume));
        let claimed = if has_claims { Role::Claim } else { Role::Formula };
        let (claims, own): (Vec<_>, Vec<_>) =
            query.adopt(self).into_iter().partition(|it| it.role == claimed);
        // Both files may declare an event or a variable.
        let mut declared = FxHashSet::default();
        assumed.extend(own);
        assumed.retain(|it| it.role == Role::Formula || declared.insert(it.name.clone()));
        query.requirements.append(&mut assumed);
        let all = query.formulas.and(claims.iter().map(|claim| claim.formula));
        query.requirements.push(denial(!all));
        if has_claims {
            query.denied = claims;
        }
        Ok(query)
    }

    /// Gives a warning for each agent that one side mentions and the other's declaration lacks.
    fn compare_agents(&self, other: &Self) -> Result<Vec<Diagnostic>, Diagnostic> {
        let mut warnings = Vec::new();
        for (one, declaring) in [(self, other), (other, self)] {
            for agent in one.named_agents().filter(|_| declaring.agents_declared) {
                let name = one.formulas.agent_name(agent);
                if declaring.formulas.find_agent(name).is_some() {
                    continue;
                }
                let file = declaring.source().map_or("the other file", |source| source.name());
                let report = one.error_at_agent(agent, format!("{file} does not declare `{name}`"));
                if one.agents_declared {
                    return Err(report.help("make the two `agents` statements agree, or drop one"));
                }
                warnings.push(report.into_warning().help("it counts as one more agent"));
            }
        }
        Ok(warnings)
    }

    /// An agent's `controls` and `owns` statements merge across files as they do within one.
    fn add_controls<'s>(
        &mut self,
        specs: impl Iterator<Item = &'s Self>,
    ) -> Result<(), Diagnostic> {
        let mut merged = IndexMap::<(Power, AgentId), (Vec<Factor>, _)>::new();
        for spec in specs {
            for requirement in &spec.requirements {
                let Some(&Control { power, agent, ref factors, .. }) = spec.control(requirement)
                else {
                    continue;
                };
                let name = spec.formulas.agent_name(agent);
                let (all, citation) = merged.entry((power, self.formulas.agent(name))).or_default();
                *citation = spec.citation(requirement);
                for factor in factors {
                    let factor = factor.map(|&p| self.formulas.prop(spec.formulas.prop_name(p)));
                    control::add_factor(all, factor, power, name).map_err(|message| {
                        spec.error_at_agent(agent, message).help(control::WIDE_CURE)
                    })?;
                }
            }
        }
        for ((power, agent), (factors, citation)) in merged {
            let (control, formula) = Control::new(&mut self.formulas, power, agent, factors);
            let name = format!("{} {}", power.keyword(), self.formulas.agent_name(agent));
            let requirement = Requirement::new(name, formula, Role::Power(self.controls.len()));
            self.requirements.push(Requirement { citation, ..requirement });
            self.controls.push(control);
        }
        Ok(())
    }

    fn add_variables<'s>(
        &mut self,
        specs: impl Iterator<Item = &'s Self>,
    ) -> Result<(), Diagnostic> {
        let mut merged = IndexMap::<&str, Factor>::new();
        for spec in specs {
            for variable in &spec.variables {
                let copy = variable.map(|&p| self.formulas.prop(spec.formulas.prop_name(p)));
                let values = |it: &Factor| FxHashSet::from_iter(it.props.iter().copied());
                if values(&copy) != values(merged.entry(&variable.name).or_insert(copy)) {
                    let message =
                        format!("the two files give `{}` different values", variable.name);
                    let error = spec.error_at_prop(variable.props[0], message);
                    return Err(error.help("declare it in the assumptions only"));
                }
            }
        }
        self.variables = merged.into_values().collect();
        Ok(())
    }

    /// Copies the abbreviations of `other`, and gives its requirements apart from `controls` and
    /// `owns`.
    fn adopt(&mut self, other: &Self) -> Vec<Requirement> {
        let wanted = || other.requirements.iter().filter(|it| other.control(it).is_none());
        let lets = other.abbreviations.iter().map(|&(_, formula)| formula);
        let roots: Vec<FormulaId> = lets.chain(wanted().map(|it| it.formula)).collect();
        let mut copies = self.formulas.import(&other.formulas, &roots).into_iter();
        let names = other.abbreviations.iter().map(|(name, _)| name.clone());
        self.abbreviations.extend(names.zip(&mut copies));
        let copied = |(it, formula): (&Requirement, _)| Requirement {
            formula,
            span: 0..0,
            citation: other.citation(it),
            ..it.clone()
        };
        wanted().zip(copies).map(copied).collect()
    }
}

fn denial(formula: FormulaId) -> Requirement {
    Requirement::new(NEGATED_CLAIM.to_owned(), formula, Role::Formula)
}

fn read_both(
    claim_source: &Source,
    assumed_source: &Source,
    options: &ReadOptions,
) -> Result<(Spec, Spec), Diagnostic> {
    let options = options.clone().with_more_agents();
    let (claim_source, assumed_source) =
        (options.prepare(claim_source)?, options.prepare(assumed_source)?);
    options.read(&assumed_source, None, |mut assumed| {
        let theirs = &assumed.document;
        let (spec, borrowed) =
            options.read(&claim_source, Some((&assumed_source, theirs)), |claim| {
                let own = &claim.document;
                options.check_parameters(
                    claim_source.name(),
                    &[&own.parameters[..], &theirs.parameters].concat(),
                )?;
                let spec = options.finish(&claim, Some(theirs));
                if let Some(declared) = &own.agents
                    && let Some(extra) = spec.with_claims().agents().nth(declared.names.len())
                {
                    let file = assumed_source.name();
                    let message = format!(
                        "a `let` of {file} mentions the agent `{extra}`, which is not declared"
                    );
                    let error = spec.error_at_agent(AgentId(0), message);
                    return Err(error.help(format!("add `{extra}` to the `agents`")));
                }
                Ok((spec, Vec::from_iter(own.borrowed.iter().map(|&name| name.to_owned()))))
            })?;
        for name in borrowed {
            assumed.document.lets.get_mut(name.as_str()).into_iter().for_each(|it| it.used = true);
        }
        Ok((spec, options.finish(&assumed, None)))
    })
}
