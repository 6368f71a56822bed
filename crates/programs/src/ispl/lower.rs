//! From the tree of a model to a program: its variables, protocols, labels and initial states.

use amc_base::Budget;
use amc_syntax::{Diagnostic, Source, nearest};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Ispl;
use super::conditions::{Context, Lowering};
use super::overlap::Outlines;
use super::tree::{Agent, ENVIRONMENT, File, Terms, Type};
use crate::lcgs::resolve::MOST_WARNINGS;
use crate::lcgs::tokens::{Token, poll};
use crate::program::{HazardKind, Sort};
use crate::{Action, Bounds, Expr, ExprId, Hazard, Player, Program, Variable};

pub(super) type Table<'a, T> = IndexMap<&'a str, T, FxBuildHasher>;

/// The names that a model declares.
#[derive(Default)]
pub(super) struct Names<'a> {
    pub agents: Table<'a, usize>,
    /// For each agent.
    pub variables: Vec<Table<'a, u32>>,
    /// For each agent.
    pub actions: Vec<Table<'a, u32>>,
    /// The variables that each agent sees, in ascending order.
    pub views: Vec<Vec<u32>>,
    pub labels: Table<'a, ExprId>,
    pub groups: Table<'a, Vec<usize>>,
}

/// What a name stands for. `what` is its kind.
pub(super) fn find<'t, T>(
    table: &'t Table<'_, T>,
    what: &str,
    name: &str,
    (source, bytes): (&Source, std::ops::Range<usize>),
) -> Result<&'t T, Diagnostic> {
    table.get(name).ok_or_else(|| {
        let cure = match nearest(name, table.keys().copied()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "declare it, or correct the name".to_owned(),
        };
        Diagnostic::error(source, bytes, format!("there is no {what} `{name}`")).help(cure)
    })
}

/// The model without its formulas, and the names for these.
pub(super) fn lower<'a>(
    file: &File<'a>,
    terms: &Terms<'a>,
    source: &Source,
    budget: &Budget,
) -> Result<(Ispl, Names<'a>), Diagnostic> {
    let (program, names) = (Program { is_ispl: true, ..Program::empty(source) }, Names::default());
    let mut lowering = Lowering { terms, source, budget, program, names };
    for agent in &file.agents {
        lowering.declare(agent)?;
    }
    for (at, agent) in file.agents.iter().enumerate() {
        lowering.view(file, at)?;
        lowering.protocol(agent, at)?;
    }
    let mut outlines = Outlines::default();
    for (at, agent) in file.agents.iter().enumerate() {
        lowering.evolution(agent, at, file.is_single_assignment, &mut outlines)?;
    }
    lowering.labels(file)?;
    lowering.start(file, &mut outlines)?;
    for (name, members) in &file.groups {
        let member = |it: &Token| lowering.agent(it.text, it.span());
        let members = members.iter().map(member).collect::<Result<_, _>>()?;
        lowering.names.groups.insert(name.text, members);
    }
    let mut colours = IndexMap::new();
    for (at, agent) in file.agents.iter().enumerate() {
        let red = agent.red.map(|red| lowering.condition(red, Context::Protocol(at)));
        let red = red.transpose()?.unwrap_or(ExprId::ZERO);
        colours.insert(format!("{}.RedStates", agent.name.text), red);
        colours.insert(format!("{}.GreenStates", agent.name.text), lowering.program.exprs.not(red));
    }
    let Lowering { program, names, .. } = lowering;
    let (agent_count, nodes) = (file.agents.len(), Vec::new());
    let (fairness_nodes, fairness, formulas) = Default::default();
    Ok((Ispl { program, agent_count, colours, nodes, fairness_nodes, fairness, formulas }, names))
}

