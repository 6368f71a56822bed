//! Validity as satisfiability: a specification is valid unless a model of its assumptions breaks it.

use indexmap::{IndexMap, IndexSet};

use crate::diagnostic::Diagnostic;
use crate::formula::{AgentId, FormulaId, Formulas, PropId};
use crate::read::{MAX_AGENTS, MAX_CONTROLLED};
use crate::spec::{Control, Requirement, Spec};
use crate::statements::{WIDE_CURE, too_wide};

impl Spec {
    /// The specification whose models are the countermodels of this one: they satisfy `assume`,
    /// and the `turn_based` and `controls` of both, but not all other requirements of `self`.
    /// Its agents are those of both.
    ///
    /// # Errors
    /// If both declare their agents and these differ, or together they pass a limit.
    pub fn countermodel_query(&self, assume: Option<&Self>) -> Result<Self, Diagnostic> {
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
        let name = "the claim fails".to_owned();
        query.requirements.push(Requirement { name, formula, span: 0..0, is_control: false });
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
        for spec in specs {
            for control in &spec.controls {
                let name = spec.formulas.agent_name(control.agent);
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
            self.requirements.push(Requirement { name, formula, span: 0..0, is_control: true });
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
        let copied =
            |(it, formula): (&Requirement, _)| Requirement { formula, span: 0..0, ..it.clone() };
        wanted().zip(copies).map(copied).collect()
    }
}
