//! Validity as satisfiability: a specification is valid unless a model of its assumptions breaks it.

use indexmap::{IndexMap, IndexSet};

use crate::diagnostic::Diagnostic;
use crate::document::{AssumedLets, Document};
use crate::formula::{AgentId, FormulaId, Formulas, PropId};
use crate::read::{MAX_AGENTS, MAX_CONTROLLED, ReadOptions};
use crate::source::Source;
use crate::spec::{Control, Requirement, Spec};
use crate::statements::{WIDE_CURE, too_wide};
use crate::tree::Kind;

/// The name of the last requirement of a countermodel query.
pub const NEGATED_CLAIM: &str = "the claim fails";

impl Spec {
    /// Reads a claim and its assumptions, and gives their [`Spec::countermodel_query`], with the
    /// warnings of both. The claim can use the `let`s of the assumptions; its own names come first.
    ///
    /// # Errors
    /// The first fault in either text, or if the two do not fit together.
    pub fn read_countermodel_query(
        claim: &Source,
        assume: Option<&Source>,
        options: &ReadOptions,
    ) -> Result<Self, Diagnostic> {
        let (claim, assumed) = match assume {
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
    /// and the `turn_based` and `controls` of both, but not all other requirements of `self`.
    /// Its agents are those of both. `self` was read alone, so a name that `assume` defines with
    /// `let` is a proposition in it, which gets a warning; see [`Spec::read_countermodel_query`].
    ///
    /// # Errors
    /// If both declare their agents and these differ, or together they pass a limit.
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

    fn query(&self, assume: Option<&Self>) -> Result<Self, Diagnostic> {
        let both = || std::iter::once(self).chain(assume);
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
        if let Some(assume) = assume {
            let assumed = query.adopt(assume);
            query.requirements.extend(assumed);
        }
        let claims = query.adopt(self);
        let formula = !query.formulas.and(claims.iter().map(|claim| claim.formula));
        let name = NEGATED_CLAIM.to_owned();
        query.requirements.push(Requirement {
            name,
            formula,
            span: 0..0,
            is_control: false,
            citation: None,
        });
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

    /// An agent's `controls` statements merge across files as they do within one.
    fn add_controls<'s>(
        &mut self,
        specs: impl Iterator<Item = &'s Self>,
    ) -> Result<(), Diagnostic> {
        let mut merged = IndexMap::<AgentId, IndexSet<PropId>>::new();
        let mut citations = IndexMap::new();
        for spec in specs {
            for control in &spec.controls {
                let name = spec.formulas.agent_name(control.agent);
                let requirement = spec
                    .requirements
                    .iter()
                    .find(|it| it.is_control && it.formula == control.formula);
                citations.insert(
                    self.formulas.agent(name),
                    requirement.and_then(|it| spec.citation(it)),
                );
                let props = merged.entry(self.formulas.agent(name)).or_default();
                props.extend(
                    control.props.iter().map(|&p| self.formulas.prop(spec.formulas.prop_name(p))),
                );
                if props.len() > MAX_CONTROLLED {
                    return Err(spec.error_at_agent(control.agent, too_wide(name)).help(WIDE_CURE));
                }
            }
        }
        for (agent, props) in merged {
            let control = Control::new(&mut self.formulas, agent, props.into_iter().collect());
            let name = format!("controls {}", self.formulas.agent_name(agent));
            let formula = control.formula;
            let citation = citations.swap_remove(&agent).flatten();
            self.requirements.push(Requirement {
                name,
                formula,
                span: 0..0,
                is_control: true,
                citation,
            });
            self.controls.push(control);
        }
        Ok(())
    }

    /// Copies the abbreviations of `other`, and gives its requirements apart from `controls`.
    fn adopt(&mut self, other: &Self) -> Vec<Requirement> {
        let wanted = || other.requirements.iter().filter(|requirement| !requirement.is_control);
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

fn read_both(
    claim_source: &Source,
    assumed_source: &Source,
    options: &ReadOptions,
) -> Result<(Spec, Spec), Diagnostic> {
    let options = options.clone().with_more_agents();
    let claim_source = options.prepare(claim_source)?;
    let mut claim = options.document(&claim_source, None)?;
    let assumed_source = options.prepare(assumed_source)?;
    let mut assumed = options.document(&assumed_source, None)?;

    // That first reading has found the claim's own names, wherever in the file it gives them.
    let lets = visible_lets(&claim, &assumed);
    if !lets.bodies.is_empty() {
        claim = options.document(&claim_source, Some(&lets))?;
    }
    for term in claim.tree.terms.iter().filter(|term| matches!(term.kind, Kind::AssumedLet(_))) {
        assumed.lets[&claim_source.text()[term.span.range()]].used = true;
    }

    let spec = options.finish(&claim_source, &claim, Some(&assumed));
    if let Some(declared) = &claim.agents
        && let Some(extra) = spec.agents().nth(declared.names.len())
    {
        let file = assumed_source.name();
        let message =
            format!("a `let` of {file} mentions the agent `{extra}`, which is not declared");
        let error = spec.error_at_agent(AgentId(0), message);
        return Err(error.help(format!("add `{extra}` to the `agents`")));
    }
    Ok((spec, options.finish(&assumed_source, &assumed, None)))
}

/// The `let`s of the assumptions that the claim mentions, and neither defines nor controls.
fn visible_lets<'d, 'a>(claim: &Document, assumed: &'d Document<'a>) -> AssumedLets<'d, 'a> {
    let mentioned = assumed.lets.iter().filter(|(name, _)| {
        claim.tree.props.0.contains_key(**name) && !claim.lets.contains_key(**name)
    });
    let bodies = mentioned.map(|(&name, definition)| (name, definition.body)).collect();
    let mut lets = AssumedLets { tree: &assumed.tree, bodies };
    for &prop in claim.controls().flat_map(|(_, _, props)| props) {
        lets.bodies.remove(claim.tree.props.name(prop));
    }
    lets
}