impl<'a> Lowering<'a, '_> {
    fn declare(&mut self, agent: &Agent<'a>) -> Result<(), Diagnostic> {
        let (at, name) = (self.names.agents.len(), agent.name.text);
        if self.names.agents.insert(name, at).is_some() {
            let error = self.error(agent.name.span(), format!("there are two agents `{name}`"));
            return Err(error.help("rename one of them"));
        }
        let mut variables = Table::default();
        for declaration in &agent.variables {
            poll(self.budget)?;
            let (range, sort) = match &declaration.kind {
                Type::Boolean => (Bounds::BOOLEAN, Sort::Boolean),
                Type::Integer(range) => (*range, Sort::Integer),
                Type::Enumeration(values) => (
                    Bounds { low: 0, high: values.len() as i32 - 1 },
                    Sort::Enumeration(values.iter().map(|&it| it.to_owned()).collect()),
                ),
            };
            let (own, count) = (declaration.name.text, self.program.variables.len() as u32);
            let number = *variables.entry(own).or_insert(count);
            match self.program.variables.get(number as usize) {
                Some(first) if (first.range, &first.sort) == (range, &sort) => {}
                Some(_) => self.warn(
                    declaration.name,
                    "is declared again with another type, and only the first counts",
                    "keep one",
                ),
                None => self.program.variables.push(Variable {
                    name: format!("{name}.{own}"),
                    owner: Some(at as u32),
                    range,
                    initial: range.low,
                    update: self.program.exprs.intern(Expr::Variable(number), range),
                    sort,
                }),
            }
        }
        let mut actions = Table::default();
        for action in &agent.actions {
            let count = actions.len() as u32;
            actions.entry(action.text).or_insert(count);
        }
        let action = |&name: &&str| Action { name: name.to_owned(), guard: ExprId::ZERO };
        let player = Player::new(name, actions.keys().map(action).collect());
        self.program.players.push(player);
        self.names.variables.push(variables);
        self.names.actions.push(actions);
        Ok(())
    }

    fn view(&mut self, file: &File<'a>, at: usize) -> Result<(), Diagnostic> {
        let mut view: Vec<u32> = self.names.variables[at].values().copied().collect();
        if let Some(&environment) = self.names.agents.get(ENVIRONMENT) {
            let public = file.agents[environment].variables.iter().filter(|it| it.is_public);
            view.extend(public.map(|it| self.names.variables[environment][it.name.text]));
        }
        for name in &file.agents[at].observes {
            let variables = &self.names.variables[self.agent(ENVIRONMENT, name.span())?];
            let place = (self.source, name.span());
            view.push(*find(variables, "variable of the Environment", name.text, place)?);
        }
        view.sort_unstable();
        view.dedup();
        self.names.views.push(view);
        Ok(())
    }

    fn protocol(&mut self, agent: &Agent<'a>, at: usize) -> Result<(), Diagnostic> {
        if agent.protocol.is_empty() {
            return self.allow_everything(agent, at);
        }
        let (mut conditions, mut lines) = (Vec::new(), vec![Vec::new(); agent.actions.len()]);
        for (condition, actions) in &agent.protocol {
            let condition = match *condition {
                Some(condition) => self.condition(condition, Context::Protocol(at))?,
                None => {
                    let some = self.program.exprs.any(conditions.clone());
                    self.program.exprs.not(some)
                }
            };
            conditions.push(condition);
            for action in actions {
                lines[self.action(at, action.text, action.span())? as usize].push(condition);
            }
        }
        let (exprs, actions) = (&mut self.program.exprs, &mut self.program.players[at].actions);
        for (action, lines) in actions.iter_mut().zip(lines) {
            action.guard = exprs.any(lines);
        }
        let is_total = agent.protocol.last().is_some_and(|line| line.0.is_none());
        if is_total && agent.protocol.iter().all(|(_, actions)| !actions.is_empty()) {
            return Ok(());
        }
        let some = exprs.any(actions.iter().map(|action| action.guard).collect());
        let (when, kind) = (exprs.not(some), HazardKind::Deadlock(at as u32));
        self.note(Hazard { when, in_update: false, kind, span: agent.protocol_span.range() });
        Ok(())
    }

    /// MCMAS then allows every pattern of the action's bits, whether it names an action or not.
    fn allow_everything(&mut self, agent: &Agent<'a>, at: usize) -> Result<(), Diagnostic> {
        if agent.name.text != ENVIRONMENT {
            let error =
                self.error(agent.protocol_span, "only the Environment may have no protocol");
            return Err(error.help("add a line such as `Other : {a, b};`"));
        }
        let actions = &mut self.program.players[at].actions;
        if actions.len() < 2 || !actions.len().is_power_of_two() {
            actions.push(Action { name: "(none)".to_owned(), guard: ExprId::ONE });
        }
        actions.iter_mut().for_each(|action| action.guard = ExprId::ONE);
        Ok(())
    }

    fn labels(&mut self, file: &File<'a>) -> Result<(), Diagnostic> {
        for &(name, condition) in &file.labels {
            let holds = self.condition(condition, Context::Global)?;
            let earlier = self.names.labels.insert(name.text, holds);
            if earlier.is_some_and(|it| it != holds) {
                self.warn(
                    name,
                    "is defined again, and only this counts",
                    "keep one, or join them with `or`",
                );
            }
        }
        self.program.labels = self.names.labels.values().copied().collect();
        self.program.label_names = self.names.labels.keys().map(|&it| it.to_owned()).collect();
        Ok(())
    }

    fn start(&mut self, file: &File<'a>, outlines: &mut Outlines) -> Result<(), Diagnostic> {
        let start = self.condition(file.start, Context::Global)?;
        let outline = outlines.of(&self.program, start);
        let mut is_fixed = true;
        for (at, variable) in (0..).zip(&mut self.program.variables) {
            let value = outline.value(at);
            is_fixed &= value.is_some() || variable.range.bits() == 0;
            variable.initial = value.unwrap_or(variable.range.low);
        }
        let values = self.program.initial_values();
        if !is_fixed || self.program.evaluate([start].into_iter(), &values, &[]) == [0] {
            self.program.start = Some(start);
            let only = Action { name: "1".to_owned(), guard: ExprId::ONE };
            self.program.players.push(Player::chooser("InitStates".to_owned(), vec![only]));
        }
        Ok(())
    }

    fn warn(&mut self, name: Token, problem: &str, cure: &str) {
        if self.program.warnings.len() < MOST_WARNINGS {
            let warning = self.error(name.span(), format!("`{}` {problem}", name.text));
            self.program.warnings.push(warning.help(cure).into_warning());
        }
    }

    pub fn note(&mut self, hazard: Hazard) {
        self.program.hazards.extend((hazard.when != ExprId::ZERO).then_some(hazard));
    }
}
