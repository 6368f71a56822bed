//! Tells the formats of models and of formulas apart, and reads them.

use std::borrow::Cow;

use amc_base::{Budget, Stop};
use amc_cgs::{Game, Model};
use amc_programs::{Explorer, Ispl, Names, Program};
use amc_syntax::misplaced::{self, MODEL_FORMATS, Wanted};
use amc_syntax::{Diagnostic, ReadOptions, Source, Spec, Vocabulary};

use super::{Error, fit};
use crate::model::{self, Format, Rendering};
use crate::tuning::MOVES_TO_OBSERVE;

/// A game to check: a model that lists its states, or an LCGS or ISPL program that generates them.
pub struct System {
    pub(super) kind: Kind,
    warnings: Vec<Diagnostic>,
    /// Whether its moves are only numbered, with a rule for each joint move, as in CGAAL's JSON.
    is_bare: bool,
}

pub(super) enum Kind {
    Model(Model),
    Program(Box<Program>),
    Ispl(Box<Ispl>),
}

impl System {
    /// Reads a model in the `amc-cgs` format, a JSON game of CGAAL's, LCGS or ISPL. A name that
    /// ends in `.json`, `.lcgs` or `.ispl` decides; otherwise the start of the text does.
    ///
    /// # Errors
    /// If the text is not a model, or a limit is reached.
    pub fn read(source: &Source, budget: &Budget) -> Result<Self, Error> {
        if source.has_extension("amc") || source.has_extension("atl") {
            let error = Diagnostic::about(source.name(), "this is a specification, not a model");
            return Err(error.help("name the model first").into());
        }
        if Ispl::is_meant(source) {
            let model = Ispl::read(source, budget)?
                .map_err(|error| misplaced::explain(source, Wanted::Model, error))?;
            let warnings = model.warnings().to_vec();
            return Ok(Self { kind: Kind::Ispl(Box::new(model)), warnings, is_bare: false });
        }
        let is_lcgs = source.has_extension("lcgs");
        let is_json =
            source.has_extension("json") || !is_lcgs && source.text().trim_start().starts_with('{');
        let read = if !is_json {
            Program::read_within(source, budget)?.map(|program| Self {
                warnings: program.warnings.clone(),
                kind: Kind::Program(Box::new(program)),
                is_bare: false,
            })
        } else if amc_programs::is_json_game(source) {
            amc_programs::read_json_game(source, budget)?
                .map(|model| Self { is_bare: true, ..model.into() })
        } else {
            let read = amc_cgs::read_model(source, budget)?;
            read.map(|(model, warnings)| Self { warnings, ..model.into() })
        };
        read.map_err(|mut error| {
            // Every program has a template, so this was only taken for one for want of a better guess.
            if !is_json && !is_lcgs && !source.text().contains("template") {
                error = error.help(format!("this was read as LCGS; {MODEL_FORMATS}"));
            }
            misplaced::explain(source, Wanted::Model, error).into()
        })
    }

    /// Reads a specification for this system, whose variables it may compare. A name that ends in
    /// `.atl` or `.json` stands for a formula in CGAAL's format of that name, to which the options do
    /// not apply.
    ///
    /// # Errors
    /// If the text is not a specification.
    pub fn read_spec(&self, source: &Source, options: &ReadOptions) -> Result<Spec, Diagnostic> {
        let names = || match &self.kind {
            Kind::Model(model) => Names::from(model),
            Kind::Program(program) => Names::from(&**program),
            Kind::Ispl(model) => model.names(),
        };
        if source.has_extension("atl") {
            amc_programs::read_atl(source, &names())
        } else if source.has_extension("json") && !amc_syntax::is_automaton(source) {
            amc_programs::read_json_formula(source, &names())
        } else {
            Spec::read(
                source,
                &options.clone().with_more_agents().with_vocabulary(self.vocabulary()),
            )
        }
    }

    fn vocabulary(&self) -> Vocabulary {
        let (propositions, variables) = match &self.kind {
            Kind::Model(model) => (&model.propositions, &[][..]),
            Kind::Program(program) => (&program.label_names, &program.variables[..]),
            Kind::Ispl(model) => return model.vocabulary(),
        };
        Vocabulary {
            agents: self.agents().into_iter().map(str::to_owned).collect(),
            propositions: propositions.clone(),
            variables: variables
                .iter()
                .map(|it| (it.name.clone(), it.range.low, it.range.high))
                .collect(),
        }
    }

    /// A specification that is not wide, and has the same results here.
    pub(super) fn instantiate<'s>(
        &self,
        spec: &'s Spec,
        budget: &Budget,
    ) -> Result<Cow<'s, Spec>, Stop> {
        let joint_moves = |program: &Program| {
            program.players.iter().map(|it| it.actions.len()).fold(1, usize::saturating_mul)
        };
        match &self.kind {
            Kind::Program(it) if !spec.is_wide() || joint_moves(it) > MOVES_TO_OBSERVE => {
                spec.in_full(budget)
            }
            _ => amc_cgs::instantiate(spec, &mut *self.game(), budget),
        }
    }

    /// The program with a label for each comparison in the specification, if there is any.
    pub(super) fn with_comparisons(&self, spec: &Spec) -> Option<Self> {
        let Kind::Program(program) = &self.kind else { return None };
        (!spec.comparisons.is_empty()).then(|| Self {
            kind: Kind::Program(Box::new(program.with_comparisons(spec))),
            warnings: self.warnings.clone(),
            is_bare: self.is_bare,
        })
    }

    /// Likely mistakes in the text of the model. Each [`Report`](super::Report) starts with them too.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The names of the agents.
    pub fn agents(&self) -> Vec<&str> {
        match &self.kind {
            Kind::Model(model) => model.agents().collect(),
            Kind::Program(program) => program.players.iter().map(|player| &*player.name).collect(),
            Kind::Ispl(model) => model.agents().collect(),
        }
    }

    /// The same game without its fairness constraints, and with an unfair scheduler if it has one.
    #[must_use]
    pub fn without_fairness(mut self) -> Self {
        match &mut self.kind {
            Kind::Model(model) => model.fairness.clear(),
            Kind::Program(_) => {}
            Kind::Ispl(model) => model.drop_fairness(),
        }
        self
    }

    /// The game with its states listed. Those of a program are numbered, and have the values of
    /// its variables among their labels.
    ///
    /// # Errors
    /// If a program has over 100,000 reachable states, over 1,000,000 joint moves in them, or a
    /// faulty one; or if a limit is reached.
    pub fn to_model(&self, budget: &Budget) -> Result<Model, Error> {
        let _phase = budget.phase("list states");
        let mut model = match &self.kind {
            Kind::Model(model) if !self.is_bare => return Ok(model.clone()),
            Kind::Model(model) => model.clone(),
            Kind::Program(program) => amc_programs::list_states(program, budget)??,
            Kind::Ispl(model) => model.list(None, false, budget)??.0,
        };
        amc_minimise::shorten_rules(&mut model, budget)?;
        Ok(model)
    }

    /// Shows the game, as [`model::render`] does. A page also tells where `spec` holds.
    ///
    /// # Errors
    /// As for [`System::to_model`], or if the names of `spec` do not fit the game.
    pub fn render(
        &self,
        spec: Option<&Spec>,
        format: Format,
        budget: &Budget,
    ) -> Result<Rendering, Error> {
        let spec = spec.map(Spec::with_claims);
        let spec = spec.as_deref();
        let compared = spec.and_then(|spec| self.with_comparisons(spec));
        let system = compared.as_ref().unwrap_or(self);
        spec.map(|spec| fit::compare(system, spec)).transpose()?;
        if let Kind::Ispl(ispl) = &self.kind {
            let (mut model, restated, note) = ispl.list(spec, format == Format::Ispl, budget)??;
            amc_minimise::shorten_rules(&mut model, budget)?;
            let shown = model::render(&model, &restated, format, budget);
            return Ok(Rendering { note: shown.note.or(note), ..shown });
        }
        let mut model = system.to_model(budget)?;
        if self.is_bare && format != Format::Json {
            amc_minimise::name_moves(&mut model, |number, effect| format!("{number} ({effect})"));
        }
        let nothing = Spec::from_formulas(Default::default(), &[]);
        Ok(model::render(&model, spec.unwrap_or(&nothing), format, budget))
    }

    /// The system as the explicit engine sees it.
    pub(super) fn game(&self) -> Box<dyn Game + '_> {
        match &self.kind {
            Kind::Model(model) => Box::new(model),
            Kind::Program(program) => Box::new(Explorer::new(program)),
            Kind::Ispl(_) => unreachable!("it has a meaning of its own"),
        }
    }
}

impl From<Model> for System {
    fn from(model: Model) -> Self {
        Self { kind: Kind::Model(model), warnings: Vec::new(), is_bare: false }
    }
}
